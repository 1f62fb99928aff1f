"""Fill: estimate each station's missing hours, then its lost days, and make the two agree."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from radcore.disaggregation.estimate import disaggregate_temperature
from radcore.folder import Folder
from radcore.gapfill import fill as gapfill
from radcore.gapfill.channels import INPUTS
from radcore.gapfill.days.summary import summarise
from radcore.gapfill.records import station_records
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Network, Unit
from radcore.pipeline.processing import Processing
from radcore.pipeline.rounding import day_span, hourly_tile
from radcore.pipeline.skill import as_lines
from radcore.pipeline.stages.fill_days import fill_days
from radcore.series import Arrays, Series, blank_of
from radcore.settings.disaggregation import DisaggregationSettings
from radcore.settings.fill import FillSettings
from radcore.stats.lags import widened
from radcore.store.ledger import Receipt
from radcore.store.parameters import ParameterSet
from radcore.store.tiles import HALO_DAYS, Span, Window, cut_tile, with_halo, year_span

_ENOUGH_HOURS = 120 * 24  # of one variable, to learn from the year itself
_MOST_REFERENCES = 2
_CANDIDATES = 3  # for each neighbour, since a station with only daily values cannot be one
_HOURS_TO_SCORE = 300 * 24  # a year with these is as good as a whole one
#: Where only a few hours are wanted, the fit takes those before them instead of their whole year.
_FEW_HOURS, _RECENT_HOURS = 60 * 24, 120 * 24
_ENOUGH_RECENT_HOURS = 20 * 24  # of one variable, to need no other year then

#: How many hours of each variable were accepted, by year.
_Counts = dict[int, dict[str, int]]


class Reference(NamedTuple):
    """A year to learn from: the station's window and then its neighbours'."""

    windows: tuple[Window, ...]
    #: For a fit on recent hours: the variables that the year is chosen for, and its hours of each.
    offers: tuple[tuple[str, int], ...] = ()

    def adds_to(self, recent: Series) -> bool:
        """Whether the year is worth its cost."""
        return not self.offers or any(
            np.isfinite(recent[name]).sum() < min(_ENOUGH_RECENT_HOURS, hours / 2)
            for name, hours in self.offers
        )


@dataclass(frozen=True)
class FillJob:
    """Makes two tiles for each year that `active` touches: the hourly fill, then its days."""

    active: Span
    filed: Span  #: the hours that the station's files cover; the others need a neighbour's report
    windows: tuple[Window, ...]  #: the station's and then its neighbours'
    references: tuple[Reference, ...]
    settings: FillSettings
    disaggregation: tuple[ParameterSet, DisaggregationSettings] | None
    score: bool

    def __call__(self, work: Folder) -> Product:
        now = _neighbourhood(work, self.windows)
        accepted, span, disaggregated = now.target.series, self.windows[0].span, None
        references = [
            _neighbourhood(work, reference.windows)
            for reference in self.references
            if reference.adds_to(accepted)
        ]
        if self.disaggregation:
            parameters, settings = self.disaggregation
            disaggregated = disaggregate_temperature(accepted, parameters.arrays, settings)
        filled, skill = gapfill.fill(
            now,
            references,
            self.settings,
            disaggregated=disaggregated,
            score=self.score,
            hours=self.active.within(span),
        )
        if self.filed != self.active:
            filled = self._where_reported(filled, now, span)
        series = accepted.with_values(filled)
        summary, tiles = summarise(series), []
        filled["shortwave_clear"] = accepted["shortwave_clear"]  # spares the next job a tile
        for year in self.active.years:
            tiles += hourly_tile(filled, span, self.active, year)
            tiles += cut_tile(summary, day_span(series), year)
        return Product(
            tiles, {"skill": as_lines(skill), "records": station_records(series, summary)}
        )

    def _where_reported(self, filled: Arrays, now: gapfill.Neighbourhood, span: Span) -> Arrays:
        """The arrays, blank beyond the station's files unless a station reports within a day."""
        stations = (now.target, *now.neighbours)
        reported = np.any([station.seen.any(axis=0) for station in stations], axis=0)
        kept = widened(reported, 24)
        kept[self.filed.within(span)] = True
        return {name: np.where(kept, array, blank_of(array)) for name, array in filled.items()}


def _neighbourhood(work: Folder, windows: tuple[Window, ...]) -> gapfill.Neighbourhood:
    own, *others = work.each(partial(_prepared, work), windows)
    return gapfill.Neighbourhood(own, others)


