"""Tiles, the unit of work: one station's arrays for one calendar year.

A tile has three parts: its first ten days, its last ten, and the rest. The years on either side
read only those edges, and so depend only on them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radcore.fingerprint import fingerprint
from radcore.folder import Folder
from radcore.series import Arrays, Series, blank_of
from radcore.station import Station
from radcore.store.parts import Part, read_parts

HALO_DAYS = 10


class Span(NamedTuple):
    """Consecutive hours (unit "h") or days ("D"), counted from 1970; `stop` is left out."""

    start: int
    stop: int
    unit: str = "h"

    @property
    def size(self) -> int:
        return max(self.stop - self.start, 0)

    @property
    def time(self) -> np.ndarray:
        return np.arange(self.start, self.stop, dtype=np.int64).view(f"datetime64[{self.unit}]")

    @property
    def years(self) -> range:
        """The calendar years that the span touches."""
        first, last = (np.datetime64(n, self.unit).item() for n in (self.start, self.stop - 1))  # type: ignore[call-overload]
        return range(first.year, last.year + 1)

    @classmethod
    def hull(cls, spans: Iterable["Span"]) -> "Span":
        """The shortest span that holds them all."""
        starts, stops, units = zip(*spans, strict=True)
        return cls(min(starts), max(stops), units[0])

    def overlap(self, other: "Span") -> "Span":
        return Span(max(self.start, other.start), min(self.stop, other.stop), self.unit)

    def within(self, outer: "Span") -> slice:
        """Where this span lies in an array over `outer`."""
        return slice(self.start - outer.start, self.start - outer.start + self.size)


def _halo(unit: str) -> int:
    return HALO_DAYS * (24 if unit == "h" else 1)


@cache
def year_span(year: int, unit: str = "h") -> Span:
    first, last = np.array([f"{year}", f"{year + 1}"], f"datetime64[{unit}]").astype(int).tolist()
    return Span(first, last, unit)


def with_halo(year: int) -> Span:
    """The hours that a stage sees when it works on a year."""
    start, stop, unit = year_span(year)
    return Span(start - _halo(unit), stop + _halo(unit))


@cache
def _part_spans(year: int, unit: str) -> list[Span]:
    start, stop, _ = year_span(year, unit)
    edges = start, start + _halo(unit), stop - _halo(unit), stop
    return [Span(left, right, unit) for left, right in pairwise(edges)]


def _paste(into: Arrays, span: Span, arrays: Arrays, at: Span) -> None:
    """Copy what `arrays`, which cover `at`, hold of `span`."""
    shared = span.overlap(at)
    target, source = shared.within(span), shared.within(at)
    for name, array in arrays.items():
        if name not in into:
            into[name] = np.full(span.size, blank_of(array), array.dtype)
        into[name][target] = array[source]


def cut_tile(arrays: Arrays, span: Span, year: int) -> list[Arrays]:
    """The three parts of a year, from arrays over `span`; blank where the span does not reach."""
    parts: list[Arrays] = [{}, {}, {}]
    for part, part_span in zip(parts, _part_spans(year, span.unit), strict=True):
        if part_span.overlap(span) == part_span:
            steps = part_span.within(span)
            part.update({name: array[steps] for name, array in arrays.items()})
        else:
            _paste(part, part_span, arrays, span)
    return parts


def join_tile(parts: Sequence[Arrays], span: Span) -> Arrays:
    """The arrays over a span within one year, from the three parts of that year."""
    arrays: Arrays = {}
    for part, part_span in zip(parts, _part_spans(span.years[0], span.unit), strict=True):
        _paste(arrays, span, part, part_span)
    return arrays


#: One stage's tiles, by station code and year.
Layer = Mapping[tuple[str, int], Sequence[Part]]


@dataclass(frozen=True, repr=False)
class Window:
    """A recipe for one station's series over a span: which parts lie where."""

    station: Station
    span: Span
    pieces: tuple[tuple[Span, Part], ...]

    @classmethod
    def over(cls, station: Station, span: Span, *layers: Layer) -> "Window":
        """Where layers hold the same variable, the later one wins."""
        pieces = tuple(
            (part_span, part)
            for layer in layers
            for year in span.years
            if (parts := layer.get((station.code, year)))
            for part_span, part in zip(_part_spans(year, span.unit), parts, strict=True)
            if part_span.overlap(span).size
        )
        return cls(station, span, pieces)

    def __repr__(self) -> str:
        return self._digest

    @cached_property
    def _digest(self) -> str:  # a window is a neighbour in many jobs, and part of each one's key
        return fingerprint(self.station, self.span, self.pieces)

    def until(self, stop: int) -> "Window":
        """The same hours, blank from the parts that start at `stop` or later."""
        return Window(self.station, self.span, tuple(p for p in self.pieces if p[0].start < stop))

    def load(self, work: Folder) -> Series:
        values: Arrays = {}
        contents = read_parts(work, [part for _, part in self.pieces])
        # Each stretch of time is copied once, from the last layer that has it.
        stretches: dict[Span, Arrays] = {}
        for (at, _), arrays in zip(self.pieces, contents, strict=True):
            stretches.setdefault(at, {}).update(arrays)
        if sum(at.overlap(self.span).size for at in stretches) == self.span.size and stretches:
            whole = set.intersection(*map(set, stretches.values()))
            first = next(iter(stretches.values()))
            values = {name: np.empty(self.span.size, first[name].dtype) for name in whole}
        for at, arrays in stretches.items():
            _paste(values, self.span, arrays, at)
        return Series(self.station, self.span.time, dict(sorted(values.items())))
