"""Read local files into hourly series, in one process and without a store."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from radcore.errors import InputError
from radcore.series import Series
from radcore.settings.table import TableSettings
from radcore.sources.archive import is_junk, members, read_members
from radcore.sources.merge import merge
from radcore.sources.record import Reading, Record, Site
from radcore.sources.sites import resolve_stations

_log = logging.getLogger(__name__)


def load_series(
    paths: Mapping[str, Sequence[Path]], settings: TableSettings | None = None
) -> dict[str, Series]:
    """Each station's observed series, from its first stamp to its last.

    `paths` lists files, zips or folders under "inmet", "arm", "sonda", "table" or "stations".
    What is skipped or in conflict is logged at the INFO level.
    """
    records: defaultdict[str, list[Record]] = defaultdict(list)
    sites: list[Site] = []
    for name, reading in read_paths(paths, settings):
        if isinstance(reading, InputError):
            _log.info("%s: %s", name, reading)
            continue
        for problem in reading.problems:
            _log.info("%s: %s", name, problem)
        sites += reading.sites
        for record in reading.records:
            records[record.site.code].append(record)
            sites.append(record.site)
    pressures = {code: _median_pressure(group) for code, group in records.items()}
    stations, unplaced, messages = resolve_stations(sites, records, pressures)
    series = {}
    for code, station in stations.items():
        group = records.pop(code)
        ends = np.array([record.time[n] for record in group for n in (0, -1)])
        hours = (ends + np.timedelta64(3599, "s")).astype("datetime64[h]")
        time = np.arange(hours.min(), hours.max() + 1)
        values, conflicts = merge(station, group, time)
        series[code] = Series(station, time, values)
        messages += conflicts
    for message in messages + [f"{code}: {reason}" for code, reason in unplaced.items()]:
        _log.info("%s", message)
    return series


def read_paths(
    paths: Mapping[str, Sequence[Path]], settings: TableSettings | None = None
) -> Iterator[tuple[str, Reading | InputError]]:
    """The name of every file and zip member, with its reading or the reason why it has none."""
    settings = settings or TableSettings()
    for kind, given in paths.items():
        for path in (file for item in given for file in _files(Path(item))):
            with path.open("rb") as file:
                try:
                    wanted = members(path.name, file)
                except InputError as error:
                    yield path.name, error
                    continue
                for member, result in read_members(path.name, file, wanted, kind, settings):
                    yield f"{path.name}/{member}".rstrip("/"), result


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = (file for file in path.rglob("*") if file.is_file())
    return sorted(file for file in found if not is_junk(file.relative_to(path).as_posix()))


def _median_pressure(records: list[Record]) -> float:
    names = ("air_pressure", "period_air_pressure")
    columns = [r.values[name] for r in records for name in names if name in r.values]
    return float(np.nanmedian(np.concatenate(columns))) if columns else np.nan
