"""The learned method: for each hour, a ridge regression on the extremes of three days.

It predicts the departure from the day's mid-range, from differences of temperature alone, so a
warmer climate shifts the curve and does not bend it. A second regression on the same terms predicts
the size of the error. A station's coefficients are shrunk towards those of the whole network.
"""

from functools import cache, lru_cache
from importlib.resources import files
from itertools import combinations

import numpy as np

from radcore.disaggregation.days import CONVENTIONS, Days
from radcore.physics.diurnal import adjacent
from radcore.stats.regression import solve_ridge

_CHANGES = ("previous_min", "next_min", "previous_max", "next_max")
TERMS = (
    *("constant", "range", "range_squared"),
    *("day_length", "range_day_length", "noon", "range_noon"),
    *(f"{name}{form}" for form in ("", "_size", "_sign", "_range", "_beyond") for name in _CHANGES),
    *(f"{one}_{other}" for one, other in combinations(_CHANGES, 2)),
    *("range_season_sine", "range_season_cosine"),
)
#: The seasons differ from place to place, so the network's coefficients leave these terms out.
LOCAL_TERMS = 2
OUTPUTS = ("temperature", "absolute_error")
SHAPE = (len(CONVENTIONS), len(OUTPUTS), len(TERMS), 24)
NETWORK_FILE = "network.csv"

PENALTY = 400.0  # K², against terms of about 2 K: the network counts as much as 100 days
_SD_PER_ABSOLUTE_ERROR = 1.25  # √(π/2), for normal errors
_LEAST_SD = 0.2  # K, the accuracy of INMET's thermometers
_LONE_SIDE_SD = 0.15  # growth of the error for each adjacent day that is missing
_LONGEST_DEPARTURE = 3.0  # h from a 12-hour day: longer and shorter days were not in the fit
_WIDEST_RANGE = 25.0  # K, likewise


@cache
def network_coefficients() -> np.ndarray:
    """The fit to INMET's whole network, from `python -m benchmarks.fits.disaggregation`."""
    with files(__package__).joinpath(NETWORK_FILE).open() as table:
        values = np.loadtxt(table, delimiter=",", skiprows=1, usecols=range(3, 27))
    values.flags.writeable = False
    return values.reshape(SHAPE)


@lru_cache(maxsize=1)  # scoring asks for the same days once for each method and fold
def terms(days: Days) -> np.ndarray:
    """The predictors of `TERMS`, a row for each day, each scaled to vary by about 2 K."""
    low, high = days.minimum, days.maximum
    span = high - low
    departure = np.clip(days.sunset - days.sunrise - 12, -_LONGEST_DEPARTURE, _LONGEST_DEPARTURE)
    noon = (days.sunrise + days.sunset) / 2 - 12
    season = 2 * np.pi / 365.25 * days.dates.astype(np.int64)
    changes = np.stack([adjacent(x, offset) - x for x in (low, high) for offset in (-1, 1)])
    sign = np.tanh(changes / 2)
    # An adjacent minimum above this day's mid-range, or a maximum below it, marks a front.
    inwards = np.array([[1], [1], [-1], [-1]])
    return np.stack(
        [
            *(np.full_like(span, 3), span, np.minimum(span, _WIDEST_RANGE) * span / 15),
            *(2 * departure, span * departure / 4, 9 * noon, span * noon),
            *changes,
            *np.abs(changes),
            *(2 * sign),
            *(span * sign / 3),
            *np.maximum(inwards * changes - span / 2, 0),
            *(span * one * other / 3 for one, other in combinations(sign, 2)),
            *(span * np.sin(season) / 4, span * np.cos(season) / 4),
        ],
        axis=1,
    )


def examples(days: Days, hourly: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Terms and departures from the mid-range, for the days that have all their values."""
    departures = hourly - ((days.minimum + days.maximum) / 2)[:, None]
    complete = np.isfinite(departures).all(axis=1)
    return terms(days)[complete], departures[complete]


def fit(predictors: np.ndarray, departures: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """Coefficients as (output, term, hour), shrunk towards `prior`."""
    weights = solve_ridge(predictors.T @ predictors, predictors.T, PENALTY)
    centre = prior[0] + weights @ (departures - predictors @ prior[0])
    # Each error as it would be had its day been left out of the fit.
    leverage = np.einsum("dt,td->d", predictors, weights)
    errors = np.abs(departures - predictors @ centre) / (1 - leverage)[:, None]
    return np.stack([centre, prior[1] + weights @ (errors - predictors @ prior[1])])


def predict(days: Days, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Temperature and its standard deviation, as (day, hour)."""
    departures, errors = terms(days) @ coefficients[list(CONVENTIONS).index(days.convention)]
    middle = (days.minimum + days.maximum) / 2
    missing = np.concatenate([[1.0], np.isnan(middle), [1.0]])
    growth = 1 + _LONE_SIDE_SD * (missing[:-2] + missing[2:])
    sd = np.maximum(_SD_PER_ABSOLUTE_ERROR * errors, _LEAST_SD) * growth[:, None]
    return middle[:, None] + departures, sd
