"""A station's days as the daily fill sees them: a few numbers each, so that decades are small."""

import numpy as np

from radcore.daily.aggregate import ByDay, share_of_hours
from radcore.flags import Source
from radcore.gapfill.channels import DIM
from radcore.gapfill.neighbourhood import Prepared, standardise
from radcore.gapfill.periods import with_reported_extremes
from radcore.series import Arrays, Series
from radcore.variables import DAILY_EXTREMES, base_of

#: Daily means, whose estimates shift the hours.
MEANS = ("air_temperature", "relative_humidity", "air_pressure", "wind_speed", "shortwave_down")
#: What the daily fill estimates.
ESTIMATED = (*MEANS, *DAILY_EXTREMES, "wind_gust", "precipitation")
#: Rows of the array that `to_channels` gives. The wind's components only help with the others.
CHANNELS = (*ESTIMATED, "easterly", "northerly")

#: Sources that rest on the station's own measurement of that hour or day.
OWN = np.isin(
    np.arange(max(Source) + 1),
    (Source.OBSERVED, Source.CORRECTED, Source.DERIVED, Source.DISAGGREGATED),
)
#: The share of a day's hours that must be the station's own, for the day to inform others.
_ENOUGH_FOR_OTHERS = 0.5
_LEAST_SPREAD = 0.01  # in any channel's unit


def summarise(series: Series) -> Arrays:
    """Daily values of an hourly series.

    Parameters
    ----------
    series
        Hourly values, filled or not, with their `_source` and `_sd`, and `shortwave_clear`.

    Returns
    -------
    For each date of `series.local_days()`: the `CHANNELS` in published units, the `_sd` of those
    that are `ESTIMATED`, `<variable>_own`, the share of hours that are the station's own, and
    `shortwave_clear`.
    """
    # Loggers leave twilight blank, which would cost an unfilled series its days of sunlight.
    flux = series["shortwave_down"]
    flux = np.where(np.isnan(flux) & (series["shortwave_clear"] <= DIM), np.float32(0), flux)
    days = ByDay(with_reported_extremes(series.with_values({"shortwave_down": flux})))
    clear = days["shortwave_clear"]
    summary = {"shortwave_clear": clear.mean(axis=1)}
    for name in ESTIMATED:
        summary[name], summary[f"{name}_sd"] = days.reduced(name)
    for name in (*MEANS, "wind_gust", "precipitation", "wind_direction"):
        counted = clear > DIM if name == "shortwave_down" else np.ones(clear.shape, bool)
        summary[f"{name}_own"] = share_of_hours(OWN.take(days[f"{name}_source"]), counted)
    angle, length = np.radians(days["wind_direction"]), np.sqrt(np.fmax(days["wind_speed"], 0))
    summary["easterly"] = (length * np.sin(angle)).mean(axis=1)
    summary["northerly"] = (length * np.cos(angle)).mean(axis=1)
    return {name: values.astype(np.float32) for name, values in summary.items()}


def own_share(days: Series, name: str) -> np.ndarray:
    """The share of each day's hours in which the station itself measured a channel."""
    variable = base_of(name) if name in ESTIMATED else "wind_direction"
    return np.fmax(days[f"{variable}_own"], 0)


def to_channel(days: Series, name: str) -> np.ndarray:
    """A channel's values in the unit that is fitted: sunlight over the clear sky's, rain's root."""
    if name == "shortwave_down":
        return days[name] / np.maximum(days["shortwave_clear"], DIM)
    return np.sqrt(np.maximum(days[name], 0)) if name == "precipitation" else days[name]


def prepare_days(days: Series) -> Prepared:
    """The climatology and anomalies of the days that a station mostly measured itself."""
    values = np.array([to_channel(days, name) for name in CHANNELS])
    values[np.array([own_share(days, name) for name in CHANNELS]) < _ENOUGH_FOR_OTHERS] = np.nan
    return standardise(days, values, [_LEAST_SPREAD] * len(CHANNELS))
