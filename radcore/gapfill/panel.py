"""The neighbours' anomalies with their own gaps closed, so that one regression serves all hours.

A missing anomaly is replaced by its expectation given the other neighbours and its own hours on
either side. For Gaussian anomalies, regressing on these expectations equals regressing on
whichever neighbours report, without a fit for each pattern of outages.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numba
import numpy as np
from scipy.linalg.lapack import dsyev

from radcore.gapfill.channels import Channel
from radcore.gapfill.neighbourhood import Prepared

_MIN_HOURS = 120  # of a neighbour, for its correlations to mean something
#: More members add time and no skill.
_MOST_MEMBERS = {Channel.EASTERLY: 8, Channel.NORTHERLY: 8, Channel.RAIN: 8, Channel.GUST: 8}
_MOST_MEMBERS_OTHERWISE = 12
_MIN_EIGENVALUE = 0.02  # correlations from different periods need not fit together
_OVERLAP_PRIOR = 20.0  # samples of overlap at which a pair's own correlation counts half
_SAMPLING = 11  # hours between the samples for correlations; it visits every hour of the day
_PRIVATE_DECAY = 3.0  # what only one station feels fades this much faster than its whole anomaly
_LONG_SPELL = 12  # hours from which a regression is faster a member at a time
_FORGOTTEN = 0.05  # an edge's weight at which it is dropped


@dataclass(frozen=True)
class Panel:
    """One channel at the neighbours that measure it, nearest first. Arrays are (station, hour)."""

    members: Sequence[Prepared]
    anomalies: np.ndarray  #: without gaps
    error_sd: np.ndarray  #: standard deviation of each anomaly's error; 0 where observed
    reporting: np.ndarray  #: for each hour, whether any member has a value
    mean_correlation: float  #: mean correlation between members

    def lost_variance(self, slopes: np.ndarray) -> np.ndarray:
        """The variance that absent members add to a regression with these slopes."""
        together, apart = (slopes @ self.error_sd) ** 2, slopes**2 @ self.error_sd**2
        return self.mean_correlation * together + (1 - self.mean_correlation) * apart


def gather(neighbours: Sequence[Prepared], channel: Channel, dark: np.ndarray) -> Panel:
    """The panel of one channel, which may have no members. `dark` marks the night's hours."""
    most = _MOST_MEMBERS.get(channel, _MOST_MEMBERS_OTHERWISE)
    members = [n for n in neighbours if n.hours[channel] >= _MIN_HOURS][:most]
    known, seen = stacked(members, channel, len(dark))
    return close_gaps(members, known, seen, dark & (channel == Channel.SKY), _SAMPLING)


