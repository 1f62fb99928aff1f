"""Rain for missing hours, with the station's own totals, frequency and intensities.

The estimate of least squared error is a drizzle at every hour, which ruins any water balance. So
the expected number of wet hours, and the expected depth, go to the likeliest hours only.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from radcore.flags import Source
from radcore.gapfill.channels import Estimate, sources
from radcore.gapfill.seed import seeded
from radcore.series import Series
from radcore.stats.lags import shifted

#: Quantiles of the index that bound its classes. They crowd at the wet end, where the depth is.
_CLASSES = np.array([0, 0.4, 0.6, 0.72, 0.8, 0.86, 0.9, 0.93, 0.955, 0.975, 0.99])
_WET_HOURS_PER_GROUP = 24  # rain moves between missing hours only within a group
_SPELL = 2.0  # hours, the standard deviation of the kernel that makes made-up rain fall in spells
_DRY_AIR, _MOIST_AIR = 50.0, 95.0  # % of humidity between which rain becomes plausible
LEAST_SD = 0.01  # mm
_BORROWED_SD = 3.0  # mm of error in a dry gauge's zero, for each unit of the regional index
#: A day with R mm has about 2.2 R^0.37 wet hours, and the k-th wettest gets a share in proportion
#: to k^-1.3. This matches INMET's hourly gauges in the South and North, 2023.
_WET_HOURS, _WET_HOURS_EXPONENT, _SHARE_EXPONENT = 2.2, 0.37, -1.3
_PRIOR_DAYS = 10  # of 1 mm, that this rule counts for beside a gauge's own days


@dataclass(frozen=True)
class Predictors:
    """What predicts rain at each hour."""

    index: np.ndarray  #: a guess of the rain's cube root
    regional: np.ndarray  #: where the guess comes from neighbours rather than from the calendar
    humidity: np.ndarray  #: %, NaN where unknown


def plausibility(series: Series, predictors: Predictors) -> np.ndarray:
    """A score that ranks hours for rain. Where no neighbour tells, seeded spells decide."""
    noise = seeded(series).standard_normal(len(predictors.index), np.float32)
    spells = np.exp(4 * gaussian_filter1d(noise, _SPELL))
    moist = np.clip((predictors.humidity - _DRY_AIR) / (_MOIST_AIR - _DRY_AIR), 0.05, 1)
    chance = np.where(
        predictors.regional, predictors.index + 1e-4 * spells, (predictors.index + 1e-3) * spells
    )
    return chance * np.where(np.isnan(moist), np.float32(0.7), moist)


def fill_rain(series: Series, rain: np.ndarray, predictors: Predictors) -> Estimate:
    """Estimate a gauge's missing hours.

    Parameters
    ----------
    series
        The station's series, whose code and first hour seed the random spells.
    rain
        Hourly depths in mm, NaN where missing.
    predictors
        On the same hours.

    Returns
    -------
    Depths in mm where `rain` is NaN, and the root of their expected squared error.
    """
    seen, index = ~np.isnan(rain), predictors.index
    if seen.all() or not seen.any():
        return Estimate.missing(len(rain))
    lost, observed = np.flatnonzero(~seen), rain[seen]
    usual = np.array([moment.mean() for moment in _moments(observed)])[:, None]
    expected = np.where(
        predictors.regional[lost],
        _expectations(index[lost], index[seen], observed),
        usual * (index[lost] + 1e-4) / (index[seen].mean() + 1e-4),
    )
    flanked = shifted(seen, 1, fill=0) & shifted(seen, -1, fill=0)
    if (known := flanked & seen).any():
        root, single = np.cbrt(rain), flanked[lost]
        closer = index + shifted(root, 1, fill=0) + shifted(root, -1, fill=0)
        expected[:, single] = _expectations(closer[lost[single]], closer[known], rain[known])
    chance, depth, square = np.minimum(expected[0], 1), expected[1], expected[2]
    rank = 0.01 * index
    rank[lost] += chance
    score = plausibility(
        series, Predictors(rank, predictors.regional | flanked, predictors.humidity)
    )[lost]

    value, sd = np.zeros((2, len(rain)), np.float32)
    intensities = np.sort(observed[observed > 0])
    # Scores from different evidence do not compare: one kind of gap would take all the downpours.
    evidence = np.where(flanked, 2, predictors.regional)[lost]
    for kind in evidence == np.arange(3)[:, None]:
        value[lost[kind]] = _concentrate(chance[kind], depth[kind], score[kind], intensities)
    sd[lost] = np.sqrt(np.maximum(square - depth**2, 0) + (value[lost] - depth) ** 2)
    source = sources(predictors.regional, flanked)
    return Estimate(value, np.maximum(sd, LEAST_SD), source)


def borrow_rain(series: Series, gauge: np.ndarray, predictors: Predictors) -> Estimate:
    """Another `gauge`'s rain for a station that has next to none of its own."""
    rain = np.where(np.isnan(gauge), series["precipitation"], gauge)
    sd = np.hypot(gauge, _BORROWED_SD * predictors.index) + LEAST_SD
    copied = Estimate(gauge, sd, np.full(len(gauge), Source.NEIGHBOURS, np.int8))
    return fill_rain(series, rain, predictors).replaced(~np.isnan(gauge), copied)


