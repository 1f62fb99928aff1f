"""Reading the places that a user names."""

import io
import os
from collections.abc import Sequence
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from radcore.encoding import to_utf8
from radcore.errors import InputError, RadcoreError
from radcore.sources.decoding.text import parse_number

#: A CSV file, a DataFrame, "LAT,LON[,ELEVATION]", the same as numbers, or a list of those points.
PlacesLike: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Sequence[Any]

#: Degrees, and metres from the Dead Sea to Everest.
_BOUNDS = {"latitude": (-90, 90), "longitude": (-180, 180), "elevation": (-450, 8850)}
_LABELS = ("name", "state")


def read_places(places: PlacesLike) -> pd.DataFrame:
    """Check a user's places.

    Parameters
    ----------
    places : path, DataFrame, str or sequence
        A table of `station,latitude,longitude[,elevation]`, or points as "LAT,LON[,ELEVATION]" or
        as numbers. Degrees north and east, and metres.

    Returns
    -------
    DataFrame
        Indexed by `station`, with the three coordinates, `name` and `state`. An elevation that
        was not given is NaN.
    """
    if isinstance(places, pd.DataFrame):
        indexed = places.index.name == "station" and "station" not in places
        return _checked(places.reset_index() if indexed else places, "The table of places")
    if isinstance(places, os.PathLike) or (isinstance(places, str) and not _is_point(places)):
        return _checked(_read(Path(places).expanduser()), str(places))
    single = isinstance(places, str) or all(isinstance(part, Real) for part in places)
    return _checked(pd.DataFrame(map(_point, [places] if single else places)), "The point")


def _is_point(text: str) -> bool:
    return "," in text and not text.lower().endswith(".csv") and not Path(text).is_file()


def _point(point: Any) -> dict[str, Any]:
    parts = [str(part).strip() for part in (point.split(",") if isinstance(point, str) else point)]
    if len(parts) not in (2, 3):
        raise RadcoreError(f"{point!r} is not a point. Write LAT,LON or LAT,LON,ELEVATION.")
    # The label starts with a letter, so that a spreadsheet takes it for text.
    return {"station": "at_" + "_".join(parts), **dict(zip(_BOUNDS, parts, strict=False))}


def _read(path: Path) -> pd.DataFrame:
    try:
        text = to_utf8(path.read_bytes()).decode()
        separator = max(",;\t", key=text.partition("\n")[0].count)
        rows = pd.read_csv(
            io.StringIO(text), sep=separator, dtype=str, header=None, na_filter=False
        )
    except OSError as error:
        raise RadcoreError(f"Cannot read the places in {path}: {error.strerror}.") from None
    except (ValueError, InputError) as error:
        raise RadcoreError(f"{path} is not a CSV table of places: {error}".strip()) from None
    table = rows[1:].set_axis(list(rows.iloc[0]), axis=1)
    return table[(table != "").any(axis=1)]


def _checked(table: pd.DataFrame, source: str) -> pd.DataFrame:
    table = table.rename(columns=lambda name: str(name).strip().lower())
    table = table.loc[:, ~table.columns.duplicated()]
    if lacking := [name for name in ("station", "latitude", "longitude") if name not in table]:
        raise RadcoreError(
            f"{source} has no column {lacking[0]!r}. Give station,latitude,longitude[,elevation]."
        )
    if table.empty:
        raise RadcoreError(f"{source} holds no place.")

    def text(name: str) -> list[str]:
        cells = table[name] if name in table else [""] * len(table)
        return ["" if pd.isna(cell) else str(cell).strip() for cell in cells]

    result = pd.DataFrame({name: text(name) for name in _LABELS}, pd.Index(text("station")))
    if "" in result.index:
        raise RadcoreError(f"{source} has a place whose station is blank.")
    if result.index.has_duplicates:
        raise RadcoreError(f"{source} has {result.index[result.index.duplicated()][0]!r} twice.")
    # An elevation of 1.160 is over a thousand metres where the coordinates have decimal commas.
    commas = any("," in cell for cell in (*text("latitude"), *text("longitude")))
    for name, (low, high) in _BOUNDS.items():
        given = pd.Series(text(name), result.index)
        if name == "elevation":
            numbers = [parse_number(cell, "," if commas else ".") for cell in given]
        else:  # strictly, lest degrees and minutes pass for one number
            plain = given.str.replace(",", ".").str.replace("−", "-")
            numbers = list(pd.to_numeric(plain, errors="coerce"))
        result[name] = np.array(numbers, float)
        optional = given.str.lower().isin(["", "nan", "na", "none"]) & (name == "elevation")
        if len(bad := np.flatnonzero(~result[name].between(low, high) & ~optional)):
            raise RadcoreError(
                f"{source}: the {name} of {result.index[bad[0]]!r} is {given.iloc[bad[0]]!r}, "
                f"and must be a number from {low} to {high}."
            )
    return result.rename_axis("station")