def stacked(members: Sequence[Prepared], channel: int, steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The (member, step) anomalies of one channel, and where they were observed."""
    known = np.array([n.anomalies[channel] for n in members], np.float32).reshape(-1, steps)
    return known, np.array([n.seen[channel] for n in members], bool).reshape(-1, steps)


def close_gaps(
    members: Sequence[Prepared],
    known: np.ndarray,
    seen: np.ndarray,
    unneeded: np.ndarray,
    sampling: int,
) -> Panel:
    """The panel of the members' `stacked` anomalies, by the hour or the day.

    Gaps in the `unneeded` steps stay zero. Correlations come from every `sampling`-th step.
    """
    hours = len(unneeded)
    if not members:
        return Panel(members, known, known, np.zeros(hours, bool), 0.0)
    precision, mean_correlation = _precision(known[:, ::sampling].copy(), seen[:, ::sampling])
    flat = known.ravel()
    decay = -math.log(min(max(flat[1:] @ flat[:-1] / (flat @ flat + 1e-6), 0.1), 0.995))
    reporting, seen = np.logical_or.reduce(seen), seen | unneeded
    # A spell is a run of hours in which the same members report.
    codes = _as_bits(seen)
    starts = np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
    patterns, pattern = np.unique(codes[starts], return_inverse=True)
    swept = _sweep(precision, patterns)
    closed, error_sd = _close(known, seen, np.append(starts, hours), pattern, swept, decay)
    return Panel(members, closed, error_sd, reporting, mean_correlation)


def _precision(known: np.ndarray, seen: np.ndarray) -> tuple[np.ndarray, float]:
    """The inverse of the members' correlation matrix, made positive definite; and its mean."""
    present = seen.astype(np.float32)
    sums = present @ present.T, (known * known) @ present.T, known @ known.T
    pairs, mean_correlation = _correlation(*sums)
    values, vectors, _ = dsyev(pairs)
    floor = max(_MIN_EIGENVALUE * (1 - mean_correlation), -2 * values[0], 1e-4)
    return (vectors / np.maximum(values, floor)) @ vectors.T, mean_correlation


@numba.njit(cache=True)
def _correlation(
    overlap: np.ndarray, squares: np.ndarray, products: np.ndarray
) -> tuple[np.ndarray, float]:
    """Each pair's correlation from its sums over common hours, shrunk to the mean; and that."""
    size, total, weight = len(overlap), 0.0, 1.0
    pairs = np.ones((size, size))
    for i in range(size):
        for j in range(i):
            pairs[i, j] = products[i, j] / np.sqrt((squares[i, j] + 1e-6) * (squares[j, i] + 1e-6))
            total, weight = total + 2 * overlap[i, j] * pairs[i, j], weight + 2 * overlap[i, j]
    mean = min(max(total / weight, 0.0), 1.0)
    for i in range(size):
        for j in range(i):
            trust = overlap[i, j] / (overlap[i, j] + _OVERLAP_PRIOR)
            pairs[i, j] = pairs[j, i] = mean + trust * (pairs[i, j] - mean)
    return pairs, mean


@numba.njit(cache=True)
def _as_bits(seen: np.ndarray) -> np.ndarray:
    """For each hour, a number with a bit for every member that reports."""
    codes = np.zeros(seen.shape[1], np.int64)
    for i in range(len(seen)):
        for t in range(len(codes)):
            codes[t] |= np.int64(seen[i, t]) << i
    return codes


@numba.njit(cache=True, error_model="numpy")
def _sweep(precision: np.ndarray, patterns: np.ndarray) -> np.ndarray:
    """The precision matrix, swept on the absent members of each pattern.

    An absent member's row then holds minus its slopes on those present, and on the diagonal the
    variance that they leave.
    """
    count, size = len(patterns), len(precision)
    result = np.empty((count, size, size))
    for p in range(count):
        swept = result[p]
        for i in range(size):
            for j in range(size):
                swept[i, j] = precision[i, j]
        for k in range(size):
            if patterns[p] >> k & 1:
                continue
            pivot, swept[k, k] = 1 / swept[k, k], 1
            for j in range(size):
                swept[k, j] *= pivot
            for i in range(size):
                if i != k and not patterns[p] >> i & 1:
                    factor, swept[i, k] = swept[i, k], 0
                    for j in range(size):
                        swept[i, j] -= factor * swept[k, j]
    return result


@numba.njit(cache=True, error_model="numpy")
def _close(
    known: np.ndarray,
    seen: np.ndarray,
    bounds: np.ndarray,
    pattern: np.ndarray,
    swept: np.ndarray,
    decay: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Regress across members, then carry the misfit at both edges of each gap into it.

    `bounds` and `pattern` are those of the spells. `known` is zero where a member is absent.
    """
    size, hours = known.shape
    across, error_sd = known.copy(), np.zeros(known.shape, np.float32)
    for spell in range(len(pattern)):
        # Unsigned indices spare the test for negative ones, so the loop vectorises.
        start, stop = np.uint64(bounds[spell]), np.uint64(bounds[spell + 1])
        for i in range(size):
            if seen[i, start]:
                continue
            if stop - start < _LONG_SPELL:
                for t in range(start, stop):
                    total = 0.0
                    for j in range(size):
                        total -= swept[pattern[spell], i, j] * known[j, t]
                    across[i, t] = total
                continue
            for j in range(size):
                slope = np.float32(swept[pattern[spell], i, j])
                for t in range(start, stop if seen[j, start] else start):
                    across[i, t] -= slope * known[j, t]
    closed = across.copy()
    for i in range(size):
        before = after = -1
        for spell in range(len(pattern)):
            start, stop, p = bounds[spell], bounds[spell + 1], pattern[spell]
            if seen[i, start]:
                before = stop - 1
                continue
            while after < stop or (after < hours and not seen[i, after]):
                after += 1
            rate = decay * (_PRIVATE_DECAY + (1 - _PRIVATE_DECAY) * min(swept[p, i, i], 1.0))
            reach, sd = -np.log(_FORGOTTEN) / rate, np.sqrt(swept[p, i, i])
            for t in range(np.uint64(start), np.uint64(stop)):
                error_sd[i, t] = sd
            if start - before > reach and after - stop > reach:
                continue
            end = min(after, hours - 1)
            first, last = across[i, before], across[i, end]
            for j in range(size):
                slope = swept[p, i, j] * seen[j, start]
                first, last = first + slope * across[j, before], last + slope * across[j, end]
            for t in range(start, stop):
                a = np.exp(rate * (before - t)) if before >= 0 and t - before < reach else 0.0
                b = np.exp(rate * (t - after)) if after < hours and after - t < reach else 0.0
                if a + b > 0:
                    joint = 1 - (a * b) ** 2
                    closed[i, t] += (a * (1 - b * b) * first + b * (1 - a * a) * last) / joint
                    # No root is taken: weather is smoother than this first-order model of it.
                    error_sd[i, t] *= (1 - a * a) * (1 - b * b) / joint
    return closed, error_sd
