"""A day's highest or lowest value, where some of its hours are estimates.

Estimates are smoother than weather, so their extreme is too mild. It falls short by what happens
between two readings, and by the largest of their errors, which grows with their number.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from radcore.flags import Source


class Shortfall(NamedTuple):
    """By how much the extreme of a wholly estimated day's hours misses the true one."""

    sign: int  #: 1 for a maximum and −1 for a minimum
    between_readings: float  #: in the variable's unit
    errors: float  #: in standard deviations of the hourly error
    largest_sd: float  #: what an error has beyond this lasts all day, and widens nothing
    limit: float = np.inf  #: which the extreme times `sign` cannot pass


#: Means over withheld years at INMET's stations.
SHORTFALLS = {
    "air_temperature_max": Shortfall(1, 0.5, 0.5, 1.1),
    "air_temperature_min": Shortfall(-1, 0.2, 0.3, 1.1),
    "relative_humidity_max": Shortfall(1, 0.7, 0.3, 5.0, 100),
    "relative_humidity_min": Shortfall(-1, 2.5, 0.45, 6.0, -3),
    "wind_gust": Shortfall(1, 0.0, 0.9, 2.0),
}


def daily_extreme(
    name: str, values: np.ndarray, sd: np.ndarray, source: np.ndarray, logged: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each day's extreme, and the standard deviation of its error.

    Parameters
    ----------
    name
        A variable of `SHORTFALLS`.
    values, sd, source
        (day, 24) hourly values and their errors in the variable's unit, and their `Source` flags.
    logged
        (day, 24) extremes that were measured within the hours; NaN where there are none.

    Returns
    -------
    The extreme of what was measured, or the estimated hours' if that is beyond it; and its error,
    which is small if those hours were far from the extreme. Both are NaN if an hour has no value.
    """
    sign, *rule = map(float, SHORTFALLS[name])
    values, logged, sd = (np.array(x, np.float32) for x in (sign * values, sign * logged, sd))
    # Disaggregated hours are drawn from the extremes, and so do not fall short of them.
    highest, error = _highest(values, logged, sd, source != int(Source.DISAGGREGATED), tuple(rule))
    return sign * highest, error


@numba.njit(cache=True, error_model="numpy")
def _highest(
    values: np.ndarray,
    logged: np.ndarray,
    sd: np.ndarray,
    falls_short: np.ndarray,
    rule: tuple[float, ...],
) -> tuple[np.ndarray, np.ndarray]:
    between, errors, largest_sd, limit = rule
    highest, error = np.empty(len(values)), np.empty(len(values))
    for day in range(len(values)):
        top = known = guess = -np.inf
        missing = estimated = peak = 0
        for hour in range(values.shape[1]):
            value = values[day, hour]
            measured = logged[day, hour] if logged[day, hour] > -np.inf else -np.inf
            top = max(top, value, measured)
            known = max(known, measured, -np.inf if sd[day, hour] > 0 else value)
            missing, estimated = missing + np.isnan(value), estimated + (sd[day, hour] > 0)
        highest[day], error[day] = (np.nan, np.nan) if missing else (top, 0.0)
        if missing or not estimated:
            continue
        count = math.log(estimated) / math.log(24)
        for hour in range(values.shape[1]):
            shortfall = between + errors * count * min(sd[day, hour], largest_sd)
            candidate = values[day, hour] + shortfall * falls_short[day, hour]
            if sd[day, hour] > 0 and candidate > guess:
                guess, peak = candidate, hour
        guess = min(guess, limit)
        highest[day] = max(top, guess)
        error[day] = sd[day, peak] * _censored_error((known - guess) / sd[day, peak])
    return highest, error


@numba.njit(cache=True)
def _censored_error(known: float) -> float:
    """The root mean square of max(known, X) − max(known, 0), for a standard normal X."""
    known = min(max(known, -5.0), 5.0)
    tail = math.erfc(abs(known) / math.sqrt(2)) / 2
    density = math.exp(-(known**2) / 2) / math.sqrt(2 * math.pi)
    if known > 0:
        return math.sqrt((1 + known**2) * tail - known * density)
    return math.sqrt(1 + (known**2 - 1) * tail + known * density)
