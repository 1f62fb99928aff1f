"""One station's hourly arrays: what every stage takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from radcore.station import Station

Arrays = dict[str, np.ndarray]


def blank_of(array: np.ndarray) -> np.generic:
    """What stands for no value in an array of this type: NaN, or among flags zero."""
    return array.dtype.type(np.nan if array.dtype.kind == "f" else 0)


@dataclass(frozen=True)
class Series:
    """Arrays of one station on consecutive UTC hours.

    `time` is datetime64[h]. A state is the reading at that time; a flux or a sum covers the hour
    that ends there. Values are float32 in published units, NaN where missing; flags are integers.
    A variable that the station lacks is absent. Arrays may be shared: never write into them.
    """

    station: Station
    time: np.ndarray
    values: Mapping[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        """The variable's values, all NaN if the station lacks it."""
        if name in self.values:
            return self.values[name]
        return np.full(len(self.time), np.nan, np.float32)

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def flags(self, name: str) -> np.ndarray:
        """A flag variable such as `dew_point_source`, all zero if it is absent."""
        if name in self.values:
            return self.values[name]
        return np.zeros(len(self.time), np.int16 if name.endswith("_qc") else np.int8)

    def with_values(self, values: Mapping[str, np.ndarray]) -> Self:
        """A copy with these variables added or replaced."""
        return replace(self, values={**self.values, **values})

    def local_days(self) -> tuple[np.ndarray, slice]:
        """The whole local standard days in the series, and the slice of hours that they cover.

        A day is the 24 hours that end at 01:00 to 24:00 local time, so
        `values[hours].reshape(-1, 24)` has a row for each date.
        """
        start = int(self.time[0].astype(np.int64)) - self.station.day_starts
        first = -start % 24
        day, count = (start + first) // 24, max((len(self.time) - first) // 24, 0)
        return np.arange(day, day + count).view("datetime64[D]"), slice(first, first + 24 * count)
