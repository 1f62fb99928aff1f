"""Text as people type it: headings and numbers."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from math import nan

#: Cells that mean "no value", in lower case.
BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", ".", "?", "/", "//", "///", "////", "na", "n/a", "n.a.", "n/d"}
    | {"nd", "n/s", "nan", "null", "none", "nil", "missing", "#n/a", "#n/d", "\\n", "<na>"}
)
_LARGEST = 1e25  # beyond this a number is a fill value, and float32 sums would overflow
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (".,", ",.")
}
_DRESSING = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys(" '’\"=%"))


@lru_cache(maxsize=4096)
def fold(heading: str) -> str:
    """A heading as lower-case ASCII words joined by `_`: `Pressão (hPa)` is `pressao_hpa`."""
    letters = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[a-z0-9]+", letters.lower()))


def printable(cell: str) -> str:
    """A name or a code on one line, without a terminal's colours or other control characters."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f]", "", cell).split())


def quote(cell: str) -> str:
    """A user's text, short and printable, for a message."""
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")


def decimal_mark(cells: Iterable[str], default: str = ".", points_ahead: int = 0) -> str:
    """The mark that most of these numbers use. One such as 1,234 could go either way.

    `points_ahead` is the lead of points over commas in cells that were counted before.
    """
    votes = {".": points_ahead, ",": 0}
    for cell in cells:
        cell = cell.strip()
        at = max(cell.rfind("."), cell.rfind(","))
        if at >= 0 and cell[at + 1 :].isdigit() and not _GROUPED[cell[at]].fullmatch(cell):
            votes[cell[at]] += 1
    return default if votes["."] == votes[","] else max(votes, key=votes.__getitem__)


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's number: NaN if it is blank, None if it is something else."""
    cell = unicodedata.normalize("NFKC", cell).translate(_DRESSING).strip()
    if cell.lower() in BLANKS:
        return nan
    if cell.endswith("-"):
        cell = f"-{cell[:-1]}"
    thousands = "," if decimal == "." else "."
    if _GROUPED[thousands].fullmatch(cell):
        cell = cell.replace(thousands, "")
    elif thousands in cell and _GROUPED[decimal].fullmatch(cell):
        cell = cell.replace(decimal, "")
    cell = cell.replace(",", ".")
    if not _PLAIN_NUMBER.fullmatch(cell):
        return None
    return float(cell) if abs(float(cell)) < _LARGEST else nan
