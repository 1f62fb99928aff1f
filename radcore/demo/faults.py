"""What goes wrong at real stations, done to a synthetic series."""

from collections.abc import Callable

import numpy as np

from radcore.series import Arrays, Series

HOURS_BETWEEN_DROPOUTS = 400
SPIKE = 14.0  # K
STUCK_HOURS = 72
FINAL_SENSITIVITY = 0.8  # of the drifting pyranometer


def _dropouts(values: Arrays, random: np.random.Generator) -> None:
    """The logger misses hours: mostly one, at times a day or two."""
    count = len(values["air_temperature"])
    for start in random.integers(count, size=count // HOURS_BETWEEN_DROPOUTS + 1):
        length = min(random.zipf(1.7), 48, count // 10)
        for array in values.values():
            array[start : start + length] = np.nan


def _spike(values: Arrays) -> None:
    temperature = values["air_temperature"]
    present = np.flatnonzero(np.isfinite(temperature))
    temperature[present[len(present) // 3]] += SPIKE


def _stuck_thermometer(values: Arrays) -> None:
    temperature = values["air_temperature"]
    start = len(temperature) // 2
    reading = np.nanmedian(temperature)
    for name in ("air_temperature", "air_temperature_min", "air_temperature_max"):
        values[name][start : start + STUCK_HOURS] = reading


def _drifting_pyranometer(values: Arrays) -> None:
    values["shortwave_down"] *= np.linspace(1, FINAL_SENSITIVITY, len(values["shortwave_down"]))


def _long_outage(values: Arrays) -> None:
    """The station is down for an eighth of the period."""
    for array in values.values():
        array[len(array) * 5 // 8 : len(array) * 6 // 8] = np.nan


def _dead_pyranometer(values: Arrays) -> None:
    radiation = values["shortwave_down"]
    radiation[len(radiation) // 4 : len(radiation) // 3] = np.nan


#: The first station gets the first of these, and so on. Later stations have dropouts only.
FAULTS: tuple[Callable[[Arrays], None], ...] = (
    _spike,
    _stuck_thermometer,
    _drifting_pyranometer,
    _long_outage,
    _dead_pyranometer,
)


def with_faults(series: Series, index: int, seed: int = 0) -> Series:
    """The series of the network's station number `index`, with dropouts and its own fault."""
    values = {name: array.copy() for name, array in series.values.items()}
    _dropouts(values, np.random.default_rng([seed, index]))
    if index < len(FAULTS):
        FAULTS[index](values)
    return series.with_values(values)


def with_broken_row(content: bytes) -> bytes:
    """A text file whose last row but one is cut inside its date."""
    lines = content.splitlines(keepends=True)
    lines[-2] = lines[-2][:7] + b"\n"
    return b"".join(lines)
