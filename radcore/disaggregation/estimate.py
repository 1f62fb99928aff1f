"""Hourly temperature from extremes that cover a day, or part of one."""

from dataclasses import replace

import numpy as np

from radcore.disaggregation.calibrate import draw
from radcore.disaggregation.days import CONVENTIONS, Days, Windows, honour
from radcore.physics.diurnal import adjacent
from radcore.series import Arrays, Series
from radcore.settings.disaggregation import DisaggregationSettings

_COLDEST_HOUR, _WARMEST_HOUR = 5, 14  # local: a 24-hour extreme belongs to the day of this hour
_LEAST_COVER = 12  # hours of a day that shorter windows must cover to give its extreme
_SD_OF_STRAYS = 1.4  # growth of the error where a day has only its neighbour's extremes
_SD_GIVEN_MEAN = 0.92  # share of the error that is left once the day's mean is known


def disaggregate_temperature(
    series: Series, parameters: Arrays, settings: DisaggregationSettings
) -> tuple[np.ndarray, np.ndarray]:
    """Hourly temperature and its standard deviation; NaN where the `period_` extremes say nothing.

    Every hour lies within the extremes of the windows that cover it. Parameters may be empty.
    """
    station, count = series.station, len(series.time)
    if "period_air_temperature_min" not in series or "period_air_temperature_max" not in series:
        return np.full(count, np.nan, np.float32), np.full(count, np.nan, np.float32)
    # The days begin early enough for a window that ends at the series' first hour.
    first = series.time[0] - np.timedelta64(station.day_starts, "h")
    lead = 24 + int(first.astype(np.int64) % 24)
    dates = first.astype("datetime64[D]") + np.arange(-1, (lead + count) // 24 + 1)
    length = np.nan_to_num(series["period_hours"], nan=24).astype(np.int64)

    def windows(name: str) -> Windows:
        values = series[f"period_air_temperature{name}"]
        last = np.flatnonzero(np.isfinite(values) & (length >= 1) & (length <= 24))
        stop = lead + last + 1
        return Windows(stop - length[last], stop, values[last].astype(float))

    days = Days.at(dates, station.latitude, station.longitude)
    curve, sd = spread(days, windows("_min"), windows("_max"), windows(""), parameters, settings)
    return curve[lead : lead + count].astype(np.float32), sd[lead : lead + count].astype(np.float32)


def spread(
    days: Days,
    minimum: Windows,
    maximum: Windows,
    mean: Windows,
    parameters: Arrays,
    settings: DisaggregationSettings,
) -> tuple[np.ndarray, np.ndarray]:
    """Temperature and its standard deviation for each hour of `days`, from the windows' values."""
    count = len(days.dates)
    low = _daily(minimum, count, _COLDEST_HOUR, np.fmin)
    high = _daily(maximum, count, _WARMEST_HOUR, np.fmax)
    days = replace(days, minimum=low, maximum=high, convention=_convention(minimum))
    curve, sd = (x.ravel() for x in draw(days, settings.method, parameters))

    has_low, has_high = (np.isfinite(w.by_hour(24 * count)) for w in (minimum, maximum))
    # A window may reach into a day without extremes of its own, where the adjacent day's serve.
    stray = has_low & has_high & np.isnan(curve)
    if stray.any():
        widened = replace(days, minimum=_widen(low), maximum=_widen(high))
        guess, guess_sd = (x.ravel() for x in draw(widened, settings.method, parameters))
        curve, sd = np.where(stray, guess, curve), np.where(stray, _SD_OF_STRAYS * guess_sd, sd)

    curve = np.where(has_low | has_high, curve, np.nan)
    reach = settings.reach_extremes and settings.method == "learned"
    curve = honour(curve, minimum, maximum, mean, reach)
    sd = np.where(np.isfinite(mean.by_hour(24 * count)), _SD_GIVEN_MEAN * sd, sd)
    return curve, np.where(np.isnan(curve), np.nan, sd)


def _daily(windows: Windows, days: int, usual_hour: int, extreme: np.ufunc) -> np.ndarray:
    """Each local day's extreme. Windows shorter than a day go to the day of their middle."""
    length = windows.stop - windows.start
    hour = np.where(length < 24, windows.start + length // 2, windows.stop - usual_hour)
    day = np.clip(hour // 24, 0, days - 1)
    values = np.full(days, np.nan)
    extreme.at(values, day, windows.value)
    return np.where(np.bincount(day, length, days) >= _LEAST_COVER, values, np.nan)


def _convention(minimum: Windows) -> str:
    """The convention whose minimum is read nearest to the hour at which most of these are."""
    ends = minimum.stop[minimum.stop - minimum.start == 24]
    if not len(ends):
        return "midnight"
    end = np.bincount((ends - _COLDEST_HOUR) % 24).argmax() + _COLDEST_HOUR
    return min(CONVENTIONS, key=lambda name: abs(CONVENTIONS[name][0] - end))


def _widen(daily: np.ndarray) -> np.ndarray:
    filled = np.where(np.isnan(daily), adjacent(daily, 1), daily)
    return np.where(np.isnan(filled), adjacent(daily, -1), filled)
