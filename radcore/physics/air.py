"""Moist air: vapour pressure, dew point, water path and pressure.

Temperatures are in °C, pressures in hPa, relative humidity in %. Every function takes NumPy,
xarray or Dask arrays and returns the same kind.
"""

from typing import Any, TypeAlias

import numpy as np

__all__ = [
    "dew_point",
    "precipitable_water",
    "relative_humidity",
    "saturation_vapour_pressure",
    "standard_pressure",
    "vapour_pressure",
]

#: A float, or a NumPy, xarray or Dask array.
Values: TypeAlias = Any

ZERO_CELSIUS = 273.15  # K
GRAVITY = 9.80665  # m s-2, standard
ONE_ATMOSPHERE = 1013.25  # hPa
# Tetens' formula over water, as FAO-56 equation 11 has it.
_TETENS_PRESSURE, _TETENS_SLOPE, _TETENS_OFFSET = 6.108, 17.27, 237.3


def saturation_vapour_pressure(temperature: Values) -> Values:
    """e° = 6.108 exp(17.27 T / (T + 237.3)) (FAO-56 equation 11)."""
    return _TETENS_PRESSURE * np.exp(_TETENS_SLOPE * temperature / (temperature + _TETENS_OFFSET))


def vapour_pressure(temperature: Values, relative_humidity: Values) -> Values:
    """e = e°(T) RH / 100 (FAO-56 equation 54)."""
    return saturation_vapour_pressure(temperature) * relative_humidity / 100


def dew_point(vapour_pressure: Values) -> Values:
    """The temperature at which this vapour pressure saturates the air."""
    logarithm = np.log(vapour_pressure / _TETENS_PRESSURE)
    return _TETENS_OFFSET * logarithm / (_TETENS_SLOPE - logarithm)


def relative_humidity(temperature: Values, dew_point: Values) -> Values:
    """RH = 100 e°(Td) / e°(T) (FAO-56 equations 10 and 14)."""
    return 100 * saturation_vapour_pressure(dew_point) / saturation_vapour_pressure(temperature)


def precipitable_water(temperature: Values, vapour_pressure: Values) -> Values:
    """Water path in cm from screen-level air: w = 46.5 e / T, with T in K (Prata 1996)."""
    return 46.5 * vapour_pressure / (temperature + ZERO_CELSIUS)


def standard_pressure(elevation: Values) -> Values:
    """Pressure at an elevation in metres: 1013 ((293 − 0.0065 z) / 293)^5.26 (FAO-56 eq. 7)."""
    return 1013 * ((293 - 0.0065 * elevation) / 293) ** 5.26
