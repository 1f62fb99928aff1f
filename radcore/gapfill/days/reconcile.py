"""Bring the estimated hours into line with the estimated days, and within the region's records."""

import numpy as np

from radcore.flags import Source
from radcore.gapfill import assemble
from radcore.gapfill.days.summary import ESTIMATED, MEANS, OWN
from radcore.gapfill.rain import rain_duration, spread_total
from radcore.gapfill.records import Records, limit, within_records
from radcore.series import Arrays, Series
from radcore.variables import CARRIED, DAILY, DAILY_EXTREMES, MEASURED, base_of

_EDGE = 24.0  # hours from a measurement over which a shift sets in, so that there is no step
#: By `Source`: whether the hour may be moved.
_FILLED = ~OWN
_FILLED[[Source.MISSING, Source.NIGHT]] = False


def reconcile(hours: Series, summary: Series, estimates: Series, records: Records) -> Arrays:
    """The final fill of hours within one calendar year.

    Parameters
    ----------
    hours
        The hourly fill, with `shortwave_clear`.
    summary, estimates
        Its `summarise`d days and the result of `estimate_days`, from the date of the first hour's
        local day to that of the last.
    records
        What no estimate may pass.

    Returns
    -------
    The arrays of `hours`, with the days' estimated extremes and errors as `CARRIED` arrays.
    Measured and disaggregated hours are unchanged, but for a reported gust.
    """
    local = hours.time - np.timedelta64(hours.station.day_starts, "h")
    position = (local - summary.time[0]).astype(int)
    day, arrays = position // 24, dict(hours.values)
    # A day that straddles New Year was summarised, and is mended, in the year of its date.
    ours = summary.time.astype("datetime64[Y]") == hours.time[0].astype("datetime64[Y]")
    modelled = [name for name in ESTIMATED if not np.isnan(estimates[name]).all()]

    def best(name: str) -> np.ndarray:
        return np.where(np.isnan(estimates[name]), summary[name], estimates[name])

    for name in modelled:
        if name in MEANS and ours.any():
            first, wanted = summary[name][ours], estimates[name][ours]
            arrays |= _shifted(arrays, name, first, wanted, position - 24 * ours.argmax())
        elif name == "precipitation":
            arrays |= _with_totals(
                arrays, limit(estimates[name], "daily_rain", records) * ours, day
            )
        if name in MEASURED:
            arrays |= _with_days_flags(arrays, estimates, name, day)
    arrays |= _with_gusts(arrays, best("wind_gust"), ours, day)
    arrays |= within_records(arrays, hours, records)

    for name in DAILY_EXTREMES:
        extreme = limit(best(name), base_of(name), records).round(DAILY[name].decimals)
        arrays[CARRIED + name] = np.where(best(f"{name}_sd") > 0, extreme, np.float32("nan"))[day]
    for name in ESTIMATED:
        sd = best(f"{name}_sd") if name in DAILY_EXTREMES else estimates[f"{name}_sd"]
        if (sd > 0).any():
            arrays[f"{CARRIED}{name}_sd"] = np.where(sd > 0, sd, np.float32("nan"))[day]
    return arrays


def _shifted(
    arrays: Arrays, name: str, first: np.ndarray, wanted: np.ndarray, position: np.ndarray
) -> Arrays:
    """The filled hours, moved smoothly from the `first` daily means to the `wanted` ones.

    `position` counts each hour from the start of the first day.
    """
    values, source, solar = arrays[name], arrays[f"{name}_source"], name == "shortwave_down"
    shift = np.nan_to_num((wanted - first) / (np.maximum(first, 1) if solar else 1))
    # Lines between the days' middles would give an eighth of each day's shift to either side.
    shift -= np.diff(np.r_[shift[0], shift, shift[-1]], 2) / 8
    hourly = np.interp(position, 24 * np.arange(len(shift)) + 11.5, shift)
    own = np.where(OWN[source], position, np.nan)
    before, after = np.fmax.accumulate(own), np.fmin.accumulate(own[::-1])[::-1]
    hourly *= np.fmin(np.fmin(position - before, after - position) / _EDGE, 1) * _FILLED[source]
    hourly = hourly.astype(np.float32)
    if solar:
        moved = assemble.possible_light(values * (1 + hourly), arrays["shortwave_clear"])
        return {name: np.where(hourly == 0, values, moved)}
    if name == "wind_speed":
        gust = arrays["wind_gust"] + hourly * _FILLED[arrays["wind_gust_source"]]
        return {name: values + hourly, "wind_gust": gust}
    return {name: values + hourly}


def _with_days_flags(arrays: Arrays, estimates: Series, name: str, day: np.ndarray) -> Arrays:
    """Hours whose day the neighbours inform are no climatology; none is surer than its day."""
    source, sd = arrays[f"{name}_source"], arrays[f"{name}_sd"]
    informed = (estimates.flags(f"{name}_regional") > 0) & ~np.isnan(estimates[name])
    promoted = informed[day] & (source == int(Source.CLIMATOLOGY))
    if name in MEANS and name != "shortwave_down":
        sd = np.where(_FILLED[source], np.fmax(sd, estimates[f"{name}_sd"][day]), sd)
    source = np.where(promoted, np.int8(Source.NEIGHBOURS), source)
    return {f"{name}_source": source, f"{name}_sd": sd}


def _with_totals(arrays: Arrays, totals: np.ndarray, day: np.ndarray) -> Arrays:
    """Each day's rain in those of its filled hours that the hourly fill found likeliest."""
    first, sd = arrays["precipitation"], arrays["precipitation_sd"]
    filled = _FILLED[arrays["precipitation_source"]] & ~np.isnan(totals)[day]
    rain, score, duration = np.where(filled, np.float32(0), first), first + sd, rain_duration(first)
    rest = np.round(totals - np.bincount(day, np.nan_to_num(rain), len(totals)), 1)
    lost = np.flatnonzero(filled)
    bounds = np.searchsorted(day[lost], np.arange(len(totals) + 1))
    for wet in np.flatnonzero((rest > 0) & (np.diff(bounds) > 0)):
        hours = lost[bounds[wet] : bounds[wet + 1]]
        rain[hours] = spread_total(rest[wet], score[hours], duration)
    return {"precipitation": rain, "precipitation_sd": np.where(filled, np.maximum(sd, rain), sd)}


def _with_gusts(arrays: Arrays, highest: np.ndarray, ours: np.ndarray, day: np.ndarray) -> Arrays:
    """Each day's highest gust in its gustiest estimated hour, and the others under it."""
    gust, sd = arrays["wind_gust"].copy(), arrays["wind_gust_sd"].copy()
    lost = np.flatnonzero((sd > 0) & ~np.isnan(highest)[day])
    measured = np.fmax.reduceat(
        np.where(sd > 0, 0, gust), np.searchsorted(day, np.arange(len(ours)))
    )
    ordered = lost[np.lexsort((-gust[lost], day[lost]))]
    days, firsts = np.unique(day[ordered], return_index=True)
    chosen = ours[days] & (highest[days] > measured[days])
    peaks, days = ordered[firsts][chosen], days[chosen]
    gust[lost] = np.minimum(gust[lost], highest[day[lost]])
    sd[peaks] = np.hypot(sd[peaks], highest[days] - gust[peaks])
    gust[peaks] = highest[days]
    return {"wind_gust": gust, "wind_gust_sd": sd}
