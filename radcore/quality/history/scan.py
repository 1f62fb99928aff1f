"""Finding the periods in which a difference series leaves its natural course.

Two sound stations differ by a lasting amount, by a cycle that returns each year, by spells of
weeks, and by noise. That gives the series a covariance. Every period is then tried as a step or
as a ramp, by generalised least squares, and the most significant is taken out until none is left.
So a sharp edge counts for more than a smooth swell, and a swell that the station's other years
share counts for nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np
from scipy.linalg import lapack

from radcore.quality.buddies import SD_PER_MAD

YEAR = 365.25  # days
_WEEK = 7  # days in a bin
_MOST_BINS = 400  # longer records get wider bins, as the work grows with the cube of their number
_MEMORY = 30.0  # days over which a spell of weather fades
_LEAST_DAYS = 28  # in a fault
_MOST_FAULTS = 12  # in ten years
_CLIPPED = 4.0  # tolerances: a wilder bin is no stronger evidence
_LEAST_MEAN = 0.7  # tolerances
_COST_PER_YEAR = 1.0  # of z²: of two readings of one step, the one that rejects less is preferred


@dataclass(frozen=True)
class Model:
    """How a difference series varies when both sides are sound, and what counts as a fault."""

    tolerance: float  #: the least departure, in the series' unit
    significance: float  #: the least departure in standard errors
    lasting: float  #: sd of the series' mean, in its unit
    noise: float  #: the least sd of a bin, in its unit
    seasonal: float = 1.5  #: sd of the yearly cycle, over the bins' noise
    spells: float = 0.7  #: sd of the spells, likewise
    sign: int = 0  #: the direction of a fault, or 0 for both
    ramps: bool = False  #: whether a fault may grow gradually
    weather: bool = True  #: whether a week that scatters much is rough weather, and counts less


class Departure(NamedTuple):
    """The days `start` to `stop`, the last left out, and how far they lie off at most."""

    start: int
    stop: int
    size: float
    ramp: bool


def weeks(days: int) -> np.ndarray:
    """The bin of each day of a record."""
    return np.arange(days) // max(_WEEK, -(-days // _MOST_BINS))


def binned(values: np.ndarray, bins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each bin's mean of the known daily values, and their number."""
    known = np.isfinite(values)
    count = np.bincount(bins, known)
    return np.bincount(bins, np.where(known, values, 0)) / np.where(count, count, np.nan), count


def find_departures(daily: np.ndarray, model: Model) -> list[Departure]:
    """The periods in which a daily difference series departs from zero, dated to the day.

    Parameters
    ----------
    daily
        The series, with NaN on unknown days.
    model
        Its natural variation, and the least fault.

    Returns
    -------
    list of Departure
        The most significant first. Later ones may enclose earlier ones.
    """
    limit = _CLIPPED * model.tolerance
    daily = daily.clip(-limit, limit)
    bins = weeks(len(daily))
    means, count = binned(daily, bins)
    days = np.flatnonzero(np.isfinite(daily))
    edges = np.r_[0, count[count > 0].cumsum()].astype(int)  # of the bins, among the known days
    weight = count / count.max(initial=1)
    if model.weather and len(days):
        scatter = binned(np.abs(daily - means[bins]), bins)[0]
        weight /= np.fmax(1, scatter / (1.3 * np.nanmedian(scatter) + 1e-6)) ** 2
    means, weight = means[count > 0], weight[count > 0]
    time = (days[edges[:-1]] + days[edges[1:] - 1]) / 2
    found = []
    least = max(round(_LEAST_DAYS / max(int((bins == 0).sum()), _WEEK)), 2)
    for fault in _scan(time, means, weight, least, model):
        start, stop = edges[fault.start], edges[fault.stop]
        rising = np.sign(fault.size) * daily[days]
        if not fault.ramp:
            start = _step_near(rising, start)
        stop = max(_step_near(-rising, stop), start + 1)
        found.append(fault._replace(start=int(days[start]), stop=int(days[stop - 1]) + 1))
    return found


