"""A station's days from its neighbours' days, fitted to its whole record.

As for the hours, a first ridge regression takes one channel at the neighbours, and a second takes
the first's guesses of all channels. A sensor's level wanders over months, as trees grow and
bearings wear. That drift is kept out of both fits, and kriged into the gaps from either side.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from radcore.gapfill.bridge import bridge, lone_outlier_variance
from radcore.gapfill.climate import Harmonics
from radcore.gapfill.days.summary import CHANNELS
from radcore.gapfill.neighbourhood import Prepared
from radcore.gapfill.panel import Panel, close_gaps, stacked
from radcore.gapfill.regional import (
    ABSOLUTE_TO_SD,
    hidden_variance,
    regional_climate,
    robustly,
    standardised,
)
from radcore.gapfill.ridge import Terms, predict, products, regress, ridge
from radcore.series import Arrays
from radcore.stats.lags import shifted
from radcore.stats.regression import solve_ridge

MIN_DAYS = 60  # of the station's own, to fit a channel
_MIN_NEIGHBOUR_DAYS = 30
_CLOSEST = 6  # neighbours that also enter the second regression
#: Ridge penalties, in days of data, for predictors of unit variance. The nearest neighbour's is
#: the lightest, and each further one's is heavier by half of that.
_NEAREST, _MEDIUM, _HEAVY = 5.0, 30.0, 80.0
_LEVEL = 15.0  # the penalty of a year's level
_OPTIMISM = 2.5  # times the hourly fit's, which has far more values for each coefficient
_MAX_GUESS = 3.5  # standard deviations; the products of guesses must not run away
_DRIFT_DAYS = 45  # half the width of the triangular window that separates drift from weather
#: Variances of a drift that forgets in 40 days and one that forgets in 700, as shares of the daily
#: residual's. A short record cannot show them, so they are the least that is assumed.
_DRIFT = np.array([0.15, 0.45])
#: Channels that multiply a channel's own guess in the second regression. The wind's come last.
_MODIFIERS = ("shortwave_down", "wind_speed", "relative_humidity", "easterly", "northerly")
#: Other channels whose values at single neighbours help with a channel.
_RELATED = {
    "air_temperature_max": ("air_temperature", "shortwave_down"),
    "air_temperature_min": ("air_temperature", "wind_speed"),
    "relative_humidity": ("air_temperature", "relative_humidity_min"),
}
#: Channels whose values on the days before and after tell when a front passed.
_FRONTAL = ("air_temperature", "air_pressure", "precipitation", "easterly", "northerly")


@dataclass(frozen=True)
class DailyGuess:
    """One channel on every day, in the unit that is fitted."""

    value: np.ndarray
    sd: np.ndarray
    fitted: np.ndarray  #: the value without the residuals of the days around, as in a long gap
    explained: np.ndarray  #: share of the anomalies' variance that the reporting neighbours explain


@dataclass(frozen=True)
class _FirstGuess:
    value: np.ndarray
    anomaly: np.ndarray  #: the neighbours' part of the value
    lost_variance: np.ndarray  #: what the neighbours that are down would have explained
    drift: np.ndarray


def daily_panels(neighbours: Sequence[Prepared], days: int) -> dict[str, Panel]:
    """Each channel's anomalies at the neighbours over so many days, with their gaps closed."""
    panels = {}
    for row, name in enumerate(CHANNELS):
        members = [other for other in neighbours if other.hours[row] >= _MIN_NEIGHBOUR_DAYS]
        anomalies, seen = stacked(members, row, days)
        anomalies = anomalies + seen * _common_period_offsets(anomalies, seen)[:, None]
        panels[name] = close_gaps(members, anomalies, seen, np.zeros(days, bool), sampling=1)
    return panels


def _common_period_offsets(anomalies: np.ndarray, seen: np.ndarray) -> np.ndarray:
    """What to add to each member's anomalies, so that all refer to the same period.

    A station that worked only in a warm year takes that for its climate. The offsets are those of
    a least-squares fit with a term for each station and one for each day.
    """
    present = seen.astype(np.float32)
    shares = present / np.maximum(present.sum(axis=0), 1)
    gram = np.diag(present.sum(axis=1)) - shares @ present.T
    moments = shares @ anomalies.sum(axis=0) - anomalies.sum(axis=1)
    return solve_ridge(gram, moments, _NEAREST).astype(np.float32) if len(seen) else moments


