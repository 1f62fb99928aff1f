"""The hours that a local day lacks because the series ends, or starts, within it.

A year of UTC hours ends at 20:00 in Brasília. Without its last four hours there would be no
31 December, no December and no yearly total.
"""

from collections.abc import Mapping

import numpy as np

from radcore.flags import Source
from radcore.series import Arrays, Series, blank_of
from radcore.variables import HOURLY, Kind

MOST_HOURS = 8  # that a day may lack; a year of UTC hours leaves up to 6 in Brazil
_DAYS = 10  # before, whose same hours show the usual course and how much it varies
_PERSISTENCE = 0.85  # of a departure from the usual course, from one hour to the next
_TURNING = 50.0  # degrees, the usual error of a wind direction that is a few hours old


def with_whole_days(series: Series) -> Series:
    """The series, lengthened to the bounds of its first and last local day where they are near.

    Parameters
    ----------
    series
        Filled hourly values with their flags.

    Returns
    -------
    The series with up to `MOST_HOURS` more at either end, flagged `INTERPOLATED`. A value is the
    usual one for its hour plus the fading departure of the last hour. No rain is added.
    """
    days = series.local_days()[1]
    before, after = -days.start % 24, -(len(series.time) - days.stop) % 24
    if len(series.time) <= 24:
        return series
    before, after = (hours if hours <= MOST_HOURS else 0 for hours in (before, after))
    if not before and not after:
        return series
    ends = _following(series.values, after)
    starts = _following({name: array[::-1] for name, array in series.values.items()}, before)
    values = {n: np.concatenate([starts[n][::-1], x, ends[n]]) for n, x in series.values.items()}
    time = series.time[0] + np.arange(-before, len(series.time) + after)
    return Series(series.station, time, values)


def _following(values: Mapping[str, np.ndarray], hours: int) -> Arrays:
    """So many hours that follow the arrays."""
    kinds = {array.dtype: array for array in values.values()}
    blanks = {kind: np.full(hours, blank_of(array)) for kind, array in kinds.items()}
    added = {name: blanks[array.dtype] for name, array in values.items()}
    if hours and (names := [name for name in HOURLY if name in values]):
        recent = np.array([values[name][-24 * _DAYS - 1 :] for name in names])
        for name, value, sd in zip(names, *_forecast(names, recent, hours), strict=True):
            added[name] = value.astype(values[name].dtype)
            if (last := values.get(f"{name}_sd")) is not None:
                added[f"{name}_sd"] = np.hypot(sd, last[-1]).astype(last.dtype)
            if f"{name}_source" in values:
                added[f"{name}_source"] = ~np.isnan(value) * np.int8(Source.INTERPOLATED)
    return added


def _forecast(names: list[str], recent: np.ndarray, hours: int) -> tuple[np.ndarray, np.ndarray]:
    """(variable, hour) values that follow `recent`, and the rule's error on the days before."""
    last = recent[:, -1:]
    # (variable, day, hour), where hour 0 is the time of day at which the series ends.
    past = recent[:, (recent.shape[1] - 1) % 24 : -1].reshape(len(names), -1, 24)[..., : hours + 1]
    seen = ~np.isnan(past)
    count = np.maximum(seen.sum(axis=1), 1)
    usual = np.where(seen.any(axis=1), np.nansum(past, axis=1) / count, np.nan)
    # A flux follows the sun rather than the hour before.
    state = np.array([HOURLY[name].kind in (Kind.STATE, Kind.MAXIMUM) for name in names])
    fading = state[:, None] * _PERSISTENCE ** np.arange(1, hours + 1)
    value = usual[:, 1:] + fading * np.nan_to_num(last - usual[:, :1])
    value = np.clip(value, np.fmin.reduce(recent, 1)[:, None], np.fmax.reduce(recent, 1)[:, None])
    departures = np.nan_to_num(past - usual[:, None])
    errors = departures[..., 1:] - fading[:, None] * departures[..., :1]
    sd = np.sqrt((errors**2).sum(axis=1) / np.maximum(count[:, 1:] - 1, 1))
    for row, name in enumerate(names):
        if name == "precipitation":
            value[row], sd[row] = 0 * last[row], np.sqrt(np.mean(np.nan_to_num(recent[row]) ** 2))
        elif name == "wind_direction":  # angles have no mean
            value[row], sd[row] = last[row], _TURNING
        elif name != "cloud_optical_depth":  # which the night lacks
            value[row] += 0 * last[row]  # what is missing stays missing
    return value, sd
