"""From an observed series to an accepted one: the hourly checks, and the flags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radcore.flags import REJECTING, Check, Source
from radcore.quality import consistency  # noqa: F401  importing it registers its checks
from radcore.quality.buddies import REACH
from radcore.quality.radiation import GLOBAL, SOLAR
from radcore.quality.registry import Phase
from radcore.quality.screening import Screening
from radcore.series import Arrays, Series
from radcore.settings.quality import QualitySettings
from radcore.variables import MEASURED

#: The variables that neighbours compare themselves with.
SHARED = (*REACH, "dew_point", "precipitation", GLOBAL)
_CORRECTION_ERROR = 0.05  # of a corrected flux: the clear-sky model's own uncertainty
_DEFAULTS = QualitySettings()


@dataclass(frozen=True)
class Prepared:
    """A station after the checks that need nothing else."""

    qc: Arrays  #: the bits so far, by variable
    kept: Series  #: the surviving values that other stations are compared with

    @classmethod
    def of(cls, series: Series, qc: Arrays) -> "Prepared":
        """From an observed series and its bits."""
        shared = {
            name: np.where(qc[name] & REJECTING != 0, np.float32(np.nan), series[name])
            for name in SHARED
            if name in qc
        }
        return cls(qc, Series(series.station, series.time, shared))


def prepare(series: Series, settings: QualitySettings = _DEFAULTS) -> Prepared:
    """Run the checks that need neither other stations nor the clear sky.

    Parameters
    ----------
    series
        A station's observed series.
    settings
        The thresholds.

    Returns
    -------
    Prepared
        What `check` needs of this station, as itself or as a neighbour.
    """
    screening = Screening(series, settings)
    screening.run(*(phase for phase in Phase if phase <= Phase.INTERNAL))
    return Prepared.of(series, screening.qc)


def check(
    series: Series, own: Prepared, neighbours: Sequence[Prepared], settings: QualitySettings
) -> Series:
    """Run the remaining hourly checks.

    Parameters
    ----------
    series
        The observed series, with ``shortwave_clear`` in W m-2.
    own
        What `prepare` made of it.
    neighbours
        Other stations on the same hours, nearest first.
    settings
        The thresholds.

    Returns
    -------
    Series
        Rejected values are NaN, and measured variables have ``_source``, ``_qc`` and ``_sd``.
    """
    others = [neighbour.kept for neighbour in neighbours[: settings.neighbours]]
    screening = Screening(series, settings, own.qc, others)
    screening.run(*(phase for phase in Phase if phase > Phase.INTERNAL))
    return series.with_values(_accepted(screening))


def _accepted(screening: Screening) -> Arrays:
    series = screening.series
    result = {name: screening[name] for name in screening.qc}
    measured = [name for name in MEASURED if name in screening]
    working = np.zeros(len(series.time), bool)
    for name in measured:
        working |= np.isfinite(series[name])
    for name in measured:
        known = np.isfinite(result[name])
        source = known * np.int8(Source.OBSERVED)
        source[known & (screening.qc[name] & Check.CLOCK_CORRECTED.value > 0)] = Source.CORRECTED
        if name in SOLAR and np.isfinite(series[name]).any():
            night = working & (screening.sun.daylight == 0) & np.isnan(series[name])
            result[name] = np.where(night, np.float32(0), result[name])
            source[night] = Source.NIGHT
        result[f"{name}_source"] = source
        result[f"{name}_qc"] = screening.qc[name]
        result[f"{name}_sd"] = np.where(source > 0, np.float32(0), np.float32(np.nan))

    if GLOBAL in screening and screening.settings.correct_drift:
        corrected = (screening.qc[GLOBAL] & Check.DRIFT.value > 0) & np.isfinite(result[GLOBAL])
        if corrected.any():
            flux = result[GLOBAL] * screening.correction
            result[GLOBAL] = np.where(
                corrected, flux.round(MEASURED[GLOBAL].decimals), result[GLOBAL]
            )
            result[f"{GLOBAL}_source"][corrected] = Source.CORRECTED
            result[f"{GLOBAL}_sd"][corrected] = _CORRECTION_ERROR * flux[corrected]
            result["shortwave_factor"] = np.where(corrected, screening.correction, np.nan)
    return result
