"""Correct a regional guess by what the station itself measured around each gap."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from radcore.gapfill.bridge import bridge, fit_variances, lone_outlier_variance
from radcore.gapfill.channels import (
    CHANNEL_SPECS,
    DIM,
    Channel,
    ChannelSpec,
    Estimate,
    sources,
    to_channels,
)
from radcore.gapfill.climate import Harmonics
from radcore.gapfill.regional import ABSOLUTE_TO_SD, MIN_HOURS, Guess
from radcore.gapfill.ridge import Terms, products, regress
from radcore.series import Series
from radcore.stats.lags import shifted, widened

_PENALTY = 100.0  # hours of data, for residuals of unit variance
#: The station's own data count as a source within so many hours, or if they leave so much variance.
_NEAR, _INFORMED = 6, 0.8
_LONE_REACH = 72  # hours on either side in which a reading needs company to be trusted
_MIN_LONE_HOURS = 12  # in which one sensor is out while others work, to be worth a regression
#: No estimate of humidity is below this % and the station's own readings too. A linear fit
#: overshoots on the driest afternoons, where each point moves the dew point by several kelvin.
_DRY_AIR = 10.0
#: Channels that are estimated from the station's other sensors in the hours beside a gap.
_FROM_OTHER_SENSORS = (Channel.SKY, Channel.SPEED, Channel.GUST)


@dataclass(frozen=True)
class Hint:
    """What the next hour's extremes say about each hour's reading; NaN where there are none."""

    value: np.ndarray
    sd: np.ndarray
    low: np.ndarray
    high: np.ndarray


def _hint(series: Series, channel: Channel, observed: np.ndarray) -> Hint | None:
    """A logger's extremes cover the hour that starts at the previous reading, lost or not.

    An hour that ends at its highest mostly began at its lowest, so the lost reading lies about as
    far from one extreme as the next reading does from the other.
    """
    spec = CHANNEL_SPECS[channel]
    names = f"{spec.variable}_min", f"{spec.variable}_max"
    if not all(name in series for name in names):
        return None
    low, high, end = shifted(np.array([series[names[0]], series[names[1]], observed]), -1, fill=0)
    end[-1] = np.nan
    slack = np.minimum(end - low, high - end)
    usable = slack >= 0
    mirror = np.where(usable, low + high - end, np.nan)
    error = observed - mirror
    if np.count_nonzero(~np.isnan(error)) < MIN_HOURS:
        return None
    rise = end - mirror
    shape = np.array([np.ones_like(end), high - low, slack, rise, np.sign(rise)])
    bias = regress([(shape, 1.0)], error)
    sd = ABSOLUTE_TO_SD * regress([(shape[:3], 1.0)], np.abs(error - bias))
    return Hint(mirror + bias, np.maximum(sd, spec.resolution), low, high)


def localise(
    series: Series, guesses: Mapping[Channel, Guess], harmonics: Harmonics, wanted: np.ndarray
) -> dict[Channel, Estimate]:
    """Krige each guess's residual into its gaps, with the help of the station's other readings.

    Parameters
    ----------
    series
        The accepted hours.
    guesses
        The regional guess of each channel, on the same hours.
    harmonics
        Of those hours.
    wanted
        Where estimates are needed, which decides what other sensors are there to help.

    Returns
    -------
    Each guessed channel's estimate, in the channel's unit.
    """
    values = to_channels(series)
    hints = {c: hint for c in guesses if (hint := _hint(series, c, values[c]))}
    residuals = np.full_like(values, np.nan)
    for channel, guess in guesses.items():
        residuals[channel] = guess.residual(values[channel])
    known, seen = _known(residuals), ~np.isnan(residuals)
    around: list[Terms] = [(shifted(known, hours, fill=0), _PENALTY) for hours in (1, -1)]
    around += [(_known(guesses[c].residual(h.value))[None], _PENALTY) for c, h in hints.items()]

    lost = ~seen & wanted
    lost[Channel.SKY] &= series["shortwave_clear"] > DIM
    partners = {c: found for c in guesses if len(found := _partners(seen, lost[c]))}
    others = _from_partners(residuals, known, partners, harmonics)

    estimates = {}
    for channel, mean, variance in _bridged(residuals, guesses, hints):
        residual, guess = residuals[channel], guesses[channel]
        if channel in _FROM_OTHER_SENSORS:
            mean, variance = _mend_single_hours(residual, mean, variance, around)
        if channel in others:
            (other_mean, other_variance), rows = others[channel], partners[channel]
            needed = rows if len(rows) == 1 else rows[rows != Channel.SKY]
            better = seen[needed].all(0) & (other_variance < variance)
            mean[better], variance[better] = other_mean[better], other_variance[better]
        near = widened(seen[channel], _NEAR)
        spec = CHANNEL_SPECS[channel]
        if channel == Channel.HUMIDITY:
            spec = replace(spec, low=float(np.nanmin(values[channel], initial=_DRY_AIR)))
        estimates[channel] = _corrected(guess, mean, variance, near, hints.get(channel), spec)
    return estimates


def _corrected(
    guess: Guess,
    mean: np.ndarray,
    variance: np.ndarray,
    near: np.ndarray,
    hint: Hint | None,
    spec: ChannelSpec,
) -> Estimate:
    """The guess plus the residual's expectation, within what is possible."""
    value = np.clip(guess.value + guess.scale * mean, spec.low, spec.high)
    if hint is not None:
        value = np.where(np.isnan(hint.value), value, np.clip(value, hint.low, hint.high))
    unknown = np.minimum(variance / max(float(guess.variances.sum()), 1e-3), 1)
    sd = np.maximum(guess.scale * np.sqrt(variance + unknown * guess.excess), spec.resolution)
    return Estimate(value, sd, sources(guess.regional, near | (unknown < _INFORMED)))


