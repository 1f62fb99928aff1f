"""How much of each station's record was observed, and how much holds a value after filling."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from radcore.report.packing import Column, script
from radcore.report.station import PANELS
from radcore.series import Series

_MOST_CELLS = 450_000  # stations times bins: the national network by the day, for two years


def bin_days(station_days: int) -> int:
    """The days to a bin that keep the whole network's chart small."""
    return max(ceil(station_days / _MOST_CELLS), 1)


@dataclass(frozen=True)
class Availability:
    """One station's shares of time in %, before and after filling.

    `bins` is (2, variable, bin) and `overall` is (2, variable). Bins are counted from 1970, and
    the station's start with number `first`.
    """

    first: int
    bins: np.ndarray
    overall: np.ndarray


def availability(daily: Series, days: int) -> Availability:
    """A day that has no daily value counts, after filling too, with the hours that it observed."""
    observed = np.nan_to_num([daily[f"{name}_observed"] for name in PANELS])
    complete = np.isfinite([daily[name] for name in PANELS])
    shares = 100 * np.array([observed, np.maximum(observed, complete)])
    numbers, starts, sizes = np.unique(
        daily.time.astype(np.int64) // days, return_index=True, return_counts=True
    )
    bins = np.add.reduceat(shares, starts, axis=2) / sizes if days > 1 else shares
    return Availability(int(numbers[0]), bins.round().astype(np.uint8), shares.mean(axis=2))


def availability_scripts(stations: Sequence[Availability], days: int) -> dict[str, bytes]:
    """For each variable, all stations' bins one after another."""
    facts = {
        "days": days,
        "first": [station.first for station in stations],
        "size": [station.bins.shape[2] for station in stations],
    }
    before, after = np.concatenate([station.bins for station in stations], axis=2)
    return {
        name: script(facts, {"before": Column(before[row]), "after": Column(after[row])})
        for row, name in enumerate(PANELS)
    }
