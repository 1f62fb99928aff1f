"""A station's weather as its neighbours suggest it, before its own hours around a gap are used.

Two ridge regressions in turn. The first takes one channel at each neighbour, with leads and lags,
so it finds which of them a front reaches first. The second takes the first's guesses of all
channels, so it finds what is local: a valley that cools on calm, clear nights, or a mast that is
sheltered from the south.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from radcore.gapfill.bridge import fit_variances
from radcore.gapfill.channels import CHANNEL_SPECS, SKY_OFFSET, Channel
from radcore.gapfill.climate import Harmonics
from radcore.gapfill.neighbourhood import Prepared
from radcore.gapfill.panel import Panel
from radcore.gapfill.ridge import Terms, predict, products, regress, ridge
from radcore.stats.lags import shifted

MIN_HOURS = 72  # of the station's own, to fit a channel at all
ABSOLUTE_TO_SD = np.float32(np.sqrt(np.pi / 2))  # for a normal error; outliers sway it little
_WIND = [Channel.EASTERLY, Channel.NORTHERLY]
_THERMAL = slice(Channel.SPEED + 1)  # temperature, humidity, sky and wind speed
_SURFACE = slice(Channel.NORTHERLY + 1)  # those and the wind's components
_CLOSEST = 6  # best-correlated neighbours that also enter with leads, lags and a daily cycle
#: Ridge penalties, in hours of data, for predictors of unit variance.
_LIGHT, _MEDIUM, _HEAVY = 30.0, 150.0, 400.0
_HUBER = 1.5  # standard deviations beyond which an hour counts less, since faults slip through
_MAX_GUESS = 3.5  # standard deviations; the products of guesses must not run away
_FULL_SUN = 600.0  # W m-2 at which an hour of radiation has unit weight
_INFORMATIVE = 0.95  # neighbours count as a source if they leave less of the variance than this
#: A fit's own residuals are too small. On other days their variance is larger by a share of
#: _IN_SAMPLE_OPTIMISM / (days of data). In seasons that it never saw, it grows with
#: `season_leverage`, by shares of itself and of the anomalies' variance. From records cut to 14
#: and 60 days.
_IN_SAMPLE_OPTIMISM, _NEW_SEASON, _NEW_SEASON_OF_ANOMALY = 25.0, 0.3, 0.02


@dataclass(frozen=True)
class Guess:
    """One channel at every hour. The residual over `scale` has the process `variances`."""

    value: np.ndarray
    scale: np.ndarray
    variances: np.ndarray
    excess: np.ndarray  #: variance that the residuals do not show, as a share of `scale`²
    regional: np.ndarray  #: where neighbours contribute

    def residual(self, values: np.ndarray) -> np.ndarray:
        """How far values lie from the guess, in units of `scale`."""
        return (values - self.value) / self.scale


@dataclass(frozen=True)
class _FirstGuess:
    value: np.ndarray
    anomaly: np.ndarray  #: the neighbours' part of the value
    lost_variance: np.ndarray


def guess(
    values: np.ndarray, target: Prepared, panels: Mapping[Channel, Panel], harmonics: Harmonics
) -> dict[Channel, Guess]:
    """Fit each channel that has at least `MIN_HOURS` values.

    Parameters
    ----------
    values
        The station's (channel, hour) values to learn from, as `to_channels` gives them.
    target
        The station's statistics.
    panels, harmonics
        The neighbours' anomalies and the harmonics, on the same hours.

    Returns
    -------
    The guess of each fitted channel, in the channel's unit.
    """
    sun = (target.series["shortwave_clear"] + SKY_OFFSET) / _FULL_SUN
    weights = {Channel.SKY: np.nan_to_num(sun)}
    weather, first = np.zeros_like(values), {}
    for channel, panel in panels.items():
        if np.count_nonzero(~np.isnan(values[channel])) >= MIN_HOURS:
            own = np.where(np.isnan(values[channel]), 0, target.anomalies[channel])
            first[channel] = _from_neighbours(
                values[channel], own, panel, channel, harmonics, weights.get(channel)
            )
            weather[channel] = first[channel].anomaly / target.spread[channel]
        elif panel.members:
            weather[channel] = panel.anomalies[:_CLOSEST].mean(0)
    weather = np.clip(weather, -_MAX_GUESS, _MAX_GUESS)
    wind = np.array([first[c].value if c in first else weather[c] for c in _WIND])
    shared = _weather_terms(weather, wind, harmonics)

    guesses = {}
    for channel, start in first.items():
        observed, panel, spec = values[channel], panels[channel], CHANNEL_SPECS[channel]
        value, seen = start.value, ~np.isnan(observed)
        if panel.members and channel not in (*_WIND, Channel.RAIN):
            terms = [*shared, *_own_terms(value, weather, channel, harmonics)]
            value = value + robustly(terms, observed - value, weights.get(channel))
        value = np.clip(value, spec.low, spec.high)
        residual = observed - value
        scale = _scale(residual, value, weather, channel, harmonics)
        variance = target.spread[channel] ** 2
        excess = hidden_variance(
            seen, variance / scale**2, harmonics, 12 if channel == Channel.SKY else 24
        )
        informative = np.mean(residual[seen] ** 2) < _INFORMATIVE * variance
        guesses[channel] = Guess(
            value,
            scale,
            fit_variances(residual / scale),
            excess + start.lost_variance / scale**2,
            panel.reporting & informative,
        )
    return guesses


def hidden_variance(
    seen: np.ndarray,
    anomaly_variance: np.ndarray | float,
    harmonics: Harmonics,
    values_per_day: int,
) -> np.ndarray:
    """What the fit's own residuals hide of its error. Variances are in units of theirs."""
    days = int(seen.sum()) / values_per_day
    new_season = _NEW_SEASON + _NEW_SEASON_OF_ANOMALY * anomaly_variance
    return _IN_SAMPLE_OPTIMISM / days + new_season * harmonics.season_leverage(seen)


