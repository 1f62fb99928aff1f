"""The station history: screen and summarise each station-year, then judge each whole record."""

import zlib
from collections import defaultdict
from dataclasses import astuple, dataclass, replace
from functools import lru_cache, partial

from radcore.fingerprint import code_version
from radcore.folder import Folder
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Unit
from radcore.pipeline.processing import Processing
from radcore.pipeline.release.holdings import hour_of
from radcore.quality.check import prepare
from radcore.quality.history import table
from radcore.quality.history.judge import Kept, judge
from radcore.quality.history.periods import OPERATOR, Action, Period
from radcore.quality.history.summary import SHARED, Summary, joined, summarise
from radcore.series import Arrays
from radcore.settings.atmosphere import AtmosphereSettings
from radcore.settings.quality import HistorySettings, QualitySettings
from radcore.shortwave.estimate import clear_sky
from radcore.station import Station
from radcore.store.changes import PROVISIONAL_DAYS
from radcore.store.parts import Part, read_parts
from radcore.store.tiles import Layer, Window, cut_tile, year_span

BITS = "_bits"  #: the suffix, in the screened layer, of the bits of the checks of one station alone
NEIGHBOURS = 12  #: in each year; many are silent for months
_MOVE = "files disagree"  # the cause in rows that repeat what ingest found
_JUDGED_EVERY = 7  # days, while the calibration is kept
_YEARS_BACK = 3  # before the provisional days, that those are judged on

#: A station, and the year and place of each part of its summary.
Record = tuple[Station, tuple[tuple[int, Part], ...]]


@dataclass(frozen=True)
class ScreenJob:
    """Gives a tile of bits and clear sky; then the summary's shared and private arrays."""

    year: int
    observed: Window
    atmosphere: AtmosphereSettings
    quality: QualitySettings

    def __call__(self, work: Folder) -> Product:
        series = self.observed.load(work)
        clear = {"shortwave_clear": clear_sky(series, self.atmosphere)}
        qc = prepare(series, self.quality).qc
        bits = {name + BITS: values for name, values in qc.items() if values.any()}
        days = year_span(self.year, "D")
        summary = summarise(series.with_values(clear), qc, self.quality).over(days.start, days.size)
        shared = {name: summary[name] for name in SHARED}
        private = {name: x for name, x in summary.arrays.items() if name not in SHARED}
        return Product([*cut_tile(bits | clear, self.observed.span, self.year), shared, private])


@dataclass(frozen=True)
class HistoryJob:
    days: range
    records: tuple[Record, ...]  #: the station's, and then its neighbours'
    settings: HistorySettings
    moved: bool
    kept: Kept | None

    def __call__(self, work: Folder) -> Product:
        own, *others = work.each(partial(self._summary, work), self.records)
        periods = judge(own, others, self.settings, moved=self.moved, kept=self.kept)
        return Product([{}], {"periods": [astuple(period) for period in periods]})

    def _summary(self, work: Folder, record: Record) -> Summary:
        station, parts = record
        years = (
            Summary(station, year_span(y, "D").start, _arrays(work, part)) for y, part in parts
        )
        return joined(years, self.days.start, len(self.days))


@lru_cache(maxsize=256)
def _arrays(work: Folder, part: Part) -> Arrays:
    return read_parts(work, [part])[0]


def history(run: Processing, settings: QualitySettings) -> tuple[Layer, dict[str, list[Period]]]:
    """The screened layer, and each station's verdicts. Adds history.csv to the run's files."""
    network, observed = run.network, run.layers["observed"]
    jobs = {
        (code, year): ScreenJob(
            year, network.window(code, year, observed), run.settings.atmosphere, settings
        )
        for code, year in network.units
    }
    parts = {unit: receipt.parts for unit, receipt in run.jobs.run("screen", jobs).items()}
    records = {
        code: network.stations[code].days_of(span.start, span.stop)
        for code, span in network.spans.items()
    }
    kept = _kept(run)
    periods = defaultdict(list, _carried(run, kept, records))
    due = {code: days for code, days in records.items() if code not in periods}
    for code, receipt in run.jobs.run("history", _history_jobs(run, parts, due, kept)).items():
        for name, start, stop, action, cause, evidence, hours, late in receipt.notes["periods"]:
            period = Period(name, start, stop, Action(action), cause, evidence, tuple(hours), late)
            periods[code].append(period)
    _add_overrides(run, periods, records)
    run.files[table.FILE] = table.write(_with_moves(run, periods, records), records)
    return {unit: found[:3] for unit, found in parts.items()}, periods


