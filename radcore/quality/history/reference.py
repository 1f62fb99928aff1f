"""What the neighbours say that a station should have read, day by day."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from radcore.quality.buddies import MIN_BUDDIES
from radcore.quality.history.summary import Summary
from radcore.quality.spells import mean, median, quantile
from radcore.station import distances_from
from radcore.stats.regression import ridge

_MOST_BUDDIES = 7  # on one day: further ones add more noise than they outvote
_SHARED_DAYS = 20  # that a pair needs, to know its usual difference
_LARGEST_CONTRAST = 5.0  # median deviations: a neighbour's own fault must not leak in
_LAG, _SHRINKAGE = 7, 60.0  # days; and the ridge penalty, as days of data


def nearby(own: Summary, others: Sequence[Summary], radius: float) -> list[Summary]:
    """The summaries of the stations within `radius` km."""
    near = distances_from(own.station, [other.station for other in others]) <= radius
    return list(compress(others, near))


def first_known(values: np.ndarray, count: int = _MOST_BUDDIES) -> np.ndarray:
    """(buddy, ...) values, of which only the first `count` known ones in each column are left."""
    result, known = values.copy(), np.isfinite(values[:count]).sum(axis=0, dtype=np.int8)
    for row in result[count:]:
        row[known >= count] = np.nan
        known += np.isfinite(row)
    return result


def difference_series(differences: np.ndarray) -> np.ndarray:
    """Combine a station's differences from several others into one daily series.

    A median polish (Tukey 1977) takes out each pair's lasting difference, so that the result does
    not step when a neighbour starts, stops or fails. Each day uses the steadiest pairs.

    Parameters
    ----------
    differences
        The station less each neighbour, as (neighbour, day, hour).

    Returns
    -------
    numpy.ndarray
        The daily difference from a typical neighbour; NaN where too few report.
    """
    days = differences.shape[1]
    if len(differences) < MIN_BUDDIES:
        return np.full(days, np.nan)
    usual = quantile(np.ascontiguousarray(differences.swapaxes(1, 2)), 0.5, _SHARED_DAYS)
    daily = mean(differences - usual[:, None], least=min(2, usual.shape[1]))

    noise = quantile(np.abs(np.diff(daily)), 0.75, _SHARED_DAYS // 2)
    order = np.argsort(noise)[: np.isfinite(noise).sum()]
    if len(order) < MIN_BUDDIES:
        return np.full(days, np.nan)
    daily, level = daily[order], mean(usual[order], least=1)
    unused = 0 * first_known(daily)  # NaN for the pairs that a day does without
    common = median((daily + unused).T, MIN_BUDDIES)
    offset = np.nan_to_num(quantile(daily - common, 0.5, _SHARED_DAYS))
    daily, level = daily - offset[:, None], level + offset
    common = median((daily + unused).T, MIN_BUDDIES)
    return common - _gradient(common, daily) + np.median(level[:_MOST_BUDDIES])


def _gradient(common: np.ndarray, daily: np.ndarray) -> np.ndarray:
    """The part of the difference that the neighbours' differences among themselves explain.

    A station at the network's edge, or on a coast, follows some neighbours more than others. The
    fit is to changes over a few days, which a slow fault leaves alone.
    """
    known = np.isfinite(common)
    among = (daily - common)[:, known]
    limit = _LARGEST_CONTRAST * quantile(np.abs(among), 0.5, least=1)[:, None]
    among = np.nan_to_num(among.clip(-limit, limit)).T.astype(float)
    result = np.zeros(len(common))
    if len(among) > 3 * _SHARED_DAYS:
        design, change = (x[_LAG:] - x[:-_LAG] for x in (among, common[known]))
        limit = _LARGEST_CONTRAST * np.median(np.abs(change))
        penalty = _SHRINKAGE * np.mean(design**2) + 1e-6
        result[known] = among @ ridge(design, change.clip(-limit, limit), penalty)
    return result


def stacked(others: Sequence[Summary], name: str, own: Summary) -> np.ndarray:
    """One array of each of the other stations, along a new first axis."""
    return np.array([other[name] for other in others], np.float32).reshape(-1, *own[name].shape)
