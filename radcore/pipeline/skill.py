"""skill.csv in pieces. Each job writes its own lines, so the driver only puts them in order."""

import csv
import io
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from radcore.spreadsheet import as_text, restored
from radcore.stats.result import SkillRow
from radcore.stats.scores import COLUMNS, LABELS, SCORES
from radcore.store.releases import SKILL, Release

_FORMATS = dict.fromkeys(SCORES, ",%.4f") | {"n": ",%d", "c_class": ",%s"}
_LINE, _SCORES, _LABELS = "".join(_FORMATS.values()), itemgetter(*SCORES), itemgetter(*LABELS)


class Lines(NamedTuple):
    """Consecutive lines of one station and task. In a job's notes it is a plain list."""

    station: str
    task: str
    text: str


def as_lines(rows: Iterable[SkillRow]) -> list[Lines]:
    return [
        Lines(str(station), str(task), "".join(map(_line, some)))
        for (station, task), some in groupby(rows, itemgetter("station", "task"))
    ]


def _line(row: SkillRow) -> str:
    scores = (_LINE % _SCORES(row)).replace(",nan", ",")
    return f"{','.join(map(_cell, _LABELS(row)))}{scores}\n"


@lru_cache(maxsize=1024)
def _cell(label: str) -> str:
    text = io.StringIO()
    csv.writer(text).writerow([as_text(label)])
    return text.getvalue().removesuffix("\r\n")


def published_lines(release: Release) -> Iterator[Lines]:
    """The lines of a release, as they stand in its file."""
    lines = io.StringIO(release.folder.read(SKILL).decode(), newline="").readlines()[1:]
    reader, start = csv.reader(lines), 0
    ends = ((cells[0], cells[1], reader.line_num) for cells in reader)
    for (station, task), rows in groupby(ends, itemgetter(0, 1)):
        stop = max(end for _, _, end in rows)
        yield Lines(restored(station), task, "".join(lines[start:stop]))
        start = stop


def skill_table(lines: Iterable[Lines]) -> bytes:
    """The file, in the order of stations and tasks."""
    texts = (text for _, _, text in sorted(lines, key=itemgetter(0, 1)))
    return "".join([",".join(COLUMNS), "\n", *texts]).encode()