def _known(residuals: np.ndarray) -> np.ndarray:
    """Residuals as predictors: zero where missing, and bounded against faults."""
    return np.fmin(np.fmax(residuals, -5), 5) * ~np.isnan(residuals)


def _bridged(
    residuals: np.ndarray, guesses: Mapping[Channel, Guess], hints: Mapping[Channel, Hint]
) -> Iterator[tuple[Channel, np.ndarray, np.ndarray]]:
    """Bridge each channel's gaps, taking the hint at a gap's last hour as a noisy observation."""
    if not guesses:
        return
    values, hinted = residuals[list(guesses)], []
    errors = np.array([lone_outlier_variance(row, _LONE_REACH) for row in values])
    for row, (channel, guess) in enumerate(guesses.items()):
        hours = np.empty(0, int)
        if hint := hints.get(channel):
            hours = np.flatnonzero(np.isnan(values[row]) & ~np.isnan(hint.value))
            values[row, hours] = (hint.value[hours] - guess.value[hours]) / guess.scale[hours]
            errors[row, hours] = (hint.sd[hours] / guess.scale[hours]) ** 2
        hinted.append(hours)
    means, variances = bridge(values, np.array([g.variances for g in guesses.values()]), errors)
    for row, (channel, hours) in enumerate(zip(guesses, hinted, strict=True)):
        mean, variance = means[row], variances[row]
        gain = variance[hours] / (variance[hours] + errors[row, hours])
        mean[hours] += gain * (values[row, hours] - mean[hours])
        variance[hours] *= 1 - gain
        yield channel, mean, variance


def _mend_single_hours(
    residual: np.ndarray, mean: np.ndarray, variance: np.ndarray, around: list[Terms]
) -> tuple[np.ndarray, np.ndarray]:
    """Regress on the other sensors in the hours before and after: half of all gaps last an hour."""
    seen = ~np.isnan(residual)
    flanked = shifted(seen, 1, fill=0) & shifted(seen, -1, fill=0)
    misfit = np.where(flanked, residual - mean, np.nan)
    correction = regress(around, misfit)
    trained = flanked & seen
    before, after = (np.sum(x[trained] ** 2) + _PENALTY for x in (misfit, misfit - correction))
    return mean + flanked * correction, np.where(flanked, variance * after / before, variance)


def _partners(seen: np.ndarray, lost: np.ndarray) -> np.ndarray:
    """The channels that mostly go on working in the hours in which one is `lost`."""
    working = seen.take(np.flatnonzero(lost), axis=1).sum(axis=1)
    working[Channel.SKY] *= 2  # it rests at night
    return np.flatnonzero(working >= max(_MIN_LONE_HOURS, working.max() / 2))


def _from_partners(
    residuals: np.ndarray,
    known: np.ndarray,
    partners: Mapping[Channel, np.ndarray],
    harmonics: Harmonics,
) -> dict[Channel, tuple[np.ndarray, np.ndarray]]:
    """Each residual's mean and variance, given those of its partners and its own other hours.

    Where the station is warmer than guessed it is also drier and sunnier, and so on.
    """
    if not partners:
        return {}
    explained = np.empty((len(partners), residuals.shape[1]), np.float32)
    for row, (channel, channels) in enumerate(partners.items()):
        others = known[channels]
        groups = [others, *(shifted(others, hours, fill=0) for hours in (1, -1))]
        groups.append(products(others, harmonics.daily[:2]))
        explained[row] = regress([(group, _PENALTY) for group in groups], residuals[channel])
    left = residuals[list(partners)] - explained
    means, variances = bridge(left, np.array([fit_variances(row) for row in left]))
    return dict(zip(partners, zip(explained + means, variances, strict=True), strict=True))
