"""Days, runs and running statistics: the time scales on which sensors fail."""

import math

import numba
import numpy as np
from scipy.ndimage import percentile_filter, uniform_filter1d

from radcore.series import Series

_FAULTY_DAYS, _AMONG_DAYS = 5, 15


class Calendar:
    """Moves between a series' hours and its local days, the partial first and last included."""

    def __init__(self, series: Series) -> None:
        first = int(series.time[0].astype(np.int64)) - series.station.day_starts
        self.first = first // 24  #: the first day, counted from 1970
        self.hours = slice(first % 24, first % 24 + len(series.time))
        self.days = -(-self.hours.stop // 24)

    def by_day(self, hourly: np.ndarray) -> np.ndarray:
        """The values as (day, hour), with NaN beyond the series' ends."""
        padded = np.empty(24 * self.days, np.float32)
        padded[:24] = padded[-24:] = np.nan
        padded[self.hours] = hourly
        return padded.reshape(-1, 24)

    def any_in_day(self, condition: np.ndarray) -> np.ndarray:
        """The days on which the condition holds at some hour."""
        return (self.by_day(condition) == 1).any(axis=1)

    def by_hour(self, daily: np.ndarray) -> np.ndarray:
        """Each day's value at each of its hours."""
        return np.repeat(daily, 24)[self.hours]


def runs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and the length of each run of equal values."""
    changes = np.ones(len(values) + 1, bool)
    changes[1:-1] = values[1:] != values[:-1]
    edges = np.flatnonzero(changes)
    return edges[:-1], edges[1:] - edges[:-1]


def lasting(condition: np.ndarray, known: np.ndarray, length: int) -> np.ndarray:
    """Where the condition holds `length` times running. Unknown steps neither count nor break."""
    _, lengths = runs(condition[known])
    result = np.zeros(len(condition), bool)
    result[known] = condition[known] & np.repeat(lengths >= length, lengths)
    return result


def hysteresis(weak: np.ndarray, strong: np.ndarray, times: int = 1) -> np.ndarray:
    """The whole runs of `weak` within which `strong` holds this many times."""
    if not strong.any():
        return np.zeros(len(weak), bool)
    starts, lengths = runs(weak)
    return weak & np.repeat(np.add.reduceat(strong.astype(int), starts) >= times, lengths)


def mean(values: np.ndarray, least: int) -> np.ndarray:
    """The mean along the last axis, or NaN where fewer than `least` values exist."""
    return _means(_rows(values), float(least)).reshape(values.shape[:-1])


def quantile(values: np.ndarray, share: float, least: int) -> np.ndarray:
    """The nearest-rank quantile along the last axis, or NaN where fewer than `least` values exist.

    NumPy's nanquantile loops over rows in Python, and warns of empty ones.
    """
    ordered = np.sort(_rows(values))
    return _ranked(ordered, float(share), float(least), False).reshape(values.shape[:-1])


def median(values: np.ndarray, least: int) -> np.ndarray:
    """The median along the last axis, or NaN where fewer than `least` values exist."""
    return _ranked(np.sort(_rows(values)), 0.5, float(least), True).reshape(values.shape[:-1])


def _rows(values: np.ndarray) -> np.ndarray:
    rows = values.reshape(math.prod(values.shape[:-1]), values.shape[-1])
    return np.require(rows, np.promote_types(values.dtype, np.float32), ["C", "W"])


@numba.njit(cache=True, fastmath={"reassoc"})
def _means(rows: np.ndarray, least: float) -> np.ndarray:
    means = np.empty(len(rows), rows.dtype)
    for i in range(len(rows)):
        total, count = 0.0, 0
        for j in range(rows.shape[1]):
            known = np.isfinite(rows[i, j])
            total, count = total + (rows[i, j] if known else 0.0), count + known
        means[i] = total / count if count >= max(least, 1) else np.nan
    return means


@numba.njit(cache=True)
def _ranked(ordered: np.ndarray, share: float, least: float, between: bool) -> np.ndarray:
    """Each sorted row's value at the nearest rank, or else midway `between` the two nearest."""
    found = np.empty(len(ordered), ordered.dtype)
    for i in range(len(ordered)):
        count = 0
        for j in range(ordered.shape[1]):
            count += np.isfinite(ordered[i, j])
        rank = share * (count - 1)
        if count < max(least, 1):
            found[i] = np.nan
        elif between:
            found[i] = (ordered[i, math.floor(rank)] + ordered[i, math.ceil(rank)]) / 2
        else:
            found[i] = ordered[i, round(rank)]
    return found


def running_mean(values: np.ndarray, width: int, least: int) -> np.ndarray:
    """The mean of `width` steps along the last axis; NaN where fewer than `least` are known."""
    known = np.isfinite(values)
    total, share = (
        uniform_filter1d(x, width, mode="constant")
        for x in (np.where(known, values, 0), 1.0 * known)
    )
    return total * np.where(share * width > least - 0.5, 1 / np.maximum(share, 1 / width), np.nan)


def running_median(daily: np.ndarray, width: int, reach: int, share: float = 0.5) -> np.ndarray:
    """The median of `width` known values, carried to unknown days up to `reach` away.

    A median keeps the step at which a sensor broke or was replaced. Another `share` gives
    another quantile.
    """
    known = np.flatnonzero(np.isfinite(daily))
    if len(known) < width:
        return np.full(len(daily), np.nan)
    smooth = percentile_filter(daily[known], 100 * share, width, mode="mirror")
    day = np.arange(len(daily))
    nearest = np.searchsorted((known[1:] + known[:-1]) / 2, day)
    return np.where(np.abs(known[nearest] - day) <= reach, smooth[nearest], np.nan)


def intermittent(faulty: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The days of an intermittent fault, from the first faulty one to the last.

    The days between pass the checks by chance, and would be all that filling learns from.
    """
    result = np.zeros(len(faulty), bool)
    days = np.flatnonzero(known)
    at = np.flatnonzero(faulty[days])
    for first, last in zip(at, at[_FAULTY_DAYS - 1 :], strict=False):
        if last - first < _AMONG_DAYS:
            result[days[first] : days[last] + 1] = True
    return result
