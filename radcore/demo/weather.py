"""Synthetic weather that resembles south-east Brazil's.

The coefficients are chosen to look plausible. They are not fitted, and no skill measured on this
weather says anything about real stations.
"""

import numpy as np

from radcore.physics import air
from radcore.physics.longwave import STEFAN_BOLTZMANN
from radcore.physics.sun import HourlySun, hourly_sun
from radcore.series import Arrays, Series
from radcore.station import Station

KM_PER_DEGREE = 111.2
LAPSE_RATE = 0.0065  # K m-1
RAIN_TIP = 0.2  # mm, one tip of the gauge's bucket
WAVES = 24  # in each random field

#: The shortest and longest period in hours, and the size in km, of each random field.
SCALES = {
    "front": (70, 500, 900),
    "moisture": (30, 900, 500),
    "pressure": (60, 700, 1500),
    "cloud": (8, 150, 200),
    "shower": (3, 20, 40),
    "east": (10, 200, 300),
    "north": (10, 200, 300),
    "heat": (2.5, 40, 20),
    "damp": (2.5, 40, 20),
    "eddy": (2, 8, 5),
}


def hours(start: str, days: int) -> np.ndarray:
    """The hourly UTC stamps of `days` days from the date `start`."""
    return np.datetime64(start, "h") + np.arange(24 * days)


def weather(station: Station, time: np.ndarray, seed: int = 0) -> Series:
    """Every hourly variable that a station can measure, complete and unrounded.

    A value depends on the place, the hour and the seed alone, so a longer period repeats a shorter
    one, and nearby stations share their fronts and cloud.
    """
    # One more hour in front gives the first stamp its extremes.
    extended = np.concatenate([time[:1] - 1, time])
    sun = hourly_sun(extended, station.latitude, station.longitude)
    fields = {name: _field(name, station, extended, seed) for name in SCALES}
    summer = _summer(extended, station.latitude)
    afternoon = _afternoon(sun.solar_time + 0.5)
    overcast = 1.1 * fields["front"] + fields["cloud"] + 0.7 * fields["shower"] + 0.9 * summer
    cloud = np.clip(0.35 + 0.28 * overcast, 0, 1)
    rain = np.maximum(overcast + 0.7 * fields["shower"] + 0.4 * afternoon - 3.1, 0) ** 2 * 1.3

    values = _air(station, fields, summer, afternoon, rain)
    values["air_pressure"] = _pressure(station, fields, summer, sun)
    values["precipitation"] = RAIN_TIP * np.floor(rain / RAIN_TIP)
    values |= _wind(fields, afternoon, rain)
    values |= _shortwave(sun, cloud, station.elevation)
    values["longwave_down"] = _longwave(values, cloud)
    values |= _extremes(values, np.abs(fields["eddy"]))
    return Series(station, time, {name: v[1:].astype(np.float32) for name, v in values.items()})


def _field(name: str, station: Station, time: np.ndarray, seed: int) -> np.ndarray:
    """A near-Gaussian field of unit variance: a sum of waves that travel in random directions."""
    shortest, longest, size = SCALES[name]
    random = np.random.default_rng([seed, *name.encode()])
    period = np.exp(random.uniform(np.log(shortest), np.log(longest), WAVES))
    place = KM_PER_DEGREE * np.array([station.longitude, station.latitude])
    offset = random.normal(size=(WAVES, 2)) @ place / size + random.uniform(0, 2 * np.pi, WAVES)
    turns = time.astype(np.int64)[:, None] / period
    phase = (2 * np.pi * (turns - np.floor(turns)) + offset % (2 * np.pi)).astype(np.float32)
    return np.sqrt(2 / WAVES) * np.cos(phase).sum(axis=1, dtype=np.float64)


def _summer(time: np.ndarray, latitude: float) -> np.ndarray:
    """1 in midsummer and −1 in midwinter."""
    years = (time - np.datetime64("2000-01-15T00")) / np.timedelta64(8766, "h")
    return np.cos(2 * np.pi * years) * (1 if latitude < 0 else -1)


def _afternoon(solar_time: np.ndarray) -> np.ndarray:
    """The daily wave of temperature: about −0.9 at dawn and 1.2 in the early afternoon."""
    angle = 2 * np.pi * (solar_time - 14.7) / 24
    return np.cos(angle) + 0.25 * np.cos(2 * angle + 0.9)


