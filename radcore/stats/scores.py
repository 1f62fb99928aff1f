"""The scores of an estimate against observations, for every row of skill.csv."""

from collections.abc import Sequence
from math import isfinite, isnan, nan, sqrt

import numba
import numpy as np
from scipy.special import stdtr

from radcore.stats.result import SkillRow

LABELS = ("station", "task", "variable", "method", "subset", "averaging", "validation")

#: What each score is, with e the estimate and o the observation.
SCORES = {
    "n": "pairs in which both values exist",
    "bias": "mean of e − o",
    "mae": "mean of |e − o|",
    "rmse": "root of the mean of (e − o)²",
    "mre": "mean of |e − o| / |o| in %, where o is not zero",
    "r": "Pearson's correlation",
    "r2": "square of r",
    "d": "Willmott's (1981) index of agreement",
    "c": "Camargo and Sentelhas's (1997) confidence index, r·d",
    "c_class": "class of c",
    "see": "standard error of estimate, the root of Σ(e − o)² / (n − 1)",
    "slope": "slope of the regression of e on o",
    "slope_p": "p-value of the t test that the slope is 1",
    "intercept": "intercept of that regression",
    "intercept_p": "p-value of the t test that the intercept is 0",
    "sd_estimate": "standard deviation of e",
    "sd_observed": "standard deviation of o",
    "within_sd": "share of errors within the stated standard deviation; 0.68 is ideal",
    "relative_bias": "bias over the mean of o, in % (Kannenberg 2016, equation 2.21)",
}

#: The columns of skill.csv, in order.
COLUMNS = (*LABELS, *SCORES)

#: The averaging periods of Zanetti and others, in days.
PERIODS = (1, 3, 7, 15, 30)

#: The upper limit of each class of c, rounded to two decimals (Camargo and Sentelhas 1997).
_CONFIDENCE_CLASSES = (
    (0.40, "very poor"),
    (0.50, "poor"),
    (0.60, "tolerable"),
    (0.65, "fair"),
    (0.75, "good"),
    (0.85, "very good"),
    (1.00, "excellent"),
)
_UNDEFINED: SkillRow = {**dict.fromkeys(SCORES, nan), "c_class": ""}
COMPLETENESS = 0.8  # share of a block that must exist


def confidence_class(c: float) -> str:
    """The class of Camargo and Sentelhas's index, or an empty string if it is undefined."""
    c = round(c, 2)
    return next((name for limit, name in _CONFIDENCE_CLASSES if c <= limit), "")


def score(estimate: np.ndarray, observed: np.ndarray, sd: np.ndarray | None = None) -> SkillRow:
    """Every score of `SCORES` over the pairs where both values exist. Undefined ones are NaN.

    The t tests take the pairs as independent, so they are too strict on hourly series.
    """
    given = estimate, observed, observed if sd is None else sd
    e, o, limit = (np.array(values, np.float64).ravel() for values in given)
    n, mean_e, mean_o = _means(e, o)
    scores: SkillRow = {**_UNDEFINED, "n": n}
    if n == 0:
        return scores

    sizes, squares, shares, nonzero, within = _errors(e, o, limit)
    see, soo, seo, potential = _spreads(e, o, mean_e, mean_o)
    r = min(_ratio(seo, sqrt(see * soo)), 1.0)  # NaN stays, as the first of the two
    d = 1 - _ratio(squares, potential)
    scores.update(
        bias=mean_e - mean_o,
        relative_bias=100 * _ratio(mean_e - mean_o, abs(mean_o)),
        mae=sizes / n,
        rmse=sqrt(squares / n),
        mre=100 * _ratio(shares, nonzero),
        r=r,
        r2=r * r,
        d=d,
        c=r * d,
        c_class=confidence_class(r * d),
        see=sqrt(_ratio(squares, n - 1)),
        sd_estimate=sqrt(see / n),
        sd_observed=sqrt(soo / n),
    )
    if n > 2 and soo > 0:
        slope = seo / soo
        intercept = mean_e - slope * mean_o
        variance = max(see - slope * seo, 0) / (n - 2)
        scores.update(
            slope=slope,
            slope_p=_t_test(slope - 1, variance / soo, n - 2),
            intercept=intercept,
            intercept_p=_t_test(intercept, variance * (1 / n + mean_o**2 / soo), n - 2),
        )
    if sd is not None:
        scores["within_sd"] = within / n
    return scores


