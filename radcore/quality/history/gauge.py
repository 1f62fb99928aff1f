"""Rain gauges that are blocked, catch too little, or let their water through drop by drop."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import xlogy

from radcore.quality.history.periods import Finding
from radcore.quality.history.reference import first_known, nearby, stacked
from radcore.quality.history.summary import Summary
from radcore.quality.spells import hysteresis
from radcore.series import Arrays
from radcore.settings.quality import HistorySettings
from radcore.station import distances_from

_NAME = "precipitation"
_RADIUS, _NEAR = 400.0, 50.0  # km; within the second, all neighbours weigh about the same
_BUDDIES, _LEAST_BUDDIES = 8, 2
_WET_DAY = 1.0  # mm at the neighbours: on drier days a gauge proves nothing
_SEASON = 45  # days over which the neighbours' rain in a wet hour is averaged
_BY_WET_HOURS = 0.7  # the weight of the station's own wet hours in the rain expected of it
_MOST_EDGES = 50  # in a year's rain, that are tried for a period's ends
_EDGE_COST = 7.0  # of z², for each end of a period that is chosen to fit
_EDGE_DOUBT = 2.0  # of z²: a period extends as far as fits this nearly as well
_FORTNIGHT = 15  # days
_DRIBBLE_SHARE, _DRIBBLE_RATE = 0.25, 0.45  # of the hours are wet, with so many mm in each


class _Scatter(NamedTuple):
    """How a sound gauge's total varies about what is expected of it."""

    dispersion: float  #: mm: the variance of a total over its mean
    lasting: float  #: sd of the logarithm of the lasting ratio
    significance: float  #: standard errors that make a fault


# Chosen on INMET's gauges. Totals differ between coast, summit and rain shadow; the rain that
# falls in a wet hour differs much less.
_OF_TOTAL, _OF_INTENSITY = _Scatter(45, 0.2, 3.0), _Scatter(16, 0.07, 2.0)
_OF_NEXT_TO_NONE = _Scatter(20, 0.2, 3.0)  # showers miss a gauge often, but never all of them
_CLOGGED, _BLOCKED = 0.35, 0.06  # of the usual catch
_SHORT = 0.8  # of the neighbours' total


def _around(own: Summary, others: Sequence[Summary]) -> Arrays:
    """Daily rain and wet hours at the station and around it, over the hours that both have."""
    others = nearby(own, others, _RADIUS)
    km = distances_from(own.station, [other.station for other in others]).astype(np.float32)
    rain = stacked(others, "rain", own)
    used = np.isfinite(first_known(rain, _BUDDIES))
    weight = used / (km + _NEAR)[:, None, None] ** 1.5
    shared = (used.sum(axis=0) >= _LEAST_BUDDIES) & np.isfinite(own["rain"])
    weight *= shared / np.where(shared, weight.sum(axis=0), 1)
    result = {"hours": 3.0 * shared.sum(axis=1)}
    for name, theirs in ("rain", rain), ("wet_hours", stacked(others, "wet_hours", own)):
        result[name] = np.where(shared, own[name], 0).sum(axis=1)
        result[f"their_{name}"] = (np.where(used, theirs, 0) * weight).sum(axis=0).sum(axis=1)
    return result


def _running(values: np.ndarray, days: int) -> np.ndarray:
    return uniform_filter1d(values.astype(float), days, mode="constant").clip(0) + 1e-6


def _expected(daily: Arrays) -> np.ndarray:
    """The rain that the gauge's own wet hours and the neighbours' totals together imply, mm."""
    theirs, weight = daily["their_rain"], _BY_WET_HOURS
    intensity = _running(theirs, _SEASON) / _running(daily["their_wet_hours"], _SEASON)
    ours = daily["wet_hours"] * intensity
    # Over a fortnight their mean is geometric, so that tips of dew in dry weeks imply no rain.
    ratio = (_running(theirs, _FORTNIGHT) / _running(ours, _FORTNIGHT)).clip(0.05, 20)
    geometric = ratio ** (1 - weight) / (weight + (1 - weight) * ratio)
    return (weight * ours + (1 - weight) * theirs) * geometric


