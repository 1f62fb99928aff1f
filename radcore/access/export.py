"""Writing an extract as CSV, Parquet or netCDF."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd
import xarray as xr

from radcore.errors import RadcoreError
from radcore.folder import Folder
from radcore.spreadsheet import to_csv
from radcore.store.schema import STATIONS_PER_CHUNK

_ROWS_AT_ONCE = 500_000


def save(dataset: xr.Dataset, path: str | Path, *, brazilian: bool = False) -> None:
    """Write what `extract` returned to a .csv, .parquet or .nc file, a few stations at a time.

    `brazilian` suits Excel in Brazil: semicolons, decimal commas, day-first dates and a
    byte-order mark. An existing file is replaced only once the new one is complete.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".parquet", ".nc"):
        raise RadcoreError(f"{path}: the name must end in .csv, .parquet or .nc.")
    if brazilian and suffix != ".csv":
        raise RadcoreError(f"{path}: the Brazilian form is for CSV only.")
    try:
        with Folder.at(path.parent).draft(path.name) as draft:
            if suffix == ".nc":
                _write_netcdf(dataset, draft)
            elif suffix == ".parquet":
                _write_parquet(dataset, draft)
            else:
                with draft.open("wb") as file:
                    write_csv(dataset, file, brazilian=brazilian)
    except OSError as error:
        raise RadcoreError(f"Cannot write {path}: {error.strerror or error}.") from None


def _is_utc(dataset: xr.Dataset) -> bool:
    return dataset["time"].attrs["long_name"].endswith("UTC")


def _tables(dataset: xr.Dataset) -> Iterator[pd.DataFrame]:
    """One row for each station and time, in order."""
    steps = dataset.sizes["time"]
    count = int(np.clip(_ROWS_AT_ONCE // steps, 1, STATIONS_PER_CHUNK))
    for first in range(0, dataset.sizes["station"], count):
        some = dataset.isel(station=slice(first, first + count)).compute()
        labels = {
            key: np.repeat(some[key].values.astype(object), steps) for key in ("station", "name")
        }
        times = np.tile(some["time"].values, some.sizes["station"])
        values = {
            str(name): v.transpose("station", "time").values.ravel() for name, v in some.items()
        }
        yield pd.DataFrame({**labels, "time": times, **values})


def write_csv(dataset: xr.Dataset, file: BinaryIO, *, brazilian: bool = False) -> None:
    """An ISO stamp in UTC ends in Z; where it cannot, the column is called `time_utc`."""
    hourly, utc = dataset.attrs["time_coverage_resolution"] == "PT1H", _is_utc(dataset)
    if brazilian:
        pattern = "%d/%m/%Y %H:%M" if hourly else "%d/%m/%Y"
    else:
        pattern = "%Y-%m-%dT%H:%M" + "Z" * utc if hourly else "%Y-%m-%d"
    stamps = dataset.indexes["time"].strftime(pattern).to_numpy()
    label = "time_local" if hourly and not utc else "time_utc" if hourly and brazilian else "time"
    for index, table in enumerate(_tables(dataset)):
        table["time"] = np.tile(stamps, len(table) // len(stamps))
        table = table.rename(columns={"time": label})
        file.write(to_csv(table, brazilian=brazilian, header=index == 0))


def _write_parquet(dataset: xr.Dataset, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def arrow(table: pd.DataFrame) -> pa.Table:
        zoned = table.assign(time=table["time"].dt.tz_localize("UTC" if _is_utc(dataset) else None))
        return pa.Table.from_pandas(zoned, preserve_index=False)

    tables = map(arrow, _tables(dataset))
    first = next(tables)
    with pq.ParquetWriter(path, first.schema, compression="zstd") as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def _write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    # CF wants a coordinate that shares its dimension's name to be numeric, so the codes move.
    dataset = dataset.drop_indexes("station").rename_vars(station="station_id").copy()
    dataset = dataset.reset_coords("time_bounds")
    dataset["time"].attrs["bounds"] = "time_bounds"
    encoding: dict[str, dict[str, object]] = {}
    for name, variable in dataset.variables.items():
        for key in variable.attrs.keys() & {"flag_values", "flag_masks"}:
            variable.attrs[key] = np.array(variable.attrs[key], variable.dtype)  # JSON has no types
        if variable.dtype.kind == "M":
            unit = "hours since 1970-01-01"
            encoding[str(name)] = {"units": unit, "dtype": "int32", "calendar": "standard"}
        elif variable.dtype.kind in "OTU":
            variable.values = variable.values.astype(object)
            encoding[str(name)] = {"dtype": "S1"}
        elif variable.ndim > 1:
            encoding[str(name)] = {"zlib": True}
        else:
            # Zarr spells out the byte order, and netCDF4 warns of that even where it is native.
            variable.values = variable.values.astype(variable.dtype.type)
            encoding[str(name)] = {"_FillValue": None}
    dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)
