"""Data as a script, because a page opened from disk may load scripts but not fetch files.

Values are rounded, predicted from those before them, and the misses written in Rice's (1979)
code. For weather that is smaller than deflate, in a fraction of its time. `assets/data.js` reads:

    block  0 if 12 values repeat the last; else 1, the predictor (1 bit), k (3 bits), 12 misses
    miss   m >> k zeros, a one, and the low k bits of m; or 24 zeros and all 32 bits of m

m counts 0, −1, 1, −2... as 0, 1, 2, 3... Predictor 0 is the value before; predictor 1 adds the
change of 24 steps ago. Bits fill each byte from its lowest.
"""

import json
from base64 import b64encode
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numba import njit

_BLANK = -(2**27)  # stands for NaN; any miss between values this large still fits 32 bits
_BLOCK, _DAY = 12, 24
_MOST_ZEROS = 24
_LARGEST_K = 7

#: Of the writer: whole words written, the bits of the next one, and how many those are.
_State = tuple[int, int, int]


class Column(NamedTuple):
    """Values that are sent rounded to a multiple of `step`, or as float32 if that is None."""

    values: np.ndarray
    step: float | None = 1


def script(facts: Mapping[str, Any], columns: Mapping[str, Column]) -> bytes:
    """ASCII JavaScript that hands the page `facts` and the columns."""
    exact = {name: column for name, column in columns.items() if not column.step}
    rounded = {name: column for name, column in columns.items() if column.step}
    sizes = np.array([column.values.size for column in rounded.values()], np.int64)
    steps = np.array([column.step for column in rounded.values()], np.float32)
    packed = _joined(exact).tobytes() + _encode(_levels(_joined(rounded), sizes, steps)).tobytes()
    layout = {
        "exact": [[name, column.values.size] for name, column in exact.items()],
        "rounded": [[name, column.values.size, column.step] for name, column in rounded.items()],
    }
    # JSON in a string: as a literal, a key named __proto__ would not be a key.
    header = json.dumps(json.dumps([facts, layout], separators=(",", ":"), allow_nan=False))
    return b'deliver(%s,"%s");\n' % (header.encode(), b64encode(packed))


def _joined(columns: Mapping[str, Column]) -> np.ndarray:
    arrays = [column.values.ravel() for column in columns.values()]
    return np.concatenate(arrays or [np.empty(0)], dtype="<f4")


@njit(cache=True)
def _levels(values: np.ndarray, sizes: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The values in steps: after a day and an hour of zeros, and padded to whole blocks."""
    levels = np.zeros(_DAY + 1 + (len(values) + _BLOCK - 1) // _BLOCK * _BLOCK, np.int32)
    lowest, start = np.float32(_BLANK), 0
    for column in range(len(sizes)):
        source, target, step = values[start:], levels[_DAY + 1 + start :], steps[column]
        for i in range(sizes[column]):
            level = np.rint(source[i] / step)
            target[i] = min(level if level > lowest else lowest, -lowest)
        start += sizes[column]
    return levels


@njit(cache=True, inline="always")
def _folded(miss: int) -> int:
    return (miss << 1) ^ (miss >> 63)


@njit(cache=True, inline="always")
def _put(words: np.ndarray, state: _State, code: int, length: int) -> _State:
    """Append up to 32 bits. The unfinished word is stored every time, which spares a branch."""
    done, pending, count = state
    pending, count = pending | code << count, count + length
    words[done] = pending
    return done + (count >> 5), pending >> (count & 32), count & 31


@njit(cache=True)
def _encode(levels: np.ndarray) -> np.ndarray:
    words = np.empty(2 * len(levels), np.uint32)  # a value takes under 64 bits
    state = 0, 0, 0
    for start in range(0, len(levels) - _DAY - 1, _BLOCK):
        past, now = levels[start:], levels[start + _DAY :]
        moved = 0
        for i in range(_BLOCK):
            moved |= now[i + 1] ^ now[i]
        state = _put(words, state, min(abs(moved), 1), 1)
        if not moved:
            continue
        plain = cyclic = 0
        for i in range(_BLOCK):
            change = now[i + 1] - now[i]
            plain += abs(change)
            cyclic += abs(change - past[i + 1] + past[i])
        predictor, k = int(cyclic < plain), 0
        while k < _LARGEST_K and _BLOCK << k < min(plain, cyclic):
            k += 1
        state = _put(words, state, predictor | k << 1, 4)
        for i in range(_BLOCK):
            miss = _folded(now[i + 1] - now[i] - predictor * (past[i + 1] - past[i]))
            zeros = miss >> k
            if zeros < _MOST_ZEROS:
                state = _put(words, state, ((miss & ~(-1 << k)) << 1 | 1) << zeros, zeros + 1 + k)
            else:
                state = _put(words, _put(words, state, 0, _MOST_ZEROS), miss, 32)
    words[state[0]] = state[1]
    return words[: state[0] + 1]
