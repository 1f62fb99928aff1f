"""A station's diurnal cycle of temperature: fitted to its hourly readings, scored, or borrowed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from radcore.disaggregation import learned as ridge
from radcore.disaggregation import mhdt
from radcore.disaggregation.days import CONVENTIONS, Days, Windows, honour
from radcore.physics import diurnal
from radcore.series import Arrays, Series
from radcore.settings.choices import Method
from radcore.settings.disaggregation import DisaggregationSettings
from radcore.station import Station, distances_from
from radcore.stats.lags import shifted
from radcore.stats.result import Calibration, Parameter, SkillRow
from radcore.stats.scores import skill_row

COEFFICIENTS = "diurnal_coefficients"
_BY_SEASON: dict[str, Sequence[int] | Sequence[str]] = {
    "season": ("DJF", "MAM", "JJA", "SON"),
    "local_hour": range(1, 25),
}
PARAMETERS = mhdt.PARAMETERS | {
    COEFFICIENTS: Parameter(
        "coefficients of the learned disaggregation",
        "1",
        {
            "day_convention": tuple(CONVENTIONS),
            "diurnal_output": ridge.OUTPUTS,
            "diurnal_term": ridge.TERMS,
            "local_hour": range(1, 25),
        },
    ),
    "hour_of_minimum_share": Parameter("share of days coldest at this hour", "1", _BY_SEASON),
    "hour_of_maximum_share": Parameter("share of days warmest at this hour", "1", _BY_SEASON),
    "late_minimum_ratio": Parameter("days coldest in their last hour over days coldest at dawn"),
}

_BLOCK = 7  # days: alternate blocks are fitted and scored, so that every month is in both halves
_DONORS = 4
_NEAR, _REACH = 30.0, 1000.0  # km: donors nearer than one weigh alike; beyond the other, nothing
_NETWORK_DISTANCE = 200.0  # km at which a donor weighs as much as the network's own coefficients


def draw(days: Days, method: Method, parameters: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """A method's temperature and its standard deviation as (day, hour). Parameters may be absent.

    The learned curve stands for the expected temperature, so another curve's error is the learned
    one's plus the distance between the two.
    """
    coefficients = parameters.get(COEFFICIENTS)
    if coefficients is None or np.isnan(coefficients).any():
        coefficients = ridge.network_coefficients()
    learned, sd = ridge.predict(days, coefficients)
    match method:
        case "learned":
            return learned, sd
        case "mhdt":
            curve = mhdt.predict(days, parameters)
        case "tm":
            curve = diurnal.tm(days.minimum, days.maximum, days.sunrise, days.sunset)
        case "parton-logan":
            curve = diurnal.parton_logan(days.minimum, days.maximum, days.sunrise, days.sunset)
        case "wave":
            curve = diurnal.wave(days.minimum, days.maximum, days.sunrise)
    return curve, np.sqrt(sd**2 + (curve - learned) ** 2)


def observed_days(series: Series, convention: str) -> tuple[Days, np.ndarray]:
    """The extremes that the station would report by this convention, and its hours (day, hour).

    A "morning" station has minimum and maximum thermometers, which see between the hourly
    readings. The logger's extremes within each hour stand in for those.
    """
    dates, hours = series.local_days()
    readings = series["air_temperature"][hours].astype(float)
    lowest = highest = readings
    if convention == "morning":
        gaps = 0 * readings
        lowest = np.fmin(readings, series["air_temperature_min"][hours]) + gaps
        highest = np.fmax(readings, series["air_temperature_max"][hours]) + gaps

    def windows(values: np.ndarray, end: int) -> np.ndarray:
        return shifted(values, 24 - end).reshape(-1, 24)

    low_end, high_end = CONVENTIONS[convention]
    days = replace(
        Days.at(dates, series.station.latitude, series.station.longitude),
        minimum=windows(lowest, low_end).min(axis=1),
        maximum=windows(highest, high_end).max(axis=1),
        convention=convention,
    )
    return days, readings.reshape(-1, 24)


def calibrate(series: Series, settings: DisaggregationSettings) -> Calibration:
    """Fit every method to an accepted series, and score each on days that its fit did not see."""
    days, hourly = observed_days(series, "midnight")
    if np.isfinite(days.minimum).sum() < settings.min_days:
        return Calibration()
    reports = [(days, hourly), *(observed_days(series, name) for name in list(CONVENTIONS)[1:])]
    coefficients = [
        ridge.fit(*ridge.examples(*report), prior)
        for report, prior in zip(reports, ridge.network_coefficients(), strict=True)
    ]
    parameters = mhdt.fit(days, hourly) | _hours_of_extremes(days, hourly)
    parameters[COEFFICIENTS] = np.stack(coefficients)
    return Calibration(
        {name: np.asarray(values, np.float32) for name, values in parameters.items()},
        _skill(series.station, days, hourly, settings),
    )


def _hours_of_extremes(days: Days, hourly: np.ndarray) -> Arrays:
    """The statistics of section 4.1 of Kannenberg (2016)."""
    complete = np.isfinite(days.minimum)
    season = (days.month[complete] + 1) % 12 // 3
    coldest, warmest = (
        np.bincount(24 * season + hour, minlength=4 * 24).reshape(4, 24)
        for hour in (hourly[complete].argmin(axis=1), hourly[complete].argmax(axis=1))
    )
    count = coldest.sum(axis=1, keepdims=True)
    divisor = np.where(count > 0, count, np.nan)
    by_hour = coldest.sum(axis=0)
    at_dawn = by_hour[3:8].max()  # the commonest hour from 4 to 8 h
    return {
        "hour_of_minimum_share": coldest / divisor,
        "hour_of_maximum_share": warmest / divisor,
        "late_minimum_ratio": np.array(by_hour[-1] / at_dawn if at_dawn else np.nan),
    }


def _skill(
    station: Station, days: Days, hourly: np.ndarray, settings: DisaggregationSettings
) -> list[SkillRow]:
    odd = (days.dates.astype(np.int64) // _BLOCK % 2 == 1)[:, None]
    fits = []
    for seen in (np.where(odd, np.nan, hourly), np.where(odd, hourly, np.nan)):
        coefficients = ridge.network_coefficients().copy()
        coefficients[0] = ridge.fit(*ridge.examples(days, seen), coefficients[0])
        fits.append(mhdt.fit(days, seen) | {COEFFICIENTS: coefficients})

    minimum, maximum = Windows.daily(days.minimum, 24), Windows.daily(days.maximum, 24)
    rows = []
    for method in get_args(Method):
        fitted = method in ("learned", "mhdt")
        if fitted:
            curve, sd = np.where(odd, draw(days, method, fits[0]), draw(days, method, fits[1]))
        else:
            curve, sd = draw(days, method, {})
        reach = settings.reach_extremes and method == "learned"
        row = skill_row(
            honour(curve.ravel(), minimum, maximum, None, reach),
            hourly.ravel(),
            station=station.code,
            task="disaggregation",
            variable="air_temperature",
            method=method,
            validation="alternate weeks" if fitted else "not fitted",
            sd=sd.ravel(),
        )
        rows.append(row)
    return rows


def borrow(station: Station, donors: Sequence[tuple[Station, Arrays]]) -> Arrays:
    """Parameters for a station without its own: its nearest donors', by inverse squared distance.

    The learned coefficients fade into the network's as the donors get farther away.
    """
    donors = [
        (other, fitted)
        for other, fitted in donors
        if COEFFICIENTS in fitted and np.isfinite(fitted[COEFFICIENTS]).all()
    ][:_DONORS]
    distance = distances_from(station, [other for other, _ in donors])
    if not (distance < _REACH).any():
        return {}
    weights = np.where(distance < _REACH, (_NEAR + distance) ** -2.0, 0)
    coefficients = [fitted[COEFFICIENTS] for _, fitted in donors] + [ridge.network_coefficients()]
    shares = np.append(weights, (_NEAR + _NETWORK_DISTANCE) ** -2.0)
    borrowed = {COEFFICIENTS: np.average(coefficients, axis=0, weights=shares)}

    later = np.array([_noon(station) - _noon(other) for other, _ in donors])
    for name in mhdt.PARAMETERS:
        values = np.array([fitted[name] for _, fitted in donors], float)
        if name in mhdt.CLOCK_PARAMETERS:
            values += later[:, None]
        total = weights @ np.isfinite(values)
        borrowed[name] = weights @ np.nan_to_num(values) / np.where(total > 0, total, np.nan)
    return {name: values.astype(np.float32) for name, values in borrowed.items()}


def _noon(station: Station) -> float:
    """Hours by which mean solar noon follows 12 h of local standard time."""
    return station.utc_offset - station.longitude / 15
