"""Arrays that stages hand to each other through the work area.

A job's output is one file of compressed parts. A part is known by the digest of its content, so a
job whose input parts are unchanged need not run again, even if an earlier stage did.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np
from deflate import crc32
from numcodecs import LZ4

from radcore.errors import StoreError
from radcore.fingerprint import digest
from radcore.folder import Folder
from radcore.series import Arrays

_CODEC = LZ4()  # parts are read a few times and then dropped, so speed beats size
_ALIGNMENT = 8  # bytes

#: Each array's name, type and shape.
_Header = tuple[tuple[str, np.dtype, tuple[int, ...]], ...]


@dataclass(frozen=True)
class Part:
    """Some arrays in the work area. Equal content makes equal parts, wherever they lie."""

    digest: str
    path: str = field(repr=False, compare=False)
    start: int = field(repr=False, compare=False)
    end: int = field(repr=False, compare=False)
    crc: int = field(repr=False, compare=False)  #: shows damage thirty times as fast as `digest`


def write_parts(work: Folder, path: str, contents: Sequence[Arrays]) -> list[Part]:
    """Store the groups of arrays in one file."""
    blobs = [_encode(arrays) for arrays in contents]
    work.write(path, b"".join(blobs))
    ends = np.cumsum([len(blob) for blob in blobs]).tolist()
    return [
        Part(digest(blob), path, end - len(blob), end, crc32(blob))
        for blob, end in zip(blobs, ends, strict=True)
    ]


def read_parts(work: Folder, parts: Sequence[Part]) -> list[Arrays]:
    """Each part's arrays, read-only. Consecutive parts of one file take one request."""
    runs = [list(run) for _, run in groupby(parts, attrgetter("path"))]
    return [_decode(blob) for blobs in work.each(partial(_read_run, work), runs) for blob in blobs]


def _read_run(work: Folder, parts: list[Part]) -> list[memoryview]:
    path, start, end = parts[0].path, min(p.start for p in parts), max(p.end for p in parts)
    try:
        content = memoryview(work.read(path, start, end))
    except FileNotFoundError:
        content = memoryview(b"")
    blobs = [content[part.start - start : part.end - start] for part in parts]
    if any(crc32(blob) != part.crc for blob, part in zip(blobs, parts, strict=True)):
        # Without the file, the next attempt computes it anew.
        work.remove([path])
        raise StoreError(f"{work}/{path} was damaged or missing. Run again to rebuild it.")
    return blobs


def _encode(arrays: Arrays) -> bytes:
    ordered = [(name, np.asarray(arrays[name], order="C")) for name in sorted(arrays)]
    header = _header_text(tuple((name, array.dtype, array.shape) for name, array in ordered))
    pieces: list[Any] = [len(header).to_bytes(_ALIGNMENT, "little"), header]
    for _, array in ordered:
        pieces.append(array.view(np.int64) if array.dtype.kind == "M" else array)
        pieces.append(b" " * (-array.nbytes % _ALIGNMENT))
    return _CODEC.encode(b"".join(pieces))


def _decode(blob: memoryview) -> Arrays:
    content = _CODEC.decode(blob)
    end = _ALIGNMENT + int.from_bytes(content[:_ALIGNMENT], "little")
    return {
        name: np.ndarray(shape, dtype, content, end + offset)
        for name, dtype, shape, offset in _places(content[_ALIGNMENT:end])
    }


@lru_cache(maxsize=256)  # most stations have the same arrays
def _header_text(header: _Header) -> bytes:
    text = json.dumps([[name, dtype.str, shape] for name, dtype, shape in header]).encode()
    return text + b" " * (-len(text) % _ALIGNMENT)


@lru_cache(maxsize=256)
def _places(header: bytes) -> list[tuple[str, np.dtype, list[int], int]]:
    """Each array's name, type and shape, and its offset from the header's end."""
    places, offset = [], 0
    for name, code, shape in json.loads(header):
        places.append((name, dtype := np.dtype(code), shape, offset))
        offset += -(-dtype.itemsize * math.prod(shape) // _ALIGNMENT) * _ALIGNMENT
    return places
