"""Renew: under `--keep-calibration`, narrow the later stages to the days that may change.

New hours change only provisional days. A final day is computed again only where the station's own
observations of those days were revised.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from radcore.flags import Check
from radcore.folder import Folder
from radcore.pipeline.release.holdings import hour_of
from radcore.pipeline.renewal import Renewal
from radcore.pipeline.run import Run
from radcore.store.changes import Edition, has_moved, method_changed, provisional_from
from radcore.store.releases import Release
from radcore.store.schema import STATIONS_PER_CHUNK
from radcore.store.stored import Stored
from radcore.store.tiles import Span, Window
from radcore.variables import MEASURED

_LOOK_BACK = 10  # days before new data whose estimates they improve
_AROUND_REVISION = 3  # days that rest on a revised hour: its gap's edges, its night, the day's ETo


@dataclass(frozen=True)
class _NewVerdicts:
    """The first local day on which each window's `_qc` differs from the published, if any does."""

    published: Stored
    windows: Sequence[Window]
    work: Folder

    def __call__(self) -> dict[str, int]:
        span, codes = self.windows[0].span, [window.station.code for window in self.windows]
        series = list(self.work.each(lambda window: window.load(self.work), self.windows))
        bits = np.zeros((len(codes), span.size), np.int16)
        for name in (f"{variable}_qc" for variable in MEASURED):
            bits |= self.published.read(name, codes, span) ^ [s.flags(name) for s in series]
        differs = bits & ~Check.CONSISTENCY.value != 0  # the fill sets that one too
        return {
            s.station.code: (span.start + int(row.argmax()) - s.station.day_starts) // 24
            for s, row in zip(series, differs, strict=True)
            if row.any()
        }


def renew(run: Run) -> None:
    latest, edition = run.kept, run.edition
    if not (latest and edition and _can_continue(run, latest, edition)):
        return
    network, before = run.network, edition.stores["daily"].layout.axis
    # After a long pause, the latest release's last days are still completed.
    boundary = min(provisional_from(network.days), before.stop - _LOOK_BACK)
    changed = {
        code: {day for hours in run.differing.get(code, ()) for day in station.days_of(*hours[:2])}
        for code, station in network.stations.items()
    }
    judged = _new_verdicts(run, edition.stores["hourly"], boundary)
    # The first provisional day with new observations, at the stations that have any.
    recent = {
        code: min(new)
        for code, days in changed.items()
        if (new := [d for d in days if d >= boundary])
    }
    failed = {failure["station"] for failure in latest.manifest["failures"]}
    end = network.days.stop + 1  # the last hours may lie in a day that the daily store lacks
    days = {}
    for code, station in network.stations.items():
        if code not in edition.stations or has_moved(edition.stations[code], station):
            days[code] = [Span(network.days.start - 1, end, "D")]
            continue
        spans = list(_around(sorted(day for day in changed[code] if day < boundary)))
        if network.hours.start < edition.stores["hourly"].layout.axis.start:
            spans.append(Span(network.days.start - 1, before.start + _AROUND_REVISION, "D"))
        near = network.neighbours(code, network.hours.years[-1], run.settings.fill.neighbours)
        starts = [recent[s.code] for s in (station, *near) if s.code in recent]
        starts += [judged[code]] if code in judged else []
        if code in recent:  # one that returns has its gap filled anew, now that both ends are known
            last = latest.manifest["stations"][code]["last"]
            starts.append(hour_of(last) // 24 if last else boundary)
        if code in failed:
            starts.append(boundary)
        if network.hours.stop > edition.stores["hourly"].layout.axis.stop:
            starts.append(before.stop)
        if starts:
            spans.append(Span(max(min(starts) - _LOOK_BACK, boundary), end, "D"))
        days[code] = spans
    run.renewal = Renewal(days)
    run.network = network.narrowed(run.renewal.wanted(network.stations))


def _can_continue(run: Run, latest: Release, edition: Edition) -> bool:
    """Whether the latest release is whole, was made in the same way, and lies within this one."""
    hours = edition.stores["hourly"].layout.axis
    if run.request.rebuild or hours.overlap(run.network.hours) != hours:
        return False
    return not method_changed(edition, run.settings.published()) and not latest.lost_files()


def _new_verdicts(run: Run, published: Stored, boundary: int) -> dict[str, int]:
    """The first day since the boundary on which the checks now judge a station otherwise."""
    network, tasks = run.network, []
    span = Span(24 * (boundary + 1), network.hours.stop).overlap(network.hours)
    codes = list(network.stations)
    for first in range(0, len(codes), STATIONS_PER_CHUNK):
        some = codes[first : first + STATIONS_PER_CHUNK]
        windows = [Window.over(network.stations[code], span, run.layers["check"]) for code in some]
        tasks.append(_NewVerdicts(published.within(some, span), windows, run.work))
    return {code: day for _, days in run.cluster.map("renew", tasks) for code, day in days.items()}


def _around(days: Sequence[int]) -> Iterator[Span]:
    """The days with those around them, as few spans."""
    breaks = np.flatnonzero(np.diff(days) > 2 * _AROUND_REVISION) + 1
    for group in np.split(np.array(days), breaks) if days else ():
        yield Span(int(group[0]) - _AROUND_REVISION, int(group[-1]) + _AROUND_REVISION + 1, "D")
