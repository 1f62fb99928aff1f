"""The state of one run: what each stage leaves for the next."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from radcore.calibration.result import SkillRow
from radcore.folder import Folder
from radcore.pipeline.cluster import Cluster
from radcore.pipeline.jobs import Job, Jobs, Progress
from radcore.pipeline.network import Network, Unit
from radcore.pipeline.request import Request
from radcore.store.lease import Lease
from radcore.store.ledger import Notes, Receipt
from radcore.store.releases import Pointer, Release
from radcore.store.tiles import Layer

if TYPE_CHECKING:
    from radcore.pipeline.calibrate import Calibrations
    from radcore.pipeline.fetch import Input
    from radcore.settings.main import Settings

#: Where runs in this context report their progress. It cannot be a flow's parameter.
PROGRESS: ContextVar[Progress] = ContextVar("progress", default=lambda label, done, total: None)


@dataclass(frozen=True)
class Outcome:
    """The latest release after a run. `unchanged` says why, if the run published none."""

    release: Release
    unchanged: str | None = None


class Run:
    """A stage reads the attributes that earlier stages set, and may be repeated without harm."""

    pointer: Pointer
    inputs: list["Input"]
    fingerprint: str
    network: Network
    calibrations: "Calibrations"

    def __init__(self, request: Request, settings: "Settings") -> None:
        self.request, self.settings = request, settings
        self.started = datetime.now(UTC)
        self.out = Folder.at(request.out)
        self.work = Folder.at(settings.run.work) if settings.run.work else self.out / "work"
        self.lease = Lease(self.out, settings.run.lease_seconds)
        self.progress = PROGRESS.get()
        self.cluster = Cluster(request.workers, request.scheduler, settings.run.worker_wait_seconds)
        self.jobs = Jobs(self.work, self.cluster, self.progress, reuse=not request.rebuild)

        self.layers: dict[str, Layer] = {}
        self.notes: dict[str, dict[Unit, Notes]] = {}
        self.skill: dict[str, list[SkillRow]] = {}
        self.skipped: dict[str, str] = {}  # why, by file
        self.problems: dict[str, list[str]] = {}  # of files that were read in part
        self.conflicts: list[str] = []
        self.timings: dict[str, float] = {}
        self.outcome: Outcome | None = None

    @property
    def previous(self) -> Release | None:
        return self.pointer.release

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.timings[name] = round(time.perf_counter() - start, 2)

    def make_layer(
        self, name: str, jobs: Mapping[Unit, Job], ready: Mapping[Unit, Receipt] | None = None
    ) -> None:
        """Keep a tile per station-year under `name`, with its notes: a job's, or a ready one."""
        receipts = dict(sorted({**self.jobs.run(name, jobs), **(ready or {})}.items()))
        self.layers[name] = {unit: receipt.parts for unit, receipt in receipts.items()}
        self.notes[name] = {unit: receipt.notes for unit, receipt in receipts.items()}

    def stack(self, *names: str) -> list[Layer]:
        return [self.layers[name] for name in names]
