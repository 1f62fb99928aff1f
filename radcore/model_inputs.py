"""What the models of radiation and ETo read from a series, and whether it was observed."""

from functools import lru_cache

import numpy as np

from radcore.flags import Source
from radcore.physics.air import dew_point, saturation_vapour_pressure, vapour_pressure
from radcore.physics.evapotranspiration import wind_at_2m
from radcore.physics.sun import HourlySun, hourly_sun
from radcore.series import Series


def known_or(values: np.ndarray, fallback: np.ndarray | float) -> np.ndarray:
    """`values`, with `fallback` in place of NaN."""
    return np.where(np.isnan(values), fallback, values)


def hour_before(values: np.ndarray) -> np.ndarray:
    """The values one hour earlier. The first hour stands in for its own past."""
    return np.concatenate([values[:1], values[:-1]])


def over_the_hour(readings: np.ndarray) -> np.ndarray:
    """The mean of a state at the start and the end of each hour, which is what a flux covers."""
    return (readings + known_or(hour_before(readings), readings)) / 2


def dew_points(series: Series) -> np.ndarray:
    """The dew point, computed from relative humidity in hours that have only that."""
    if not np.isnan(series["dew_point"]).any():
        return series["dew_point"]
    humidity = np.clip(series["relative_humidity"], 1, 100)
    derived = dew_point(vapour_pressure(series["air_temperature"], humidity))
    return known_or(series["dew_point"], derived)


def hourly_air(series: Series) -> tuple[np.ndarray, np.ndarray]:
    """Mean temperature in °C and vapour pressure in hPa over each hour, at most saturated."""
    temperature = over_the_hour(series["air_temperature"])
    dew = np.minimum(over_the_hour(dew_points(series)), temperature)
    return temperature, saturation_vapour_pressure(dew)


def sun_over(series: Series) -> HourlySun:
    """The sun over each hour. The models of one job share it, so never write into its arrays."""
    hours = series.time.astype("datetime64[h]").tobytes()
    return _sun(hours, series.station.latitude, series.station.longitude)


@lru_cache(maxsize=1)
def _sun(hours: bytes, latitude: float, longitude: float) -> HourlySun:
    return hourly_sun(np.frombuffer(hours, "datetime64[h]"), latitude, longitude)


def input_sd(series: Series, name: str) -> np.ndarray:
    """The standard deviation of an input's error; zero where none is stated."""
    return known_or(series[f"{name}_sd"], 0)


def wind_2m(series: Series) -> np.ndarray:
    """Mean wind at 2 m over each hour in m s-1; NaN where it is not known."""
    return wind_at_2m(over_the_hour(series["wind_speed"]), series.station.wind_height)


def observed(series: Series, name: str) -> np.ndarray:
    """Where a value was measured and is unchanged, or is radiation's zero at night.

    Only such inputs give a result the flag `MODELLED`.
    """
    source = series.flags(f"{name}_source")
    return (source == int(Source.OBSERVED)) | (source == int(Source.NIGHT))


def measured(series: Series, name: str) -> np.ndarray:
    """Where a value is `observed`, or is a measurement that was corrected."""
    return observed(series, name) | (series.flags(f"{name}_source") == int(Source.CORRECTED))


def air_observed(series: Series) -> np.ndarray:
    """Where temperature and either measure of humidity were read."""
    humidity = observed(series, "dew_point") | observed(series, "relative_humidity")
    return observed(series, "air_temperature") & humidity


def throughout_the_hour(condition: np.ndarray) -> np.ndarray:
    """Where a condition on readings holds at both ends of the hour."""
    return condition & hour_before(condition)


def model_source(values: np.ndarray, inputs_observed: np.ndarray) -> np.ndarray:
    """The `_source` flags of a model's result."""
    modelled, from_estimates = np.int8(Source.MODELLED), np.int8(Source.MODELLED_FROM_ESTIMATES)
    return (inputs_observed * modelled + ~inputs_observed * from_estimates) * np.isfinite(values)
