"""From estimates of the channels to published variables that agree with each other."""

from collections.abc import Mapping

import numpy as np

from radcore.daily.errors import RANDOM_DIRECTION
from radcore.flags import Check, Source
from radcore.gapfill.channels import CHANNEL_SPECS, DIM, SKY_OFFSET, Channel, Estimate
from radcore.physics import air
from radcore.series import Arrays, Series
from radcore.variables import MEASURED

#: Cloud edges brighten an hour beyond the clear sky, but no estimate goes past this share of it,
#: or so many W m-2.
_MAX_SHARE_OVER_CLEAR, _MAX_OVER_CLEAR = 0.5, 220.0
#: A regression can run below zero under thick cloud. One measured day in 1,000 is darker than this.
_MIN_SHARE_OF_CLEAR = 0.05
_SUM_ERROR = 0.03  # of direct plus diffuse, as a share: a good pyranometer's own uncertainty
#: A derived value is believed within so many standard deviations of the independent estimate.
_AGREEMENT = 5.0
_BEYOND_RECORD = 0.5  # K by which a derived temperature may pass all that the station measured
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
    return Estimate(possible_light(sky.value * unit, clear), sky.sd * unit, sky.source)


def possible_light(flux: np.ndarray, clear: np.ndarray) -> np.ndarray:
    """An estimate of global radiation, within what this clear sky allows. Both are in W m-2."""
    over = (clear > DIM) * np.minimum(_MAX_SHARE_OVER_CLEAR * clear, _MAX_OVER_CLEAR)
    return np.clip(flux, _MIN_SHARE_OF_CLEAR * clear, clear + over)


def with_measured_parts(series: Series, flux: Estimate) -> Estimate:
    """Global radiation as the sum of direct and diffuse, or at least the one that was measured."""
    if "shortwave_direct" not in series and "shortwave_diffuse" not in series:
        return flux
    direct, diffuse = series["shortwave_direct"], series["shortwave_diffuse"]
    least = np.nan_to_num(np.fmax(direct, diffuse))
    flux = Estimate(np.maximum(flux.value, least), flux.sd, flux.source)
    total = np.maximum(direct + diffuse, 0)
    source = np.full(len(total), Source.DERIVED, np.int8)
    return flux.replaced(~np.isnan(total), Estimate(total, _SUM_ERROR * total, source))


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
    return Estimate(np.rint(value) % 360, RANDOM_DIRECTION * angle / (np.pi / 2), easterly.source)


def as_observed(series: Series, name: str, estimate: Estimate) -> Estimate:
    """The accepted values with their flags, and the estimate elsewhere."""
    accepted = Estimate(series[name], series[f"{name}_sd"], series.flags(f"{name}_source"))
    return estimate.replaced(~np.isnan(series[name]), accepted)


def _temperature_of(series: Series) -> np.ndarray:
    """The temperature that the dew point and the humidity imply."""
    share = np.clip(series["relative_humidity"], 1, 100) / 100
    return air.dew_point(air.saturation_vapour_pressure(series["dew_point"]) / share)


