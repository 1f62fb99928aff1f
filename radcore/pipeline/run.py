"""The state of one run: what each stage leaves for the next."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from radcore.errors import DamageError, RadcoreError
from radcore.folder import Folder
from radcore.pipeline.engine.cluster import Cluster
from radcore.pipeline.engine.jobs import Jobs, Progress
from radcore.pipeline.processing import Processing
from radcore.pipeline.renewal import Renewal
from radcore.pipeline.request import Request
from radcore.pipeline.staleness import StaleSource
from radcore.settings.main import Settings
from radcore.store.changes import Edition
from radcore.store.chunks import Checksums
from radcore.store.grid_elevation import Elevation
from radcore.store.lease import Lease
from radcore.store.releases import Pointer, Release
from radcore.store.tiles import Span

#: Where runs in this context report their progress. It cannot be a flow's parameter.
PROGRESS: ContextVar[Progress] = ContextVar("progress", default=lambda label, done, total: None)


@dataclass(frozen=True)
class Outcome:
    """How a run ended.

    Attributes
    ----------
    release
        The latest release after the run.
    unchanged
        Why the run published none, if so.
    stale
        The sources that could not be brought up to date.
    overdue
        Those of them that have been stale for too long.
    leftovers
        What the store refused to delete.
    """

    release: Release
    unchanged: str | None = None
    stale: Sequence[StaleSource] = ()
    overdue: Sequence[StaleSource] = ()
    leftovers: Sequence[str] = ()

    def raise_if_overdue(self) -> None:
        """Fail the run, now that it has published, so that someone is alerted."""
        if self.overdue:
            raise OverdueError(self)


class OverdueError(RadcoreError):
    """The run did all that it could, but a source has been stale for too long."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        first, *others = self.outcome.overdue
        more = f" (and {len(others)} more)" if others else ""
        return (
            f"Stale for longer than run.stale_days allows: {first}{more}\n"
            f"All else is published, in {self.outcome.release.id}."
        )


class Run(Processing):
    """Processing on a cluster, from a request to a release."""

    jobs: Jobs
    pointer: Pointer
    fingerprint: str

    def __init__(self, request: Request, settings: Settings) -> None:
        self.request = request
        self.started = datetime.now(UTC)
        self.out = Folder.at(request.out)
        work = Folder.at(settings.run.work) if settings.run.work else self.out / "work"
        self.lease = Lease(self.out, settings.run.lease_seconds)
        self.progress = PROGRESS.get()
        self.cluster = Cluster(request.workers, request.scheduler, settings.run.worker_wait_seconds)
        jobs = Jobs(work, self.cluster, self.progress, reuse=not request.rebuild)
        super().__init__(settings, work, jobs)
        self.timings: dict[str, float] = {}
        self.elevation: Elevation | None = None  # of the grid's cells
        self.stale: list[StaleSource] = []
        self.vanished: list[dict[str, Any]] = []  # this and the next as the manifest lists them
        self.revisions: list[dict[str, Any]] = []
        self.differing: dict[str, list[Span]] = {}  # hours whose observations are new or revised
        self.leftovers: list[str] = []
        self.renewal: Renewal | None = None  # None if every day is computed
        self.outcome: Outcome | None = None

    @property
    def previous(self) -> Release | None:
        return self.pointer.release

    @property
    def kept(self) -> Release | None:
        return self.previous if self.request.keep_calibration else None

    @cached_property
    def edition(self) -> Edition | None:
        """The latest release's series, unless there is none or it has lost its metadata."""
        try:
            return Edition.of(self.previous) if self.previous else None
        except (DamageError, FileNotFoundError):
            return None

    @property
    def reusable(self) -> tuple[Folder, Checksums] | None:
        """The files that need not be written again, if this run makes the same."""
        if self.previous is None or self.request.rebuild:
            return None
        return self.previous.folder, self.previous.checksums

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.timings[name] = round(time.perf_counter() - start, 2)
