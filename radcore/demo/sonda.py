"""A series as SONDA's monthly ED files."""

import numpy as np

from radcore.demo.minutes import minutes
from radcore.demo.text import numbers, rows
from radcore.series import Series

STATION_NUMBER = "99"
NO_SENSOR = "N/S"

#: The columns after the clock, with their decimals. The station has no PAR or lux sensor.
COLUMNS = {
    "shortwave_down": 1,
    "shortwave_direct_normal": 1,
    "shortwave_diffuse": 1,
    "longwave_down": 1,
    "par_down": 1,
    "illuminance": 1,
    "air_temperature": 2,
    "relative_humidity": 2,
    "air_pressure": 2,
    "precipitation": 3,
    "wind_speed": 2,
    "wind_direction": 1,
}


def sonda_files(series: Series) -> dict[str, bytes]:
    """Files by name, in the 16-column layout, one for each month that the series touches."""
    time, values = minutes(series)
    years, days, months = (time.astype(f"datetime64[{unit}]") for unit in "YDM")
    clock = [years.astype(int) + 1970, (days - years).astype(int) + 1, (time - days).astype(int)]
    files = {}
    for month in np.unique(months):
        inside = months == month
        count = int(inside.sum())
        columns = [[STATION_NUMBER] * count, *(numbers(part[inside], 0) for part in clock)]
        columns += [
            numbers(values[name][inside], decimals, "N/A")
            if name in values
            else [NO_SENSOR] * count
            for name, decimals in COLUMNS.items()
        ]
        files[f"{series.station.code}{month.item():%y%m}ED.csv"] = rows(columns, ";").encode()
    return files
