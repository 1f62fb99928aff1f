"""A series and its station as the plain CSV files of `--table` and `--stations`."""

from collections.abc import Sequence

import numpy as np

from radcore.demo.text import numbers, rows
from radcore.series import Series
from radcore.station import Station


def table_file(series: Series, names: Sequence[str]) -> bytes:
    """The named variables, hourly and in published units."""
    columns = [
        [series.station.code] * len(series.time),
        np.datetime_as_string(series.time, "m", "UTC").tolist(),
        *(numbers(series[name], 1) for name in names),
    ]
    return (",".join(["station", "time", *names]) + "\n" + rows(columns, ",")).encode()


def stations_file(stations: Sequence[Station]) -> bytes:
    """Names and coordinates of stations whose own files have none."""
    lines = [f"{s.code},{s.name},{s.latitude},{s.longitude},{s.elevation}\n" for s in stations]
    return ("station,name,latitude,longitude,elevation\n" + "".join(lines)).encode()
