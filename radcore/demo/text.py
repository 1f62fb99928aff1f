"""Columns of numbers as delimited text, and files as a zip."""

import io
import zipfile
from collections.abc import Mapping, Sequence

import numpy as np


def numbers(values: np.ndarray, decimals: int, missing: str = "", point: str = ".") -> list[str]:
    """Values without trailing zeros. With a decimal comma, 0.2 is `,2`, as INMET writes it."""
    distinct, where = np.unique(np.round(values.astype(float), decimals) + 0, return_inverse=True)
    spelt = [missing if value != value else _spell(value, point) for value in distinct.tolist()]
    return np.array(spelt, object)[where].tolist()


def _spell(value: float, point: str) -> str:
    text = f"{value:.12g}"
    if point == "," and 0 < abs(value) < 1:
        text = text.replace("0.", ".", 1)
    return text.replace(".", point)


def rows(columns: Sequence[Sequence[str]], separator: str, end: str = "\n") -> str:
    """One line for each row of these equally long columns."""
    return "".join(separator.join(row) + end for row in zip(*columns, strict=True))


def zipped(members: Mapping[str, bytes]) -> bytes:
    """A zip whose bytes depend on its members alone, not on the clock."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()
