"""The days that a night computes again. All others are final, and stay as they were published."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from radcore.pipeline.network import Unit
from radcore.station import Station
from radcore.store.tiles import HALO_DAYS, Span


def hours_of(station: Station, days: Span) -> Span:
    """The hourly stamps of the station's local days."""
    first = station.day_starts
    return Span(24 * days.start + first, 24 * days.stop + first)


@dataclass(frozen=True)
class Renewal:
    """Local days by station, as spans that may overlap."""

    days: Mapping[str, Sequence[Span]]

    def spans(self, station: Station, within: Span) -> tuple[Span, ...]:
        """The renewed parts of a span of days or hours."""
        days = self.days.get(station.code, ())
        spans = days if within.unit == "D" else (hours_of(station, part) for part in days)
        return tuple(shared for span in spans if (shared := span.overlap(within)).size)

    def wanted(self, stations: Mapping[str, Station]) -> dict[Unit, Span]:
        """The hours that the stages must compute in each station-year, with their halo."""
        wanted: dict[Unit, Span] = {}
        for code, spans in self.days.items():
            for days in spans:
                padded = Span(days.start - HALO_DAYS, days.stop + HALO_DAYS, "D")
                hours = hours_of(stations[code], padded)
                for year in hours.years:
                    wanted[code, year] = Span.hull([hours, wanted.get((code, year), hours)])
        return wanted
