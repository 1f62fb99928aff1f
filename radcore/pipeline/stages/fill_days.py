"""The fill's second half: lost days from each station's whole record, and hours to match."""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from radcore.folder import Folder
from radcore.gapfill.days.estimate import estimate_days
from radcore.gapfill.days.reconcile import reconcile
from radcore.gapfill.days.summary import prepare_days, summarise
from radcore.gapfill.neighbourhood import Prepared
from radcore.gapfill.records import Records, regional_records, station_records
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Network, Unit
from radcore.pipeline.processing import Processing
from radcore.pipeline.rounding import day_span, hourly_tile
from radcore.pipeline.skill import as_lines
from radcore.series import Series
from radcore.station import Station
from radcore.stats.neighbours import Places
from radcore.store.ledger import Receipt
from radcore.store.tiles import Layer, Span, Window, cut_tile, year_span

_SCORED_STATIONS = 48  # about so many are scored on a long gap, since each takes a fit of its own
_RECENT_YEARS = 3  # that a narrowed run learns from


@dataclass(frozen=True)
class SummaryJob:
    """Makes a tile of a station's measured days, for runs that do not fill its whole record."""

    year: int
    accepted: Window

    def __call__(self, work: Folder) -> Product:
        series = self.accepted.load(work)
        summary = summarise(series)
        tile = cut_tile(summary, day_span(series), self.year)
        return Product(tile, {"records": station_records(series, summary)})


class Days(NamedTuple):
    """A station's summarised days: those of the hourly fill, and elsewhere the measured ones."""

    filled: Window
    measured: Window

    def load(self, work: Folder) -> Series:
        filled, measured = self.filled.load(work), self.measured.load(work)
        unfilled = np.isnan(filled["air_temperature_own"])
        return filled.with_values(
            {name: np.where(unfilled, days, filled[name]) for name, days in measured.values.items()}
        )


@dataclass(frozen=True)
class DaysJob:
    """Makes a tile of daily estimates for each year of the station's days."""

    station: Days
    neighbours: tuple[Days, ...]
    score: bool
    needed: Span  #: the only days whose estimates are used

    def __call__(self, work: Folder) -> Product:
        def neighbours() -> Iterator[Prepared]:
            yield from work.each(partial(_prepared, work), self.neighbours)

        days, span = self.station.load(work), self.station.filled.span
        needed = self.needed.overlap(span).within(span)
        arrays, skill = estimate_days(days, neighbours(), score=self.score, needed=needed)
        tiles = [part for year in span.years for part in cut_tile(arrays, span, year)]
        return Product(tiles, {"skill": as_lines(skill)})


@lru_cache(maxsize=96)
def _prepared(work: Folder, days: Days) -> Prepared:
    return prepare_days(days.load(work))


@dataclass(frozen=True)
class ReconcileJob:
    """Makes the final tile of the fill."""

    year: int
    filled: Window
    summary: Window
    estimates: Window
    records: Records

    def __call__(self, work: Folder) -> Product:
        windows = (self.filled, self.summary, self.estimates)
        hours, summary, estimates = work.each(lambda window: window.load(work), windows)
        final = reconcile(hours, summary, estimates, self.records)
        del final["shortwave_clear"]
        return Product(hourly_tile(final, self.filled.span, self.filled.span, self.year))


def fill_days(run: Processing, hourly: Mapping[Unit, Receipt]) -> None:
    """Make the layer "fill" from the hourly fill's receipts, and add the scores of long gaps."""
    network = run.network
    filled = {unit: receipt.parts[:3] for unit, receipt in hourly.items()}
    summaries = {unit: receipt.parts[3:] for unit, receipt in hourly.items()}
    codes = dict.fromkeys(code for code, _ in network.units)
    regions = {code: _region(network, code, run.settings.fill.neighbours) for code in codes}
    measured = _measured_days(run, regions)
    estimates = _estimate(run, regions, summaries, {u: made.parts for u, made in measured.items()})
    notes = {unit: receipt.notes for unit, receipt in {**hourly, **measured}.items()}

    @cache
    def records(code: str) -> Records:
        found = (
            (station, notes[station.code, year]["records"])
            for station in (network.stations[code], *regions[code])
            for year in network.covers[station.code].years
            if (station.code, year) in notes
        )
        return regional_records(network.stations[code], found)

    jobs = {}
    for code, year in (unit for unit in network.units if unit in hourly):
        station, hours = network.stations[code], network.owned(code, year)
        days = _days_of(station, hours)
        jobs[code, year] = ReconcileJob(
            year,
            Window.over(station, hours, filled),
            Window.over(station, days, summaries),
            Window.over(station, days, estimates),
            records(code),
        )
    receipts = run.jobs.run("fill-reconcile", jobs)
    run.layers["fill"] = {unit: receipts[unit].parts for unit in sorted(receipts)}


