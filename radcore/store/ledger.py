"""The ledger of finished jobs, which lets a run resume and skip what has not changed."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from radcore.folder import Folder
from radcore.store.ownership import LEDGERS, PARTS, remove_unused
from radcore.store.parts import Part

Notes = dict[str, Any]


@dataclass(frozen=True)
class Receipt:
    """What a finished job left: its parts, and JSON notes for the driver."""

    parts: list[Part]
    notes: Notes


class Ledger:
    """The receipts of one kind of job, by key. Only the driver reads and writes it.

    Its file has a line for each job: the key, a space, and the receipt as JSON. A stage saves it
    many times, so each line is encoded only once.
    """

    def __init__(self, work: Folder, name: str) -> None:
        self._work, self._name = work, name
        self._file = f"{LEDGERS}/{name}"
        self._outputs = work / PARTS / name
        self._lines: dict[str, bytes] = {}

    def path(self, key: str) -> str:
        """Where in the work area the job with this key puts its output."""
        return f"{PARTS}/{self._name}/{key}"

    def load(self, keys: set[str]) -> dict[str, Receipt]:
        """The stored receipts of these jobs, where their output is still there."""
        try:
            lines = self._work.read(self._file).splitlines()
        except FileNotFoundError:
            return {}
        present, receipts = set(self._outputs.children()), {}
        for line in lines:
            with suppress(ValueError, TypeError):  # a damaged line costs its job alone
                key, stored = line.decode().split(" ", 1)
                if key in present:
                    self._lines[key] = line
                    if key in keys:
                        receipts[key] = self._receipt(key, *json.loads(stored))
        return receipts

    def _receipt(self, key: str, parts: list[list[Any]], notes: Notes) -> Receipt:
        path = self.path(key)
        return Receipt([Part(digest, path, *place) for digest, *place in parts], notes)

    def add(self, key: str, receipt: Receipt) -> None:
        parts = [(part.digest, part.start, part.end, part.crc) for part in receipt.parts]
        self._lines[key] = f"{key} {json.dumps([parts, receipt.notes])}".encode()

    def save(self) -> None:
        self._work.write(self._file, b"\n".join(self._lines.values()))

    def keep_only(self, keys: set[str]) -> None:
        """Delete every other output. `load` then passes over their receipts."""
        remove_unused(self._outputs, PARTS, keys)