def _moments(rain: np.ndarray) -> tuple[np.ndarray, ...]:
    return rain > 0, rain, rain**2


def _expectations(index: np.ndarray, known_index: np.ndarray, rain: np.ndarray) -> np.ndarray:
    """For each `index`, the moments of the observed `rain` whose index is of the same class."""
    ordered = np.sort(known_index)
    bounds = np.unique(ordered[(_CLASSES * len(rain)).astype(int)])
    counts = np.diff(ordered.searchsorted(bounds), append=len(rain))
    wet = rain > 0
    classes = np.searchsorted(bounds[1:], known_index[wet], "right")
    means = np.array([np.bincount(classes, m, len(counts)) / counts for m in _moments(rain[wet])])
    return means[:, np.searchsorted(bounds[1:], index, "right")]


def _concentrate(
    chance: np.ndarray, depth: np.ndarray, score: np.ndarray, intensities: np.ndarray
) -> np.ndarray:
    """Give the expected depth to the best-scored hours, shaped like the sorted `intensities`."""
    value = np.zeros(len(chance))
    wet_so_far = np.cumsum(chance)
    if not len(chance) or not len(intensities):
        return value
    groups = max(round(wet_so_far[-1] / _WET_HOURS_PER_GROUP), 1)
    cuts = np.searchsorted(wet_so_far, wet_so_far[-1] * np.arange(1, groups) / groups)
    for hours in np.split(np.arange(len(chance)), cuts):
        if count := round(chance[hours].sum()):
            wet = hours[np.argsort(score[hours], kind="stable")[-count:]]
            shape = intensities[((np.arange(count) + 0.5) / count * len(intensities)).astype(int)]
            value[wet] = np.minimum(shape * depth[hours].sum() / shape.sum(), intensities[-1])
    return value


def rain_duration(rain: np.ndarray) -> float:
    """Wet hours in a day with 1 mm, from hourly rain: more under fronts than under showers."""
    days = rain[: len(rain) // 24 * 24].reshape(-1, 24)
    days = days[days.sum(1) > 0]
    wet, depths = np.count_nonzero(days), np.sum(days.sum(1) ** _WET_HOURS_EXPONENT)
    return float((wet + _PRIOR_DAYS * _WET_HOURS) / (depths + _PRIOR_DAYS))


def spread_total(total: float, score: np.ndarray, duration: float) -> np.ndarray:
    """Share a total among the best-scored hours, in hundredths of a millimetre that add up."""
    days = max(len(score) / 24, 1)
    usual = duration * days * (total / days) ** _WET_HOURS_EXPONENT
    count = min(max(round(min(usual, total / 0.2)), 1), len(score))
    shares = np.arange(1.0, count + 1) ** (_SHARE_EXPONENT / days**0.25)
    hundredths = np.rint(100 * total * shares.cumsum() / shares.sum())
    hundredths[1:] = hundredths[1:] - hundredths[:-1]
    value = np.zeros(len(score))
    value[np.argsort(-score, kind="stable")[:count]] = hundredths / 100
    return value
