"""The operator's verdicts, which overrule the checks and the station history."""

import csv
import io
from codecs import BOM_UTF8
from datetime import date
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from radcore.encoding import to_utf8
from radcore.errors import InputError
from radcore.settings.section import Section
from radcore.variables import MEASURED


class Override(Section):
    """A row of the overrides file. Dates are local days, both included; none means no bound."""

    station: str
    variable: str = "all"
    start: date | None = None
    end: date | None = None
    verdict: Literal["accept", "reject", "move"]
    hours_late: int = Field(0, ge=-24, le=24)
    reason: str = ""

    @field_validator("variable")
    @classmethod
    def _measured(cls, name: str) -> str:
        if name not in ("all", *MEASURED):
            raise ValueError(f"choose from all, {', '.join(MEASURED)}")
        return name

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("the end is before the start")
        if self.verdict == "move" and self.variable != "all":
            raise ValueError("a move is of the logger's clock, so its variable must be all")
        if self.verdict != "move" and self.hours_late:
            raise ValueError("hours_late goes only with the verdict move")
        return self


def read_overrides(path: str | Path) -> tuple[Override, ...]:
    """The rows of a CSV file with `,`, `;` or tabs. `ValueError` names the file and line."""
    try:
        content = Path(path).read_bytes()
        text = to_utf8(content).decode() if content.removeprefix(BOM_UTF8).strip() else ""
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    except InputError as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter)
    overrides = []
    try:
        for row in reader:
            if None in row:
                raise ValueError("more cells than columns; quote text that has a separator")
            cells = {
                "_".join(key.lower().split()): x.strip()
                for key, x in row.items()
                if x and x.strip()
            }
            if cells:
                overrides.append(Override.model_validate(cells))
    except ValidationError as error:
        faults = "; ".join(" ".join([*map(str, e["loc"]), e["msg"]]) for e in error.errors())
        raise ValueError(f"{path}, line {reader.line_num}: {faults}") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}, line {reader.line_num}: {error}") from None
    return tuple(overrides)
