"""Hourly and daily reference evapotranspiration, each with the standard's own net radiation."""

from typing import NamedTuple

import numpy as np

from radcore.eto import zanetti
from radcore.eto.days import DEFAULT_RELATIVE_SHORTWAVE, Days, covers_the_sun
from radcore.eto.learned import temperature_eto, terms, uncorrected
from radcore.flags import EtoMethod, Source
from radcore.model_inputs import (
    air_observed,
    hourly_air,
    input_sd,
    known_or,
    model_source,
    observed,
    over_the_hour,
    sun_over,
    throughout_the_hour,
    wind_2m,
)
from radcore.physics import evapotranspiration as fao
from radcore.physics.air import saturation_vapour_pressure, standard_pressure
from radcore.physics.sky import day_class
from radcore.series import Arrays, Series
from radcore.settings.eto import EtoSettings

#: Under a sun lower than 0.3 rad, Rs/Rso is that of the last higher one (ASCE-EWRI 2005).
#: That hour is FAO-56's "2 to 3 hours before sunset".
_HIGH_SUN = np.sin(0.3)
_MEMORY = 24  # hours for which that value stands
_DEFAULT_RELATIVE_SD = 0.2  # half of the range that FAO-56 suggests for Rs/Rso at night
_DEFAULT_WIND_SD = 1.0  # m s-1, between FAO-56's light and moderate-to-strong winds (table 4)
_VAPOUR_PER_KELVIN = 0.063  # relative change of the vapour pressure, at a dew point near 18 °C
#: Inputs whose errors go together, each with the sign that leads away from its bound: saturation,
#: calm or a clear sky. The groups are taken as independent.
_ERROR_GROUPS = (
    {"temperature": 1},
    {"vapour_pressure": -1},
    {"wind": 1},
    {"shortwave": -1, "relative_shortwave": -1},
)
#: By `Source`: whether the value rests on a measurement of that day's weather.
_FROM_MEASUREMENTS = np.isin(
    np.arange(max(Source) + 1),
    (Source.OBSERVED, Source.CORRECTED, Source.NEIGHBOURS, Source.DISAGGREGATED),
)


class _Hours(NamedTuple):
    """The inputs of hourly Penman-Monteith."""

    temperature: np.ndarray
    vapour_pressure: np.ndarray
    shortwave: np.ndarray
    relative_shortwave: np.ndarray
    wind: np.ndarray
    pressure: np.ndarray

    def eto(self) -> np.ndarray:
        air = self.temperature, self.vapour_pressure
        net = fao.hourly_net_radiation(*air, self.shortwave, self.relative_shortwave)
        return fao.hourly_penman_monteith(*air, net, self.wind, self.pressure)


def hourly_eto(series: Series) -> Arrays:
    """FAO-56 Penman-Monteith for each hour that has temperature, humidity and radiation.

    `eto_sd` is what the errors of estimated inputs give. The standard itself counts as exact.
    """
    station = series.station
    temperature, vapour = hourly_air(series)
    relative, relative_sd, relative_observed = _relative_shortwave(series)
    wind = wind_2m(series)
    pressure = known_or(series["air_pressure"], standard_pressure(station.elevation))
    shortwave = series["shortwave_down"]
    inputs = _Hours(
        temperature, vapour, shortwave, relative, known_or(wind, fao.DEFAULT_WIND), pressure
    )
    temperature_sd, dew_sd, wind_sd = (
        over_the_hour(input_sd(series, name))
        for name in ("air_temperature", "dew_point", "wind_speed")
    )
    wind_sd = fao.wind_at_2m(wind_sd, station.wind_height)
    errors = {
        "temperature": temperature_sd,
        "vapour_pressure": -vapour * np.expm1(-_VAPOUR_PER_KELVIN * dew_sd),
        "wind": np.where(np.isnan(wind), _DEFAULT_WIND_SD, wind_sd),
        "shortwave": input_sd(series, "shortwave_down"),
        "relative_shortwave": relative_sd,
    }
    eto = inputs.eto()
    states = throughout_the_hour(air_observed(series) & observed(series, "wind_speed"))
    inputs_observed = states & observed(series, "shortwave_down") & relative_observed
    sd = np.where(np.isnan(eto), np.nan, 0).astype(np.float32)
    at = np.flatnonzero(~inputs_observed & np.isfinite(eto))
    sd[at] = _propagated(inputs, errors, at)
    return {
        "eto": eto.astype(np.float32),
        "eto_sd": sd,
        "eto_source": model_source(eto, inputs_observed),
    }


def _propagated(inputs: _Hours, errors: Arrays, at: np.ndarray) -> np.ndarray:
    """The standard error of ETo in these hours, from each input moved by one of its own."""
    given = _Hours(*(values[at] for values in inputs))
    eto, variance = given.eto(), np.zeros(len(at))
    for group in _ERROR_GROUPS:
        moved = {name: getattr(given, name) + k * errors[name][at] for name, k in group.items()}
        variance += (given._replace(**moved).eto() - eto) ** 2
    return np.sqrt(variance)


def fao_net_radiation(series: Series) -> np.ndarray:
    """The net radiation in W m-2 that `hourly_eto` uses."""
    relative = _relative_shortwave(series)[0]
    return fao.hourly_net_radiation(*hourly_air(series), series["shortwave_down"], relative)


