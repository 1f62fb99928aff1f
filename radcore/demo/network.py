"""Where the synthetic stations stand, and which files each one delivers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from radcore.demo.arm import arm_files
from radcore.demo.faults import with_broken_row, with_faults
from radcore.demo.inmet import DIALECTS, conventional_file, portal_file, portal_name
from radcore.demo.sonda import sonda_files
from radcore.demo.table import stations_file, table_file
from radcore.demo.text import zipped
from radcore.demo.weather import hours, weather
from radcore.series import Series
from radcore.station import Station

KINDS = ("inmet", "arm", "sonda", "table", "stations")
CENTRE = (-20.5, -45.5)  # degrees north and east, in Minas Gerais
SPACING = 0.3  # degrees; neighbours stand about 55 km apart
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
ARM_DAYS, SONDA_DAYS = 21, 28

CONVENTIONAL = Station("83999", "SYNTHETIC OBSERVATORY", "INMET", -20.31, -45.72, 810.0)
ARM_SITE = Station("synM1", "Synthetic ARM site", "ARM", -20.62, -45.31, 760.0)
SONDA_SITE = Station("SYN", "Synthetic SONDA site", "SONDA", -20.84, -45.66, 880.0)
FARM = Station("FARM", "Synthetic farm", "table", -20.22, -45.28, 700.0)
FARM_SENSORS = ("air_temperature", "relative_humidity", "wind_speed", "precipitation")


def write_network(
    folder: Path,
    *,
    stations: int = 8,
    start: str = "2022-07-01",
    days: int = 365,
    extras: bool = True,
    faults: bool = True,
    seed: int = 0,
) -> dict[str, list[Path]]:
    """Write the network's files under `folder`, and return them by the option that takes them.

    There are `stations` automatic INMET stations. `extras` adds a conventional one, an ARM site,
    a SONDA site and a farm's own table. `faults` adds gaps, failing sensors and three bad files.
    The same arguments always give the same bytes.
    """
    files = _portal_files(stations, hours(start, days), faults, seed)
    if extras:
        files |= _other_networks(start, days, seed)
    if faults:
        files |= _unusable_files(start, seed)
    inputs: dict[str, list[Path]] = {kind: [] for kind in KINDS}
    for name, content in sorted(files.items()):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        inputs[path.parent.name].append(path)
    return inputs


def automatic_station(index: int) -> Station:
    """Station Z001 for index 0, and so on, on a spiral that keeps neighbours evenly spaced."""
    radius, angle = SPACING * np.sqrt(index + 0.5), GOLDEN_ANGLE * index
    return Station(
        code=f"Z{index + 1:03}",
        name=f"SYNTHETIC {index + 1}",
        network="INMET",
        latitude=round(float(CENTRE[0] + radius * np.sin(angle)), 4),
        longitude=round(float(CENTRE[1] + radius * np.cos(angle)), 4),
        elevation=round(float(800 + 250 * np.sin(1.3 * index)), 1),
        state="MG",
    )


def _portal_files(stations: int, time: np.ndarray, faults: bool, seed: int) -> dict[str, bytes]:
    """Every fourth station's files lie loose; the others' are in a zip for each year."""
    loose: dict[str, bytes] = {}
    archives: dict[int, dict[str, bytes]] = {}
    dialects = list(DIALECTS)
    for index in range(stations):
        series = weather(automatic_station(index), time, seed)
        for year, part in _years(with_faults(series, index, seed) if faults else series):
            content = portal_file(part, dialects[(index + year) % len(dialects)])
            if faults and not loose:
                content = with_broken_row(content)
            if index % 4 == 0:
                loose[f"inmet/{portal_name(part)}"] = content
            else:
                archives.setdefault(year, {})[portal_name(part)] = content
    return loose | {f"inmet/{year}.zip": zipped(members) for year, members in archives.items()}


def _years(series: Series) -> Iterator[tuple[int, Series]]:
    years = series.time.astype("datetime64[Y]")
    for year in np.unique(years):
        inside = years == year
        values = {name: array[inside] for name, array in series.values.items()}
        yield year.item().year, Series(series.station, series.time[inside], values)


def _other_networks(start: str, days: int, seed: int) -> dict[str, bytes]:
    time = hours(start, days)
    first, last = np.datetime_as_string(time[[0, -1]], "D")

    def campaign(station: Station, length: int) -> Series:
        """Some days in the middle of the period, with the midnight that ends them."""
        length = min(length, days)
        return weather(station, time[(days - length) // 2 * 24] + np.arange(24 * length + 1), seed)

    daily = conventional_file(weather(CONVENTIONAL, time, seed))
    files = {
        f"inmet/dados_{CONVENTIONAL.code}_D_{first}_{last}.csv": daily,
        "table/farm.csv": table_file(weather(FARM, time, seed), FARM_SENSORS),
        "stations/stations.csv": stations_file([SONDA_SITE, FARM]),
    }
    for name, content in arm_files(campaign(ARM_SITE, ARM_DAYS)).items():
        files[f"arm/{name}"] = content
    for name, content in sonda_files(campaign(SONDA_SITE, SONDA_DAYS)).items():
        files[f"sonda/{name.removesuffix('.csv')}.zip"] = zipped({name: content})
    return files


def _unusable_files(start: str, seed: int) -> dict[str, bytes]:
    series = weather(automatic_station(0), hours(start, 2), seed)
    whole = zipped({portal_name(series): portal_file(series)})
    return {
        "inmet/truncated.zip": whole[: len(whole) // 2],
        "inmet/spare_parts.csv": b"part;quantity\nanemometer bearing;4\nsilica gel;12\n",
    }
