"""The harmonics of hour and season, and a climatology made of them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from radcore.gapfill.ridge import Terms, products, ridge

YEAR = 365.2425 * 24  # hours
_WEEKS = 52
_WEEKS_APART = 1 - np.cos(
    2 * np.pi / _WEEKS * np.subtract.outer(*[np.arange(_WEEKS)] * 2), dtype=np.float32
)
_DAILY_WAVES = 4
#: Ridge penalties, in hours of data.
_CONSTANT_PENALTY, _DAILY_PENALTY, _SEASONAL_PENALTY = 1e-3, 1.0, 8.0


@dataclass(frozen=True)
class Harmonics:
    """Harmonics of a time axis. The arrays are (term, hour) float32."""

    daily: np.ndarray  #: cosine and sine of 1, 2, … cycles a day
    yearly: np.ndarray  #: cosine and sine of 1 and 2 cycles a year
    basis: np.ndarray  #: a constant, both of the above, and their products
    week: np.ndarray  #: of the year, for each hour
    steps_per_day: int = 24  #: or 1, on an axis of days, which has no daily terms

    def terms(self, seen: np.ndarray) -> Terms:
        """The basis for a record of these hours.

        The less of the year it covers, the stiffer the seasons, lest weather be taken for them.
        """
        coverage = max(int(self._weeks(seen, self.steps_per_day).sum()), 1) / _WEEKS
        penalty = np.full(len(self.basis), _SEASONAL_PENALTY / coverage**4)
        penalty[0], penalty[1 : 1 + len(self.daily)] = _CONSTANT_PENALTY, _DAILY_PENALTY
        return self.basis, penalty

    def season_leverage(self, seen: np.ndarray) -> np.ndarray:
        """For each hour, 0 in a season that the record covers, rising to 2 half a year from one."""
        return _WEEKS_APART[self._weeks(seen, least=1)].min(axis=0).take(self.week)

    def _weeks(self, seen: np.ndarray, least: int) -> np.ndarray:
        """Which weeks of the year have at least so many of the steps."""
        starts, weeks = self._runs
        return np.bincount(weeks, np.add.reduceat(seen, starts, dtype=np.int16), _WEEKS) >= least

    @cached_property
    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Where each run of steps in one week starts, and that week."""
        starts = np.flatnonzero(np.diff(self.week, prepend=-1))
        return starts, self.week[starts]


def clock(time: np.ndarray) -> Harmonics:
    """The harmonics of these hours or days. Stations share them, so they are cached."""
    return _clock(time.astype("datetime64[h]").tobytes(), 1 if time.dtype == "M8[D]" else 24)


@lru_cache(maxsize=8)
def _clock(stamps: bytes, steps_per_day: int) -> Harmonics:
    hours = np.frombuffer(stamps, np.int64)
    season = hours / YEAR % 1
    daily, yearly = _waves(hours % 24 / 24, _DAILY_WAVES), _waves(season, 2)
    daily = daily if steps_per_day > 1 else daily[:0]
    constant = np.ones((1, len(hours)), np.float32)
    basis = np.concatenate([constant, daily, yearly, products(daily[:4], yearly[:2])])
    return Harmonics(daily, yearly, basis, (season * _WEEKS).astype(np.intp), steps_per_day)


def _waves(phase: np.ndarray, count: int) -> np.ndarray:
    angles = 2 * np.pi * phase * np.arange(1, count + 1)[:, None]
    return np.stack([np.cos(angles), np.sin(angles)], 1).reshape(2 * count, -1).astype(np.float32)


def climatology(values: np.ndarray, harmonics: Harmonics) -> np.ndarray:
    """Coefficients of the basis for a series that has at least one value."""
    seen = ~np.isnan(values)
    mean = values[seen].mean()
    (coefficients,) = ridge([harmonics.terms(seen)], values - mean)
    coefficients[0] += mean
    return coefficients
