"""Between Datasets and the tiles that the stages work on."""

import json
import os
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import xarray as xr

from radcore.errors import RadcoreError
from radcore.flags import Source
from radcore.model_inputs import known_or
from radcore.notebook.memory import in_memory, keep
from radcore.notebook.validation import QUANTITIES, quantity_of, stations_of
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.processing import Processing
from radcore.pipeline.stages.check import accepted_notes
from radcore.pipeline.stages.ingest import network_of
from radcore.pipeline.stages.reading import observed_tile
from radcore.series import Arrays, Series, blank_of
from radcore.settings.main import load_settings
from radcore.shortwave.estimate import clear_sky
from radcore.store.metadata import station_coordinates, time_coordinates
from radcore.store.schema import SCHEMAS, Field
from radcore.store.tiles import Span, Window, cut_tile, join_tile, year_span
from radcore.variables import MEASURED, OBSERVED

Config = str | os.PathLike[str] | Mapping[str, Any] | None

_ACCEPTED = Source.OBSERVED, Source.NIGHT, Source.CORRECTED
_FROM_CHECKS = {*OBSERVED, "shortwave_clear", "shortwave_factor"}
# Attributes, as JSON, that hand the next step what the arrays do not say.
_SETTINGS, _ROWS, _CONFLICTS = "radcore_settings", "radcore_rows", "radcore_conflicts"


@contextmanager
def resumed(dataset: xr.Dataset, config: Config, layer: str) -> Iterator[Processing]:
    """Processing as the stages would have left it, had `layer` given this validated Dataset."""
    settings = load_settings(config or json.loads(dataset.attrs.get(_SETTINGS, "{}")))
    span, stations = hours_of(dataset), {}
    with in_memory(settings) as run:
        tiles: dict[str, dict] = {"observed": {}, "check": {}, "fill": {}}
        for series in _to_series(dataset):
            code = series.station.code
            stations[code], whole = series.station, dict(series.values)
            accepted = whole if layer == "observed" else _accepted(series, run)
            reported = _reported(accepted)
            for year in span.years:
                of_year = join_tile(cut_tile(reported, span, year), year_span(year))
                products = {"observed": observed_tile(of_year, year, [])}
                if layer != "observed":
                    products["observed"] = Product([], products["observed"].notes)
                    notes = accepted_notes(accepted, span, year)
                    products["check"] = Product(cut_tile(accepted, span, year), notes)
                if layer == "fill":
                    products["fill"] = Product(cut_tile(accepted | whole, span, year))
                for name, product in products.items():
                    tiles[name][code, year] = keep(run.work, product)
        for name, receipts in tiles.items():
            run.make_layer(name, {}, receipts)
        if not any(notes["counts"] for notes in run.notes["observed"].values()):
            raise RadcoreError("The Dataset holds no observation. Choose other stations or times.")
        network = network_of(stations, run.notes["observed"], [span.start, span.stop])
        run.network = network.covering(_rows(dataset), settings.fill.extend_days)
        run.conflicts = json.loads(dataset.attrs.get(_CONFLICTS, "[]"))
        yield run
        for stage, failed in run.jobs.failures.items():
            for label, why in failed.items():
                warnings.warn(f"{stage} failed on {label}, which is left out: {why}", stacklevel=4)


def _rows(dataset: xr.Dataset) -> list[tuple[str, Span]]:
    """The hours that each station's files cover; those of the Dataset, if it was not read here."""
    span, read = hours_of(dataset), json.loads(dataset.attrs.get(_ROWS, "{}"))
    rows = {code: Span(*read.get(code, span)).overlap(span) for code in dataset["station"].values}
    return [(code, hours) for code, hours in rows.items() if hours.size]


def _accepted(series: Series, run: Processing) -> Arrays:
    """What the checks left of a series: its estimates are taken out again."""
    arrays = {n: v for n, v in series.values.items() if quantity_of(n) in _FROM_CHECKS}
    for name in MEASURED.keys() & arrays.keys():
        estimated = ~np.isin(series.flags(f"{name}_source"), _ACCEPTED)
        for key in arrays.keys() & {name, f"{name}_sd", f"{name}_source"}:
            arrays[key] = np.where(estimated, blank_of(arrays[key]), arrays[key])
    # Filling scales radiation by the clear sky, which a user may have dropped with some hours.
    clear = series["shortwave_clear"]
    known = np.flatnonzero(np.isfinite(clear))
    if not len(known) or len(known) <= known[-1] - known[0]:
        arrays["shortwave_clear"] = known_or(clear, clear_sky(series, run.settings.atmosphere))
    return arrays


