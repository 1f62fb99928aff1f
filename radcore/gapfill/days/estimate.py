"""Daily estimates for a station's lost days, and their score on days withheld from the fit."""

from collections.abc import Iterable, Mapping

import numpy as np

from radcore.gapfill.channels import DIM
from radcore.gapfill.climate import clock
from radcore.gapfill.days.rain import mapped_rain, regional_rain
from radcore.gapfill.days.regression import (
    MIN_DAYS,
    DailyGuess,
    daily_panels,
    guess_days,
    moving_mean,
)
from radcore.gapfill.days.summary import CHANNELS, ESTIMATED, own_share, to_channel
from radcore.gapfill.neighbourhood import Prepared
from radcore.gapfill.panel import Panel
from radcore.series import Arrays, Series
from radcore.stats.result import SkillRow
from radcore.stats.scores import skill_row

#: Shares of a day's hours that are the station's own: under the first the day is lost, and from
#: the second on it is learnt from. Between them the hours around the gaps know best.
_LOST, _SOUND = 0.25, 0.5
_FEWEST_LOST = 7  # days that are worth a fit; in shorter gaps the hourly fill is as good
#: The hourly fill errs differently, so its departures from the daily regression count this much.
_HOURLY_WEIGHT = dict.fromkeys(ESTIMATED, 0.5) | {"wind_gust": 0.35, "precipitation": 0.0}
_LEVEL_DAYS = 61  # departures that last so long are the hourly fit's level, and count for nothing
_INFORMATIVE = 0.1  # share of the variance that neighbours must explain, to count as a source
#: A regression's upper tail is too thin. Between the two quantiles, its estimates are moved ever
#: further towards the station's own distribution, at last by the third number as a share. Set so
#: that withheld years keep their hot days and highest gusts.
_TAILS = {
    "air_temperature_max": (0.6, 0.9, 0.5),
    "wind_gust": (0.96, 0.995, 1.15),
}
#: Without a fit, most of an hour's error is the site's difference from its neighbours, which does
#: not average out. A day's error is then so many times what the hours' correlation suggests.
_UNFITTED = {
    "air_temperature": 1.4,
    "relative_humidity": 1.4,
    "air_pressure": 1.4,
    "wind_speed": 1.7,
}
#: Lengths in days of the gap that is withheld for scoring: the first that leaves enough to fit.
_SCORED_GAPS = (365, 90)


def estimate_days(
    days: Series,
    neighbours: Iterable[Prepared],
    *,
    score: bool = False,
    needed: slice = slice(None),
) -> tuple[Arrays, list[SkillRow]]:
    """Estimate the days that a station lost, from its whole record and its neighbours'.

    Parameters
    ----------
    days
        The station's `summarise`d hourly fill, on an axis of dates.
    neighbours
        `prepare_days` of the stations around it on the same dates, nearest first. They are not
        asked for if there is nothing to estimate.
    score
        Whether to fit once more without a long gap, and compare.
    needed
        The only days that are of use. What is lost on none of them is not estimated.

    Returns
    -------
    arrays
        For the names of `ESTIMATED`: the estimate and its `_sd` in published units, NaN but on
        lost days, and `_regional`, which is 1 where neighbours inform it. One that could not be
        fitted has only its `_sd`.
    skill
        Rows for skill.csv.
    """
    values = {
        name: np.where(own_share(days, name) >= _SOUND, to_channel(days, name), np.float32("nan"))
        for name in CHANNELS
    }
    lost = {name: (own_share(days, name) < _LOST) & ~np.isnan(days[name]) for name in ESTIMATED}
    wanted = [
        name
        for name in ESTIMATED
        if np.count_nonzero(lost[name]) >= _FEWEST_LOST and lost[name][needed].any()
    ]
    gap = _gap_to_score(~np.isnan(values["air_temperature"]) & score)
    if not wanted and not gap.any():
        return {}, []
    neighbours = list(neighbours)
    panels = daily_panels(neighbours, len(days.time))
    hourly = {name: np.where(lost[name], to_channel(days, name), np.nan) for name in wanted}
    arrays = _estimate(days, values, panels, hourly) if wanted else {}
    for name in wanted:
        if np.count_nonzero(~np.isnan(values[name])) < MIN_DAYS:
            arrays[f"{name}_sd"] = days[f"{name}_sd"] * _UNFITTED.get(name, 1)
    own = values["precipitation"] ** 2
    if "precipitation" in wanted and (
        rain := regional_rain(days.station, own, neighbours, lost["precipitation"])
    ):
        arrays["precipitation"], arrays["precipitation_sd"] = np.array(rain, np.float32)
        arrays["precipitation_regional"] = np.isfinite(rain[0]).astype(np.int8)
    for name in wanted:
        for key in arrays.keys() & {name, f"{name}_sd"}:
            arrays[key][~lost[name]] = np.nan
    return arrays, _skill(days, values, panels, gap) if gap.any() else []


