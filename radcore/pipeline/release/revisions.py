"""How this run's observations differ from those of the latest release, value by value.

Totals would not do: a night's new hours hide the old ones that a provider withdrew.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from radcore.errors import DamageError
from radcore.fingerprint import fingerprint
from radcore.folder import Folder
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Unit
from radcore.pipeline.run import Run
from radcore.pipeline.stages.reading import COUNTED
from radcore.pipeline.strays import Rows
from radcore.series import Arrays
from radcore.store.changes import unequal
from radcore.store.parts import Part, read_parts
from radcore.store.releases import Release
from radcore.store.schema import SCHEMAS, STATIONS_PER_CHUNK
from radcore.store.stored import Stored
from radcore.store.tiles import Span, join_tile, year_span

_FIELDS = SCHEMAS["observed"].fields
_ROUNDING = 0.051  # values this close differ only by an export's one decimal


def load_tile(work: Folder, parts: tuple[Part, ...], year: int) -> Arrays:
    """A tile's arrays over its year; none if it has no parts."""
    return join_tile(read_parts(work, parts), year_span(year)) if parts else {}


@dataclass(frozen=True)
class CompareJob:
    """Compare a year's tiles, by station, with what was published."""

    published: Stored
    year: int
    tiles: dict[str, tuple[Part, ...]]

    def __call__(self, work: Folder) -> Product:
        try:
            before = self.published.series(list(self.tiles), year_span(self.year))
        except DamageError:  # a damaged release must not block the run that replaces it
            return Product([])
        now = work.each(lambda parts: load_tile(work, parts, self.year), self.tiles.values())
        found = zip(self.tiles, before, now, strict=True)
        return Product([], {code: self._difference(old, new) for code, old, new in found})

    def _difference(self, old: Arrays, new: Arrays) -> dict[str, Any]:
        span = year_span(self.year)
        lost, changed, any_lost = {}, 0, np.zeros(span.size, bool)
        for name in sorted(old.keys() & COUNTED):
            values = new.get(name, np.nan)
            changed += int(np.count_nonzero(np.abs(values - old[name]) > _ROUNDING))
            if (gone := np.isfinite(old[name]) & ~np.isfinite(values)).any():
                lost[name] = int(gone.sum())
                any_lost |= gone
        differs = np.zeros(span.size, bool)
        for name in (old.keys() | new.keys()) & _FIELDS.keys():
            differs |= unequal(*(np.asarray(x.get(name, _FIELDS[name].blank)) for x in (old, new)))
        edges = span.start + np.flatnonzero(np.diff(differs, prepend=False, append=False))
        hours = (span.start + np.flatnonzero(any_lost)).tolist()
        rows = hours and [hours[0], hours[-1] + 1, len(hours)]
        return {"variables": lost, "changed": changed, "rows": rows, "edges": edges.tolist()}


@dataclass(frozen=True)
class Revision:
    """Of the `total` values that a station-year had, how many are `lost` and how many `changed`.

    `variables` and `rows` say which were lost and when, if the latest release could be read.
    """

    code: str
    year: int
    total: int
    lost: int
    changed: int = 0
    variables: dict[str, int] = field(default_factory=dict)
    rows: Rows | None = None


def digests(run: Run) -> dict[str, str]:
    """A digest of each station-year's observations, by `code:year`."""
    layer = run.layers["observed"]
    return {f"{code}:{year}": fingerprint(*layer[code, year]) for code, year in run.network.counts}


def revisions(run: Run, latest: Release) -> tuple[list[Revision], dict[str, list[Span]]]:
    """The station-years that have lost or changed values; and by station, all hours that differ."""
    before, now = latest.manifest["fingerprints"].get("observed", {}), digests(run)
    by_totals: dict[Unit, Revision] = {}
    chunks: dict[tuple[int, int], dict[str, tuple[Part, ...]]] = defaultdict(dict)
    for row, (code, entry) in enumerate(latest.manifest["stations"].items()):
        for label, total in entry["observations"].items():
            if now.get(name := f"{code}:{label}") != before.get(name, "unknown"):
                unit = code, int(label)
                left = sum(run.network.counts.get(unit, {}).values())
                by_totals[unit] = Revision(*unit, total, max(total - left, 0))
                tile = tuple(run.layers["observed"].get(unit, ()))
                chunks[row // STATIONS_PER_CHUNK, unit[1]][code] = tile
    jobs = {}
    if run.edition:
        for (row, year), tiles in chunks.items():
            published = run.edition.stores["observed"].within(list(tiles), year_span(year))
            jobs[row, year] = CompareJob(published, year, tiles)
    notes = {
        (code, year): difference
        for (_, year), receipt in run.jobs.run("compare", jobs).items()
        for code, difference in receipt.notes.items()
    }
    found = [_detailed(revision, notes.get(unit)) for unit, revision in by_totals.items()]
    new = [(code, year) for code, year in run.network.counts if f"{code}:{year}" not in before]
    differing: dict[str, list[Span]] = defaultdict(list)
    for code, year in {*by_totals, *new}:
        if (code, year) in notes:
            edges = notes[code, year]["edges"]
        elif (code, year) in by_totals:  # it could not be read
            edges = year_span(year)[:2]
        else:
            edges = run.notes["observed"][code, year]["span"]
        differing[code] += map(Span, edges[::2], edges[1::2])
    return [revision for revision in found if revision.lost or revision.changed], differing


def _detailed(revision: Revision, difference: dict[str, Any] | None) -> Revision:
    if difference is None:
        return revision
    variables, rows = difference["variables"], difference["rows"]
    return replace(
        revision,
        lost=sum(variables.values()),
        changed=difference["changed"],
        variables=variables,
        rows=Rows(Span(*rows[:2]), rows[2]) if rows else None,
    )
