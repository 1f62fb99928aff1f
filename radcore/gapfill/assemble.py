"""From estimates of the channels to published variables that agree with each other."""

from collections.abc import Mapping

import numpy as np

from radcore.flags import Source
from radcore.gapfill.channels import DIM, SKY_OFFSET, Estimate
from radcore.physics import air
from radcore.series import Arrays, Series
from radcore.variables import MEASURED

#: Cloud edges brighten an hour beyond the clear sky, but no estimate goes past this share of it,
#: or so many W m-2.
_MAX_SHARE_OVER_CLEAR, _MAX_OVER_CLEAR = 0.5, 220.0
_RANDOM_DIRECTION = 360 / np.sqrt(12)  # degrees, the standard deviation of a blind guess
_DERIVED_SD = {
    "air_temperature": 0.15,
    "dew_point": 0.15,
    "relative_humidity": 0.6,
}  # from rounding
#: An hour that is warmer than estimated is mostly drier too, so the two errors largely cancel in
#: the dew point. This correlation makes its stated error right for withheld hours in Brazil.
_ERROR_CORRELATION = -0.65
_HUMIDITY_PER_KELVIN = 0.062  # relative change of the saturation vapour pressure, near 20 °C


def shortwave(sky: Estimate, clear: np.ndarray) -> Estimate:
    """The flux in W m-2 from the clear-sky index."""
    unit = clear + SKY_OFFSET
    ceiling = clear + (clear > DIM) * np.minimum(_MAX_SHARE_OVER_CLEAR * clear, _MAX_OVER_CLEAR)
    return Estimate(np.minimum(sky.value * unit, ceiling), sky.sd * unit, sky.source)


def dark_at_night(flux: Estimate, clear: np.ndarray) -> Estimate:
    """Exactly zero while the sun is down, at a station that has any estimate."""
    zero = np.zeros_like(clear)
    night = Estimate(zero, zero, np.full(len(clear), Source.NIGHT, np.int8))
    return flux.replaced((clear <= 0) & ~np.isnan(flux.value), night)


def direction(easterly: Estimate, northerly: Estimate) -> Estimate:
    """Where the expected wind comes from. The weaker it is, the less that says."""
    value = np.degrees(np.arctan2(easterly.value, northerly.value))
    noise = np.hypot(easterly.sd, northerly.sd) / np.sqrt(2)
    angle = np.arctan2(noise, np.hypot(easterly.value, northerly.value))
    return Estimate(np.rint(value) % 360, _RANDOM_DIRECTION * angle / (np.pi / 2), easterly.source)


def as_observed(series: Series, name: str, estimate: Estimate) -> Estimate:
    """The accepted values with their flags, and the estimate elsewhere."""
    accepted = Estimate(series[name], series[f"{name}_sd"], series.flags(f"{name}_source"))
    return estimate.replaced(~np.isnan(series[name]), accepted)


def moist_air(series: Series, temperature: Estimate, humidity: Estimate) -> dict[str, Estimate]:
    """Temperature, humidity and dew point. Any two that were observed give the third."""
    t, h, d = (series[name] for name in ("air_temperature", "relative_humidity", "dew_point"))
    from_both = air.dew_point(air.saturation_vapour_pressure(d) * 100 / np.clip(h, 1, 100))
    temperature = _derived(temperature, from_both, "air_temperature")
    temperature = as_observed(series, "air_temperature", temperature)

    implied = np.minimum(air.relative_humidity(temperature.value, d), 100)
    sd = implied * _HUMIDITY_PER_KELVIN * temperature.sd
    humidity = humidity.replaced(~np.isnan(implied), Estimate(implied, sd, temperature.source))
    humidity = _derived(humidity, np.where(np.isnan(t), np.nan, implied), "relative_humidity")
    humidity = as_observed(series, "relative_humidity", humidity)

    share = np.clip(humidity.value, 1, 100)
    value = air.dew_point(air.vapour_pressure(temperature.value, share))
    warm, dry = temperature.sd, humidity.sd / (share * _HUMIDITY_PER_KELVIN)
    sd = np.sqrt(warm**2 + dry**2 + 2 * _ERROR_CORRELATION * warm * dry)
    dew = Estimate(value, sd, np.where(np.isnan(h), humidity.source, temperature.source))
    dew = _derived(dew, np.where(np.isnan(t + h), np.nan, value), "dew_point")
    return {"air_temperature": temperature, "relative_humidity": humidity, "dew_point": dew}


def _derived(estimate: Estimate, value: np.ndarray, name: str) -> Estimate:
    source = np.full(len(value), Source.DERIVED, np.int8)
    exact = Estimate(value, np.full_like(value, _DERIVED_SD[name]), source)
    return estimate.replaced(~np.isnan(value), exact)


def to_arrays(series: Series, estimates: Mapping[str, Estimate]) -> Arrays:
    """Each variable with its `_source` and `_sd`: accepted values, else rounded estimates."""
    arrays = {}
    for name, estimate in estimates.items():
        rounded = Estimate(_round(estimate.value, name), estimate.sd, estimate.source)
        whole = as_observed(series, name, rounded)
        missing = np.isnan(whole.value)
        arrays[name] = whole.value.astype(np.float32)
        arrays[f"{name}_sd"] = np.where(missing, np.nan, whole.sd).astype(np.float32)
        arrays[f"{name}_source"] = np.where(missing, Source.MISSING, whole.source).astype(np.int8)
    _order(series, arrays, "dew_point", "air_temperature", first_to_move="dew_point")
    _order(series, arrays, "wind_speed", "wind_gust", first_to_move="wind_gust")
    return arrays


def _round(values: np.ndarray, name: str) -> np.ndarray:
    scale = np.float32(10 ** MEASURED[name].decimals)
    return np.rint(values.astype(np.float32) * scale) / scale


def _order(series: Series, arrays: Arrays, lower: str, upper: str, first_to_move: str) -> None:
    """Move estimates, by whole published digits, until `lower` is at most `upper`."""
    for name in sorted((lower, upper), key=lambda name: name != first_to_move):
        wrong = (arrays[lower] > arrays[upper]) & np.isnan(series[name])
        other, away = (upper, -1) if name == lower else (lower, 1)
        limit = arrays[other][wrong]
        nearest = _round(limit, name)
        beyond = _round(nearest + away * 10.0 ** -MEASURED[name].decimals, name)
        arrays[name][wrong] = np.where(away * (nearest - limit) >= 0, nearest, beyond)