def _estimate(
    days: Series,
    values: Arrays,
    panels: Mapping[str, Panel],
    hourly: Mapping[str, np.ndarray | None],
) -> Arrays:
    """The channels that `hourly` names, blended with the hourly fill's values where it has any."""
    arrays = {}
    for name, guess in guess_days(values, panels, clock(days.time), list(hourly)).items():
        value, sd, regional = guess.value, guess.sd, guess.explained > _INFORMATIVE
        if (other := hourly[name]) is not None and _HOURLY_WEIGHT[name]:
            value = value + _HOURLY_WEIGHT[name] * _without_level(other - value, days.time)
        if name in _TAILS:
            value, sd = _with_tail(value, guess, values[name], *_TAILS[name])
        elif name == "shortwave_down":
            clear = np.maximum(days["shortwave_clear"], DIM)
            value, sd = value * clear, sd * clear
        elif name == "precipitation":
            value, sd = mapped_rain(guess, values[name])
            # The hourly fill's random spells at least keep the totals.
            value[~regional] = sd[~regional] = np.nan
        arrays[name], arrays[f"{name}_sd"] = value.astype(np.float32), sd.astype(np.float32)
        arrays[f"{name}_regional"] = regional.astype(np.int8)
    return arrays


def _without_level(departures: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """The day-to-day part of the hourly fill's departures, which each year has its own fit for."""
    years = dates.astype("datetime64[Y]")
    day = (dates - years).astype(int)
    # A short gap keeps the level, which its edges fix; but none of it may reach New Year.
    prior = 1e-3 + 0.1 * np.minimum(np.minimum(day, 365 - day) / _LEVEL_DAYS, 1)
    result = np.zeros(len(dates), np.float32)
    for year in np.unique(years[~np.isnan(departures)]):
        inside = slice(*np.searchsorted(years, [year, year + 1]))
        level = moving_mean(departures[inside], _LEVEL_DAYS, prior[inside])
        result[inside] = np.nan_to_num(departures[inside] - level)
    return result


def _with_tail(
    value: np.ndarray,
    guess: DailyGuess,
    observed: np.ndarray,
    start: float,
    full: float,
    strength: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Quantile mapping of the upper tail. It needs neighbours to tell which days belong there."""
    seen = ~np.isnan(observed)
    fitted, true = np.sort(guess.fitted[seen]), np.sort(observed[seen])
    share = np.clip((np.linspace(0, 1, len(true)) - start) / (full - start), 0, 1)
    informed = np.clip(guess.explained / _INFORMATIVE - 1, 0, 1)
    shift = strength * informed * np.interp(value, fitted, share * (true - fitted))
    return value + shift, np.hypot(guess.sd, shift)


def _gap_to_score(seen: np.ndarray) -> np.ndarray:
    """The days to withhold: the latest of the best-observed spans that leaves as much again."""
    gap, before = np.zeros(len(seen), bool), np.append(0, np.cumsum(seen))
    for length in _SCORED_GAPS:
        if before[-1] >= 1.8 * length:
            counts = np.minimum(before[length:] - before[:-length], 0.9 * length)
            last = len(counts) - 1 - int(counts[::-1].argmax())
            gap[last : last + length] = True
            break
    return gap


def _skill(
    days: Series, values: Arrays, panels: Mapping[str, Panel], gap: np.ndarray
) -> list[SkillRow]:
    """The daily regression's scores, without the hourly fill, which has seen the withheld days."""
    training = {name: np.where(gap, np.float32("nan"), array) for name, array in values.items()}
    estimates = _estimate(days, training, panels, dict.fromkeys(ESTIMATED))
    rows = [
        skill_row(
            estimates[name][whole],
            days[name][whole],
            sd=estimates[f"{name}_sd"][whole],
            station=days.station.code,
            task="gapfill",
            variable=name,
            method="regression_kriging",
            subset=f"gap_{np.count_nonzero(gap)}d",
            averaging="1d",
            validation="withheld blocks",
        )
        for name in ESTIMATED
        if name in estimates and (whole := gap & (own_share(days, name) == 1)).any()
    ]
    return [row for row in rows if row["n"]]
