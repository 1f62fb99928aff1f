"""A table in a CSV file or a workbook, however it was saved.

Plain rows are read in one compiled pass, and any other row cell by cell. A broken row or a stray
word costs that row or cell alone, and is reported with its line.
"""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from radcore.encoding import to_utf8
from radcore.errors import InputError
from radcore.sources.decoding.text import BLANKS, decimal_mark, parse_number, quote
from radcore.sources.decoding.workbook import worksheets_as_csv

if TYPE_CHECKING:
    from radcore.sources.decoding.scan import Scan

_HEAD_ROWS = 40  # filled rows among which the header must be
_HEAD_BYTES = 32768
_SEPARATORS = ";\t|,"
_WRAPPED_CELL = re.compile(  # a quoted cell with a line break in it
    rb'"(?<![^;,\t|\n]")(?![;,\t|\n])(?:[^"\n]|""){0,500}+\n(?:[^"]|""){0,500}+"(?=[;,\t|\n])'
)
_SPACE = "\0 \t\xa0\u202f\u2009\ufeff\u200b"


@dataclass(frozen=True)
class Labels:
    """A column of text, as its distinct cells in order of appearance, and each row's index."""

    cells: list[str]
    index: np.ndarray

    def __getitem__(self, row: int) -> str:
        return self.cells[self.index[row]]


@dataclass(frozen=True)
class Columns:
    """Columns by position, a row for each line from `first_line`. The `broken` rows are blank."""

    first_line: int
    numbers: dict[int, np.ndarray]
    labels: dict[int, Labels]
    problems: list[str]
    broken: list[int]


def describe(count: int, what: str, line: int, example: str) -> str:
    """One message for many faults of a kind."""
    more = f" (and {count - 1} more)" if count > 1 else ""
    return f"line {line}{more}: {what}: {quote(example)}"