# A network has 60,000 rows of a few hundred pairs, on which NumPy's calls cost more than the sums.
@numba.njit(cache=True)
def _means(e: np.ndarray, o: np.ndarray) -> tuple[int, float, float]:
    n, sum_e, sum_o = 0, 0.0, 0.0
    for i in range(len(e)):
        if isfinite(e[i] - o[i]):
            n, sum_e, sum_o = n + 1, sum_e + e[i], sum_o + o[i]
    return n, sum_e / max(n, 1), sum_o / max(n, 1)


@numba.njit(cache=True)
def _errors(e: np.ndarray, o: np.ndarray, sd: np.ndarray) -> tuple[float, float, float, int, int]:
    """Σ|e − o|, Σ(e − o)², Σ|e − o| / |o| and its number of terms, and how many lie within `sd`."""
    sizes, squares, shares, nonzero, within = 0.0, 0.0, 0.0, 0, 0
    for i in range(len(e)):
        size = abs(e[i] - o[i])
        if isfinite(size):
            sizes, squares, within = sizes + size, squares + size**2, within + (size <= sd[i])
            if o[i] != 0:
                shares, nonzero = shares + size / abs(o[i]), nonzero + 1
    return sizes, squares, shares, nonzero, within


@numba.njit(cache=True)
def _spreads(e: np.ndarray, o: np.ndarray, mean_e: float, mean_o: float) -> tuple[float, ...]:
    """The sums of squares and of products about the means, and Willmott's potential error."""
    see = soo = seo = potential = 0.0
    for i in range(len(e)):
        if isfinite(e[i] - o[i]):
            around_e, around_o = e[i] - mean_e, o[i] - mean_o
            see, soo, seo = see + around_e**2, soo + around_o**2, seo + around_e * around_o
            potential += (abs(e[i] - mean_o) + abs(around_o)) ** 2
    return see, soo, seo, potential


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else nan


def _t_test(difference: float, variance: float, freedom: int) -> float:
    """Two-sided p-value."""
    t = _ratio(abs(difference), sqrt(variance))
    return float(difference == 0) if isnan(t) else float(2 * stdtr(freedom, -t))


def block_means(
    estimate: np.ndarray, observed: np.ndarray, length: int
) -> tuple[np.ndarray, np.ndarray]:
    """Means of both series over consecutive blocks of `length` steps, on the steps they share.

    A block in which under 80% of the pairs exist is NaN. A last, partial block is dropped.
    """
    count = len(observed) // length
    e, o = (values[: count * length].reshape(count, length) for values in (estimate, observed))
    paired = np.isfinite(e) & np.isfinite(o)
    pairs = paired.sum(axis=1)
    divisor = np.where(pairs >= COMPLETENESS * length, pairs, nan)
    return e.sum(axis=1, where=paired) / divisor, o.sum(axis=1, where=paired) / divisor


def skill_row(
    estimate: np.ndarray,
    observed: np.ndarray,
    *,
    station: str,
    task: str,
    variable: str,
    method: str,
    validation: str,
    subset: str = "all",
    averaging: str = "1h",
    sd: np.ndarray | None = None,
) -> SkillRow:
    """One line of skill.csv. `validation` says how the scored data were kept from the fit."""
    labels = (station, task, variable, method, subset, averaging, validation)
    return {**dict(zip(LABELS, labels, strict=True)), **score(estimate, observed, sd)}


def skill_by_period(
    estimate: np.ndarray,
    observed: np.ndarray,
    *,
    station: str,
    task: str,
    variable: str,
    method: str,
    validation: str,
    periods: Sequence[int] = PERIODS,
) -> list[SkillRow]:
    """Lines of skill.csv for means of consecutive daily values, for each period that has any."""
    rows = [
        skill_row(
            *block_means(estimate, observed, days),
            station=station,
            task=task,
            variable=variable,
            method=method,
            validation=validation,
            averaging=f"{days}d",
        )
        for days in periods
    ]
    return [row for row in rows if row["n"]]
