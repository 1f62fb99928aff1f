"""The gate: what a release must pass before `latest.json` names it."""

from collections.abc import Iterator

import numpy as np

from radcore.errors import RadcoreError
from radcore.pipeline.release.blocks import axis_and_chunks
from radcore.pipeline.release.losses import Losses
from radcore.pipeline.release.manifest import period
from radcore.pipeline.release.revisions import Revision, revisions
from radcore.pipeline.run import Run
from radcore.store.chunks import Checksums
from radcore.store.releases import Release
from radcore.store.schema import SCHEMAS

_FAILING_SHARE = 0.05  # of one stage's jobs; more than this is a fault of ours, not of the data


class GateError(RadcoreError):
    """The new release is not good enough to replace the latest."""


def _refuse(faults: list[str], remedy: str, shown: int = 8) -> None:
    if faults:
        more = [f"and {len(faults) - shown} more"] if len(faults) > shown else []
        lines = ["Nothing was published, because:", *faults[:shown], *more]
        raise GateError("\n  ".join(lines) + f"\n{remedy}")


def refuse_losses(run: Run) -> None:
    """List what was revised since the latest release, and raise GateError for a large loss."""
    if not (latest := run.previous):
        return
    request = run.request
    found, run.differing = revisions(run, latest)
    losses = Losses(run, latest, found)
    run.revisions = losses.entries()
    refused = [revision for revision in found if not losses.verdict(revision)]
    faults = list(_described(run, latest, losses, refused))
    names = [f"{revision.code}:{revision.year}" for revision in refused]
    grid_is_gone = "grid" in latest.manifest and not request.grid
    if grid_is_gone and not (request.force or "grid" in (request.accept_loss or ())):
        faults.append("the grid is gone: give --grid again")
    _refuse(
        faults,
        f"{latest.id} holds more than this run's inputs. Give them all, or choose another --out. "
        f"Or accept one loss, as in --accept-loss {[*names, 'grid'][0]}, or all with --force.",
    )


def _described(run: Run, latest: Release, losses: Losses, refused: list[Revision]) -> Iterator[str]:
    """The refused losses in words: first the period, then likely causes, then each station."""
    if any(map(losses.shortens_period, refused)):
        was, now = (
            " to ".join(p.values()) for p in (latest.manifest["period"], period(run.network))
        )
        yield f"the period shrank from {was} to {now}"
    absent = {file for revision in refused for file in losses.forgotten(revision)}
    causes = [f"{name} was skipped: {why}" for name, why in sorted(run.skipped.items())]
    causes += [f"{file} is no longer an input" for file in sorted(absent - run.skipped.keys())]
    yield from causes[:2] if refused else ()
    yield from dict.fromkeys(
        f"station {r.code} lost {r.lost:,} of {r.total:,} observations in {r.year}"
        if r.code in run.network.stations
        else f"station {r.code} is gone"
        for r in refused
    )


def refuse_failures(run: Run) -> None:
    """Raise GateError if a stage failed on more than the odd station."""
    for name, failed in run.jobs.failures.items():
        jobs = sum(run.jobs.counts[name].values())  # a layer may also hold tiles that needed none
        if len(failed) > _FAILING_SHARE * max(jobs, len(run.layers.get(name, ()))):
            faults = [f"{name} failed on {label}: {why}" for label, why in failed.items()]
            _refuse([] if run.request.force else faults, "--force publishes without those results.")


def refuse_defects(run: Run, release: Release, checksums: Checksums) -> None:
    """Raise GateError unless the written release is whole, opens and matches the schema."""
    written = release.with_files(checksums)
    faults = [f"{path} is missing or cut short" for path in written.lost_files()]
    _refuse(faults or list(_mismatches(run, written)), "Run again with --rebuild.")


def _mismatches(run: Run, release: Release) -> Iterator[str]:
    codes = list(run.network.stations)
    if release.open("parameters", chunks=None)["station"].values.tolist() != codes:
        yield "parameters.zarr has the wrong stations"
    for store, schema in SCHEMAS.items():
        dataset = release.open(store, chunks=None)
        axis = axis_and_chunks(run.network, store)[0]
        if dataset["station"].values.tolist() != codes:
            yield f"{store}.zarr has the wrong stations"
        if not np.array_equal(dataset["time"].values, axis.time):
            yield f"{store}.zarr has the wrong times"
        for name, field in schema.fields.items():
            if name not in dataset:
                if field.always:
                    yield f"{store}.zarr lacks {name}"
            elif (dataset[name].dims, dataset[name].dtype) != (("station", "time"), field.dtype):
                yield f"{name} in {store}.zarr has the wrong dimensions or type"

    # One station's latest year is read back as a user would, and counted against its files.
    (code, year), counts = max(run.network.counts.items(), key=lambda item: item[0][::-1])
    sample = release.open("observed", chunks=None).sel(station=code, time=slice(*[str(year)] * 2))
    name, count = next(iter(counts.items()))
    if int(sample[name].count()) != count:
        yield f"observed.zarr does not give back the {count} values of {name} at {code} in {year}"