def guess_days(
    values: Arrays, panels: Mapping[str, Panel], harmonics: Harmonics, wanted: Sequence[str]
) -> dict[str, DailyGuess]:
    """Fit the `wanted` channels, where the station has at least `MIN_DAYS` of them.

    `values` has every channel, NaN on the days not to learn from.
    """
    first, weather = {}, {}
    for name, panel in panels.items():
        if np.count_nonzero(~np.isnan(values[name])) >= MIN_DAYS:
            first[name] = _from_neighbours(values[name], panel, name, harmonics)
            anomaly = first[name].anomaly
        else:
            anomaly = panel.anomalies[:_CLOSEST].sum(axis=0)
        weather[name] = np.clip(standardised(anomaly), -_MAX_GUESS, _MAX_GUESS)
    wind = [first[n].value if n in first else weather[n] for n in ("easterly", "northerly")]
    frontal = np.array([weather[name] for name in _FRONTAL])
    modifiers = np.array([weather[name] for name in _MODIFIERS])
    shared: list[Terms] = [
        (harmonics.basis[:1], 1e-3),
        (np.array(list(weather.values())), _MEDIUM),
        (np.concatenate([shifted(frontal, 1, fill=0), shifted(frontal, -1, fill=0)]), 2 * _HEAVY),
        (np.array([*np.abs(wind), wind[0] * wind[1]]), _HEAVY),
    ]
    guesses = {}
    for name in (name for name in wanted if name in first):
        start, level = first[name], standardised(first[name].value)
        bends = np.maximum([level - 1, level, -level - 1, -level], 0)
        terms = [*shared, (np.concatenate([bends, weather[name] * modifiers]), _HEAVY)]
        # Which neighbour is upwind matters, and so does how its other channels stand out.
        terms.append((products(_local(panels[name]), modifiers[-2:]), _HEAVY))
        terms += [(_local(panels[other]), _HEAVY) for other in _RELATED.get(name, ())]
        residual = values[name] - start.value - start.drift
        # Rain's outliers are its signal.
        bent = regress(terms, residual) if name == "precipitation" else robustly(terms, residual)
        guesses[name] = _with_residual(values[name], start, start.value + bent, level, harmonics)
    return guesses


def _local(panel: Panel) -> np.ndarray:
    """How the nearest members' anomalies differ from the mean of all."""
    return panel.anomalies[:_CLOSEST] - panel.anomalies.sum(axis=0) / max(len(panel.members), 1)


def moving_mean(values: np.ndarray, days: int, prior: np.ndarray | float) -> np.ndarray:
    """A mean of the values within so many days, under a triangular window.

    It shrinks to zero as if a further share `prior` of the window held zeros. NaN is left out.
    """
    seen = ~np.isnan(values)
    sums = np.array([np.where(seen, values, 0), seen], np.float32)
    for _ in range(2):
        sums = uniform_filter1d(sums, days, mode="constant")
    return sums[0] / (sums[1] + np.float32(prior))


def _from_neighbours(
    observed: np.ndarray, panel: Panel, name: str, harmonics: Harmonics
) -> _FirstGuess:
    """The first regression, fitted again once its residuals have shown the drift."""
    seen = ~np.isnan(observed)
    baseline = regional_climate(panel, CHANNELS.index(name), harmonics)
    baseline += (observed - baseline)[seen].mean()
    penalties = _NEAREST * (1 + np.arange(len(panel.members)) / 2)
    terms, target = [(panel.anomalies, penalties), harmonics.terms(seen)], observed - baseline
    drift = np.zeros_like(baseline)
    if name != "precipitation":
        # A level for each year keeps a change of the sensor from passing for a season.
        levels = _yearly_levels(len(seen)), _LEVEL
        weather = predict(terms, ridge([*terms, levels], target)[:-1])
        drift = moving_mean(target - weather, _DRIFT_DAYS, 0.05)
    slopes, seasons = ridge(terms, target - drift)
    anomaly = slopes @ panel.anomalies
    value = baseline + seasons @ harmonics.basis + anomaly
    return _FirstGuess(value, anomaly, panel.lost_variance(slopes), drift)


@cache
def _yearly_levels(days: int) -> np.ndarray:
    """(year, day) terms that are 1 in the middle of their year, and 0 from those of the next."""
    years = max(round(days / 365), 1)
    position = np.clip(np.arange(days) * years / days - 0.5, 0, years - 1)
    return np.maximum(1 - np.abs(position - np.arange(years)[:, None]), 0).astype(np.float32)


def _with_residual(
    observed: np.ndarray,
    start: _FirstGuess,
    value: np.ndarray,
    level: np.ndarray,
    harmonics: Harmonics,
) -> DailyGuess:
    """The regression's value plus its residual, kriged in time, and the error that is left."""
    seen, residual = ~np.isnan(observed), observed - value
    weather = residual - start.drift
    size = np.abs(weather)
    typical = size[seen].mean() + np.float32(1e-4)
    scale = ABSOLUTE_TO_SD * typical
    known = np.nan_to_num(weather)
    persistent = np.clip(1.6 * (known[1:] @ known[:-1]) / (known @ known + 1e-9), 0.15, 0.9)
    drift = _DRIFT + np.array([0.3, 0.7]) * (np.abs(start.drift[seen]).mean() / typical) ** 2
    # The smoother's steps are days here, so its processes forget in 1.5, 6, 40 and 700 days.
    variances = np.array([1 - persistent, 0.8 * persistent, 0.2 * persistent, *drift, 0])
    mean, variance = bridge(
        residual / scale, variances, lone_outlier_variance(residual / scale, _DRIFT_DAYS // 3)
    )

    terms = [(harmonics.basis[:3], _HEAVY), (np.array([level, np.abs(level) - 0.8]), _MEDIUM)]
    relative = np.maximum(1 + regress(terms, np.minimum(size / typical, 6) - 1), 0.3)
    regional, lost = start.anomaly[seen].var(), start.lost_variance
    total = regional + np.mean(weather[seen] ** 2) + 1e-9
    variance += _OPTIMISM * hidden_variance(seen, total / scale**2, harmonics, 1)
    missed = lost - lost[seen].mean()  # the residuals show the usual outages
    sd = np.sqrt(scale**2 * variance * relative**2 + np.maximum(missed, 0))
    explained = np.maximum(regional - missed, 0) / total
    return DailyGuess(value + scale * mean, sd, value + start.drift, explained)
