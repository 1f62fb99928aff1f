"""The stages from the fill to the daily values, on accepted series in memory."""

import io
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pandas as pd

from radcore.notebook.memory import in_memory, keep
from radcore.pipeline.engine.jobs import Product
from radcore.pipeline.network import Network
from radcore.pipeline.skill import skill_table
from radcore.pipeline.stages.check import accepted_notes
from radcore.pipeline.stages.evapotranspiration import evapotranspiration
from radcore.pipeline.stages.fill import fill
from radcore.settings.main import Settings
from radcore.store.parameters import Calibrations
from radcore.store.tiles import Span, Window, cut_tile


def daily_and_hourly(stations, code, wanted=None, filed_days=None, extend_days=0):
    """One station's results. Its files hold `filed_days`, and only the `wanted` hours are made."""
    first = int(stations[0].time[0].astype(int))
    hours, tiles, spans = Span(first, first + len(stations[0].time)), {}, {}
    with in_memory(Settings()) as run:
        for series in stations:
            seen = first + np.flatnonzero(np.isfinite(series["air_temperature"]))
            spans[series.station.code] = Span(int(seen[0]), int(seen[-1]) + 1)
            for year in hours.years:
                notes = accepted_notes(series.values, hours, year)
                product = Product(cut_tile(series.values, hours, year), notes)
                tiles[series.station.code, year] = keep(run.work, product)
        run.make_layer("check", {}, tiles)
        counts = {unit: notes["accepted"] for unit, notes in run.notes["check"].items()}
        network = Network({s.station.code: s.station for s in stations}, spans, hours, counts)
        rows = [(code, Span(first, first + 24 * filed_days))] if filed_days else []
        network = network.covering(rows, extend_days)
        run.network = network.narrowed(dict.fromkeys(tiles, wanted)) if wanted else network
        run.calibrations, run.layers["radiation"] = Calibrations(defaultdict(dict), "", False), {}
        fill(run)
        evapotranspiration(run)
        assert not any(run.jobs.failures.values()), run.jobs.failures
        station = network.stations[code]
        return SimpleNamespace(
            hourly=Window.over(station, hours, run.layers["fill"]).load(run.work),
            daily=Window.over(station, network.days, run.layers["daily"]).load(run.work),
            skill=pd.read_csv(io.BytesIO(skill_table(run.skill["gapfill"]))),
        )