class Sheet:
    """The text of one table. `head` holds the cells of its first filled rows, by line number."""

    def __init__(self, content: bytes) -> None:
        self._text = to_utf8(content)
        if b'"' in self._text:
            self._text = _WRAPPED_CELL.sub(lambda cell: cell[0].replace(b"\n", b" "), self._text)
        lines = self._text[:_HEAD_BYTES].decode(errors="ignore").split("\n")
        if len(self._text) > _HEAD_BYTES:
            lines.pop()
        filled = ((n, line) for n, line in enumerate(lines, 1) if line.strip(_SEPARATORS + ' "'))
        self.lines = dict(islice(filled, _HEAD_ROWS))
        self.separator = _separator(list(self.lines.values()))
        self.head = {n: _split(line, self.separator) for n, line in self.lines.items()}

    def find(self, is_wanted: Callable[[list[str]], bool]) -> int:
        """The first line of the head whose cells pass the test, or 0."""
        return next((line for line, cells in self.head.items() if is_wanted(cells)), 0)

    def rows(self, first_line: int) -> Iterator[list[str]]:
        """The cells of each line from this one on."""
        for line in io.BytesIO(self._text[self._start_of(first_line) :]):
            yield _split(line.decode().rstrip("\n"), self.separator)

    def read(
        self,
        first_line: int,
        width: int,
        numbers: list[int],
        labels: list[int],
        units: dict[int, str] | None = None,
    ) -> Columns:
        """These columns of the rows from `first_line` on, which should have `width` cells.

        `units` are those that follow the numbers in the cells of any column.
        """
        from radcore.sources.decoding.scan import scan  # numba is slow to import

        if max(self.head, default=0) < first_line:
            raise InputError("it has a header but no rows")
        layout = self._text, self._start_of(first_line), self.separator, width, numbers, labels
        found = scan(*layout)
        odd, broken, problems = self._odd_rows(found, first_line, width)
        ends = {n: (units or {}).get(n, "") for n in numbers}
        decimal = decimal_mark(
            (cells[n].removesuffix(ends[n]) for cells in odd.values() for n in numbers),
            default="",
            points_ahead=int(found.marks[0, 0] - found.marks[1, 0]),
        )
        if not decimal:
            decimal = "," if self.separator == ";" else "."
            if found.marks[:, 1].any() and self.separator != ",":
                problems.append(f"no number shows the decimal mark; it was taken to be '{decimal}'")
        if found.marks[int(decimal == "."), 1]:  # some of the other marks group thousands
            found = scan(*layout, thousands="," if decimal == "." else ".")
            odd = self._odd_rows(found, first_line, width)[0]
        found.numbers[:, np.flatnonzero(found.odd)] = np.nan
        faults = []
        parse = cache(partial(parse_number, decimal=decimal))
        for column, n in zip(found.numbers, numbers, strict=True):
            parsed = {row: parse(cells[n].removesuffix(ends[n])) for row, cells in odd.items()}
            faults += [(row, odd[row][n]) for row, number in parsed.items() if number is None]
            column[list(parsed)] = np.array(list(parsed.values()), float)
        if faults:
            (row, cell), what = min(faults), "not a number, read as missing"
            problems.append(describe(len(faults), what, first_line + row, cell))
        return Columns(
            first_line,
            dict(zip(numbers, found.numbers, strict=True)),
            {n: self._labels(found, slot, n, odd) for slot, n in enumerate(labels)},
            problems,
            broken,
        )

    def matches(self, pattern: bytes) -> list[str]:
        """What the pattern's one group captures, anywhere in the text."""
        return [found.decode() for found in re.findall(pattern, self._text)]

    def above(self, line: int) -> list[str]:
        """The text of the filled lines before this one."""
        return [text for n, text in self.lines.items() if n < line]

    def below(self, line: int, column: int) -> list[str]:
        """The filled cells of a column in the rows of the head after this line."""
        rows = (cells for n, cells in self.head.items() if n > line and column < len(cells))
        return [cells[column] for cells in rows if cells[column].lower() not in BLANKS]

    def _start_of(self, line: int) -> int:
        start = 0
        for _ in range(line - 1):
            start = self._text.find(b"\n", start) + 1 or len(self._text)
        return start

    def _odd_rows(
        self, found: "Scan", first_line: int, width: int
    ) -> tuple[dict[int, list[str]], list[int], list[str]]:
        """The cells of the odd rows; and apart, the rows whose cells may have slipped."""
        lines = {
            row: self._text[found.starts[row] : found.starts[row + 1] - 1].decode()
            for row in np.flatnonzero(found.odd).tolist()
        }
        split = ((row, _split(line, self.separator)) for row, line in lines.items())
        rows = {row: cells for row, cells in split if any(cells)}
        broken = [row for row, cells in rows.items() if any(cells[width:])]
        short = [row for row, cells in rows.items() if len(cells) < width]
        # Some programs leave out the empty cells at the end of every row.
        padding = f"{self.separator}\n".encode()
        if len(short) <= max(2, len(found.odd) // 100) or padding in self._text[found.starts[0] :]:
            broken += short
        for row in broken:
            del rows[row]
        for cells in rows.values():
            cells += [""] * (width - len(cells))
        if not broken:
            return rows, [], []
        row, what = min(broken), f"not {width} cells, row left out"
        return rows, broken, [describe(len(broken), what, first_line + row, lines[row])]

    def _labels(self, found: "Scan", slot: int, n: int, odd: dict[int, list[str]]) -> Labels:
        from radcore.sources.decoding.scan import factorise

        digests, spans = found.digests[slot], found.spans[slot]
        rows = np.flatnonzero(found.odd)
        digests[rows], spans[rows] = 0, 0
        index, examples = factorise(digests)
        cells = [self._text[a:b].decode().strip(_SPACE) for a, b in spans[examples].tolist()]
        more: dict[str, int] = {}
        index[list(odd)] = [more.setdefault(row[n], len(cells) + len(more)) for row in odd.values()]
        return Labels(cells + list(more), index)


def open_sheets(content: bytes) -> list[Sheet]:
    """The one table of a text file, or each filled worksheet of an xlsx workbook."""
    if content.startswith(b"PK"):
        return [Sheet(text) for text in worksheets_as_csv(content)]
    return [Sheet(content)]


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last filled one."""
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _separator(lines: list[str]) -> str:
    """Decimal commas are about as many as the true separators, so the comma must win clearly."""
    bare = (re.sub('"[^"]*"', "x", line) if '"' in line else line for line in lines)
    text = "".join(line.rstrip(_SEPARATORS + " ") for line in bare)
    counts = {separator: text.count(separator) for separator in _SEPARATORS}
    if not any(counts.values()):
        return " "
    return max(counts, key=lambda mark: counts[mark] * (0.6 if mark == "," else 1))


def _split(line: str, separator: str) -> list[str]:
    if separator != ",":
        line = line.rstrip(",")  # padding from a spreadsheet that took the row for one cell
    elif line.endswith(";"):
        line = line.rstrip(";")
    if '"' in line:
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return [line]
    else:
        cells = line.split(None if separator == " " else separator)
    return [cell.strip(_SPACE) for cell in cells]
