"""A place's hours: its daily estimates, given the course of the day at the nearest stations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from radcore.eto.estimate import hourly_eto
from radcore.flags import Source
from radcore.longwave.estimate import estimate_longwave
from radcore.physics.air import relative_humidity
from radcore.physics.sun import hourly_sun
from radcore.series import Arrays, Series
from radcore.settings.atmosphere import AtmosphereSettings
from radcore.settings.longwave import LongwaveSettings
from radcore.shortwave.estimate import estimate_shortwave
from radcore.station import Station

NEAREST = 6  # reporting stations that shape a day
#: The hourly arrays that are read at the stations, each with the sensor that must be reporting.
SHAPES = {
    "air_temperature": "air_temperature",
    "dew_point": "dew_point",
    "air_pressure": "air_pressure",
    "wind_speed": "wind_speed",
    "wind_direction": "wind_speed",
    "wind_gust": "wind_gust",
    "shortwave_down": "shortwave_down",
    "precipitation": "precipitation",
}
#: The daily variables that the hours are made to agree with.
ANCHORS = (*SHAPES, "air_temperature_min", "air_temperature_max", "relative_humidity")
#: An hour's error over the day's; benchmarks/accuracy/spatial.py shows the coverage.
_HOURLY_ERROR = {
    "air_temperature": 1.7,
    "dew_point": 1.3,
    "relative_humidity": 1.4,
    "air_pressure": 1.2,
    "wind_speed": 1.4,
    "wind_direction": 1.5,
    "wind_gust": 0.9,
    "shortwave_down": 1.7,
}
_SAME_SITE = 0.1  # km
_RANGE_GAIN = (0.5, 1.5)  # the most that the stations' diurnal range is squeezed or stretched
_CLEAREST = 0.9  # of the extraterrestrial flux, in an hour
_DAY = np.arange(25) / 24  # from the midnight before to the one that ends the day
#: 1 at the day's start and 0 at its end, with a mean near 0: it closes a step and keeps the mean.
_CLOSING = (1 - _DAY) * (1 - 3 * _DAY)


class Nearby(NamedTuple):
    """One variable at each day's nearest stations, nearest first.

    `hours` is (day, station, 25), from the place's midnight before. `weights` is (day, station).
    """

    hours: np.ndarray
    weights: np.ndarray

    def blend(self, values: np.ndarray) -> np.ndarray:
        """The weighted mean over the stations, (day, hour), of what is known; else NaN."""
        weights = self.weights[:, :, None] * np.isfinite(values)
        total = weights.sum(axis=1)
        return (weights * np.nan_to_num(values)).sum(axis=1) / np.where(total > 0, total, np.nan)


def nearest_reporting(distance: np.ndarray, reporting: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each day's nearest stations and their inverse-square weights, both (day, `NEAREST`).

    `distance` is in km to each station, and `reporting` is (day, station).
    """
    order = np.argsort(distance, kind="stable")
    chosen = order[np.argsort(~reporting[:, order], axis=1, kind="stable")[:, :NEAREST]]
    return chosen, np.take_along_axis(reporting, chosen, 1) / (distance[chosen] + _SAME_SITE) ** 2


