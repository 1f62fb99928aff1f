"""What differs between two releases: by station, variable and period, and why."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from radcore.fingerprint import code_version
from radcore.station import Station
from radcore.store.releases import Release, find
from radcore.store.schema import SCHEMAS, STATIONS_PER_CHUNK
from radcore.store.stored import Stored
from radcore.store.tiles import HALO_DAYS, Span

if TYPE_CHECKING:
    import pandas as pd

CHANGES = "changes.csv"
PROVISIONAL_DAYS = 92

_COMPANION = re.compile(r"_(source|qc|sd|observed|method)$")
_JOINED_DAYS = 31  # changes closer than this, for the same reason, are one period
_REVISED = "observations revised"


class Change(NamedTuple):
    """How many values were added, removed or changed, and at how many only flags or sd were."""

    station: str
    store: str
    variable: str
    period: Span
    reason: str
    added: int = 0
    removed: int = 0
    changed: int = 0
    flags: int = 0
    largest: float = 0.0


@dataclass(frozen=True)
class Edition:
    """What is compared of a release, which need not have its manifest yet."""

    stores: Mapping[str, Stored]
    stations: Mapping[str, Station]
    code: str
    settings: Mapping[str, Any]

    @classmethod
    def of(cls, release: Release) -> "Edition":
        stores = {store: Stored.of(release, store) for store in SCHEMAS}
        manifest = release.manifest
        return cls(stores, release.stations, manifest["versions"]["code"], manifest["settings"])


def provisional_from(days: Span) -> int:
    """The first of the days that new hours may still change."""
    return max(days.stop - PROVISIONAL_DAYS, days.start)


def method_changed(
    old: Edition, settings: Mapping[str, Any], code: str | None = None
) -> str | None:
    """Why every estimate may differ from those of `old`, if there is such a reason."""
    if old.code != (code or code_version()):
        return "new version of radcore"
    differing = {table for table in settings if settings[table] != old.settings.get(table)}
    return "settings changed" if differing - {"attributes"} else None


@dataclass(frozen=True)
class _Compare:
    """Compare some stations. `causes` has the reason for those whose every change has one."""

    codes: Sequence[str]
    old: Mapping[str, Stored]
    new: Mapping[str, Stored]
    causes: Mapping[str, str]

    def __call__(self) -> list[Change]:
        changes = list(self._of_store("observed", {}))
        revised = defaultdict(list)
        for change in changes:
            start, stop, _ = change.period
            revised[change.station].append(
                Span(start // 24 - HALO_DAYS - 1, stop // 24 + HALO_DAYS + 1, "D")
            )
        for store in ("hourly", "daily"):
            changes += self._of_store(store, revised)
        return list(_joined(changes))

    def _of_store(self, store: str, revised: Mapping[str, list[Span]]) -> Iterator[Change]:
        old, new = self.old[store], self.new[store]
        steps = 24 if SCHEMAS[store].unit == "h" else 1
        provisional = provisional_from(self.old["daily"].layout.axis)
        split, end = steps * provisional, old.layout.axis.stop
        for piece in _pieces(old, new):
            if store == "observed" and piece.stop > end:
                yield from self._new_hours(piece._replace(start=max(piece.start, end)))
            if not (span := piece._replace(stop=min(piece.stop, end))).size:
                continue
            for variable, names in self._suspects(old, new, span).items():
                for change in self._of_variable(old, new, variable, names, span, split):
                    days = Span(change.period.start // steps, change.period.stop // steps + 1, "D")
                    code = change.station
                    if store == "observed":
                        reason = _REVISED if code in old.layout.positions else self.causes[code]
                    elif code in self.causes:
                        reason = self.causes[code]
                    elif days.start >= provisional:
                        reason = "provisional days"
                    elif any(days.overlap(near).size for near in revised.get(code, ())):
                        reason = _REVISED
                    else:
                        reason = "calibration renewed"
                    yield change._replace(reason=reason)

    def _new_hours(self, span: Span) -> Iterator[Change]:
        new = self.new["observed"]
        counts = np.zeros((len(self.codes), span.size), int)
        for name in new.names(self.codes, span):
            if not _COMPANION.search(name):
                counts += np.isfinite(new.read(name, self.codes, span))
        for row, period in _extents(counts > 0, span):
            added = int(counts[row].sum())
            yield Change(self.codes[row], "observed", "all", period, "new hours", added)

    def _suspects(self, old: Stored, new: Stored, span: Span) -> dict[str, list[str]]:
        """By variable, the arrays that the checksums do not show to be equal."""
        before, now = old.within(self.codes, span).chunks, new.within(self.codes, span).chunks
        comparable = before.keys() == now.keys() and all(
            new.layout.aligned(old.layout, row) for row, _ in now
        )
        suspects = defaultdict(list)
        for name in sorted(old.names(self.codes, span) | new.names(self.codes, span)):
            if not comparable or any(before[i].get(name) != now[i].get(name) for i in now):
                suspects[_COMPANION.sub("", name)].append(name)
        return suspects

    def _of_variable(
        self, old: Stored, new: Stored, variable: str, names: list[str], span: Span, split: int
    ) -> Iterator[Change]:
        """The changes before the step `split`, and those from it on."""
        shape = len(self.codes), span.size
        added, removed, changed, flags = np.zeros((4, *shape), bool)
        size = np.zeros(shape, np.float32)
        for name in names:
            before, now = (stored.read(name, self.codes, span) for stored in (old, new))
            differs = unequal(before, now)
            if name == variable:
                added, removed = differs & np.isnan(before), differs & np.isnan(now)
                changed, size = differs & ~added & ~removed, np.abs(now - before)
            else:
                flags |= differs
        if variable == "wind_direction":
            size = np.minimum(size, 360 - size)
        flags &= ~(added | removed | changed)
        marked = added | removed | changed | flags
        for side in (span._replace(stop=split), span._replace(start=split)):
            side = side.overlap(span)
            for row, period in _extents(marked[:, side.within(span)], side):
                at = row, period.within(span)
                counts = (int(np.count_nonzero(x[at])) for x in (added, removed, changed, flags))
                change = Change(self.codes[row], old.store, variable, period, "", *counts)
                yield change._replace(largest=float(size[at][changed[at]].max(initial=0)))


def unequal(before: np.ndarray, now: np.ndarray) -> np.ndarray:
    """Where two arrays differ. NaN equals NaN."""
    return (before != now) & ((before == before) | (now == now))


def _pieces(old: Stored, new: Stored) -> list[Span]:
    """Spans that cover both stores, each within one chunk."""
    before, now = old.layout.axis, new.layout.axis
    start, stop = min(before.start, now.start), max(before.stop, now.stop)
    earlier = range(before.start, now.start, old.layout.chunk[1])
    edges = {start, stop, *earlier, *range(now.start, stop, new.layout.chunk[1])}
    return [Span(left, right, now.unit) for left, right in pairwise(sorted(edges))]


def _extents(marked: np.ndarray, span: Span) -> Iterator[tuple[int, Span]]:
    """Each row that has a mark, with the span from its first to its last."""
    for row in np.flatnonzero(marked.any(axis=1)).tolist():
        first, last = np.flatnonzero(marked[row])[[0, -1]].tolist()
        yield row, Span(span.start + first, span.start + last + 1, span.unit)


def _joined(changes: Iterable[Change]) -> Iterator[Change]:
    last = None
    for change in sorted(changes):
        near = _JOINED_DAYS * (24 if change.period.unit == "h" else 1)
        alike = last and (*last[:3], last.reason) == (*change[:3], change.reason)
        if last and alike and change.period.start - last.period.stop < near:
            last = last._replace(
                period=last.period._replace(stop=change.period.stop),
                added=last.added + change.added,
                removed=last.removed + change.removed,
                changed=last.changed + change.changed,
                flags=last.flags + change.flags,
                largest=max(last.largest, change.largest),
            )
        else:
            yield from [last] if last else []
            last = change
    yield from [last] if last else []


def comparisons(old: Edition, new: Edition) -> list[Callable[[], list[Change]]]:
    """Tasks that together find every change, each for one row of chunks."""
    cause = method_changed(old, new.settings, new.code)
    causes = dict.fromkeys(new.stations, cause) if cause else {}
    for code in old.stations.keys() | new.stations.keys():
        if code not in new.stations or code not in old.stations:
            causes[code] = "new station" if code in new.stations else "station removed"
        elif has_moved(old.stations[code], new.stations[code]):
            causes[code] = "position revised"
    groups = [list(new.stations), [code for code in old.stations if code not in new.stations]]
    return [
        _Compare(codes, _stores_of(old, codes), _stores_of(new, codes), causes)
        for group in groups
        for first in range(0, len(group), STATIONS_PER_CHUNK)
        for codes in [group[first : first + STATIONS_PER_CHUNK]]
    ]


def has_moved(before: Station, now: Station) -> bool:
    """Whether anything that enters the estimates differs."""
    return repr(replace(before, name=now.name, state=now.state)) != repr(now)


def _stores_of(edition: Edition, codes: Sequence[str]) -> dict[str, Stored]:
    return {name: s.within(codes, s.layout.axis) for name, s in edition.stores.items()}


def as_table(changes: Iterable[Change]) -> "pd.DataFrame":
    """A row for each change, with its first and last hour in UTC, or its first and last day."""
    import pandas as pd  # workers do without

    def stamp(step: int, unit: str) -> str:
        return f"{np.datetime64(step, 'h')}:00Z" if unit == "h" else f"{np.datetime64(step, 'D')}"

    rows = [
        (
            *c[:3],
            stamp(c.period.start, c.period.unit),
            stamp(c.period.stop - 1, c.period.unit),
            *c[4:],
        )
        for c in sorted(changes)
    ]
    columns = [*Change._fields[:3], "start", "end", *Change._fields[4:]]
    return pd.DataFrame(rows, columns=columns).round({"largest": 3})


def totals(table: "pd.DataFrame") -> "pd.DataFrame":
    """For each reason, how many stations and values it touched, and between which dates."""
    dated = table.assign(start=table.start.str[:10], end=table.end.str[:10])
    counts = {count: (count, "sum") for count in ("added", "removed", "changed")}
    return dated.groupby("reason", as_index=False).agg(
        stations=("station", "nunique"), start=("start", "min"), end=("end", "max"), **counts
    )


def between(new: Release, old: str) -> "pd.DataFrame":
    """The changes since the release `old`: those that `new` lists, or else found anew."""
    import pandas as pd

    from radcore.spreadsheet import restore_text

    if old == new.manifest["previous"] and CHANGES in new.checksums:
        content = io.BytesIO(new.folder.read(CHANGES))
        return restore_text(pd.read_csv(content, dtype={"station": str}, keep_default_na=False))
    tasks = comparisons(Edition.of(find(new.root.url, old, new.root.options)), Edition.of(new))
    return as_table(
        change for found in new.root.each(lambda task: task(), tasks) for change in found
    )
