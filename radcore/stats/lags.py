"""Series moved in time."""

import numpy as np


def shifted(values: np.ndarray, steps: int, fill: float | np.generic = np.nan) -> np.ndarray:
    """The values `steps` earlier along the last axis, later if negative; `fill` beyond the ends."""
    result = np.empty_like(values)
    if steps > 0:
        result[..., :steps], result[..., steps:] = fill, values[..., :-steps]
    elif steps < 0:
        result[..., :steps], result[..., steps:] = values[..., -steps:], fill
    else:
        result[...] = values
    return result


def widened(marked: np.ndarray, steps: int) -> np.ndarray:
    """Where a step within `steps` on either side is marked."""
    result, reach = marked.copy(), 0
    while step := min(reach + 1, steps - reach):
        result[step:] |= result[:-step].copy()
        result[:-step] |= result[step:].copy()
        reach += step
    return result
