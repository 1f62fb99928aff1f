"""Calendar months from days. A monthly value needs every one of its days."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radcore.variables import DAILY, Kind


def monthly(daily: xr.Dataset, names: Sequence[str]) -> xr.Dataset:
    """Sums of sums, the highest gust, and means of the rest, daily extremes included."""
    days = daily.indexes["time"]
    months = pd.period_range(days[0], days[-1], freq="M")
    starts, ends = months.to_timestamp(), (months + 1).to_timestamp()
    whole = daily.drop_vars("time_bounds").reindex(
        time=pd.date_range(starts[0], ends[-1], inclusive="left")
    )
    shares = [str(name) for name in daily.data_vars if str(name).endswith("_observed")]
    values = {name: _reduced(whole, name) for name in names}
    values |= {name: _by_month(whole[name].fillna(0), "mean").round(3) for name in shares}
    summary = "Monthly means and sums of the daily series. A month with a missing day is missing."
    return (
        xr.Dataset(values, attrs=daily.attrs)
        .assign_coords(
            time=("time", starts, daily["time"].attrs | {"long_name": "local standard month"}),
            time_bounds=(("time", "bounds"), np.stack([starts, ends], axis=1)),
        )
        .assign_attrs(
            title="radcore monthly station series", summary=summary, time_coverage_resolution="P1M"
        )
    )


def _by_month(values: xr.DataArray, how: str) -> xr.DataArray:
    months = values.chunk(time=-1).resample(time="MS")
    return getattr(months, how)(skipna=False, keep_attrs=True)


def _reduced(daily: xr.Dataset, name: str) -> xr.DataArray:
    values, variable = daily[name], DAILY[name]
    if name == "wind_direction":
        angle, speed = np.radians(values), daily["wind_speed"]
        east, north = (_by_month(speed * part(angle), "mean") for part in (np.sin, np.cos))
        direction = xr.apply_ufunc(np.arctan2, east, north, dask="allowed") * (180 / np.pi) % 360
        return direction.round().drop_attrs(deep=False).assign_attrs(values.attrs)
    if variable.kind is Kind.SUM or name == "wind_gust":
        result = _by_month(values, "sum" if variable.kind is Kind.SUM else "max")
    else:
        result = _by_month(values, "mean").assign_attrs(cell_methods="time: mean")
        if variable.kind is not Kind.MEAN:
            result.attrs["long_name"] = f"mean of each day's {variable.long_name}"
    return result.round(variable.decimals)