def without_contradictions(
    series: Series, temperature: Estimate, humidity: Estimate, measured: np.ndarray
) -> Series:
    """Drop the readings of moisture from which an implausible value would be derived.

    Loggers compute the dew point from temperature and humidity, so where one of those is lost or
    rejected, the dew point may still hold its fault.

    Parameters
    ----------
    series
        The accepted hours.
    temperature, humidity
        Their estimates in °C and %.
    measured
        All the temperatures that the station is known to have measured, in °C; NaN is ignored.

    Returns
    -------
    The series with those readings blank, and flagged `CONSISTENCY`.
    """
    t, h, d = (series[name] for name in ("air_temperature", "relative_humidity", "dew_point"))
    if not (np.isnan(t + h) & ~np.isnan(d)).any():
        return series
    derived = np.where(np.isnan(t), _temperature_of(series), np.nan)
    sd = temperature.sd + _DERIVED_SD["air_temperature"]
    pair = np.abs(derived - temperature.value) > _AGREEMENT * sd
    excess = np.fmax(derived - np.fmax.reduce(measured), np.fmin.reduce(measured) - derived)
    implied = air.relative_humidity(np.where(np.isnan(t), temperature.value, t), d)
    sd = humidity.sd + np.isnan(t) * implied * _HUMIDITY_PER_KELVIN * temperature.sd
    off = np.abs(np.minimum(implied, 100) - humidity.value) / (
        sd + _DERIVED_SD["relative_humidity"]
    )
    lone = np.isnan(h) & ((off > _AGREEMENT) | (implied < CHANNEL_SPECS[Channel.HUMIDITY].low))
    changed = {}
    for name, hours in (
        ("relative_humidity", pair),
        ("dew_point", pair | lone | (excess > _BEYOND_RECORD)),
    ):
        if hours.any():
            changed[name] = np.where(hours, np.float32("nan"), series[name])
            changed[f"{name}_qc"] = series.flags(f"{name}_qc") | hours * np.int16(Check.CONSISTENCY)
    return series.with_values(changed)


def moist_air(series: Series, temperature: Estimate, humidity: Estimate) -> dict[str, Estimate]:
    """Temperature, humidity and dew point. Any two that were observed give the third."""
    t, h, d = (series[name] for name in ("air_temperature", "relative_humidity", "dew_point"))
    temperature = _derived(temperature, _temperature_of(series), "air_temperature")
    temperature = as_observed(series, "air_temperature", temperature)

    implied = np.minimum(air.relative_humidity(temperature.value, d), 100)
    sd = implied * _HUMIDITY_PER_KELVIN * temperature.sd
    humidity = humidity.replaced(~np.isnan(implied), Estimate(implied, sd, temperature.source))
    humidity = _derived(humidity, np.where(np.isnan(t), np.nan, implied), "relative_humidity")
    humidity = as_observed(series, "relative_humidity", humidity)

    share = np.clip(humidity.value, 1, 100)
    value = air.dew_point(air.vapour_pressure(temperature.value, share))
    of_t, of_h = temperature.sd, humidity.sd / (share * _HUMIDITY_PER_KELVIN)  # both in K
    sd = np.sqrt(of_t**2 + of_h**2 + 2 * _ERROR_CORRELATION * of_t * of_h)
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
        whole = as_observed(series, name, estimate)
        missing = np.isnan(whole.value)
        arrays[name] = whole.value.astype(np.float32)
        arrays[f"{name}_sd"] = np.where(missing, np.nan, whole.sd).astype(np.float32)
        arrays[f"{name}_source"] = (whole.source * ~missing).astype(np.int8, copy=False)
    round_and_order(arrays, {name: np.isnan(series[name]) for name in estimates})
    return arrays


def round_and_order(arrays: Arrays, estimated: Arrays) -> None:
    """Round the `estimated` hours, and keep them in order: dew point, temperature; speed, gust."""
    for name, hours in estimated.items():
        arrays[name] = np.where(hours, _round(arrays[name], name), arrays[name])
    _order(estimated, arrays, "dew_point", "air_temperature", first_to_move="dew_point")
    _order(estimated, arrays, "wind_speed", "wind_gust", first_to_move="wind_gust")


def _round(values: np.ndarray, name: str) -> np.ndarray:
    scale = np.float32(10 ** MEASURED[name].decimals)
    return np.rint(values.astype(np.float32) * scale) / scale


def _order(estimated: Arrays, arrays: Arrays, lower: str, upper: str, first_to_move: str) -> None:
    """Move estimates, by whole published digits, until `lower` is at most `upper`."""
    for name in sorted((lower, upper), key=lambda name: name != first_to_move):
        wrong = (arrays[lower] > arrays[upper]) & estimated[name]
        other, away = (upper, -1) if name == lower else (lower, 1)
        limit = arrays[other][wrong]
        nearest = _round(limit, name)
        beyond = _round(nearest + away * 10.0 ** -MEASURED[name].decimals, name)
        arrays[name][wrong] = np.where(away * (nearest - limit) >= 0, nearest, beyond)
