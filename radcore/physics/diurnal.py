"""Published curves that draw a day's hourly temperatures through its minimum and maximum.

Daily arguments have consecutive days on their last axis and broadcast against each other. Results
gain an axis for the local standard hours 1 to 24. A night joins two days; where the other day is
missing, the day's own values stand in for it. Times are local standard hours, and temperatures are
in any one unit. Equation numbers are those of Kannenberg (2016).
"""

from __future__ import annotations  # help() would spell ArrayLike out

import numba
import numpy as np
from numpy.typing import ArrayLike

__all__ = ["mhdt", "parton_logan", "tm", "wave"]

HOURS = np.arange(1.0, 25.0)
SUNSET_DROP = 0.39  # c: share of the fall to the next minimum done by sunset (Cesaraccio 2001)
_WAVE_PEAK = 14.0  # h
_TM_PEAK_TO_SUNSET = 4.0  # h
_SHORTEST = 0.5  # h: keeps the parts of a polar day from vanishing


def adjacent(daily: np.ndarray, offset: int) -> np.ndarray:
    """Each day's value `offset` days later, or its own where that one is missing."""
    other = daily.take(np.arange(offset, daily.shape[-1] + offset), axis=-1, mode="clip")
    return np.where(np.isnan(other), daily, other)


def hour_of_peak(sunrise: np.ndarray, sunset: np.ndarray) -> np.ndarray:
    """TM's hour of the maximum, kept from falling before noon on short days."""
    return np.maximum(sunset - _TM_PEAK_TO_SUNSET, (sunrise + sunset) / 2)


def _days(*daily: ArrayLike) -> tuple[np.ndarray, ...]:
    return np.broadcast_arrays(*(np.atleast_1d(np.asarray(x, float)) for x in daily))


