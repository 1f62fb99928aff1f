"""What the stages from ingest to the daily values share, in a run or in a notebook."""

from collections.abc import Mapping
from functools import cached_property

from radcore.folder import Folder
from radcore.pipeline.engine.jobs import Job, Runner
from radcore.pipeline.inputs import Input
from radcore.pipeline.network import Network, Unit
from radcore.pipeline.skill import Lines, published_lines
from radcore.settings.main import Settings
from radcore.store.ledger import Notes, Receipt
from radcore.store.parameters import Calibrations
from radcore.store.releases import Release
from radcore.store.tiles import Layer


class Processing:
    """A stage reads the attributes that earlier stages set, and may be repeated without harm."""

    inputs: list[Input]
    network: Network
    calibrations: Calibrations

    def __init__(self, settings: Settings, work: Folder, jobs: Runner) -> None:
        self.settings, self.work, self.jobs = settings, work, jobs
        self.layers: dict[str, Layer] = {}
        self.notes: dict[str, dict[Unit, Notes]] = {}
        self.skill: dict[str, list[Lines]] = {}
        self.skipped: dict[str, str] = {}  # why, by file
        self.problems: dict[str, list[str]] = {}  # of files that were read in part
        self.conflicts: list[str] = []
        self.files: dict[str, bytes] = {}  # small ones that stages add to the release, by path

    @property
    def kept(self) -> Release | None:
        """The release whose calibration is to be kept."""
        return None

    @cached_property
    def kept_skill(self) -> list[Lines]:
        """The scores of the release whose calibration is kept."""
        return list(published_lines(self.kept)) if self.kept else []

    def make_layer(
        self, name: str, jobs: Mapping[Unit, Job], ready: Mapping[Unit, Receipt] | None = None
    ) -> None:
        """Keep a tile per station-year under `name`, with its notes: a job's, or a ready one."""
        receipts = dict(sorted({**self.jobs.run(name, jobs), **(ready or {})}.items()))
        self.layers[name] = {unit: receipt.parts for unit, receipt in receipts.items()}
        self.notes[name] = {unit: receipt.notes for unit, receipt in receipts.items()}

    def stack(self, *names: str) -> list[Layer]:
        return [self.layers[name] for name in names]
