"""Reconcile: a station that vanished from its file keeps what the latest release has of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from radcore.errors import DamageError
from radcore.folder import Folder
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Unit
from radcore.pipeline.release.holdings import (
    Held,
    former_inputs,
    holdings,
    interval,
    is_covered,
    span_of,
)
from radcore.pipeline.release.losses import is_named
from radcore.pipeline.release.revisions import load_tile
from radcore.pipeline.run import Run
from radcore.pipeline.stages.ingest import filed_rows, network_of
from radcore.pipeline.stages.reading import observed_tile
from radcore.store.changes import Edition
from radcore.store.parts import Part
from radcore.store.stored import Stored
from radcore.store.tiles import Span, year_span
from radcore.variables import OBSERVED

_VANISHING_SHARE = 0.2  # of a file's stations at once; more than this is the wrong file


@dataclass(frozen=True)
class RestoreJob:
    """Put a station's published observations of some hours under what the inputs still hold."""

    published: Stored
    code: str
    year: int
    hours: tuple[Span, ...]
    tile: tuple[Part, ...]

    def __call__(self, work: Folder) -> Product:
        try:
            (before,) = self.published.series([self.code], year_span(self.year))
        except DamageError:  # the gate then names the loss, and the operator can accept it
            before = {}
        arrays, year = load_tile(work, self.tile, self.year), year_span(self.year)
        wanted = np.zeros(year.size, bool)
        for span in self.hours:
            wanted[span.within(year)] = True
        for name in before.keys() & OBSERVED.keys():
            taken = wanted & np.isfinite(before[name]) & np.isnan(arrays.get(name, np.nan))
            if taken.any():
                arrays[name] = np.where(taken, before[name], arrays.get(name, np.nan))
            if (qc := f"{name}_qc") in before and before[qc][taken].any():
                arrays[qc] = np.where(taken, before[qc], arrays.get(qc, 0))
        return observed_tile(arrays, self.year, conflicts=[])


def reconcile(run: Run) -> None:
    """Restore the vanished stations, then match the settings of single stations to the network."""
    if latest := run.previous:
        run.vanished = [
            entry
            for entry in _vanished(run, latest.manifest)
            if not is_named(run, entry["station"], entry["year"])
            and not is_covered(run, entry["station"], span_of(entry["period"]))
        ]
        if run.vanished and run.edition:
            _restore(run, run.edition)
    read = {code for code, _ in run.notes["rows"]}
    run.settings = run.settings.for_stations(read | run.network.stations.keys())


def _vanished(run: Run, before: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The station-years that an input held in this or an earlier release, and now lacks."""
    now, formers = holdings(run), former_inputs(run, before)
    earlier = defaultdict(list)
    for entry in before.get("vanished", ()):
        earlier[entry["file"]].append(entry)
    none_missing = all(former.successor for former in formers)
    for former in formers:
        if not (holds := now.get(former.successor or "")):
            continue
        file = {"file": former.successor}
        yield from (entry | file for entry in earlier[former.file] if entry["station"] not in holds)
        held = former.held or {}
        if former.held is None and former.revised and none_missing:
            held = holds | _unaccounted(run, before, Span.hull(holds.values()))
        gone = sorted(held.keys() & before["stations"].keys() - holds.keys())
        if len(gone) < len(held) and len(gone) <= max(1, _VANISHING_SHARE * len(held)):
            for code in gone:
                for year in held[code].years:
                    period = interval(held[code].overlap(year_span(year)))
                    since = run.started.date().isoformat()
                    yield {"station": code, "year": year, **file, "period": period, "since": since}


def _unaccounted(run: Run, before: Mapping[str, Any], hours: Span) -> Held:
    """What a file of these hours must have held, where the manifest is too old to say."""
    held = {}
    for code, entry in before["stations"].items():
        years = [year for year in hours.years if str(year) in entry["observations"]]
        if years and not any((code, year) in run.notes["rows"] for year in years):
            record = span_of(f"{entry['first']}/{entry['last']}")
            held[code] = Span.hull(map(year_span, years)).overlap(record)
    return held


def _restore(run: Run, latest: Edition) -> None:
    hours: dict[Unit, list[Span]] = defaultdict(list)
    for entry in run.vanished:
        hours[entry["station"], entry["year"]].append(span_of(entry["period"]))
    published, known = latest.stores["observed"], latest.stations
    tiles, notes = dict(run.layers["observed"]), dict(run.notes["observed"])
    jobs = {
        unit: RestoreJob(
            published.within(unit[:1], year_span(unit[1])),
            *unit,
            tuple(spans),
            tuple(tiles.get(unit, ())),
        )
        for unit, spans in hours.items()
    }
    for unit, receipt in run.jobs.run("restore", jobs).items():
        tiles[unit], notes[unit] = receipt.parts, receipt.notes
    run.layers["observed"] = dict(sorted(tiles.items()))
    run.notes["observed"] = dict(sorted(notes.items()))
    stations = {code: known[code] for code, _ in hours} | run.network.stations
    network = network_of(stations, run.notes["observed"], run.network.hours[:2])
    restored = [(code, span) for (code, _), spans in hours.items() for span in spans]
    run.network = network.covering([*filed_rows(run), *restored], run.settings.fill.extend_days)