def _scan(
    time: np.ndarray, values: np.ndarray, weight: np.ndarray, least: int, model: Model
) -> list[Departure]:
    """The departures of a binned series, with bins in place of days.

    Parameters
    ----------
    time, values, weight
        Each bin's middle in days, its mean, and its share of a full bin's data.
    least
        The bins in the shortest fault.
    model
        The series' natural variation, and the least fault.
    """
    found: list[Departure] = []
    if len(values) < 2 * least or np.abs(values).max() < _LEAST_MEAN * model.tolerance:
        return found
    steps = np.abs(np.diff(values)) / np.sqrt(1 / weight[1:] + 1 / weight[:-1])
    noise = np.hypot(SD_PER_MAD * np.median(steps), model.noise)
    apart = np.arange(int(time[-1] - time[0]) + 1)
    shared = model.seasonal**2 * np.exp(-2 * np.sin(np.pi * apart / YEAR) ** 2)
    shared += model.spells**2 * np.exp(-apart / _MEMORY)
    covariance = (model.lasting**2 + noise**2 * shared)[np.abs(time[:, None] - time).astype(int)]
    covariance += np.diag(noise**2 / weight)

    left = np.arange(len(values))
    while len(left) >= least and len(found) < _MOST_FAULTS * (1 + len(apart) / YEAR / 10):
        of_left = covariance[np.ix_(left, left)] if found else covariance
        best = _strongest(time[left], values[left], of_left, least, model)
        if best is None:
            break
        found.append(best._replace(start=int(left[best.start]), stop=int(left[best.stop - 1]) + 1))
        left = np.r_[left[: best.start], left[best.stop :]]
    return found


def _strongest(
    time: np.ndarray, values: np.ndarray, covariance: np.ndarray, least: int, model: Model
) -> Departure | None:
    """The best of all periods. For a shape u, its size is u'Py / u'Pu, with P the precision."""
    lower = lapack.dpotri(lapack.dpotrf(covariance, lower=True)[0], lower=True)[0]
    precision = lower + lower.T - np.diag(lower.diagonal())
    limits = float(model.tolerance), float(model.significance), model.sign
    years, rest = (time - time[0]) / YEAR, (least, limits, model.ramps)
    best = Departure(*_best_period(years, values, np.ascontiguousarray(precision), *rest))
    return best if best.stop else None


@numba.njit(cache=True, error_model="numpy")
def _best_period(
    years: np.ndarray,
    values: np.ndarray,
    precision: np.ndarray,
    least: int,
    limits: tuple[float, float, int],
    ramps: bool,
) -> tuple[int, int, float, bool]:
    """The fields of the best `Departure`; it stops at 0 if none counts.

    Periods grow a bin at a time, and so do their sums of Py and of P, plain and weighted by time.
    """
    (tolerance, significance, sign), count = limits, len(values)
    whitened, within, timed = np.zeros(count), np.zeros(count), np.zeros(count)
    for i in range(count):
        for j in range(count):
            whitened[i] += precision[i, j] * values[j]
    best, best_score = (0, 0, 0.0, False), -np.inf
    for start in range(count - 1, -1, -1):
        total = fit = timed_fit = norm = cross = square = 0.0
        for last in range(start, count):
            # Sums over the period's earlier bins, of their precision with this one.
            if last > start:
                within[last] += precision[start, last]
                timed[last] += precision[start, last] * years[start]
            own, year = precision[last, last], years[last]
            total, fit = total + values[last], fit + whitened[last]
            timed_fit += whitened[last] * year
            norm += own + 2 * within[last]
            cross += 2 * (year * (own + within[last]) + timed[last])
            square += year * (year * own + 2 * timed[last])
            # Sharp edges alone are not enough: the period must lie off as a whole.
            bins, onset = last + 1 - start, years[start]
            if bins < least or abs(total) < _LEAST_MEAN * tolerance * bins:
                continue
            length = year - onset
            for ramp in range(1 + ramps):
                shape_fit = (timed_fit - onset * fit) / length if ramp else fit
                shape_norm = (square - onset * (cross - onset * norm)) / length**2 if ramp else norm
                size = shape_fit / shape_norm
                z2 = size * shape_fit
                counts = abs(size) >= tolerance and size * sign >= 0 and size * total > 0
                score = z2 - _COST_PER_YEAR * length
                if counts and z2 >= significance**2 and score > best_score:
                    best, best_score = (start, last + 1, size, ramp > 0), score
    return best


def _step_near(values: np.ndarray, at: int) -> int:
    """Where the values step up, within two weeks of the index `at`."""
    if at in (0, len(values)):
        return at
    first = max(at - 2 * _WEEK, 0)
    before, after = values[first:at], values[at : at + 2 * _WEEK]
    middle = (np.median(before) + np.median(after)) / 2
    return first + int(np.r_[0, (np.r_[before, after] - middle).cumsum()].argmin())
