"""Ingest: read every input, and merge what it holds into hourly tiles of observations."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from statistics import median
from typing import NamedTuple

import numpy as np

from radcore.errors import InputError, RadcoreError
from radcore.folder import Folder
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Network, Unit
from radcore.pipeline.processing import Processing
from radcore.pipeline.stages.reading import Piece, ReadJob, observed_tile
from radcore.pipeline.strays import Rows, record_of
from radcore.sources.archive import members
from radcore.sources.merge import merge
from radcore.sources.record import Site
from radcore.sources.sites import resolve_stations
from radcore.station import Station
from radcore.store.ledger import Notes, Receipt
from radcore.store.parts import Part
from radcore.store.tiles import Span, year_span

_MEMBERS_PER_JOB = 8  # enough to spread the cost of opening a zip


@dataclass(frozen=True)
class MergeJob:
    """Put one station's pieces of a year on the hourly grid."""

    station: Station
    year: int
    pieces: tuple[Piece, ...]

    def __call__(self, work: Folder) -> Product:
        records = list(work.each(lambda piece: piece.load(work), self.pieces))
        arrays, conflicts = merge(self.station, records, year_span(self.year).time)
        return observed_tile(arrays, self.year, conflicts)


class _Found(NamedTuple):
    """A piece as it was read: from which input and member, and with the read job's notes."""

    origin: str
    name: str
    rows: Rows
    notes: Notes
    parts: list[Part]


@dataclass
class _Contents:
    """What the inputs hold, by station."""

    sites: list[Site] = field(default_factory=list)
    pieces: dict[Unit, set[Piece]] = field(default_factory=lambda: defaultdict(set))
    tiles: dict[Piece, Receipt] = field(default_factory=dict)  # the pieces that are tiles
    files: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    rows: dict[Unit, Notes] = field(default_factory=dict)  # their start and stop, by input
    pressures: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def add(self, code: str, found: _Found) -> None:
        notes, unit = found.notes, (code, found.notes["year"])
        piece = Piece(notes["header"], found.rows.hours, tuple(found.parts))
        self.pieces[unit].add(piece)
        if "tile" in notes:
            self.tiles[piece] = Receipt(found.parts, notes["tile"])
        self.files[code].add(found.name)
        rows = self.rows.setdefault(unit, {})
        ends = [*notes["hours"], *rows.get(found.origin, ())]
        rows[found.origin] = min(ends), max(ends)
        if notes["pressure"] is not None:
            self.pressures[code].append(notes["pressure"])


def ingest(run: Processing) -> None:
    """Make the layer "observed" and the network, and note which input has which rows."""
    contents = _read(run)
    pressures = {code: median(values) for code, values in contents.pressures.items()}
    stations, unplaced, conflicts = resolve_stations(contents.sites, contents.files, pressures)
    _report_unplaced(run, contents, unplaced)

    _merge(run, contents, stations)
    notes = run.notes["observed"]
    run.conflicts = conflicts + [text for note in notes.values() for text in note["conflicts"]]

    if not any(note["counts"] for note in notes.values()):
        raise RadcoreError(_nothing_usable(run))
    run.notes["rows"] = contents.rows
    rows = [(code, span) for code, span in filed_rows(run) if code in stations]
    hours = [hour for _, span in rows for hour in span[:2]]
    run.network = network_of(stations, notes, hours).covering(rows, run.settings.fill.extend_days)


def filed_rows(run: Processing) -> list[tuple[str, Span]]:
    """A station's code and the hours of its rows, for each year of each input."""
    rows = run.notes["rows"].items()
    return [(code, Span(*ends)) for (code, _), inputs in rows for ends in inputs.values()]


