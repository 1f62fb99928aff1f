"""A station's series under test: which values failed which check, and what checks are given."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from radcore.flags import REJECTING, Check
from radcore.model_inputs import sun_over
from radcore.physics.sun import HourlySun
from radcore.quality import clock, drift, radiation
from radcore.quality.buddies import REACH, departures, within
from radcore.quality.limits import quantity
from radcore.quality.persistence import stormy
from radcore.quality.registry import RULES, Phase
from radcore.quality.spells import Calendar
from radcore.series import Arrays, Series
from radcore.settings.quality import QualitySettings
from radcore.variables import OBSERVED

_SAME_SKY = 400.0  # km over which smoke and haze are shared


class Screening:
    """A series under test. Indexing gives the values not yet rejected, with NaN for the others.

    Each check sees only what the earlier ones kept, so one fault does not condemn good readings.
    The cached properties are computed from what is kept when a check first asks for them.
    """

    def __init__(
        self,
        series: Series,
        settings: QualitySettings,
        qc: Arrays | None = None,
        others: Sequence[Series] = (),
    ) -> None:
        self.series, self.settings, self.others = series, settings, others
        self.station, self.calendar = series.station, Calendar(series)
        self.qc: Arrays = {}
        self._kept: Arrays = {}
        self._departures: Arrays = {}
        for name in series.values:
            if name in OBSERVED:
                flags = series.flags(f"{name}_qc") if qc is None else qc[name]
                self.qc[name] = flags.astype(np.int16)
                self._kept[name] = series[name]
                if flags.any():
                    self._drop(name, (flags & REJECTING) != 0)

    def __contains__(self, name: str) -> bool:
        return name in self._kept

    def __getitem__(self, name: str) -> np.ndarray:
        return self._kept[name] if name in self._kept else self.series[name]

    def run(self, *phases: Phase) -> None:
        """Run these phases' checks. One check tests all its variables before it rejects any."""
        for rule in (r for phase in phases for r in RULES.values() if r.phase is phase):
            failures = {
                name: rule.function(
                    *(self.argument(wanted, name) for wanted in rule.inputs),
                    **rule.thresholds(name, self.settings.thresholds),
                )
                for name in rule.variables
                if name in self
            }
            for name, failed in failures.items():
                if failed.any():
                    failed = failed & (self.qc[name] & Check.OPERATOR.value == 0)
                    self.qc[name][failed & ~np.isnan(self.series[name])] |= rule.flag.value
                    if rule.flag.value & REJECTING:
                        self._drop(name, failed)

    def argument(self, wanted: str, name: str) -> Any:
        """What a check of the variable `name` gets for its parameter `wanted`.

        ``values`` are the variable's own, and ``qc`` its bits so far. ``reading``, ``minimum`` and
        ``maximum`` are its sensor's reading on the hour and extremes within it. ``buddies`` are
        the other stations that measure it, as (station, values), and ``departures`` the
        differences from them. A variable's name gives that variable. The prefix ``reported_``
        gives values as read, the rejected ones included. Any other name is an attribute of this
        class, such as ``station``, ``calendar`` or ``storm``.
        """
        if wanted == "qc":
            return self.qc[name]
        if wanted == "buddies":
            return [(other.station, other[name]) for other in self.others if name in other]
        if wanted == "departures":
            if name not in self._departures:
                near = within(self.station, self.argument("buddies", name), *REACH[name])
                self._departures[name] = departures(self[name], near, self.calendar)
            return self._departures[name]
        sensor = ("period_" if name.startswith("period_") else "") + quantity(name)
        aliases = {"values": name, "reading": sensor}
        aliases |= {"minimum": f"{sensor}_min", "maximum": f"{sensor}_max"}
        bare = wanted.removeprefix("reported_")
        if bare in aliases or bare in OBSERVED or bare == "shortwave_clear":
            return (self if bare == wanted else self.series)[aliases.get(bare, bare)]
        return getattr(self, wanted)

    @cached_property
    def storm(self) -> np.ndarray:
        """The hours in and after rain or strong gusts."""
        return stormy(self["precipitation"], self["wind_gust"])

    @cached_property
    def sun(self) -> HourlySun:
        """The sun's position and flux at the top of the atmosphere."""
        return sun_over(self.series)

    @cached_property
    def timing(self) -> clock.Timing:
        """How late the station's daylight and daily warmth are stamped."""
        inputs = self["shortwave_down"], self["air_temperature"], self["air_pressure"]
        return clock.timing(*inputs, self["shortwave_clear"], self.station, self.calendar)

    @cached_property
    def ceiling(self) -> np.ndarray:
        """The most sunlight that each hour can bring, in W m-2."""
        return radiation.ceiling(self["shortwave_clear"], self.sun, self.timing.daylight)

    @cached_property
    def daylight(self) -> drift.Daylight:
        """The clear sky under a high sun, and the share of it that the stations nearby got."""
        nearby = within(self.station, self.argument("buddies", "shortwave_down"), _SAME_SKY)
        return drift.Daylight.of(self["shortwave_clear"], [x for _, x in nearby], self.calendar)

    @cached_property
    def sensitivity(self) -> np.ndarray:
        """The pyranometer's reading over the true flux at each hour; 1 unless it drifts."""
        tolerance = self.settings.drift_tolerance
        daily = drift.sensitivity(self["shortwave_down"], self.daylight, self.calendar, tolerance)
        return self.calendar.by_hour(daily)

    @cached_property
    def correction(self) -> np.ndarray:
        """The factor that undoes the pyranometer's drift at each sunlit hour."""
        sunlit = (self["shortwave_down"] > 0) & (self["shortwave_clear"] > 0)
        return np.where(sunlit, np.round(1 / self.sensitivity, 3), 1).astype(np.float32)

    def _drop(self, name: str, rejected: np.ndarray) -> None:
        if rejected.any():
            self._kept[name] = np.where(rejected, np.float32(np.nan), self._kept[name])
