"""CSV whose text stays text when a spreadsheet opens it."""

import re

import pandas as pd

_FORMULA = r"^(?='*[=+\-@\t\r])"
_ADDED = "^'" + _FORMULA.removeprefix("^")


def as_text(cell: str) -> str:
    """The text, after an apostrophe if it would run as a formula."""
    return re.sub(_FORMULA, "'", cell)


def restored(cell: str) -> str:
    """The text that `as_text` was given."""
    return re.sub(_ADDED, "", cell)


def to_csv(table: pd.DataFrame, *, brazilian: bool = False, header: bool = True) -> bytes:
    """The table as UTF-8. Text that would run as a formula gets a leading apostrophe.

    `brazilian` writes semicolons, decimal commas and a byte-order mark, as Excel expects there.
    """
    safe = {name: table[name].str.replace(_FORMULA, "'", regex=True) for name in _texts(table)}
    separator, decimal = ";," if brazilian else ",."
    text = table.assign(**safe).to_csv(
        index=False, header=header, sep=separator, decimal=decimal, lineterminator="\n"
    )
    return text.encode("utf-8-sig" if brazilian and header else "utf-8")


def restore_text(table: pd.DataFrame) -> pd.DataFrame:
    """Take off the apostrophes that `to_csv` added."""
    return table.assign(**{n: table[n].str.replace(_ADDED, "", regex=True) for n in _texts(table)})


def _texts(table: pd.DataFrame) -> list[str]:
    return [name for name in table if pd.api.types.infer_dtype(table[name]) == "string"]
