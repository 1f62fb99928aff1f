"""The error of a daily mean, sum or direction, from the errors of its hours.

An hour's error has a part that lasts all day and a part that decays within hours, so two errors
k hours apart have the correlation `lasting + (1 − lasting) · decay^k`.
"""

from typing import NamedTuple

import numba
import numpy as np

from radcore.flags import Source

RANDOM_DIRECTION = 360 / np.sqrt(12)  # degrees, the standard deviation of a blind guess


class Correlation(NamedTuple):
    """How the errors of one day's hours are correlated."""

    lasting: float  #: share of the variance that all hours have in common
    decay: float  #: correlation of the rest between consecutive hours


#: Of hours estimated from neighbours, set so that 70% of withheld days lie within their `_sd` at
#: INMET's stations. The parts of sunlight, longwave and net radiation are the models' errors.
CORRELATIONS = {
    "air_temperature": Correlation(0.12, 0.65),
    "dew_point": Correlation(0.17, 0.65),
    "relative_humidity": Correlation(0.22, 0.65),
    "air_pressure": Correlation(0.25, 0.7),
    "wind_speed": Correlation(0.12, 0.4),
    "wind_direction": Correlation(0.1, 0.4),
    "precipitation": Correlation(0.0, 0.3),
    "shortwave_down": Correlation(0.12, 0.4),
    "shortwave_direct": Correlation(0.3, 0.0),
    "shortwave_diffuse": Correlation(0.3, 0.0),
    "par_down": Correlation(0.3, 0.0),
    "longwave_down": Correlation(0.3, 0.0),
    "net_radiation": Correlation(0.2, 0.0),
}
#: The least `lasting` share where a climatology misses the day's whole weather, or a correction
#: of the sensor is wrong all day.
_LEAST_LASTING = np.zeros(max(Source) + 1)
_LEAST_LASTING[[Source.CLIMATOLOGY, Source.CORRECTED]] = 0.6, 1.0


def sum_sd(name: str, sd: np.ndarray, source: np.ndarray) -> np.ndarray:
    """The standard deviation of the error in each day's sum.

    Parameters
    ----------
    name
        A variable of `CORRELATIONS`.
    sd, source
        (day, 24) standard deviations in the variable's unit, and the hours' `Source` flags.

    Returns
    -------
    A value for each day, in the variable's unit; NaN if an hour has no `sd`.
    """
    lasting = np.maximum(_LEAST_LASTING, CORRELATIONS[name].lasting)
    lasting[Source.DISAGGREGATED] = 0  # the station reported the level itself
    shares = np.sqrt([lasting, 1 - lasting])
    return _sum_sd(
        np.array(sd, np.float32), np.array(source, np.int8), shares, CORRELATIONS[name].decay
    )


@numba.njit(cache=True)
def _sum_sd(sd: np.ndarray, source: np.ndarray, shares: np.ndarray, decay: float) -> np.ndarray:
    """`shares` are the lasting and the passing part of a standard deviation, by `Source`."""
    result = np.empty(len(sd))
    for day in range(len(sd)):
        shared = within = earlier = 0.0
        for hour in range(sd.shape[1]):
            passing = shares[1, source[day, hour]] * sd[day, hour]
            shared += shares[0, source[day, hour]] * sd[day, hour]
            within += passing * (passing + 2 * earlier)
            earlier = decay * (earlier + passing)
        result[day] = np.sqrt(shared**2 + within)
    return result


def mean_direction(
    speed: np.ndarray, direction: np.ndarray, sd: np.ndarray, source: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The direction of each day's mean wind vector, and the standard deviation of its error.

    Parameters
    ----------
    speed, direction, sd, source
        (day, 24) speeds in m s-1, directions and their errors in degrees, and their flags.

    Returns
    -------
    Degrees from north, NaN on a calm day; and degrees, at most those of a blind guess.
    """
    calm = speed == 0  # such an hour needs no direction
    angle = np.radians(np.where(calm, 0, direction))
    east, north = (speed * np.sin(angle)).sum(axis=1), (speed * np.cos(angle)).sum(axis=1)
    length = np.hypot(east, north)
    across = sum_sd("wind_direction", speed * np.radians(np.where(calm, 0, sd)), source)
    mean = np.where(length > 1e-6, np.degrees(np.arctan2(east, north)) % 360, np.nan)
    return mean, RANDOM_DIRECTION * np.arctan2(across, length) / (np.pi / 2)