def _days_of(station: Station, hours: Span) -> Span:
    days = station.days_of(hours.start, hours.stop)
    return Span(days.start, days.stop, "D")


def _measured_days(run: Processing, regions: Mapping[str, list[Station]]) -> dict[Unit, Receipt]:
    """In a narrowed run, each year's days from its accepted tile alone, which stay cached."""
    if run.network.wanted is None:
        return {}
    network, accepted = run.network, run.layers["check"]
    needed = {
        (station.code, year)
        for code, neighbours in regions.items()
        for year in _years(network, code)
        for station in (network.stations[code], *neighbours)
    }
    jobs = {
        unit: SummaryJob(unit[1], network.window(*unit, {unit: accepted[unit]}))
        for unit in sorted(needed & accepted.keys())
    }
    return run.jobs.run("fill-summary", jobs)


def _estimate(
    run: Processing, regions: Mapping[str, list[Station]], filled: Layer, measured: Layer
) -> Layer:
    """The tiles of daily estimates. Their scores join the run's."""
    network, jobs = run.network, {}
    one_in = -(-len(network.stations) // _SCORED_STATIONS)

    @cache
    def days(station: Station, span: Span) -> Days:
        return Days(Window.over(station, span, filled), Window.over(station, span, measured))

    for code, neighbours in regions.items():
        years = _years(network, code)
        span = Span(year_span(years[0], "D").start, year_span(years[-1], "D").stop, "D")
        station, needed = network.stations[code], span
        if network.wanted is not None:
            hours = (network.wanted[code, year] for year in years if (code, year) in network.wanted)
            needed = _days_of(station, Span.hull(hours))
        jobs[code] = DaysJob(
            days(station, span),
            tuple(days(other, span) for other in neighbours),
            score=network.wanted is None and zlib.crc32(code.encode()) % one_in == 0,
            needed=needed,
        )
    receipts = dict(sorted(run.jobs.run("fill-days", jobs).items()))
    run.skill["gapfill"] += [row for made in receipts.values() for row in made.notes["skill"]]
    return {
        (code, year): receipt.parts[3 * i : 3 * i + 3]
        for code, receipt in receipts.items()
        for i, year in enumerate(_years(network, code))
    }


def _years(network: Network, code: str) -> range:
    """The years to learn from: all, or in a narrowed run the last few that were observed."""
    years = network.covers[code].years
    if network.wanted is None:
        return years
    wanted = [year for year in years if (code, year) in network.wanted]
    observed = [year for year in years if (code, year) in network.counts and year <= wanted[0]]
    first = max(observed, default=wanted[0]) - _RECENT_YEARS + 1
    return range(max(first, years[0]), min(wanted[-1] + _RECENT_YEARS, years.stop))


def _region(network: Network, code: str, count: int) -> list[Station]:
    """The station's nearest `count` of each year, nearest first, but at most twice as many in all.

    Stations open and close, so each year keeps its nearest.
    """
    ranks: dict[Station, int] = {}
    for year in _years(network, code):
        for rank, other in enumerate(network.neighbours(code, year, count)):
            ranks[other] = min(rank, ranks.get(other, rank))
    chosen = sorted(ranks, key=lambda other: (ranks[other], other.code))[: min(2 * count, 48)]
    return Places(chosen).nearest(network.stations[code], len(chosen))