def _from_neighbours(
    observed: np.ndarray,
    own: np.ndarray,
    panel: Panel,
    channel: Channel,
    harmonics: Harmonics,
    weight: np.ndarray | None,
) -> _FirstGuess:
    """The first regression. `own` are the station's anomalies, which rank the neighbours."""
    seen = ~np.isnan(observed)
    baseline = regional_climate(panel, channel, harmonics)
    baseline += (observed - baseline)[seen].mean()
    ranked = np.argsort(-(panel.anomalies @ own), kind="stable")[:_CLOSEST]
    closest = panel.anomalies[ranked]
    earlier, later = shifted(closest, 1, fill=0), shifted(closest, -1, fill=0)
    terms = [
        (panel.anomalies, _LIGHT),
        (earlier, _MEDIUM / 2),
        (later, _MEDIUM / 2),
        (shifted(closest[:3] + earlier[:3], 2, fill=0), 2 * _MEDIUM),
        (shifted(closest[:3] + later[:3], -2, fill=0), 2 * _MEDIUM),
        (products(closest, harmonics.daily[:2]), _MEDIUM),
        harmonics.terms(seen),
    ]
    coefficients = ridge(terms, observed - baseline, weight)
    slopes = coefficients[0].copy()
    for lagged, hours in zip(coefficients[1:5], (1, 1, 2, 2), strict=True):
        slopes[ranked[: len(lagged)]] += hours * lagged
    anomaly = predict(terms[:-1], coefficients[:-1])
    value = baseline + coefficients[-1] @ harmonics.basis + anomaly
    return _FirstGuess(value, anomaly, panel.lost_variance(slopes))


def regional_climate(panel: Panel, channel: int, harmonics: Harmonics) -> np.ndarray:
    """The neighbours' cycles, which a short record keeps in the seasons that it never saw."""
    coefficients = np.zeros(len(harmonics.basis), np.float32)
    if panel.members:
        weights = [int(m.hours[channel]) ** 2 / rank for rank, m in enumerate(panel.members, 1)]
        coefficients[:] = np.dot(weights, [m.climate[channel] for m in panel.members]) / sum(
            weights
        )
    return coefficients @ harmonics.basis


def _weather_terms(weather: np.ndarray, wind: np.ndarray, harmonics: Harmonics) -> list[Terms]:
    """Predictors of the second regression that all channels share."""
    surface = weather[_SURFACE]
    east, north = wind
    sectors = np.abs([east, north, (east + north) / 2**0.5, (east - north) / 2**0.5])
    lately = shifted(weather[_THERMAL], 2, fill=0)
    return [
        (harmonics.basis[:3], _LIGHT),
        (weather, _MEDIUM),
        (products(surface, harmonics.daily[:2]), _MEDIUM),
        (lately + shifted(lately, 3, fill=0), 4 * _MEDIUM),
        (shifted(weather[_THERMAL], -1, fill=0), _MEDIUM),
        (sectors, _LIGHT),
        (np.concatenate([wind * sectors[:2], wind * sectors[1::-1]]), _MEDIUM),
    ]


def _own_terms(
    value: np.ndarray, weather: np.ndarray, channel: Channel, harmonics: Harmonics
) -> list[Terms]:
    """Predictors that bend one channel's guess by its level, the time and the other channels."""
    anomaly = weather[channel : channel + 1]
    knots, level = np.array([[-1], [0], [1]], np.float32), standardised(value)
    return [
        (np.maximum(level - knots, 0), _LIGHT),
        (level[None], _LIGHT),
        (anomaly * weather[_SURFACE], _HEAVY),
        (anomaly * harmonics.daily[2:4], _MEDIUM),
        (anomaly * harmonics.yearly[:2], _HEAVY),
    ]


def standardised(value: np.ndarray) -> np.ndarray:
    """Departures from the mean, in standard deviations."""
    departures = value - value.sum() / len(value)
    return departures / (math.sqrt(departures @ departures / len(value)) + 1e-3)


def robustly(
    terms: list[Terms], residual: np.ndarray, weight: np.ndarray | None = None
) -> np.ndarray:
    """One step of Huber's regression, starting from no correction."""
    weight = np.ones_like(residual) if weight is None else weight
    size = np.abs(residual * weight) + np.float32(1e-6)
    limit = _HUBER * ABSOLUTE_TO_SD * size[~np.isnan(size)].mean()
    return regress(terms, residual, weight * np.sqrt(np.fmin(limit / size, 1)))


def _scale(
    residual: np.ndarray,
    value: np.ndarray,
    weather: np.ndarray,
    channel: Channel,
    harmonics: Harmonics,
) -> np.ndarray:
    """The residual's standard deviation at each hour: small in fog, large as a front passes."""
    size = np.abs(residual)
    typical = max(size[~np.isnan(size)].mean(), np.float32(CHANNEL_SPECS[channel].resolution))
    level = standardised(value)
    change = 3 * np.abs(weather[channel] - shifted(weather[channel], 1, fill=0))
    terms: list[Terms] = [
        (harmonics.basis[:5], _LIGHT),
        (harmonics.yearly[:2], _HEAVY),
        (weather[_THERMAL], _HEAVY),
        (np.array([level, np.abs(level), change]), _MEDIUM),
    ]
    relative = 1 + regress(terms, np.minimum(size / typical, 6) - 1)
    return ABSOLUTE_TO_SD * typical * np.maximum(relative, 0.3)
