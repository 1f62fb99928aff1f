"""Readings that every station around disagrees with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radcore.flags import Check
from radcore.quality.persistence import stormy
from radcore.quality.spells import Calendar, confirmed, lasting, mean, quantile, runs
from radcore.quality.verdicts import Verdicts
from radcore.series import Series
from radcore.station import Station, distances_from


@dataclass(frozen=True)
class Tolerance:
    """Which stations can testify, and the least departure from them that is a fault."""

    distance: float  # km
    height: float  # m
    hourly: float
    daily: float


TOLERANCES = {
    "air_temperature": Tolerance(distance=300, height=800, hourly=10, daily=2.5),
    "relative_humidity": Tolerance(distance=200, height=400, hourly=50, daily=22),
    "air_pressure": Tolerance(distance=400, height=1000, hourly=6, daily=2.5),
}
WITNESSES = 3  # the fewest neighbours that can outvote a station
_HOURLY_SPREADS, _DAILY_SPREADS = 5.0, 3.0  # a fault also exceeds this many of the pair's own sd
_SD_PER_MEDIAN_DEVIATION = 1.4826
_SHARED_DAYS = 14  # that a pair needs, to know its usual difference
_BIAS_DAYS = 3
_STILL_BIASED = 0.5  # of the tolerance: a bias, once found, lasts until it falls below this

_RAIN_DISTANCE = 150.0  # km
_DRY_HOURS = 20 * 24
_MISSED_RAIN, _MISSED_HOURS = 100.0, 40  # mm and wet hours, at three quarters of the neighbours


def within(station: Station, others: Sequence[Series], distance: float) -> list[Series]:
    """The series of the stations no more than `distance` km away."""
    near = distances_from(station, [other.station for other in others]) <= distance
    return [other for other, is_near in zip(others, near, strict=True) if is_near]


def check_neighbours(verdicts: Verdicts, others: Sequence[Series], calendar: Calendar) -> None:
    """Reject hours, and spells of days, that depart the same way from every comparable station."""
    station = verdicts.series.station
    for name, tolerance in TOLERANCES.items():
        witnesses = [
            calendar.by_day(other[name])
            for other in within(station, others, tolerance.distance)
            if name in other
            and not abs(other.station.elevation - station.elevation) > tolerance.height
        ]
        if name not in verdicts or len(witnesses) < WITNESSES:
            continue
        departures = calendar.by_day(verdicts[name]) - np.stack(witnesses)
        departures -= quantile(departures.swapaxes(1, 2).copy(), 0.5, _SHARED_DAYS)[:, None, :]

        hourly = departures.reshape(len(witnesses), -1)[:, calendar.hours]
        excess = _agreed_excess(hourly, tolerance.hourly, _HOURLY_SPREADS)
        if name != "air_pressure":  # one storm can cool and moisten one station alone
            excess[stormy(verdicts) & ((excess < 0) == (name == "air_temperature"))] = 0
        verdicts.flag(name, np.abs(excess) > 1, Check.NEIGHBOURS)

        excess = _agreed_excess(mean(departures, least=8), tolerance.daily, _DAILY_SPREADS)
        for side in (excess, -excess):
            proof = lasting(side > 1, np.isfinite(side), _BIAS_DAYS)
            biased = confirmed(side > _STILL_BIASED, proof)
            verdicts.flag(name, calendar.by_hour(biased), Check.NEIGHBOURS | Check.BIAS)


def _agreed_excess(departures: np.ndarray, floor: float, spreads: float) -> np.ndarray:
    """The departure from the most lenient witness (a row each), in units of its tolerance.

    It is 0 where the witnesses lie on both sides, and NaN where they are too few.
    """
    spread = _SD_PER_MEDIAN_DEVIATION * quantile(np.abs(departures), 0.5, _SHARED_DAYS)
    excess = departures / np.maximum(floor, spreads * spread)[:, None]
    agreed = np.maximum(np.fmin.reduce(excess), 0) + np.minimum(np.fmax.reduce(excess), 0)
    return np.where(np.isfinite(excess).sum(axis=0) >= WITNESSES, agreed, np.nan)


def check_rain_gauge(verdicts: Verdicts, others: Sequence[Series]) -> None:
    """Reject weeks without a drop while it rains hard and often all around: a blocked gauge."""
    near = within(verdicts.series.station, others, _RAIN_DISTANCE)
    rain = verdicts["precipitation"]
    hours = np.flatnonzero(np.isfinite(rain))
    if len(near) < WITNESSES:
        return
    starts, lengths = runs(rain[hours] == 0)
    long = (lengths >= _DRY_HOURS) & (rain[hours[starts]] == 0)
    blocked = np.zeros(len(rain), bool)
    for start, length in zip(starts[long], lengths[long], strict=True):
        spell = hours[start : start + length]
        around = np.stack([other["precipitation"][spell] for other in near])
        total, wet = (
            quantile(length * mean(x, least=length // 2), 0.25, WITNESSES)
            for x in (around, np.sign(around))
        )
        blocked[spell] = total > _MISSED_RAIN and wet > _MISSED_HOURS
    verdicts.flag("precipitation", blocked, Check.NEIGHBOURS)
