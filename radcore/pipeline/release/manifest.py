"""manifest.json: what a release was made from, what is in it, and what was left out."""

import platform
from collections import Counter, defaultdict
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np

from radcore.fingerprint import code_version
from radcore.pipeline.network import Network
from radcore.pipeline.release.holdings import holdings, interval, stamp
from radcore.pipeline.run import Run
from radcore.store.changes import provisional_from
from radcore.store.schema import FORMAT

_LIBRARIES = ("radcore", "numpy", "scipy", "numba", "pyarrow", "xarray", "zarr", "dask", "prefect")


def period(network: Network) -> dict[str, str]:
    return {"start": stamp(network.hours.start), "end": stamp(network.hours.stop - 1)}


def station_entries(network: Network) -> dict[str, dict[str, Any]]:
    """Each station's first and last observation, and how many values each year holds."""
    entries: dict[str, dict[str, Any]] = {}
    for code in network.stations:
        span = network.spans.get(code)
        first, last = (stamp(span.start), stamp(span.stop - 1)) if span else (None, None)
        entries[code] = {"first": first, "last": last, "observations": {}}
    for (code, year), counts in network.counts.items():
        entries[code]["observations"][str(year)] = sum(counts.values())
    return entries


def left_out(run: Run) -> dict[str, Any]:
    """All that a user should know was skipped, read in part, contradicted or failed."""
    return {
        "skipped": [{"file": name, "reason": why} for name, why in sorted(run.skipped.items())],
        "problems": [
            {"file": name, "reason": why}
            for name, reasons in sorted(run.problems.items())
            for why in reasons
        ],
        "conflicts": run.conflicts,
        "failures": [
            {"stage": stage, "job": str(label), "station": _station_of(run, label), "reason": why}
            for stage, failed in run.jobs.failures.items()
            for label, why in failed.items()
        ],
    }


def _station_of(run: Run, label: object) -> object:
    """The code in a job's label, if the job is one station's."""
    first = label[0] if isinstance(label, tuple) else label
    return first if first in run.network.stations else None


def describe(run: Run, release: str) -> dict[str, Any]:
    """The manifest, but for what is known only once the release is written."""
    network = run.network
    silent = _silent(run)
    was_silent = run.previous.manifest["silent"] if run.previous else silent
    held = holdings(run)
    inputs = [
        {
            "kind": item.kind,
            "file": item.origin,
            "bytes": item.size,
            "sha256": item.sha256,
            "stations": {code: interval(span) for code, span in held.get(item.origin, {}).items()},
        }
        for item in run.inputs
    ]
    versions = {name: version(name) for name in _LIBRARIES}
    return {
        "format": FORMAT,
        "release": release,
        "created": f"{run.started:%Y-%m-%dT%H:%M:%SZ}",
        "previous": run.previous and run.previous.id,
        "period": period(network),
        "provisional_from": str(np.datetime64(provisional_from(network.days), "D")),
        "station_hours": sum(span.size for span in network.spans.values()),
        "variables": _variables(run),
        **left_out(run),
        "stale": [asdict(source) for source in run.stale],
        "vanished": run.vanished,
        "revisions": run.revisions,
        "silent": silent,
        "went_silent": sorted(set(silent) - set(was_silent)),
        "calibration": "kept" if run.calibrations.kept else "fitted",
        "settings": run.settings.published(),
        "versions": versions | {"python": platform.python_version(), "code": code_version()},
        "jobs": run.jobs.counts,
        "inputs": inputs,
        "stations": station_entries(network),
    }


def _silent(run: Run) -> list[str]:
    """Stations that have reported, but not in the release's last days."""
    cutoff = run.network.hours.stop - 24 * run.settings.run.silent_days
    return sorted(code for code, span in run.network.spans.items() if span.stop <= cutoff)


def _variables(run: Run) -> dict[str, dict[str, Any]]:
    """How many observations of each variable were accepted, rejected, and flagged by each check."""
    totals: dict[str, dict[str, Any]] = defaultdict(
        lambda: {"accepted": 0, "rejected": 0, "flagged": Counter()}
    )
    for notes in run.notes["check"].values():
        for name, count in notes["accepted"].items():
            totals[name]["accepted"] += count
            totals[name]["rejected"] += notes["rejected"][name]
            totals[name]["flagged"].update(notes["flagged"][name])
    return dict(sorted(totals.items()))
