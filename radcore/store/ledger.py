"""The ledger of finished jobs, which lets a run resume and skip what has not changed."""

import json
from dataclasses import astuple, dataclass
from typing import Any

from radcore.folder import Folder
from radcore.store.parts import Part

Notes = dict[str, Any]


@dataclass(frozen=True)
class Receipt:
    """What a finished job left: its parts, and JSON notes for the driver."""

    parts: list[Part]
    notes: Notes


class Ledger:
    """The receipts of one kind of job, by key. Only the driver reads and writes it."""

    def __init__(self, work: Folder, name: str) -> None:
        self._work, self._name = work, name
        self._file = f"ledgers/{name}.json"
        self._outputs = work / "parts" / name
        self.receipts: dict[str, Receipt] = {}

    def path(self, key: str) -> str:
        """Where in the work area the job with this key puts its output."""
        return f"parts/{self._name}/{key}"

    def load(self) -> None:
        """Take over the stored receipts whose output is still there."""
        try:
            stored = json.loads(self._work.read(self._file))
        except (FileNotFoundError, ValueError):
            return
        present = set(self._outputs.children())
        for key, (parts, notes) in stored.items():
            if key in present:
                self.receipts[key] = Receipt([Part(*part) for part in parts], notes)

    def save(self) -> None:
        stored = {key: [list(map(astuple, r.parts)), r.notes] for key, r in self.receipts.items()}
        self._work.write(self._file, json.dumps(stored).encode())

    def keep_only(self, keys: set[str]) -> None:
        """Delete every other output. `load` then passes over their receipts."""
        self._outputs.remove(set(self._outputs.children()) - keys)