def _relative_shortwave(series: Series) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each hour's Rs/Rso, its standard error, and whether it comes from an observation."""
    station, shortwave = series.station, series["shortwave_down"]
    sun, hours = sun_over(series), np.arange(len(shortwave))
    top = sun.extraterrestrial * ((sun.mu0 > _HIGH_SUN) & (shortwave > 0))
    clear = fao.clear_sky_radiation(top, station.elevation).astype(np.float32)
    last = np.maximum.accumulate(np.where(clear > 0, hours, -1))
    recent = (last >= 0) & (hours - last <= _MEMORY)

    def carried(flux: np.ndarray, default: float) -> np.ndarray:
        out = np.full(len(clear), default, np.float32)
        return np.divide(flux[last], clear[last], out=out, where=recent)

    return (
        carried(shortwave, DEFAULT_RELATIVE_SHORTWAVE),
        carried(input_sd(series, "shortwave_down"), _DEFAULT_RELATIVE_SD),
        recent & observed(series, "shortwave_down")[last],
    )


def daily_eto(series: Series, daily: Arrays, parameters: Arrays, settings: EtoSettings) -> Arrays:
    """ETo by the best method that each local day allows, the ASCE references and the sky class."""
    days = weather_days(series, daily)
    short, tall = days.penman_monteith(fao.ASCE_SHORT), days.penman_monteith(fao.ASCE_TALL)
    method = np.select(
        [np.isnan(short), ~days.complete, _all_observed(series)],
        [EtoMethod.MISSING, EtoMethod.PENMAN_MONTEITH_MISSING_INPUTS, EtoMethod.PENMAN_MONTEITH],
        EtoMethod.PENMAN_MONTEITH_FILLED,
    )
    if (sparse := _only_temperature(series)).any():
        simple, simple_method = _from_temperature(days, parameters, settings)
        better = sparse & np.isfinite(simple)
        # The tall reference keeps its distance from the short one.
        tall = np.where(better, simple + np.maximum(tall - short, 0), tall)
        short, method = np.where(better, simple, short), np.where(better, simple_method, method)
    return {
        "eto": short.astype(np.float32),  # for a day, FAO-56 and ASCE's short form are one equation
        "eto_method": method.astype(np.int8),
        "eto_short": short.astype(np.float32),
        "eto_tall": tall.astype(np.float32),
        "sky_class": day_class(daily["clearness_index"]).astype(np.int8),
    }


def weather_days(series: Series, daily: Arrays) -> Days:
    """Penman-Monteith's inputs, from the series' daily values."""
    dates = series.local_days()[0]

    def value(name: str) -> np.ndarray:
        return daily.get(name, np.full(len(dates), np.nan)).astype(np.float64)

    low, high = value("air_temperature_min"), value("air_temperature_max")
    saturation = (saturation_vapour_pressure(low) + saturation_vapour_pressure(high)) / 2
    from_humidity = saturation * value("relative_humidity") / 100  # FAO-56 eq. 19
    return Days(
        series.station,
        dates,
        low,
        high,
        vapour_pressure=known_or(saturation_vapour_pressure(value("dew_point")), from_humidity),
        shortwave=value("shortwave_down"),
        wind=fao.wind_at_2m(value("wind_speed"), series.station.wind_height),
        pressure=value("air_pressure"),
    )


def _by_day(series: Series, hourly: np.ndarray) -> np.ndarray:
    return hourly[series.local_days()[1]].reshape(-1, 24)


def _all_observed(series: Series) -> np.ndarray:
    states = _by_day(series, air_observed(series) & observed(series, "wind_speed")).all(axis=1)
    return states & covers_the_sun(series, observed(series, "shortwave_down"))


def _from_temperature(
    days: Days, parameters: Arrays, settings: EtoSettings
) -> tuple[np.ndarray, EtoMethod]:
    """The estimate for days with temperature alone; NaN leaves them to Penman-Monteith."""
    if settings.method == "hargreaves_samani":
        return uncorrected(terms(days)), EtoMethod.HARGREAVES_SAMANI
    if settings.method == "zanetti":
        return zanetti.estimate(days, zanetti.in_use(parameters))[1], EtoMethod.ZANETTI
    if settings.method == "best" and "eto_coefficients" in parameters:
        eto = temperature_eto(terms(days), parameters["eto_coefficients"])
        return eto, EtoMethod.TEMPERATURE_CALIBRATED
    return np.full(len(days.dates), np.nan), EtoMethod.MISSING


def _only_temperature(series: Series) -> np.ndarray:
    """The days with temperature, on which nothing measured the other inputs here or nearby.

    With any one of them, Penman-Monteith does as well or better: see benchmarks/accuracy/eto.py.
    """

    def has_measurements(name: str) -> np.ndarray:
        source = _by_day(series, series.flags(f"{name}_source"))
        return (2 * _FROM_MEASUREMENTS.take(source) - (source != int(Source.NIGHT))).sum(1) > 0

    others = ("shortwave_down", "dew_point", "relative_humidity", "wind_speed")
    return has_measurements("air_temperature") & ~np.any(
        [has_measurements(name) for name in others], axis=0
    )
