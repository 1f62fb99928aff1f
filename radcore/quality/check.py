"""From an observed series to an accepted one: the checks in their order, and the flags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radcore.flags import Source
from radcore.physics.sun import HourlySun, hourly_sun
from radcore.quality import consistency, persistence, radiation
from radcore.quality.clock import check_clock
from radcore.quality.limits import check_limits
from radcore.quality.neighbours import TOLERANCES, check_neighbours, check_rain_gauge, within
from radcore.quality.radiation import GLOBAL, SOLAR
from radcore.quality.spells import Calendar
from radcore.quality.verdicts import Verdicts
from radcore.series import Arrays, Series
from radcore.settings.quality import QualitySettings
from radcore.variables import MEASURED

_SHARED = (*TOLERANCES, "precipitation", GLOBAL)
_SAME_SKY = 400.0  # km over which smoke and haze are shared
_CORRECTION_ERROR = 0.05  # of a corrected flux: the clear-sky model's own uncertainty


@dataclass(frozen=True)
class Prepared:
    """A station after the checks that need nothing else."""

    qc: Arrays  #: the bits so far, by variable
    testimony: Series  #: the surviving values that other stations are compared with


def prepare(series: Series) -> Prepared:
    """Run the checks that need neither other stations nor the clear sky."""
    verdicts = Verdicts(series)
    check_limits(verdicts)
    persistence.check_stuck(verdicts)
    persistence.check_spikes(verdicts)
    persistence.check_barometer(verdicts, Calendar(series))
    consistency.check_readings(verdicts)
    shared = {name: verdicts[name] for name in _SHARED if name in verdicts}
    return Prepared(verdicts.qc, Series(series.station, series.time, shared))


def check(
    series: Series, own: Prepared, neighbours: Sequence[Prepared], settings: QualitySettings
) -> Series:
    """The accepted series: rejected values are NaN, and measured variables have their flags.

    `series` is the observed series with `shortwave_clear`, and `own` what `prepare` made of it.
    `neighbours` are on the same hours, nearest first.
    """
    station = series.station
    verdicts, calendar = Verdicts(series, own.qc), Calendar(series)
    others = [neighbour.testimony for neighbour in neighbours[: settings.neighbours]]
    sun = hourly_sun(series.time, station.latitude, station.longitude)

    check_neighbours(verdicts, others, calendar)
    check_rain_gauge(verdicts, others)
    consistency.check_humidity(verdicts)
    consistency.check_extremes(verdicts)
    consistency.check_periods(verdicts)
    radiation.check_period_means(verdicts, sun)
    radiation.check_longwave(verdicts, calendar)
    shift = check_clock(verdicts, calendar)
    most = radiation.ceiling(series["shortwave_clear"], sun, shift)
    factor = np.ones(len(series.time), np.float32)
    if GLOBAL in verdicts:
        nearby = [other[GLOBAL] for other in within(station, others, _SAME_SKY)]
        factor = radiation.check_global(verdicts, most, nearby, calendar, settings)
    radiation.check_parts(verdicts, most, calendar)
    return series.with_values(_accepted(verdicts, sun, factor))


def _accepted(verdicts: Verdicts, sun: HourlySun, factor: np.ndarray) -> Arrays:
    series = verdicts.series
    result = {name: verdicts[name] for name in verdicts.qc}
    measured = [name for name in MEASURED if name in verdicts]
    working = np.zeros(len(series.time), bool)
    for name in measured:
        working |= np.isfinite(series[name])
    for name in measured:
        known = np.isfinite(result[name])
        source = known * np.int8(Source.OBSERVED)
        if name in SOLAR and np.isfinite(series[name]).any():
            night = working & (sun.daylight == 0) & np.isnan(series[name])
            result[name] = np.where(night, np.float32(0), result[name])
            source[night] = Source.NIGHT
        result[f"{name}_source"] = source
        result[f"{name}_qc"] = verdicts.qc[name]
        result[f"{name}_sd"] = np.where(source > 0, np.float32(0), np.float32(np.nan))

    corrected = factor != 1
    if corrected.any():
        flux = result[GLOBAL]
        result[GLOBAL] = np.where(corrected, flux.round(MEASURED[GLOBAL].decimals), flux)
        result[f"{GLOBAL}_source"][corrected] = Source.CORRECTED
        result[f"{GLOBAL}_sd"][corrected] = _CORRECTION_ERROR * flux[corrected]
        result["shortwave_factor"] = np.where(corrected, factor, np.float32(np.nan))
    return result
