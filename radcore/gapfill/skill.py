"""A station's own score: cut outages out of its record, fill them, and compare."""

import numpy as np

from radcore.gapfill.channels import DIM
from radcore.gapfill.seed import seeded
from radcore.series import Arrays, Series
from radcore.stats.result import SkillRow
from radcore.stats.scores import skill_row

#: How many outages of each length in hours are cut out of a whole year.
OUTAGES = {720: 1, 168: 1, 24: 4, 6: 12, 1: 48}
_YEAR = 8760  # hours
_CLEARANCE = 12  # hours left on each side of an outage, so that it keeps its length
_COMPLETENESS = 0.8  # share of an outage's hours that must have been observed
_LARGEST_SHARE = 0.15  # of the record that one outage may take
_ATTEMPTS = 200


def choose_outages(series: Series, seen: np.ndarray) -> np.ndarray:
    """For each hour, the length of the outage to cut there, or 0. `seen` marks hours with data."""
    random = seeded(series)
    lengths, taken = np.zeros(len(seen), np.int16), np.zeros(len(seen), bool)
    before = np.append(0, np.cumsum(seen))
    for length, yearly in OUTAGES.items():
        first = np.arange(1, len(seen) - length)
        whole = before[length + 1 : -1] - before[1 : len(first) + 1] >= _COMPLETENESS * length
        first = first[whole & seen[: len(first)] & seen[length + 1 :]]
        if length > _LARGEST_SHARE * before[-1] or not len(first):
            continue
        wanted = max(round(yearly * before[-1] / _YEAR), 1)
        for hour in random.choice(first, _ATTEMPTS).tolist():
            if not wanted:
                break
            if not taken[hour : hour + length].any():
                lengths[hour : hour + length] = length
                taken[max(hour - _CLEARANCE, 0) : hour + length + _CLEARANCE] = True
                wanted -= 1
    return lengths


def withhold(series: Series, hours: np.ndarray) -> Series:
    """The series as if the whole station had been down in these hours, with no daily values."""
    kept = {
        name: np.where(hours, np.float32("nan"), values)
        for name, values in series.values.items()
        if values.dtype.kind == "f" and not name.startswith("period_") and not name.endswith("_sd")
    }
    return Series(
        series.station, series.time, kept | {"shortwave_clear": series["shortwave_clear"]}
    )


def skill_rows(series: Series, filled: Arrays, lengths: np.ndarray) -> list[SkillRow]:
    """A row for each variable and length of outage. `filled` holds the outages' hours only."""
    cut = np.flatnonzero(lengths)
    outages = {length: np.flatnonzero(lengths[cut] == length) for length in sorted(OUTAGES)}
    rows = []
    for name in (name for name in filled if f"{name}_sd" in filled):
        truth, estimate = series[name][cut], filled[name]
        if name == "shortwave_down":
            truth = np.where(series["shortwave_clear"][cut] > DIM, truth, np.nan)
        if name == "wind_direction":
            estimate = truth + (estimate - truth + 180) % 360 - 180
        rows += [
            skill_row(
                estimate[hours],
                truth[hours],
                sd=filled[f"{name}_sd"][hours],
                station=series.station.code,
                task="gapfill",
                variable=name,
                method="regression_kriging",
                subset=f"gap_{length}h",
                validation="withheld blocks",
            )
            for length, hours in outages.items()
        ]
    return [row for row in rows if row["n"]]
