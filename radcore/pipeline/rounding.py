"""Turning a stage's arrays into a tile."""

from collections.abc import Mapping

import numpy as np

from radcore.flags import Source
from radcore.series import Arrays, Series
from radcore.store.tiles import Span, cut_tile
from radcore.variables import HOURLY, Variable


def rounded(arrays: Arrays, variables: Mapping[str, Variable] = HOURLY) -> Arrays:
    """Estimates rounded to their variable's decimals: further digits are noise that costs bytes."""
    result = dict(arrays)
    for name in arrays.keys() & variables.keys():
        scale = np.float32(10 ** variables[name].decimals)
        result[name] = nearest = (np.rint(arrays[name] * scale) / scale).astype(
            np.float32, copy=False
        )
        nearest += 0  # turns −0 into 0
        if (source := arrays.get(f"{name}_source")) is not None:
            np.copyto(nearest, arrays[name], where=source == int(Source.OBSERVED))
        if (deviation := arrays.get(f"{name}_sd")) is not None:
            steps = np.maximum(np.rint(deviation * scale), deviation > 0)  # never rounded to zero
            result[f"{name}_sd"] = (steps / scale).astype(np.float32, copy=False)
    return result


def hourly_tile(arrays: Arrays, span: Span, active: Span, year: int) -> list[Arrays]:
    """The year's tile from arrays over `span`, rounded, and blank outside `active`."""
    steps = active.within(span)
    kept = {name: values[steps] for name, values in arrays.items()}
    return cut_tile(rounded(kept), active, year)


def day_span(series: Series) -> Span:
    """The dates of the series' whole local days."""
    dates = series.local_days()[0].astype(np.int64)
    first = int(dates[0]) if len(dates) else 0
    return Span(first, first + len(dates), "D")