def _history_jobs(
    run: Processing, parts: dict[Unit, list[Part]], records: dict[str, range], kept: dict[str, Kept]
) -> dict[str, HistoryJob]:
    network, moves, jobs = run.network, _moves(run), {}
    count = NEIGHBOURS if run.settings.quality.neighbours else 0
    for code in dict.fromkeys(code for code, _ in parts if code in records):
        days, old = records[code], kept.get(code)
        # An open fault is judged against the years before it began, however long ago.
        if old and old.start <= days.start and all(p.stop < old.stop for p in old.periods):
            days = range(max(days.start, min(old.final, days.stop) - 365 * _YEARS_BACK), days.stop)
        found: dict[Station, list[tuple[int, Part]]] = {network.stations[code]: []}
        for year in network.spans[code].years:
            if (code, year) in parts and year_span(year, "D").stop >= days.start:
                found[network.stations[code]] += [(year, part) for part in parts[code, year][3:]]
                for other in network.neighbours(code, year, count):
                    if (other.code, year) in parts:
                        found.setdefault(other, []).append((year, parts[other.code, year][3]))
        ordered = tuple((station, tuple(years)) for station, years in found.items())
        jobs[code] = HistoryJob(days, ordered, run.settings.quality.history, code in moves, old)
    return jobs


def _kept(run: Processing) -> dict[str, Kept]:
    """The kept release's verdicts, for each station that it had, if this version reached them."""
    if not (release := run.kept):
        return {}
    manifest = release.manifest
    if manifest["versions"]["code"] != code_version():
        return {}
    rows = table.rows(release.folder.read(table.FILE))
    kept = {}
    for code, record in manifest["stations"].items():
        if code in run.network.spans and record["first"]:
            first, last = hour_of(record["first"]), hour_of(record["last"])
            days = run.network.stations[code].days_of(first, last + 1)
            periods = (table.period(row) for row in rows.get(code, ()))
            found = tuple(p for p in periods if p.cause not in (OPERATOR, _MOVE))
            final = min(run.network.days.stop - PROVISIONAL_DAYS, days.stop)
            kept[code] = Kept(found, days.start, max(final, days.start), days.stop)
    return kept


def _carried(
    run: Processing, kept: dict[str, Kept], records: dict[str, range]
) -> dict[str, list[Period]]:
    """The verdicts of the stations whose turn it is not, with the open ones extended to new days.

    A verdict takes weeks of evidence, so each night judges a seventh of the stations.
    """
    if not (kept and run.kept):
        return {}
    manifest = run.kept.manifest
    then, now = hour_of(manifest["period"]["end"]) // 24, (run.network.hours.stop - 1) // 24
    if now <= then or manifest["settings"]["quality"] != run.settings.published()["quality"]:
        return {}

    def week(code: str, day: int) -> int:
        return (day + zlib.crc32(code.encode())) // _JUDGED_EVERY

    return {
        code: [replace(p, stop=days.stop) if p.stop >= old.stop else p for p in old.periods]
        for code, old in kept.items()
        if week(code, now) == week(code, then)
        # Late data of any length are judged at once, since they may be final by the next turn.
        if (days := records[code]).start == old.start and 0 <= days.stop - old.stop < _JUDGED_EVERY
    }


def _moves(run: Processing) -> dict[str, list[str]]:
    """What ingest said of the stations whose files give more than one position or elevation."""
    moves = defaultdict(list)
    for conflict in run.conflicts:
        code, _, text = conflict.partition(": ")
        if text.startswith(("positions differ", "elevations differ")):
            moves[code].append(text)
    return moves


def _with_moves(
    run: Processing, periods: dict[str, list[Period]], records: dict[str, range]
) -> dict[str, list[Period]]:
    moves = _moves(run)
    return {
        code: periods.get(code, [])
        + [Period("site", days.start, days.stop, Action.REPORTED, _MOVE, x) for x in moves[code]]
        for code, days in records.items()
    }


def _add_overrides(
    run: Processing, periods: dict[str, list[Period]], records: dict[str, range]
) -> None:
    for override in run.settings.quality.overrides:
        period = table.overruled(override, records.get(override.station, range(0)))
        unused = f"{override.station}: an override matches no day of this station's record"
        if period.start < period.stop:
            periods[override.station].append(period)
        elif unused not in run.conflicts:
            run.conflicts.append(unused)
