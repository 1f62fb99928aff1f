"""The quantities that the statistics work on, chosen so that they vary about linearly."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from radcore.flags import Source
from radcore.physics.air import relative_humidity
from radcore.series import Series

DIM = 15.0  # W m-2 of clear sky under which a pyranometer says nothing about cloud
#: W m-2 added to the clear sky, so that the ratio to it stays bounded when the sun is low.
SKY_OFFSET = 40.0
#: % of humidity. INMET blanks lower readings but keeps their dew points, which may then be all that
#: is left of a dead hygrometer's months.
_DRIEST = 8.0


class Channel(IntEnum):
    """Rows of the array that `to_channels` gives."""

    TEMPERATURE = 0
    HUMIDITY = 1
    SKY = 2
    SPEED = 3
    EASTERLY = 4
    NORTHERLY = 5
    PRESSURE = 6
    RAIN = 7
    GUST = 8


@dataclass(frozen=True)
class ChannelSpec:
    """What is known of a channel before any data, in the channel's unit."""

    variable: str
    low: float
    high: float
    spread: float  #: rough standard deviation about the climatology, for want of data
    resolution: float  #: no estimate is surer than this


CHANNEL_SPECS = {
    Channel.TEMPERATURE: ChannelSpec("air_temperature", -90, 60, 3.5, 0.03),
    Channel.HUMIDITY: ChannelSpec("relative_humidity", 3, 100, 13.0, 0.3),
    Channel.SKY: ChannelSpec("shortwave_down", 0, 2.5, 0.3, 0.005),
    Channel.SPEED: ChannelSpec("wind_speed", 0, 75, 1.4, 0.03),
    Channel.EASTERLY: ChannelSpec("wind_direction", -9, 9, 1.0, 0.02),
    Channel.NORTHERLY: ChannelSpec("wind_direction", -9, 9, 1.0, 0.02),
    Channel.PRESSURE: ChannelSpec("air_pressure", 300, 1100, 3.5, 0.03),
    Channel.RAIN: ChannelSpec("precipitation", 0, 6, 0.35, 0.005),
    Channel.GUST: ChannelSpec("wind_gust", 0, 110, 2.4, 0.03),
}

#: The variables that `to_channels` reads.
INPUTS = (
    "dew_point",
    "shortwave_clear",
    *dict.fromkeys(n.variable for n in CHANNEL_SPECS.values()),
)


@dataclass(frozen=True)
class Estimate:
    """Values for every hour, NaN where there is none, their errors' sd and their `Source`."""

    value: np.ndarray
    sd: np.ndarray
    source: np.ndarray

    @classmethod
    def missing(cls, hours: int) -> "Estimate":
        """No estimate at any hour."""
        blank = np.full(hours, np.nan, np.float32)
        return cls(blank, blank, np.zeros(hours, np.int8))

    def __getitem__(self, hours: slice | np.ndarray) -> "Estimate":
        return Estimate(self.value[hours], self.sd[hours], self.source[hours])

    def replaced(self, where: np.ndarray, other: "Estimate") -> "Estimate":
        """This estimate, with the other's at the hours given."""
        if not where.any():
            return self
        return Estimate(
            np.where(where, other.value, self.value),
            np.where(where, other.sd, self.sd),
            np.where(where, other.source, self.source),
        )


def sources(regional: np.ndarray, local: np.ndarray) -> np.ndarray:
    """The flags of estimates that neighbours inform, or the station's own hours, or neither."""
    return (
        regional * np.int8(Source.NEIGHBOURS)
        + (local & ~regional) * np.int8(Source.INTERPOLATED)
        + ~(local | regional) * np.int8(Source.CLIMATOLOGY)
    )


def to_channels(series: Series) -> np.ndarray:
    """A (channel, hour) float32 array, NaN where the station has no value."""
    rows = np.array([series[CHANNEL_SPECS[channel].variable] for channel in Channel], np.float32)
    lost = np.isnan(rows[Channel.HUMIDITY])
    implied = relative_humidity(rows[Channel.TEMPERATURE, lost], series["dew_point"][lost])
    rows[Channel.HUMIDITY, lost] = np.where(implied < _DRIEST, np.nan, np.minimum(implied, 100))
    # A vane means little in a calm, so the vector is longer in a wind. It is never zero.
    length = np.sqrt(np.fmax(series["wind_speed"], 0.1))
    angle = np.radians(series["wind_direction"])
    rows[Channel.EASTERLY], rows[Channel.NORTHERLY] = length * np.sin(angle), length * np.cos(angle)
    clear = series["shortwave_clear"]
    index = rows[Channel.SKY] / np.where(clear > DIM, clear + SKY_OFFSET, np.nan)
    rows[Channel.SKY] = np.clip(index, 0, CHANNEL_SPECS[Channel.SKY].high)
    # The root keeps one cloudburst from deciding the fit.
    rows[Channel.RAIN] = np.cbrt(np.maximum(rows[Channel.RAIN], 0))
    return rows