def _reported(arrays: Arrays) -> Arrays:
    """The arrays with a value wherever the station reported one, accepted or not."""
    result = dict(arrays)
    for name in MEASURED:
        if f"{name}_source" in arrays:
            source, qc = arrays[f"{name}_source"], arrays.get(f"{name}_qc", 0)
            reported = (source != Source.MISSING) & (source != Source.NIGHT) | (qc != 0)
            result[name] = np.where(reported, np.float32(0), np.float32(np.nan))
    return result


def hours_of(dataset: xr.Dataset) -> Span:
    first = int(dataset["time"].values[0].astype("datetime64[h]").astype(np.int64))
    return Span(first, first + dataset.sizes["time"])


def _to_series(dataset: xr.Dataset) -> Iterator[Series]:
    """Each station of a validated Dataset, with the variables of which it has a value or a flag."""
    arrays = {str(name): array.values for name, array in dataset.items() if quantity_of(name)}
    time = hours_of(dataset).time
    for row, station in enumerate(stations_of(dataset)):
        own = _with_true_sources({name: values[row] for name, values in arrays.items()})
        present = {quantity_of(name) for name, values in own.items() if _holds_any(values)}
        yield Series(station, time, {n: v for n, v in own.items() if quantity_of(n) in present})


def _holds_any(values: np.ndarray) -> bool:
    return bool(np.isfinite(values).any() if values.dtype.kind == "f" else values.any())


def _with_true_sources(arrays: Arrays) -> Arrays:
    """Flags that follow a user's edits: a blanked value is missing, an added one observed."""
    for name in MEASURED:
        if name in arrays and f"{name}_source" in arrays:
            known, source = np.isfinite(arrays[name]), arrays[f"{name}_source"]
            arrays[f"{name}_source"] = known * np.maximum(source, np.int8(Source.OBSERVED))
            sd = np.nan_to_num(arrays.get(f"{name}_sd", np.float32(0)))
            arrays[f"{name}_sd"] = np.where(known, sd, np.float32(np.nan))
    return arrays


def to_dataset(
    run: Processing,
    store: str,
    layers: Sequence[str],
    *,
    only_measured: bool = False,
    beside: xr.Dataset | None = None,
) -> xr.Dataset:
    """All that the layers hold, and the arrays that the store always has.

    `beside` is the step's input, whose order of stations and further variables are kept.
    """
    network = run.network
    span = network.days if store == "daily" else network.hours
    codes = network.stations if beside is None else beside["station"].values
    stations = [network.stations[code] for code in codes]
    shape, stack = (len(stations), span.size), run.stack(*layers)
    always = {
        name: field
        for name, field in SCHEMAS[store].fields.items()
        if field.always and (quantity_of(name) in MEASURED or not only_measured)
    }
    arrays = {name: np.full(shape, field.blank, field.dtype) for name, field in always.items()}
    for row, station in enumerate(stations):
        for name, values in Window.over(station, span, *stack).load(run.work).values.items():
            if name not in arrays:
                arrays[name] = np.full(shape, blank_of(values))
            arrays[name][row] = values
    stores = ["daily"] if span.unit == "D" else ["observed", "hourly"]
    fields = {name: field for store in stores for name, field in SCHEMAS[store].fields.items()}
    variables = {
        name: (("station", "time"), values, _attributes(name, fields, arrays.keys()))
        for name, values in arrays.items()
    }
    described = time_coordinates(span)["time"].attributes
    time = {key: described[key] for key in ("standard_name", "long_name", "axis")}
    coordinates = {name: tuple(array) for name, array in station_coordinates(stations).items()}
    coordinates["time"] = ("time", span.time.astype("datetime64[ns]"), time)
    resolution = "P1D" if span.unit == "D" else "PT1H"
    attributes = {
        "time_coverage_resolution": resolution,
        _SETTINGS: json.dumps(run.settings.published()),
        _CONFLICTS: json.dumps(run.conflicts),
        _ROWS: json.dumps({code: hours[:2] for code, hours in network.filed.items()}),
    }
    result = xr.Dataset(variables, coordinates, attributes)
    if beside is None:
        return result
    others = [name for name in beside.data_vars if not quantity_of(name) and name not in result]
    return result.assign(beside.reset_coords(drop=True)[others])


def _attributes(name: str, fields: Mapping[str, Field], present: Collection[str]) -> dict:
    if name not in fields:
        base = quantity_of(name)
        if not base or name.endswith(("_qc", "_source")):
            return {}
        return {"units": QUANTITIES[base].units, "comment": "kept for the next step"}
    attributes = dict(fields[name].attributes)
    companions = [n for n in attributes.pop("ancillary_variables", "").split() if n in present]
    return attributes | ({"ancillary_variables": " ".join(companions)} if companions else {})
