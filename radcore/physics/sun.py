"""Where the sun is, and what it delivers to the top of the atmosphere over each hour."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

__all__ = ["SOLAR_CONSTANT", "HourlySun", "cos_zenith", "hourly_sun", "sunrise_sunset"]

SOLAR_CONSTANT = 1361.0  # W m-2, Kopp and Lean (2011)
_J2000 = np.datetime64("2000-01-01T12:00:00")
_HOUR_ANGLE = np.pi / 12  # radians that the Earth turns in an hour


@dataclass(frozen=True)
class HourlySun:
    """The sun over the hour that ends at each time stamp, as `hourly_sun` gives it.

    Attributes
    ----------
    mu0 : ndarray
        Mean cosine of the zenith angle while the sun is up; 0 at night.
    daylight : ndarray
        Share of the hour with the sun's centre above the horizon.
    irradiance : ndarray
        Flux normal to the beam at the top of the atmosphere, W m-2.
    solar_time : ndarray
        Apparent solar time at the middle of the hour, from 0 to 24 h.
    """

    mu0: np.ndarray
    daylight: np.ndarray
    irradiance: np.ndarray
    solar_time: np.ndarray

    @property
    def extraterrestrial(self) -> np.ndarray:
        """Mean flux on a horizontal plane at the top of the atmosphere, W m-2."""
        return self.irradiance * self.mu0 * self.daylight


class _Ephemeris(NamedTuple):
    sin_declination: np.ndarray
    cos_declination: np.ndarray
    greenwich_angle: np.ndarray  #: the hour angle at longitude 0, radians
    distance: np.ndarray  #: AU


@lru_cache(maxsize=4)  # every station of a network asks for the same hours
def _ephemeris(packed_days: bytes, shape: tuple[int, ...]) -> _Ephemeris:
    """The Astronomical Almanac's low-precision formulas (Michalsky 1988), good to 0.01°."""
    days = np.frombuffer(packed_days).reshape(shape)
    anomaly = np.radians(357.528 + 0.9856003 * days)
    centre = 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    ecliptic = np.radians(280.460 + 0.9856474 * days + centre)
    obliquity = np.radians(23.439 - 4e-7 * days)
    sine = np.sin(ecliptic)
    ascension = np.arctan2(np.cos(obliquity) * sine, np.cos(ecliptic))
    sidereal = np.radians(280.46061837 + 360.98564736629 * days)
    sin_declination = np.sin(obliquity) * sine
    return _Ephemeris(
        sin_declination,
        np.sqrt(1 - sin_declination**2),
        (sidereal - ascension) % (2 * np.pi),
        1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly),
    )


def _geometry(time: np.ndarray, latitude: float, longitude: float) -> tuple[np.ndarray, ...]:
    """a, b and the hour angle of cos(zenith) = a + b cos(hour angle), and the distance in AU."""
    days = np.asarray((time - _J2000) / np.timedelta64(1, "D"))
    sun, phi = _ephemeris(days.tobytes(), days.shape), np.radians(latitude)
    angle = sun.greenwich_angle + np.radians(longitude)
    angle = angle - 2 * np.pi * np.rint(angle / (2 * np.pi))
    return np.sin(phi) * sun.sin_declination, np.cos(phi) * sun.cos_declination, angle, sun.distance


def _sunset_angle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """0 in the polar night and π under the midnight sun."""
    return np.arccos(np.clip(-a / b, -1, 1))


def cos_zenith(time: np.ndarray, latitude: float, longitude: float) -> np.ndarray:
    """The cosine of the sun's true zenith angle, good to 0.01°.

    cos z = sin φ sin δ + cos φ cos δ cos h, for latitude φ, declination δ and hour angle h

    Parameters
    ----------
    time : ndarray of datetime64
        Instants in UTC.
    latitude : float
        Degrees north.
    longitude : float
        Degrees east.

    Returns
    -------
    ndarray
        cos z; negative at night.

    References
    ----------
    Michalsky (1988), Solar Energy 40, 227-235.
    """
    a, b, angle, _ = _geometry(time, latitude, longitude)
    return a + b * np.cos(angle)


def hourly_sun(time: np.ndarray, latitude: float, longitude: float) -> HourlySun:
    """The sun over whole hours.

    μ₀ = ∫ cos z dh / ∫ dh, exactly, over the hour angles h at which the sun is up

    Parameters
    ----------
    time : ndarray of datetime64
        The end of each hour, UTC.
    latitude : float
        Degrees north.
    longitude : float
        Degrees east.

    Returns
    -------
    HourlySun
        Arrays in the shape of `time`.

    References
    ----------
    Michalsky (1988), Solar Energy 40, 227-235.
    """
    a, b, angle, distance = _geometry(time - np.timedelta64(30, "m"), latitude, longitude)
    sunset = _sunset_angle(a, b)
    start, end = np.abs(angle) - _HOUR_ANGLE / 2, np.abs(angle) + _HOUR_ANGLE / 2
    lit, integral = np.zeros_like(a), np.zeros_like(a)
    # Near the poles, an hour around solar midnight can reach into the next day's arc as well.
    for shift in (0, 2 * np.pi) if np.any(end + sunset > 2 * np.pi) else (0,):
        low, high = (np.clip(edge - shift, -sunset, sunset) for edge in (start, end))
        arc = high - low
        # sin(high) − sin(low) as a product, which is cheap at night and for a short arc.
        middle = np.cos((high + low) / 2, out=np.zeros_like(arc), where=arc > 0)
        lit += arc
        integral += a * arc + 2 * b * middle * np.sin(arc / 2)
    mu0 = np.divide(integral, lit, out=np.zeros_like(lit), where=lit > 0)
    return HourlySun(
        mu0=np.clip(mu0, 0, 1),
        daylight=np.minimum(lit / _HOUR_ANGLE, 1),
        irradiance=SOLAR_CONSTANT / distance**2,
        solar_time=12 + angle / _HOUR_ANGLE,
    )


def sunrise_sunset(
    dates: np.ndarray, latitude: float, longitude: float, utc_offset: float
) -> tuple[np.ndarray, np.ndarray]:
    """When the sun's centre crosses the horizon, without refraction.

    cos h = −tan φ tan δ, for latitude φ, declination δ and hour angle h

    Parameters
    ----------
    dates : ndarray of datetime64
        Local dates.
    latitude : float
        Degrees north.
    longitude : float
        Degrees east.
    utc_offset : float
        Hours by which local standard time is ahead of UTC.

    Returns
    -------
    tuple of ndarray
        Sunrise and sunset in local standard hours. Both are solar noon in the polar night, and they
        are 24 hours apart under the midnight sun.

    References
    ----------
    Michalsky (1988), Solar Energy 40, 227-235.
    """
    midday = dates.astype("datetime64[m]") + np.timedelta64(round((12 - utc_offset) * 60), "m")
    a, b, angle, _ = _geometry(midday, latitude, longitude)
    noon = 12 - angle / _HOUR_ANGLE
    half_day = _sunset_angle(a, b) / _HOUR_ANGLE
    return noon - half_day, noon + half_day
