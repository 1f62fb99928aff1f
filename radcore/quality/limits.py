"""Values that no weather gives."""

import numpy as np

from radcore.flags import Check
from radcore.physics.air import standard_pressure
from radcore.quality.spells import quantile
from radcore.quality.verdicts import Verdicts
from radcore.station import Station

#: Lowest and highest hourly values, in published units: just beyond the world's records, and for
#: sunlight beyond what reaches the atmosphere, with room for a thermopile's offset at night.
LIMITS = {
    "air_temperature": (-90, 57),
    "dew_point": (-100, 36),
    "relative_humidity": (1, 104),  # a sound hygrometer can read a little over 100 in fog
    "air_pressure": (450, 1090),
    "wind_speed": (0, 75),
    "wind_gust": (0, 115),
    "wind_direction": (0, 360),
    "precipitation": (0, 305),
    "shortwave_down": (-30, 1600),
    "shortwave_direct": (-30, 1410),
    "shortwave_direct_normal": (-30, 1410),
    "shortwave_diffuse": (-30, 1000),
    "par_down": (-30, 800),
    "longwave_down": (40, 700),
    "sunshine": (0, 24),
}
_DAILY_RAIN = 1825  # mm, the world's record
# °C at sea level by latitude, far below any cold wave; and its fall with height, K per m.
_COLDEST = ((0, 20, 35, 60), (5, -5, -40, -90))
_LAPSE_RATE = 0.008
_PRESSURE_SWING = 60  # hPa from the station's usual: deeper than all but a hurricane's eye
_FITS_ELEVATION = 30  # hPa from the standard atmosphere


def quantity(name: str) -> str:
    """What a variable measures: `air_temperature` for `period_air_temperature_max`."""
    return name.removeprefix("period_").removesuffix("_min").removesuffix("_max")


def check_limits(verdicts: Verdicts) -> None:
    """Test every variable, its hourly extremes and its values over longer periods."""
    for name in verdicts.qc:
        if quantity(name) in LIMITS:
            low, high = _limits(name, verdicts.series.station)
            verdicts.flag(name, (verdicts[name] < low) | (verdicts[name] > high), Check.LIMITS)
    pressure = verdicts["air_pressure"]
    swing = np.abs(pressure - _usual_pressure(pressure, verdicts.series.station))
    verdicts.flag("air_pressure", swing > _PRESSURE_SWING, Check.LIMITS)


def _usual_pressure(pressure: np.ndarray, station: Station) -> np.ndarray:
    """The median of the readings that fit the elevation or, as that may be wrong, of them all."""
    fitting = np.abs(pressure - standard_pressure(station.elevation)) < _FITS_ELEVATION
    enough = fitting.sum() > 0.1 * np.isfinite(pressure).sum()
    return quantile(np.where(fitting, pressure, np.nan) if enough else pressure, 0.5, least=24)


def _limits(name: str, station: Station) -> tuple[float, float]:
    low, high = LIMITS[quantity(name)]
    if name == "period_precipitation":
        return low, _DAILY_RAIN
    if quantity(name) == "air_temperature":
        coldest = np.interp(abs(station.latitude), *_COLDEST) - _LAPSE_RATE * station.elevation
        return float(np.fmax(low, coldest)), high
    return low, high