def _progress(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """For each hour: 0 until `start`, rising evenly to 1 at `end`."""
    return np.clip((HOURS - start[..., None]) / np.maximum(end - start, _SHORTEST)[..., None], 0, 1)


def _between(first: np.ndarray, last: np.ndarray, share: np.ndarray) -> np.ndarray:
    return first[..., None] + (last - first)[..., None] * share


def _half_cosine(progress: np.ndarray) -> np.ndarray:
    return (1 - np.cos(np.pi * progress)) / 2


def wave(minimum: ArrayLike, maximum: ArrayLike, sunrise: ArrayLike) -> np.ndarray:
    """Hourly temperatures by WAVE: two half cosines.

    T = Tn + (Tx − Tn) (1 − cos πp) / 2

    p climbs evenly from 0 at sunrise to 1 at 14 h, and falls to 0 at the next day's minimum.

    Parameters
    ----------
    minimum : array_like
        Tn, each day's lowest temperature in °C, with consecutive days on the last axis.
    maximum : array_like
        Tx, each day's highest, likewise.
    sunrise : array_like
        Local standard hour of sunrise.

    Returns
    -------
    ndarray
        Temperatures in °C, with a last axis for the local standard hours 1 to 24.

    References
    ----------
    de Wit and others (1978), as equations 2.1 to 2.5 of Kannenberg (2016).
    """
    low, high, dawn = _days(minimum, maximum, sunrise)
    peak = np.full_like(dawn, _WAVE_PEAK)
    return np.select(
        [dawn[..., None] > HOURS, HOURS <= _WAVE_PEAK],
        [
            _between(adjacent(high, -1), low, _half_cosine(_progress(peak - 24, dawn))),
            _between(low, high, _half_cosine(_progress(dawn, peak))),
        ],
        _between(high, adjacent(low, 1), _half_cosine(_progress(peak, dawn + 24))),
    )


def parton_logan(
    minimum: ArrayLike,
    maximum: ArrayLike,
    sunrise: ArrayLike,
    sunset: ArrayLike,
    a: float = 1.86,
    b: float = 2.20,
    c: float = -0.17,
) -> np.ndarray:
    """Hourly temperatures by a sine through the day and an exponential through the night.

    By day T = Tn + (Tx − Tn) sin(π m / (Y + 2a)), m hours after the minimum.
    At night T = Tn + (Tps − Tn) exp(−b n / Z), n hours after sunset.

    Y and Z are the lengths of the day and the night, and Tps is the temperature at sunset. As
    published, the night ends a little above the minimum. The defaults are for air at 1.5 m.

    Parameters
    ----------
    minimum : array_like
        Tn, each day's lowest temperature in °C, with consecutive days on the last axis.
    maximum : array_like
        Tx, each day's highest, likewise.
    sunrise : array_like
        Local standard hour of sunrise.
    sunset : array_like
        Local standard hour of sunset.
    a : float
        Lag of the maximum, hours.
    b : float
        Rate of the night's decay.
    c : float
        Lag of the minimum after sunrise, hours.

    Returns
    -------
    ndarray
        Temperatures in °C, with a last axis for the local standard hours 1 to 24.

    References
    ----------
    Parton and Logan (1981), Agric. Meteorol. 23, 205-216.

    Kannenberg (2016), Desagregação da temperatura do ar da escala diária para horária para o sul do
    Brasil, UFSM, equations 2.6 and 2.7.
    """
    low, high, dawn, dusk = _days(minimum, maximum, sunrise, sunset)
    start, arc = dawn + c, dusk - dawn + 2 * a
    at_dusk = low + (high - low) * np.sin(np.pi * (dusk - start) / arc)
    night = 24 - (dusk - dawn)

    def decay(since: np.ndarray) -> np.ndarray:
        return np.exp(-b * _progress(since, since + night))

    return np.select(
        [start[..., None] > HOURS, dusk[..., None] >= HOURS],
        [
            _between(low, adjacent(at_dusk, -1), decay(dusk - 24)),
            _between(low, high, np.sin(np.pi * _progress(start, start + arc))),
        ],
        _between(adjacent(low, 1), at_dusk, decay(dusk)),
    )


def _through_sunset(
    low: np.ndarray,
    high: np.ndarray,
    hours: tuple[np.ndarray, np.ndarray, np.ndarray],
    c: np.ndarray,
    z: np.ndarray,
    half_cosine: bool,
) -> np.ndarray:
    """The four parts that TM and MHDT share. The morning is a half cosine, or a quarter sine."""
    next_low = adjacent(low, 1)
    at_dusk = high - c * (high - next_low)  # 2.11
    days = np.array([adjacent(at_dusk, -1), low, high, at_dusk, next_low, *hours, z])
    return _four_parts(days.reshape(len(days), -1).T.copy(), half_cosine).reshape(*low.shape, 24)


@numba.njit(cache=True, error_model="numpy")
def _four_parts(days: np.ndarray, half_cosine: bool) -> np.ndarray:
    """Each hour takes only its own part's formula: a network's calibration draws 5,000 years."""
    curve = np.empty((len(days), 24))

    def progress(hour: float, start: float, end: float) -> float:
        return np.minimum(np.maximum((hour - start) / np.maximum(end - start, _SHORTEST), 0), 1)

    def power(share: float, z: float) -> float:
        return np.sqrt(share) if z == 0.5 else share if z == 1 else share**z

    for day in range(len(days)):
        last_dusk, low, high, at_dusk, next_low, dawn, peak, dusk, z = days[day]
        for hour in range(1, 25):
            if hour < dawn:
                night = power(progress(hour, dusk - 24, dawn), z)
                first, last, share = last_dusk, low, night  # 2.12
            elif hour <= peak:
                climb = np.sin(np.pi / 2 * progress(hour, dawn, peak))
                first, last, share = low, high, climb**2 if half_cosine else climb  # 2.13, 2.8
            elif hour <= dusk:
                fall = np.cos(np.pi / 2 * progress(hour, peak, dusk))
                first, last, share = at_dusk, high, fall  # 2.9, 2.14
            else:
                night = power(progress(hour, dusk, dawn + 24), z)
                first, last, share = at_dusk, next_low, night  # 2.10, 2.15
            curve[day, hour - 1] = first + (last - first) * share
    return curve


def tm(
    minimum: ArrayLike,
    maximum: ArrayLike,
    sunrise: ArrayLike,
    sunset: ArrayLike,
    c: ArrayLike = SUNSET_DROP,
) -> np.ndarray:
    """Hourly temperatures by Cesaraccio's temperature model.

    Tps = Tx − c (Tx − Tn₊₁)

    A quarter sine climbs from sunrise to the maximum, four hours before sunset. Another falls to
    Tps at sunset, and the night cools to the next minimum with the square root of time.

    Parameters
    ----------
    minimum : array_like
        Tn, each day's lowest temperature in °C, with consecutive days on the last axis.
    maximum : array_like
        Tx, each day's highest, likewise.
    sunrise : array_like
        Local standard hour of sunrise.
    sunset : array_like
        Local standard hour of sunset.
    c : array_like
        The share of the fall to the next minimum that is done by sunset.

    Returns
    -------
    ndarray
        Temperatures in °C, with a last axis for the local standard hours 1 to 24.

    References
    ----------
    Cesaraccio and others (2001), Int. J. Biometeorol. 45, 161-169.

    Kannenberg (2016), Desagregação da temperatura do ar da escala diária para horária para o sul do
    Brasil, UFSM, equations 2.8 to 2.11.
    """
    low, high, dawn, dusk, drop, z = _days(minimum, maximum, sunrise, sunset, c, 0.5)
    peak = hour_of_peak(dawn, dusk)
    return _through_sunset(low, high, (dawn, peak, dusk), drop, z, half_cosine=False)


def mhdt(
    minimum: ArrayLike,
    maximum: ArrayLike,
    hour_of_minimum: ArrayLike,
    hour_of_maximum: ArrayLike,
    hour_of_sunset: ArrayLike,
    c: ArrayLike = SUNSET_DROP,
    z: ArrayLike = 0.5,
) -> np.ndarray:
    """Hourly temperatures by Eccel's refinement of `tm`.

    At night T = Tps + (Tn₊₁ − Tps) p^z, where p runs from 0 at sunset to 1 at the minimum.

    Half a cosine climbs to the maximum, and a quarter falls to Tps = Tx − c (Tx − Tn₊₁).

    Parameters
    ----------
    minimum : array_like
        Tn, each day's lowest temperature in °C, with consecutive days on the last axis.
    maximum : array_like
        Tx, each day's highest, likewise.
    hour_of_minimum, hour_of_maximum, hour_of_sunset : array_like
        Local standard hours.
    c : array_like
        The share of the fall to the next minimum that is done by sunset.
    z : array_like
        0.5 on a clear day, whose range is large, and 1 under cloud.

    Returns
    -------
    ndarray
        Temperatures in °C, with a last axis for the local standard hours 1 to 24.

    References
    ----------
    Eccel (2010), as equations 2.12 to 2.15 of Kannenberg (2016).
    """
    low, high, dawn, peak, dusk, drop, power = _days(
        minimum, maximum, hour_of_minimum, hour_of_maximum, hour_of_sunset, c, z
    )
    return _through_sunset(low, high, (dawn, peak, dusk), drop, power, half_cosine=True)
