"""What a user asks of a run."""

from collections.abc import Sequence
from dataclasses import dataclass

KINDS = ("inmet", "arm", "sonda", "table", "stations")


@dataclass(frozen=True)
class Request:
    """The arguments of `radcore run`, whose help explains them."""

    out: str
    inmet: Sequence[str] | None = None
    arm: Sequence[str] | None = None
    sonda: Sequence[str] | None = None
    table: Sequence[str] | None = None
    stations: Sequence[str] | None = None
    config: str | None = None
    workers: int | None = None
    scheduler: str | None = None
    keep_calibration: bool = False
    rebuild: bool = False
    force: bool = False

    @property
    def sources(self) -> list[tuple[str, str]]:
        """Each source with its kind."""
        return [(kind, source) for kind in KINDS for source in getattr(self, kind) or ()]
