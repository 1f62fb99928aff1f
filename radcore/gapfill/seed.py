"""Random numbers that are the same in every run and process."""

import zlib

import numpy as np

from radcore.series import Series


def seeded(series: Series) -> np.random.Generator:
    """A generator that depends only on the station's code and the series' first hour."""
    name = f"{series.station.code} {series.time[0]}"
    return np.random.default_rng(zlib.crc32(name.encode()))