def weather_hours(
    place: Station,
    dates: np.ndarray,
    daily: Arrays,
    nearby: Mapping[str, Nearby],
    station_range: np.ndarray,
) -> Series:
    """Spread a place's days over their hours.

    Parameters
    ----------
    place : Station
    dates : ndarray of datetime64[D]
        Consecutive local days.
    daily : dict of ndarray
        The place's `ANCHORS` and their `_sd` on those days.
    nearby : dict of Nearby
        For each of `SHAPES`.
    station_range : ndarray, (day, station)
        The diurnal range in K at the stations of `nearby["air_temperature"]`.

    Returns
    -------
    Series
        What a station would measure, with `_sd` and `_source`. Each day keeps its mean or sum,
        unless a physical bound cuts an hour.
    """
    time = dates[0].astype("datetime64[h]") + place.day_starts + np.arange(24 * len(dates))
    day = {name: values[:, None] for name, values in daily.items()}
    low, high = day["air_temperature_min"], day["air_temperature_max"]
    usual = nearby["air_temperature"].blend(station_range[:, :, None])
    gain = ((high - low) / np.maximum(usual, 1)).clip(*_RANGE_GAIN)
    air = _added(nearby["air_temperature"], day["air_temperature"], gain).clip(low, high)
    dew = np.minimum(_added(nearby["dew_point"], day["dew_point"]), air)
    wind = _scaled(_course(nearby["wind_speed"]), day["wind_speed"])
    top = hourly_sun(time, place.latitude, place.longitude).extraterrestrial.reshape(-1, 24)
    light = np.where(top > 0, _course(nearby["shortwave_down"]).clip(0), 0)
    share = _shares(nearby["precipitation"])
    values = {
        "air_temperature": air,
        "dew_point": dew,
        "relative_humidity": relative_humidity(air, dew),
        "air_pressure": _added(nearby["air_pressure"], day["air_pressure"]),
        "wind_speed": wind,
        "wind_direction": _direction(nearby["wind_speed"], nearby["wind_direction"]),
        "wind_gust": _gusts(nearby["wind_gust"], day["wind_gust"], wind),
        "shortwave_down": _under(_CLEAREST * top, light, day["shortwave_down"]),
        "precipitation": day["precipitation"] * share,
    }
    factors = _HOURLY_ERROR | {
        "shortwave_down": _HOURLY_ERROR["shortwave_down"] * _scaled(top, 1),
        "precipitation": np.sqrt((share + 1 / 24) / 2),  # it may as well fall in another hour
    }
    arrays = {}
    for name, hours in values.items():
        known, night = np.isfinite(hours), (top == 0) & (name == "shortwave_down")
        arrays[name] = hours.astype(np.float32)
        sd = np.where(known, day[f"{name}_sd"] * factors[name], np.nan)
        arrays[f"{name}_sd"] = sd.astype(np.float32)
        source = np.where(night, Source.NIGHT, Source.NEIGHBOURS) * known
        arrays[f"{name}_source"] = source.astype(np.int8)
    return Series(place, time, {name: hours.ravel() for name, hours in arrays.items()})


def with_radiation(
    series: Series, atmosphere: AtmosphereSettings, longwave: LongwaveSettings
) -> Series:
    """Add the radiation components and ETo, by the models that stations without a fit get."""
    series = series.with_values(estimate_shortwave(series, atmosphere))
    series = series.with_values(estimate_longwave(series, {}, longwave))
    return series.with_values(hourly_eto(series))


def _course(near: Nearby) -> np.ndarray:
    return np.nan_to_num(near.blend(near.hours))[:, 1:]


def _added(near: Nearby, mean: np.ndarray, gain: np.ndarray | float = 1.0) -> np.ndarray:
    """The stations' departures from their own day's mean, joined without a step at midnight."""
    departures = near.hours - near.hours[:, :, 1:].mean(axis=2, keepdims=True)
    hours = mean + np.nan_to_num(gain * near.blend(departures))
    steps = np.nan_to_num(hours[1:, :1] - hours[:-1, -1:]) / 2
    hours[1:] -= steps * _CLOSING
    hours[:-1] += steps * _CLOSING[::-1]
    return hours[:, 1:] + mean - hours[:, 1:].mean(axis=1, keepdims=True)


def _scaled(course: np.ndarray, mean: np.ndarray | float) -> np.ndarray:
    """The course with this daily mean; level where it is zero all day."""
    own = course.mean(axis=1, keepdims=True)
    return mean * np.divide(course, own, out=np.ones(course.shape), where=own > 0)


def _under(ceiling: np.ndarray, course: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """The course with this daily mean. What exceeds the ceiling goes to the hours with room."""
    hours = np.minimum(_scaled(course, mean), ceiling)
    lost = np.maximum(mean - hours.mean(axis=1, keepdims=True), 0)
    return np.minimum(hours + _scaled(ceiling - hours, lost), ceiling)


def _direction(speed: Nearby, direction: Nearby) -> np.ndarray:
    angle = np.radians(direction.hours)
    east, north = (speed.blend(speed.hours * part(angle))[:, 1:] for part in (np.sin, np.cos))
    return np.degrees(np.arctan2(east, north)) % 360


def _gusts(near: Nearby, highest: np.ndarray, wind: np.ndarray) -> np.ndarray:
    """Each station's gusts as shares of its highest. They peak at different hours, so the
    place's hours stay below its day's gust."""
    shares = near.hours / np.maximum(near.hours[:, :, 1:].max(axis=2, keepdims=True), 0.1)
    gusts = highest * near.blend(shares)[:, 1:]
    return np.where(gusts < wind, wind, gusts)


def _shares(near: Nearby) -> np.ndarray:
    """Each hour's share of the day's rain, at the nearest gauge that had any."""
    rain = np.nan_to_num(near.hours[:, :, 1:]) * (near.weights > 0)[:, :, None]
    first = np.argmax(rain.sum(axis=2) > 0, axis=1)
    return _scaled(rain[np.arange(len(rain)), first], 1 / 24)
