"""Cutting stations, variables and a period out of a release."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from radcore.access.lookup import resolve
from radcore.access.monthly import monthly
from radcore.errors import RadcoreError
from radcore.flags import Source
from radcore.store.releases import Location, find
from radcore.variables import DAILY, HOURLY, MEASURED

_STORES = {"hourly": "hourly", "daily": "daily", "monthly": "daily"}


def extract(
    url: Location,
    stations: str | Sequence[str] | None = None,
    variables: str | Sequence[str] | None = None,
    *,
    start: str | date | None = None,
    end: str | date | None = None,
    frequency: Literal["hourly", "daily", "monthly"] = "hourly",
    time: Literal["utc", "local"] | None = None,
    observed_only: bool = False,
    release: str | None = None,
    storage_options: dict[str, Any] | None = None,
) -> xr.Dataset:
    """Part of a release as a lazy Dataset; by default every station, variable and time.

    Stations are codes or whole names. `start` and `end` are both included, and may be as coarse as
    "2023" or "2023-06". Hours are in UTC unless `time` is "local"; days and months are always
    local standard ones. Each variable comes with the companions that tell estimates from
    observations; `observed_only` blanks every value that holds an estimate instead.
    """
    if frequency not in _STORES or time not in (None, "utc", "local"):
        raise RadcoreError("The frequency is hourly, daily or monthly, and the time utc or local.")
    if frequency != "hourly" and time == "utc":
        raise RadcoreError("Days and months are local standard ones. For UTC, extract hours.")
    dataset = find(url, release, storage_options).open(_STORES[frequency])
    dataset = _of_stations(dataset.set_coords("time_bounds"), stations)
    names = _variable_names(dataset, variables, frequency, observed_only)
    if observed_only:
        dataset = dataset.assign({name: _observed(dataset, name) for name in names})
    if frequency == "monthly":
        dataset = monthly(dataset, names)
    companions = [] if observed_only else [c for name in names for c in _companions(dataset, name)]
    dataset = dataset[list(dict.fromkeys([*names, *companions]))].assign_coords(
        time_bounds=dataset["time_bounds"].compute()
    )
    if frequency == "hourly" and time == "local":
        dataset = _in_local_time(dataset)
    return _described(_in_period(dataset, start, end))


def _listed(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _of_stations(dataset: xr.Dataset, wanted: str | Sequence[str] | None) -> xr.Dataset:
    fixed = [name for name, values in dataset.coords.items() if values.dims == ("station",)]
    dataset = dataset.assign_coords({name: dataset[name].compute().variable for name in fixed})
    if wanted is None:
        return dataset
    known = dict(zip(*(dataset[key].values.tolist() for key in ("station", "name")), strict=True))
    codes = resolve("station", _listed(wanted), known)
    if not codes:
        raise RadcoreError("No station was chosen.")
    return dataset.sel(station=codes)


def _variable_names(
    dataset: xr.Dataset, wanted: str | Sequence[str] | None, frequency: str, observed_only: bool
) -> list[str]:
    declared = HOURLY if frequency == "hourly" else DAILY
    quantities = {name: v.long_name for name, v in declared.items() if name in dataset}
    if wanted is None:
        return [name for name in quantities if _base(name) in MEASURED or not observed_only]
    others = {} if frequency == "monthly" else dict.fromkeys(map(str, dataset.data_vars), "")
    names = resolve(f"{frequency} variable", _listed(wanted), others | quantities)
    if observed_only and (computed := [name for name in names if _base(name) not in MEASURED]):
        raise RadcoreError(f"{', '.join(computed)}: never observed, always computed.")
    return names


def _base(name: str) -> str:
    return name.removesuffix("_min").removesuffix("_max")


def _companions(dataset: xr.Dataset, name: str) -> list[str]:
    suffixes = ("source", "sd", "observed", "method")
    return [f"{_base(name)}_{end}" for end in suffixes if f"{_base(name)}_{end}" in dataset]


def _observed(dataset: xr.Dataset, name: str) -> xr.DataArray:
    if f"{name}_source" in dataset:
        return dataset[name].where(dataset[f"{name}_source"] == int(Source.OBSERVED))
    return dataset[name].where(dataset[f"{_base(name)}_observed"] == 1)


def _in_local_time(dataset: xr.Dataset) -> xr.Dataset:
    """Every station on its own standard time, along one axis."""
    offsets, hour = dataset["utc_offset"].values, np.timedelta64(1, "h")
    utc = dataset.drop_vars("time_bounds")
    shifted = [
        utc.isel(station=offsets == offset).assign_coords(time=utc["time"].values + offset * hour)
        for offset in np.unique(offsets).tolist()
    ]
    blanks = {name: 0 for name, values in utc.data_vars.items() if values.dtype.kind == "i"}
    local = xr.concat(shifted, "station", join="outer", fill_value=blanks)
    ends = local["time"].values
    attributes = dataset["time"].attrs | {"long_name": "end of the hour, local standard time"}
    return local.sel(station=dataset["station"].values).assign_coords(
        time=("time", ends, attributes),
        time_bounds=(("time", "bounds"), np.stack([ends - hour, ends], axis=1)),
    )


def _in_period(dataset: xr.Dataset, start: str | date | None, end: str | date | None) -> xr.Dataset:
    first = _period(start).start_time if start else None
    last = _period(end).end_time.floor("s") if end else None
    chosen = dataset.sel(time=slice(first, last))
    if not chosen.sizes["time"]:
        covered = " to ".join(np.datetime_as_string(dataset["time"].values[[0, -1]], "D"))
        raise RadcoreError(f"Nothing lies in that period. The release covers {covered}.")
    return chosen


def _period(given: str | date) -> pd.Period:
    text = str(given).strip().removesuffix("Z")
    try:
        np.datetime64(text)  # ISO alone: 01/02/2023 is two different days
        return pd.Period(text)
    except ValueError:
        raise RadcoreError(f"{text!r} is not a date. Write 2023, 2023-06 or 2023-06-21.") from None


def _described(dataset: xr.Dataset) -> xr.Dataset:
    """Make the attributes true of the extract, and drop the encodings of the store."""
    dataset = dataset.drop_encoding().copy()
    for variable in dataset.data_vars.values():
        named = variable.attrs.pop("ancillary_variables", "").split()
        if present := [name for name in named if name in dataset]:
            variable.attrs["ancillary_variables"] = " ".join(present)
    first, last = np.datetime_as_string(dataset["time"].values[[0, -1]], "s").tolist()
    extent = {
        f"geospatial_{name[:3]}_{pick.__name__}": pick(dataset[name].values.tolist())
        for name in ("latitude", "longitude")
        for pick in (min, max)
    }
    return dataset.assign_attrs(time_coverage_start=first, time_coverage_end=last, **extent)