def _deficits(
    rain: np.ndarray, expected: np.ndarray, scatter: _Scatter, share: float
) -> Iterator[slice]:
    """The periods that catch under `share` of the usual, by a quasi-Poisson likelihood ratio.

    The usual is the rest of the record, together with a prior that it is as expected.
    """
    prior = scatter.dispersion / scatter.lasting**2
    most = _MOST_EDGES * min(1 + len(rain) / 365, 10)
    rain, expected = rain.astype(float), expected.astype(float)
    while expected.sum() > scatter.dispersion:
        caught, due = np.append(0, rain.cumsum()), np.append(0, expected.cumsum())
        steps = np.arange(0, due[-1], max(scatter.dispersion, due[-1] / most))
        edges = np.unique(np.append(np.searchsorted(due, steps), len(rain)))
        gathered, owing = caught[edges], due[edges]
        inside, owed = gathered - gathered[:, None], owing - owing[:, None] + 1e-6
        outside, rest = caught[-1] + prior - inside, due[-1] + prior - owed
        short = np.nonzero((edges > edges[:, None]) & (inside * rest <= share * outside * owed))
        if not len(short[0]):
            return
        start, stop = edges[short[0]], edges[short[1]]
        inside, owed, outside, rest = (x[short] for x in (inside, owed, outside, rest))
        overall = (caught[-1] + prior) / (due[-1] + prior)
        gain = xlogy(inside, inside / owed / overall) + outside * np.log(outside / rest / overall)
        z2 = 2 * gain / scatter.dispersion - _EDGE_COST * (1.0 * (start > 0) + (stop < len(rain)))
        best = z2.argmax()
        if z2[best] < scatter.significance**2:
            return
        near = z2 >= z2[best] - _EDGE_DOUBT
        days = slice(
            start[near & (stop == stop[best])].min(), stop[near & (start == start[best])].max()
        )
        yield days
        rain[days] = expected[days] = 0


def gauge(own: Summary, others: Sequence[Summary], settings: HistorySettings) -> Iterator[Finding]:
    """Periods with too little rain for the neighbours' totals, or for the gauge's own wet hours."""
    daily = _around(own, others)
    rain, theirs, wet = daily["rain"], daily["their_rain"], daily["wet_hours"]

    def totals(days: slice) -> str:
        return f"{rain[days].sum():.0f} mm beside {theirs[days].sum():.0f} mm at the neighbours"

    faulty = np.zeros(own.days, bool)
    for scatter, share in (_OF_TOTAL, _CLOGGED), (_OF_NEXT_TO_NONE, _BLOCKED):
        for days in _deficits(rain, theirs, scatter, share):
            faulty[days] = True
    for days in _deficits(rain, _expected(daily), _OF_INTENSITY, settings.rain):
        # Drizzle on a summit is light too, but it adds to the total.
        faulty[days] |= rain[days].sum() < _SHORT * theirs[days].sum()
    yield Finding(_NAME, "undercatch", faulty, theirs >= _WET_DAY, totals)

    hours = np.maximum(_running(daily["hours"], _FORTNIGHT), 12)  # half the days must be there
    wet_hours = _running(wet, _FORTNIGHT)
    dribbles = (
        (wet_hours > _DRIBBLE_SHARE * hours)
        & (_running(daily["rain"], _FORTNIGHT) < _DRIBBLE_RATE * wet_hours)
        & (wet_hours > 2 * _running(daily["their_wet_hours"], _FORTNIGHT))
    )
    drips = (wet > 0) & (rain < 2 * _DRIBBLE_RATE * wet)
    yield Finding(
        _NAME,
        "dribble",
        hysteresis(dribbles | drips, dribbles, _FORTNIGHT // 3),
        (theirs >= _WET_DAY) | (wet > 0),
        lambda days: f"{wet[days].sum():.0f} wet hours gave {totals(days)}",
    )
