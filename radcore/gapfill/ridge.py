"""The ridge regression of a series on groups of predictors, which fits all that the fill uses."""

from collections.abc import Sequence
from functools import reduce

import numba
import numpy as np

from radcore.stats.regression import solve_ridge

_FLOAT32_DAMPING = 1e-5  # share of the diagonal that covers the rounding of float32 sums
#: Consecutive hours say much the same, so a fit takes only so many of them.
_SAMPLES, _SAMPLES_PER_TERM = 1500, 40
_GOLDEN_STEP = round((5**0.5 - 1) / 2 * 2**32)
_BLOCK = 512  # samples of each term that stay in the processor's cache together

#: Predictors as a (term, hour) array, and their ridge penalty: one for all, or one for each.
Terms = tuple[np.ndarray, float | np.ndarray]


def products(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Every row of `first` times every row of `second`."""
    return (first[:, None] * second[None]).reshape(-1, first.shape[1])


def ridge(
    terms: Sequence[Terms], target: np.ndarray, weight: np.ndarray | None = None
) -> list[np.ndarray]:
    """Coefficients of each group of terms, fitted where `target` is not NaN.

    Each hour's error is multiplied by its `weight` before it is squared.
    """
    count, target = sum(len(rows) for rows, _ in terms), _single(target)
    hours, stands_for = _sample(target, _SAMPLES + _SAMPLES_PER_TERM * count)
    weight = np.ones(len(hours), np.float32) if weight is None else _single(weight.take(hours))
    design, penalties = np.empty((count + 1, len(hours)), np.float32), np.empty(count)
    groups, end = [], 0
    for rows, penalty in terms:
        groups.append(group := slice(end, end := end + len(rows)))
        _gather(_single(rows), hours, weight, design[group])
        penalties[group] = penalty
    _gather(target[None], hours, weight, design[count:])
    moments = _moments(design, stands_for)
    solution = _single(
        solve_ridge(moments[:-1, :-1], moments[-1, :-1], penalties, _FLOAT32_DAMPING)
    )
    return [solution[group] for group in groups]


def predict(terms: Sequence[Terms], coefficients: Sequence[np.ndarray]) -> np.ndarray:
    """The regression's value at every hour."""
    parts = (weights.dot(rows) for weights, (rows, _) in zip(coefficients, terms, strict=True))
    return reduce(np.add, parts)


def regress(
    terms: Sequence[Terms], target: np.ndarray, weight: np.ndarray | None = None
) -> np.ndarray:
    """Fit where `target` is not NaN, and predict everywhere."""
    return predict(terms, ridge(terms, target, weight))


def _single(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values, np.float32)


@numba.njit(cache=True)
def _sample(target: np.ndarray, most: int) -> tuple[np.ndarray, float]:
    """About `most` of the hours with a value, and how many of them each stands for.

    Steps of the golden ratio spread them evenly, in a rhythm unlike the day's.
    """
    count = 0
    for t in range(len(target)):
        count += not np.isnan(target[t])
    hours, limit = np.empty(count + 1, np.uint32), (most << 32) // max(count, 1)
    taken = phase = 0
    for t in range(len(target)):
        if not np.isnan(target[t]):
            hours[taken] = t
            taken += phase < limit
            phase = (phase + _GOLDEN_STEP) & (2**32 - 1)
    return hours[:taken], count / max(taken, 1)


@numba.njit(cache=True)
def _gather(rows: np.ndarray, hours: np.ndarray, weight: np.ndarray, design: np.ndarray) -> None:
    for i in range(len(rows)):
        row, sample = rows[i], design[i]
        for t in range(len(hours)):
            sample[t] = row[hours[t]] * weight[t]


@numba.njit(cache=True, fastmath={"reassoc", "contract"})
def _moments(design: np.ndarray, factor: float) -> np.ndarray:
    """`factor` · design · designᵀ, two rows by four at a time.

    At these sizes BLAS takes two to four times as long, mostly to repack the rows.
    """
    count, last = len(design), len(design) - 1
    sums = np.zeros((count + 3, count + 3))
    for start in range(0, design.shape[1], _BLOCK):
        block = slice(start, start + _BLOCK)
        for i in range(0, count, 2):
            a, b = design[i][block], design[min(i + 1, last)][block]
            for j in range(0, i + 2, 4):
                w, x = design[j][block], design[min(j + 1, last)][block]
                y, z = design[min(j + 2, last)][block], design[min(j + 3, last)][block]
                aw = ax = ay = az = bw = bx = by = bz = np.float32(0)
                for t in range(len(a)):
                    aw, ax = aw + a[t] * w[t], ax + a[t] * x[t]
                    ay, az = ay + a[t] * y[t], az + a[t] * z[t]
                    bw, bx = bw + b[t] * w[t], bx + b[t] * x[t]
                    by, bz = by + b[t] * y[t], bz + b[t] * z[t]
                for k, total in enumerate((aw, ax, ay, az, bw, bx, by, bz)):
                    sums[i + k // 4, j + k % 4] += total
    moments = np.empty((count, count))
    for i in range(count):
        for j in range(i + 1):
            moments[i, j] = moments[j, i] = factor * sums[i, j]
    return moments