def network_of(
    stations: Mapping[str, Station], notes: Mapping[Unit, Notes], rows: Iterable[int]
) -> Network:
    """The network of the observed tiles with these notes.

    Its time axis also covers `rows`: the hours since 1970 at which files start and stop, though
    they may be blank there.
    """
    edges: dict[str, list[int]] = defaultdict(list)
    for (code, _), note in notes.items():
        if note["counts"]:
            edges[code] += note["span"]
    hours = [*rows, *(hour for ends in edges.values() for hour in ends)]
    return Network(
        stations=dict(sorted(stations.items())),
        spans={code: Span(min(ends), max(ends)) for code, ends in edges.items()},
        hours=Span(min(hours), max(hours)),
        counts={unit: note["counts"] for unit, note in notes.items() if note["counts"]},
    )


def _read_jobs(run: Processing) -> dict[tuple[str, int], ReadJob]:
    jobs: dict[tuple[str, int], ReadJob] = {}
    today = datetime.now(UTC).date()
    for item in run.inputs:
        try:
            with item.open() as file:
                names = members(item.name, file)
        except InputError as error:
            run.skipped[item.origin] = str(error)
            continue
        for start in range(0, len(names), _MEMBERS_PER_JOB):
            some = tuple(names[start : start + _MEMBERS_PER_JOB])
            jobs[item.origin, len(jobs)] = ReadJob(item, some, run.settings.table, today)
    return jobs


def _read(run: Processing) -> _Contents:
    contents = _Contents()
    found: dict[str, list[_Found]] = defaultdict(list)
    for (origin, _), receipt in run.jobs.run("read", _read_jobs(run)).items():
        for member, note in receipt.notes.items():
            name = f"{origin}/{member}" if member else origin
            if "error" in note:
                run.skipped[name] = note["error"]
                continue
            if note["problems"]:
                run.problems[name] = list(note["problems"])
            contents.sites += [Site(**site) for site in note["sites"]]
            for piece in note["pieces"]:
                rows = Rows(Span(*piece["hours"]), piece["stamps"])
                parts = receipt.parts[slice(*piece["parts"])]
                found[piece["code"]].append(_Found(origin, name, rows, piece, parts))
    for code, pieces in found.items():
        record = record_of([piece.rows for piece in pieces])
        for piece in pieces:
            if piece.rows.hours.overlap(record).size:
                contents.add(code, piece)
            else:
                why = _describe_stray(code, piece.rows, record)
                run.problems[piece.name] = sorted({*run.problems.get(piece.name, []), why})
    return contents


def _describe_stray(code: str, rows: Rows, record: Span) -> str:
    def days(span: Span) -> str:
        return " to ".join(str(np.datetime64(h // 24, "D")) for h in (span.start, span.stop - 1))

    return (
        f"{rows.stamps} stamp(s) of {code} from {days(rows.hours)} left out as a mistyped year, "
        f"far from its record of {days(record)}"
    )


def _merge(run: Processing, contents: _Contents, stations: dict[str, Station]) -> None:
    jobs, ready = {}, {}
    for (code, year), found in sorted(contents.pieces.items()):
        if code not in stations:
            continue
        pieces = tuple(sorted(found, key=repr))
        if len(pieces) == 1 and pieces[0] in contents.tiles:
            ready[code, year] = contents.tiles[pieces[0]]
        else:
            jobs[code, year] = MergeJob(stations[code], year, pieces)
    run.make_layer("observed", jobs, ready)


def _report_unplaced(run: Processing, contents: _Contents, unplaced: dict[str, str]) -> None:
    used = {
        name for code, names in contents.files.items() if code not in unplaced for name in names
    }
    for code, why in unplaced.items():
        for name in contents.files[code]:
            if name in used or run.skipped.get(name, why) != why:
                run.problems[name] = sorted({*run.problems.get(name, []), why})
            else:
                run.skipped[name] = why


def _nothing_usable(run: Processing, shown: int = 5) -> str:
    causes = [f"{name}: {why}" for name, why in sorted(run.skipped.items())]
    causes += [why for failed in run.jobs.failures.values() for why in failed.values()]
    more = [f"and {len(causes) - shown} more"] if len(causes) > shown else []
    lines = causes[:shown] + more or ["The files hold no observation."]
    return "\n  ".join(["No usable input, so nothing was published.", *lines])