@lru_cache(maxsize=160)
def _prepared(work: Folder, window: Window) -> gapfill.Prepared:
    return gapfill.prepare(window.load(work))


def fill(run: Processing) -> None:
    """Make the layer "fill", and the scores of the task "gapfill".

    A narrowed network is not scored: it keeps the latest release's scores.
    """
    jobs = dict(_jobs(run))
    receipts = dict(sorted(run.jobs.run("fill", jobs).items()))
    run.skill["gapfill"] = [row for made in receipts.values() for row in made.notes["skill"]]
    if run.network.wanted is not None:
        run.skill["gapfill"] = [lines for lines in run.kept_skill if lines.task == "gapfill"]
    by_year = {
        (unit[0], year): Receipt(made.parts[6 * i : 6 * i + 6], made.notes)
        for unit, made in receipts.items()
        for i, year in enumerate(jobs[unit].active.years)
    }
    fill_days(run, by_year)


def _jobs(run: Processing) -> Iterator[tuple[Unit, FillJob]]:
    network, settings, narrowed = run.network, run.settings, run.network.wanted is not None
    counts: dict[str, _Counts] = {code: {} for code in network.covers}
    for (code, year), notes in run.notes["check"].items():
        counts[code][year] = {name: n for name, n in notes["accepted"].items() if name in INPUTS}

    @cache
    def window(code: str, span: Span, stop: int) -> Window:
        return Window.over(network.stations[code], span, run.layers["check"]).until(stop)

    for (code, year), active in _spans(network).items():
        near = network.neighbours(code, year, _CANDIDATES * settings.fill.neighbours)
        hourly = [other.code for other in near if any(counts[other.code].get(year, {}).values())]
        codes = [code, *hourly[: settings.fill.neighbours]]
        span, years = with_halo(year), _reference_years(counts[code], year)
        if narrowed and active.size <= _FEW_HOURS:
            stop = -(-active.stop // 24) * 24 + 24 * HALO_DAYS
            span = Span(stop - _RECENT_HOURS, stop)
        else:
            years = {other: () for other in years if other != year}
        # A year that needs nothing of the next is not filled again when that one changes.
        ahead = years or run.notes["check"].get((code, year), {}).get("open_end", False)
        stop = span.stop if ahead or narrowed else year_span(year).stop
        references = tuple(
            Reference(
                tuple(window(c, with_halo(other), with_halo(other).stop) for c in codes), offers
            )
            for other, offers in list(years.items())[:_MOST_REFERENCES]
        )
        daily = any(
            name.startswith("period_air_temperature")
            for nearby in (year - 1, year, year + 1)
            for name in network.counts.get((code, nearby), ())
        )
        parameters = run.calibrations.of("disaggregation", code)
        job = FillJob(
            active,
            network.filed[code].overlap(active),
            tuple(window(other, span, stop) for other in codes),
            references,
            settings.fill,
            (parameters, settings.disaggregation) if daily else None,
            score=not narrowed and year == _scored_year(counts[code]),
        )
        yield (code, year), job


def _spans(network: Network) -> dict[Unit, Span]:
    """The hours of each job: a year's, or a few that run on into the next year."""
    spans: dict[Unit, Span] = {}
    for code, year in network.units:
        hours, before = network.owned(code, year), spans.get((code, year - 1))
        few = before and before.stop == hours.start and before.size + hours.size <= _FEW_HOURS
        if before and few and network.wanted is not None:
            spans[code, year - 1] = Span(before.start, hours.stop)
        else:
            spans[code, year] = hours
    return spans


def _reference_years(counts: _Counts, year: int) -> dict[int, tuple[tuple[str, int], ...]]:
    """For each variable, the nearest year that holds enough of it; those with the most first."""
    chosen = defaultdict(list)
    for name in sorted(
        {name for variables in counts.values() for name, n in variables.items() if n}
    ):

        def worth(other: int, name: str = name) -> tuple[int, int, int]:
            return min(counts[other].get(name, 0), _ENOUGH_HOURS), -abs(other - year), -other

        best = max(counts, key=worth)
        chosen[best].append((name, counts[best][name]))
    return {other: tuple(chosen[other]) for other in sorted(chosen, key=lambda y: -len(chosen[y]))}


def _scored_year(counts: _Counts) -> int | None:
    """The station's latest well-observed year."""

    def worth(year: int) -> tuple[int, int]:
        return min(counts[year].get("air_temperature", 0), _HOURS_TO_SCORE), year

    return max(counts, key=worth, default=None)
