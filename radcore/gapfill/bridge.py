"""Carry a residual into its gaps from both sides: kriging in time, done by a Kalman smoother.

The residual is a sum of processes that forget at different rates: a shower's outflow in an hour,
an air mass in days, a sensor's offset in a month. One is tied to the hour of the day, like the cold
that pools in a valley on successive nights. Their variances are fitted to the variogram.
"""

import numba
import numpy as np
from scipy.optimize import nnls

from radcore.gapfill.smoother import MEMORY, smooth

_LAGS = np.r_[1:6, 6:30:3, 30:54:6, 60:132:12, 168, 180, 240, 252, 360, 372, 600, 612]
_CORRELATIONS = np.exp(-_LAGS[:, None] / MEMORY)
_CORRELATIONS[:, -1] *= np.cos(2 * np.pi * _LAGS / 24)
_VARIOGRAMS = np.column_stack([np.ones(len(_LAGS)), 1 - _CORRELATIONS])
#: Short lags weigh most, since they decide what a gap's edges are worth.
_LAG_WEIGHTS = np.minimum(np.gradient(_LAGS), 6) / _LAGS
#: Variances of the noise and of each process, which stand in where a record is too short to tell.
TYPICAL = np.array([0.02, 0.15, 0.45, 0.2, 0.08, 0.1])
_TYPICAL_PAIRS = 24.0  # how many pairs of hours they count for
_MIN_NOISE = 1e-3
_FAR_OFF = 3.0  # standard deviations
_LONE_SHARE = 0.25  # of the steps around a value that have values too


def fit_variances(residual: np.ndarray) -> np.ndarray:
    """Variances of the noise and of each process, for a residual of about unit variance."""
    sizes, pairs = _lagged_differences(residual, _LAGS)
    # Mean absolute steps, scaled as if normal: a few gust fronts must not widen every interval.
    measured = np.pi / 4 * (sizes / np.maximum(pairs, 1)) ** 2
    variogram = (pairs * measured + _TYPICAL_PAIRS * _VARIOGRAMS @ TYPICAL) / (
        pairs + _TYPICAL_PAIRS
    )
    weight = np.sqrt((pairs + _TYPICAL_PAIRS) * _LAG_WEIGHTS) / variogram
    return nnls(_VARIOGRAMS * weight[:, None], variogram * weight, maxiter=500)[0]


@numba.njit(cache=True, fastmath={"reassoc"})
def _lagged_differences(values: np.ndarray, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each lag, the sum of absolute differences and the number of pairs."""
    sizes, pairs = np.empty(len(lags)), np.empty(len(lags))
    for k in range(len(lags)):
        later, total, count = values[lags[k] :], np.float32(0), np.float32(0)
        for t in range(len(later)):
            step = later[t] - values[t]
            total += np.float32(0) if np.isnan(step) else abs(step)
            count += np.float32(0) if np.isnan(step) else np.float32(1)
        sizes[k], pairs[k] = total, count
    return sizes, pairs


def bridge(
    residual: np.ndarray, variances: np.ndarray, error_variance: np.ndarray | float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Leave-one-out kriging in time, of one series or of one in each row.

    Parameters
    ----------
    residual
        Consecutive values of about unit variance, NaN in the gaps.
    variances
        Of the noise and of each process of `MEMORY`, as `fit_variances` gives them.
    error_variance
        Of each value that is itself uncertain.

    Returns
    -------
    The residual's expectation and variance at each step, given all *other* steps.
    """
    values, variances = np.atleast_2d(residual, variances)
    errors = np.broadcast_to(error_variance, values.shape)
    prior = np.column_stack([variances[:, 1:], variances[:, -1]])
    mean, variance = smooth(values, errors, prior, np.maximum(variances[:, 0], _MIN_NOISE))
    return mean.reshape(residual.shape), variance.reshape(residual.shape)


@numba.njit(cache=True)
def lone_outlier_variance(residual: np.ndarray, reach: int) -> np.ndarray:
    """An error variance for values that are far off and have few others within `reach` steps.

    The last readings of a dying sensor are often junk, and must not set the level of its gaps.
    """
    variance = np.zeros(len(residual), np.float32)
    for t in range(len(residual)):
        if abs(residual[t]) > _FAR_OFF:
            around, company = residual[max(t - reach, 0) : t + reach], 0
            for i in range(len(around)):
                company += not np.isnan(around[i])
            if company < _LONE_SHARE * 2 * reach:
                variance[t] = residual[t] ** 2
    return variance
