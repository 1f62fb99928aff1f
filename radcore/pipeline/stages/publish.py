"""Publish: write a release, pass it through the gate, and only then name it the latest."""

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

from radcore.errors import DamageError, StoreError
from radcore.fingerprint import code_version, digest, fingerprint
from radcore.pipeline.release import gate, manifest
from radcore.pipeline.release.blocks import (
    Block,
    layout_of,
    plan_blocks,
    write_blocks,
    write_frames,
)
from radcore.pipeline.release.report import write_report
from radcore.pipeline.release.revisions import digests
from radcore.pipeline.run import Outcome, Run
from radcore.pipeline.skill import skill_table
from radcore.pipeline.stages.calibrate import DECLARED
from radcore.pipeline.stages.grid import write_grid
from radcore.pipeline.staleness import dates_of
from radcore.spreadsheet import to_csv
from radcore.store import catalogue, metadata
from radcore.store.changes import CHANGES, Edition, as_table, comparisons, totals
from radcore.store.chunks import Checksums, write_files
from radcore.store.maintenance import remove_incomplete
from radcore.store.ownership import COPIES, remove_unused
from radcore.store.parameters import stack_groups
from radcore.store.releases import MANIFEST, SKILL, Release
from radcore.store.schema import SCHEMAS
from radcore.store.stored import Stored


def publish(run: Run) -> None:
    """Set the outcome: a new release, or the latest if it says the same."""
    start = time.perf_counter()
    gate.refuse_failures(run)
    blocks = [block for store in SCHEMAS for block in plan_blocks(run, store)]
    skill = skill_table(chain.from_iterable(run.skill.values()))
    content = _content(run, blocks, skill)
    latest = run.previous
    if latest and latest.manifest["fingerprints"]["content"] == content and not run.request.rebuild:
        run.outcome = Outcome(latest, "The files changed, but what they hold did not.")
        return

    with _sparing_leftovers(run):
        remove_incomplete(run.out)
    release = Release(run.out, f"{run.started:%Y%m%dT%H%M%SZ}-{fingerprint(run.started)[:8]}")
    if not release.is_complete:  # it is, if only the last step below failed and is now repeated
        document = manifest.describe(run, release.id)
        try:
            checksums = _write(run, release, blocks, skill, document)
            gate.refuse_defects(run, release, checksums)
        except Exception:
            with suppress(StoreError):  # else the next run removes it
                release.folder.clear()
            raise
        document["timings"] = run.timings | {"publish": round(time.perf_counter() - start, 2)}
        document["fingerprints"] = {
            "inputs": run.fingerprint,
            "content": content,
            "calibration": run.calibrations.key,
            "observed": digests(run),
            "blocks": {block.name: block.key for block in blocks},
        }
        document["files"] = {
            path: {"bytes": size, "sha256": sha256}
            for path, (size, sha256) in sorted(checksums.items())
        }
        run.lease.renew()
        release.folder.write(MANIFEST, json.dumps(document, indent=1).encode())
    run.pointer.move(release)
    run.outcome = Outcome(release)


def clean_up(run: Run) -> None:
    """Bring the catalogue up to date, and delete the intermediate results that nothing needs."""
    catalogue.update(run.out)
    with _sparing_leftovers(run):
        run.jobs.remove_unused()
        remove_unused(run.work / COPIES, COPIES, (item.sha256 for item in run.inputs))


@contextmanager
def _sparing_leftovers(run: Run) -> Iterator[None]:
    """A store that refuses to delete is reported, but is no reason to fail a run."""
    try:
        yield
    except StoreError as error:
        run.leftovers.append(str(error))


def _content(run: Run, blocks: Sequence[Block], skill: bytes) -> str:
    """A digest of all that the release says, whichever files it came from."""
    calibrations, codes = run.calibrations, run.network.stations
    parameters = [calibrations.of(group, code) for group in DECLARED for code in codes]
    return fingerprint(
        code_version(),
        run.settings.published(),
        run.network.stations,
        [block.key for block in blocks],
        parameters,
        run.elevation,
        digest(skill),
        sorted(run.files.items()),
        manifest.left_out(run),
        dates_of(run.stale),
        run.vanished,
    )


def _write(
    run: Run, release: Release, blocks: Sequence[Block], skill: bytes, document: dict[str, Any]
) -> Checksums:
    network, target = run.network, release.folder
    stations = list(network.stations.values())
    checksums, copied = write_blocks(run, blocks, target)
    document["jobs"]["publish"] = {"computed": len(blocks) - copied, "reused": copied}
    attributes = metadata.provenance(
        stations, network.hours, release.id, document["created"], run.settings.attributes
    )
    attributes["provisional_from"] = document["provisional_from"]
    for store in SCHEMAS:
        checksums |= write_frames(run, store, checksums, attributes, target)
    stores = {s: Stored.written(target, s, layout_of(network, s), checksums) for s in SCHEMAS}
    edition = Edition(stores, network.stations, code_version(), run.settings.published())
    checksums |= write_grid(run, release, checksums, attributes, document)
    parameters = stack_groups(list(network.stations), run.calibrations.groups, DECLARED)
    files = metadata.parameters_store(stations, parameters, attributes) | {SKILL: skill}
    files |= run.files | _changes(run, edition, document)
    files |= catalogue.release_files(stations, document)
    checksums |= write_files(target, files, run.reusable)
    with run.timed("report"):
        return checksums | write_report(run, edition, document, skill)


def _changes(run: Run, new: Edition, document: dict[str, Any]) -> dict[str, bytes]:
    """The list of changes since the latest release, and its totals in the manifest."""
    if run.edition is None:
        return {}
    try:
        found = [
            c for _, some in run.cluster.map("changes", comparisons(run.edition, new)) for c in some
        ]
    except DamageError:  # a damaged release must not block the run that replaces it
        return {}
    table = as_table(found)
    document["changes"] = totals(table).to_dict("records")
    return {CHANGES: to_csv(table)}
