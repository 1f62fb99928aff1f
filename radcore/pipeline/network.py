"""The network as the driver knows it: which station has data when, and who is near whom."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from radcore.station import Station, distances_from
from radcore.stats.neighbours import Places
from radcore.store.tiles import Layer, Span, Window, with_halo, year_span

#: A station's code and a calendar year.
Unit = tuple[str, int]

#: How many values each variable has, by station-year.
Counts = Mapping[Unit, Mapping[str, int]]

_BAND = 4  # degrees of latitude; about the reach of a station's neighbours
_REACH = 500.0  # km within which another station's reports extend a series; the Amazon's spacing


@dataclass(frozen=True)
class Network:
    """The stations by code, and the hours that each was observed in and is published for."""

    stations: dict[str, Station]
    spans: dict[str, Span]  #: first to last observation, of the stations that have any
    hours: Span  #: the release's time axis
    counts: Counts
    rows: dict[str, Span] = field(default_factory=dict)  #: first to last row of files, blank or not
    extension: int = 0  #: hours by which a series may outlast its files
    wanted: Mapping[Unit, Span] | None = None  #: the only hours to compute, if not all

    def covering(self, rows: Iterable[tuple[str, Span]], days: int) -> "Network":
        """The network with series that cover their files' rows, and up to `days` beyond.

        `rows` pairs a station's code with the hours of each of its files.
        """
        spans: dict[str, Span] = {}
        for code, hours in rows:
            if code in self.stations:
                spans[code] = Span.hull([hours, spans.get(code, hours)])
        return replace(self, rows=spans, extension=24 * days)

    def narrowed(self, wanted: Mapping[Unit, Span]) -> "Network":
        """The network whose `units` and `active` hours are only the `wanted` ones."""
        return replace(self, wanted=wanted)

    @cached_property
    def filed(self) -> dict[str, Span]:
        """The hours that each station's own files cover."""
        return {
            code: Span.hull(own)
            for code in self.stations
            if (own := [spans[code] for spans in (self.spans, self.rows) if code in spans])
        }

    @cached_property
    def covers(self) -> dict[str, Span]:
        """The hours of each station's series: its files', extended while stations nearby report."""
        observing, covers = [self.stations[code] for code in self.spans], dict(self.filed)
        for code, own in self.filed.items():
            if self.extension and own != self.hours:
                near = distances_from(self.stations[code], observing) < _REACH
                region = [span for span, ok in zip(self.spans.values(), near, strict=True) if ok]
                longest = Span(own.start - self.extension, own.stop + self.extension)
                shared = [part for span in region if (part := span.overlap(longest)).size]
                covers[code] = Span.hull([own, *shared])
        return covers

    @property
    def days(self) -> Span:
        """The dates of the daily store. A last stamp at midnight ends the day before."""
        first = self.hours.start // 24
        return Span(first, max((self.hours.stop - 2) // 24, first) + 1, "D")

    @cached_property
    def units(self) -> list[Unit]:
        """Every station-year to process, ordered so that one batch shares its neighbours."""

        def along_bands(unit: Unit) -> tuple[int, int, float, str]:
            station = self.stations[unit[0]]
            band = int(station.latitude // _BAND)
            return unit[1], band, station.longitude * (-1) ** band, station.code

        units = [(code, year) for code, span in self.covers.items() for year in span.years]
        if self.wanted is not None:
            units = [unit for unit in units if unit in self.wanted and self.owned(*unit).size]
        return sorted(units, key=along_bands)

    @cached_property
    def _reporting(self) -> dict[int, Places]:
        by_year = defaultdict(list)
        for code, year in sorted(self.counts):
            by_year[year].append(self.stations[code])
        return {year: Places(stations) for year, stations in by_year.items()}

    def neighbours(self, code: str, year: int, count: int) -> list[Station]:
        """The nearest other stations with data in the year, nearest first."""
        places = self._reporting.get(year)
        return places.nearest(self.stations[code], count) if places else []

    def window(self, code: str, year: int, *layers: Layer) -> Window:
        """The year and its halo: the same hours for every station."""
        return Window.over(self.stations[code], with_halo(year), *layers)

    def active(self, code: str, year: int) -> Span:
        """The part of the year and its halo that the station's series covers, and is wanted."""
        covered = with_halo(year).overlap(self.covers[code])
        return covered if self.wanted is None else covered.overlap(self.wanted[code, year])

    def owned(self, code: str, year: int) -> Span:
        """The `active` hours without the halo: those that the year's tile gets values for."""
        return self.active(code, year).overlap(year_span(year))

    def active_window(self, code: str, year: int, *layers: Layer) -> Window:
        return Window.over(self.stations[code], self.active(code, year), *layers)
