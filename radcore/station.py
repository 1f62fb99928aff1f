"""A station, and the distances between stations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

EARTH_RADIUS = 6371.0  # km, the IUGG mean radius


@dataclass(frozen=True)
class Station:
    """Where a series was measured. Degrees north and east; heights in metres."""

    code: str
    name: str
    network: str
    latitude: float
    longitude: float
    elevation: float
    wind_height: float = 10.0
    state: str = ""

    @property
    def utc_offset(self) -> int:
        """Hours by which local standard time is ahead of UTC."""
        return round(self.longitude / 15)

    @property
    def day_starts(self) -> int:
        """The UTC stamp of a local day's first hour, in hours after 00:00 UTC of its date.

        That hour ends at 01:00 local standard time. So the stamp `h` lies in the local day
        `(h - day_starts) // 24`.
        """
        return 1 - self.utc_offset

    def days_of(self, start: int, stop: int) -> range:
        """The local days of the stamps `start` to `stop - 1`. All are counted from 1970."""
        return range((start - self.day_starts) // 24, (stop - 1 - self.day_starts) // 24 + 1)


def distances(
    latitude: float, longitude: float, latitudes: np.ndarray, longitudes: np.ndarray
) -> np.ndarray:
    """Great-circle distances in km from one point to many, by the haversine formula."""
    here, there = np.radians(latitude), np.radians(latitudes)
    across = np.sin(np.radians(longitudes - longitude) / 2) ** 2
    haversine = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * across
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def distances_from(station: Station, others: Sequence[Station]) -> np.ndarray:
    """Distances in km from `station` to each of `others`."""
    latitudes = np.array([other.latitude for other in others])
    longitudes = np.array([other.longitude for other in others])
    return distances(station.latitude, station.longitude, latitudes, longitudes)
