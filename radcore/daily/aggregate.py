"""Local standard days from hours.

A daily value needs all 24 of its hours, observed or estimated. Otherwise it is missing: a day
without rain data is not a dry day.
"""

import numpy as np

from radcore.daily.errors import CORRELATIONS, mean_direction, sum_sd
from radcore.daily.extremes import SHORTFALLS, daily_extreme
from radcore.flags import Source
from radcore.model_inputs import sun_over
from radcore.series import Arrays, Series
from radcore.variables import CARRIED, DAILY, DAILY_EXTREMES, MEASURED, Kind, base_of

_SOLAR = ("shortwave_down", "shortwave_direct", "shortwave_diffuse", "par_down")


def share_of_hours(marked: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """The share of each day's `counted` hours that are marked; 0 where none counts."""
    ones = np.ones(24, np.float32)  # a product is faster than a sum over so few
    return (marked & counted) @ ones / np.maximum(counted @ ones, 1)


class ByDay:
    """A series' hourly arrays with a row for each of its whole local days."""

    def __init__(self, series: Series) -> None:
        self._series = series
        self.dates, self._hours = series.local_days()

    def __call__(self, hourly: np.ndarray) -> np.ndarray:
        return hourly[self._hours].reshape(-1, 24)

    def __getitem__(self, name: str) -> np.ndarray:
        is_flag = name.endswith(("_source", "_qc"))
        return self(self._series.flags(name) if is_flag else self._series[name])

    def reduced(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Each day's mean, sum or extreme of a `DAILY` variable, and its error's deviation."""
        base = base_of(name)
        values, sd, source = self[base], self[f"{base}_sd"], self[f"{base}_source"]
        if name == "wind_direction":
            return mean_direction(self["wind_speed"], values, sd, source)
        if name in SHORTFALLS:
            return daily_extreme(
                name, values, sd, source, self[f"{base}_max" if name == base else name]
            )
        hours = 1 if DAILY[name].kind is Kind.SUM else 24
        total = values @ np.ones(24)
        error = sum_sd(name, sd, source) if name in CORRELATIONS else np.nan * total
        return total / hours, error / hours


def aggregate(series: Series) -> Arrays:
    """The daily values of an hourly series, but for evapotranspiration.

    Parameters
    ----------
    series
        Filled hourly values in published units, with their `_source`, `_qc` and `_sd`.

    Returns
    -------
    Arrays with a value for each date of `series.local_days()`. `<name>_observed` is the share of
    the day's hours whose source is OBSERVED; for solar fluxes, of its daylight hours. `<name>_qc`
    has the bits of the measurements that were kept. A station's own report of exactly that day
    stands as it is, with a share of 1. BDMEP's days are other windows, so they reach the days only
    through the hours.
    """
    days, daily = ByDay(series), {}
    for name in DAILY:
        if name != "eto" and (
            base_of(name) in series or name in (*DAILY_EXTREMES, "shortwave_down")
        ):
            daily[name], sd = _with_carried(series, days, name)
            if name in CORRELATIONS or name in SHORTFALLS:
                daily[f"{name}_sd"] = np.where(np.isnan(daily[name]), np.nan, sd)

    top = days(sun_over(series).extraterrestrial)
    sunlit, always = top > 0, np.ones(top.shape, bool)
    for name in MEASURED:
        source, counted = days[f"{name}_source"], sunlit if name in _SOLAR else always
        observed = source == int(Source.OBSERVED)
        kept = observed | (source == int(Source.CORRECTED))
        daily[f"{name}_observed"] = share_of_hours(observed, counted)
        flags = days[f"{name}_qc"] * kept
        daily[f"{name}_qc"] = np.bitwise_or.reduce(flags, axis=1) if flags.any() else flags[:, 0]
    daily |= _reports(series, days, daily)

    for end in ("", "_sd"):
        daily[f"clearness_index{end}"] = _ratio(daily[f"shortwave_down{end}"], top.mean(axis=1))
    depth = days["cloud_optical_depth"]
    daily["cloud_optical_depth"] = np.where(
        np.isfinite(daily["clearness_index"]),
        _ratio(np.nansum(depth, axis=1), np.isfinite(depth).sum(axis=1)),
        np.nan,
    )
    return {n: v.astype(np.int16 if n.endswith("_qc") else np.float32) for n, v in daily.items()}


def _with_carried(series: Series, days: ByDay, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The day's value and error from its hours, or the fill's better estimates of them."""
    value, sd = days.reduced(name)
    if name == "wind_gust":  # the fill has put its estimate of the highest into an hour
        value = days[name].max(axis=1)
    elif name in DAILY_EXTREMES and CARRIED + name in series:
        pick = np.maximum if DAILY[name].kind is Kind.MAXIMUM else np.minimum
        carried, hours = _carried(days, name), days[base_of(name)]
        logged = np.where(np.isnan(days[name]), hours, days[name])
        widest = pick(carried, pick.reduce(pick(hours, logged), axis=1))
        value = np.where(np.isnan(carried), value, widest)
    if f"{CARRIED}{name}_sd" in series:
        carried = _carried(days, f"{name}_sd")
        sd = np.where(np.isnan(carried), sd, carried)
    return value, sd


def _carried(days: ByDay, name: str) -> np.ndarray:
    """What the fill left in the hours of each day. Those across New Year may have it or not."""
    return np.fmax.reduce(days[CARRIED + name].T.copy())


def _reports(series: Series, days: ByDay, daily: Arrays) -> Arrays:
    """Where the station itself reported this very day, that beats a value made of estimates."""
    whole_day, result = days["period_hours"][:, -1] == 24, {}
    for name in (name for name in DAILY if f"period_{name}" in series):
        reported, share = days[f"period_{name}"][:, -1], f"{base_of(name)}_observed"
        take = whole_day & np.isfinite(reported) & (daily[share] < 1)
        result[name] = np.where(take, reported, daily.get(name, np.nan))
        result[f"{name}_sd"] = np.where(take, 0, daily.get(f"{name}_sd", np.nan))
        if name in MEASURED:
            result[share] = np.where(take, 1, daily[share])
    return result


def _ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    blank = np.full(numerator.shape, np.nan)
    return np.divide(numerator, denominator, out=blank, where=denominator > 0)
