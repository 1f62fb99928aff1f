"""The running record of which values failed which check."""

import numpy as np

from radcore.flags import REJECTING, Check
from radcore.series import Arrays, Series
from radcore.variables import OBSERVED


class Verdicts:
    """A series under test. Indexing gives the values not yet rejected, with NaN for the others.

    Each check sees only what the earlier ones kept, so one fault does not condemn good readings.
    """

    def __init__(self, series: Series, qc: Arrays | None = None) -> None:
        self.series = series
        self.qc: Arrays = {}
        self._kept: Arrays = {}
        for name in series.values:
            if name in OBSERVED:
                flags = series.flags(f"{name}_qc") if qc is None else qc[name]
                self.qc[name] = flags.astype(np.int16)
                self._kept[name] = series[name]
                self._drop(name, (flags & REJECTING) != 0)

    def __contains__(self, name: str) -> bool:
        return name in self._kept

    def __getitem__(self, name: str) -> np.ndarray:
        return self._kept[name] if name in self._kept else self.series[name]

    def flag(self, name: str, failed: np.ndarray, check: Check) -> None:
        """Set the check's bit where `failed` is true and the station reported a value."""
        if name in self and failed.any():
            self.qc[name][failed & ~np.isnan(self.series[name])] |= check.value
            if check.value & REJECTING:
                self._drop(name, failed)

    def rejected(self, name: str) -> np.ndarray:
        """Where a reported value has been rejected."""
        return np.isnan(self[name]) & ~np.isnan(self.series[name])

    def scale(self, name: str, factor: np.ndarray) -> None:
        """Have later checks see corrected values."""
        self._kept[name] = self._kept[name] * factor

    def _drop(self, name: str, rejected: np.ndarray) -> None:
        if rejected.any():
            self._kept[name] = np.where(rejected, np.float32(np.nan), self._kept[name])