def _air(
    station: Station, fields: Arrays, summer: np.ndarray, afternoon: np.ndarray, rain: np.ndarray
) -> Arrays:
    """Fronts cool the air, cloud narrows its daily range, and rain brings it near saturation."""
    mean = 31 - 0.25 * abs(station.latitude) - LAPSE_RATE * station.elevation + 2.8 * summer
    mean = mean - 1.6 * fields["front"]
    dull = np.tanh(0.5 * fields["front"] + 0.4 * fields["cloud"] + 0.4 * summer)
    temperature = mean + (4.6 - 2 * dull) * afternoon + 0.45 * fields["heat"] - 1.5 * np.tanh(rain)
    air_mass = mean - 6 + 2.5 * dull + 1.2 * fields["moisture"] + 0.5 * fields["damp"]
    # The softplus keeps the air just short of saturation, where a clip would flatten it.
    depression = (0.3 + np.logaddexp(0, temperature - air_mass)) * (1 - 0.7 * np.tanh(rain))
    return {
        "air_temperature": temperature,
        "dew_point": temperature - depression,
        "relative_humidity": air.relative_humidity(temperature, temperature - depression),
    }


def _pressure(station: Station, fields: Arrays, summer: np.ndarray, sun: HourlySun) -> np.ndarray:
    tide = 1.1 * np.cos(2 * np.pi * (sun.solar_time - 9.5) / 12)
    synoptic = 1.8 * fields["pressure"] + 0.8 * fields["front"] + 0.1 * fields["heat"]
    return air.standard_pressure(station.elevation) + 2 - 2.5 * summer + synoptic + tide


def _wind(fields: Arrays, afternoon: np.ndarray, rain: np.ndarray) -> Arrays:
    eastward = -1.3 + 1.2 * fields["east"] + 0.4 * fields["eddy"]
    northward = 0.8 * fields["front"] + fields["north"] + 0.4 * fields["damp"]
    speed = 0.2 + np.hypot(eastward, northward) * (1 + 0.35 * afternoon)
    return {
        "wind_speed": speed,
        "wind_gust": 1.7 * speed + 1 + 0.6 * np.abs(fields["eddy"]) + 3 * np.tanh(rain / 4),
        "wind_direction": np.degrees(np.arctan2(-eastward, -northward)) % 360,
    }


def _shortwave(sun: HourlySun, cloud: np.ndarray, elevation: float) -> Arrays:
    """A clear sky that dims with air mass, under cloud that blocks the beam first."""
    clear = sun.extraterrestrial * (0.83 + 2e-5 * elevation) * np.exp(-0.075 / (sun.mu0 + 0.05))
    total = clear * (1 - 0.8 * cloud**2.2)
    direct = clear * 0.88 * np.exp(-0.04 / (sun.mu0 + 0.02)) * (1 - cloud**1.4)
    return {
        "shortwave_down": total,
        "shortwave_direct": direct,
        "shortwave_diffuse": total - direct,
    }


def _longwave(values: Arrays, cloud: np.ndarray) -> np.ndarray:
    """Brutsaert's (1975) clear-sky emissivity, raised towards one by cloud."""
    kelvin = values["air_temperature"] + air.ZERO_CELSIUS
    clear = 1.24 * (air.saturation_vapour_pressure(values["dew_point"]) / kelvin) ** (1 / 7)
    return (clear + 0.8 * cloud**1.5 * (1 - clear)) * STEFAN_BOLTZMANN * kelvin**4


def _extremes(values: Arrays, turbulence: np.ndarray) -> Arrays:
    """Each hour's extremes lie a little beyond the readings at its two ends."""
    margins = {"air_temperature": 0.25, "dew_point": 0.3, "relative_humidity": 1.0}
    extremes = {}
    for name, margin in (margins | {"air_pressure": 0.05}).items():
        ends = values[name], np.roll(values[name], 1)
        extremes[f"{name}_min"] = np.minimum(*ends) - margin * turbulence
        extremes[f"{name}_max"] = np.maximum(*ends) + margin * turbulence
    extremes["relative_humidity_max"] = np.minimum(extremes["relative_humidity_max"], 100)
    return extremes
