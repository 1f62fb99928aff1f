"""Days that end at another hour than local standard midnight: a zone's days, and rain days.

Means, sums and extremes are taken anew from the hours. Where such a day has the very hours of the
standard day, the published value stands.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from radcore.access.clocks import HOUR
from radcore.access.names import with_companions
from radcore.access.periods import rounded_sd
from radcore.errors import RadcoreError
from radcore.flags import Source
from radcore.physics.sun import hourly_sun
from radcore.series import blank_of
from radcore.stats.lags import shifted
from radcore.store.schema import STATIONS_PER_CHUNK
from radcore.variables import DAILY, HOURLY, Kind, base_of

#: INMET and ANA read their gauges at 12 UTC, and give the total the date of the reading. That is
#: the calendar day of a clock twelve hours ahead of UTC.
RAIN_CLOCK = timezone(timedelta(hours=12))
#: These belong to a period of daylight, and are not sums of hours.
_OF_DAYLIGHT = {"eto", "eto_short", "eto_tall", "clearness_index", "cloud_optical_depth"}
_SOLAR = {"shortwave_down", "shortwave_direct", "shortwave_diffuse", "par_down"}
_ROUNDING = 24 * 0.005  # mm by which a day's rounded hours can miss the total that they came from

Arrays = Mapping[str, np.ndarray]


def hourly_inputs(names: Sequence[str]) -> list[str]:
    """The hourly variables that these daily ones are taken from."""
    return list(dict.fromkeys(base_of(name) for name in names if name not in _OF_DAYLIGHT))


def reported_inputs(names: Sequence[str]) -> list[str]:
    """What the providers' own values add: extremes within the hour, and daily gauge readings."""
    gauge = ["period_precipitation", "period_hours"] * ("precipitation" in names)
    return [name for name in names if name not in HOURLY] + gauge


def on_clock(
    daily: xr.Dataset, hourly: xr.Dataset, names: Sequence[str], clock: tzinfo
) -> xr.Dataset:
    """`names` and their companions for the same dates, as the days of `clock`.

    `hourly` holds their `hourly_inputs` with companions, and any of their `reported_inputs`.
    """
    dates = daily.indexes["time"]
    midnights = pd.date_range(dates[0], periods=len(dates) + 1).tz_localize(
        clock, ambiguous=np.ones(len(dates) + 1, bool), nonexistent="shift_forward"
    )
    utc = midnights.tz_convert(None).to_numpy()
    if (utc != utc.astype("datetime64[h]")).any():
        raise RadcoreError(f"Days in {clock} do not end on a whole UTC hour. Extract hours.")
    # Two days of margin hold the standard days on either side, whatever the two clocks.
    origin = dates[0].to_datetime64() - 48 * HOUR
    ends = origin + HOUR * np.arange(1, 24 * (len(dates) + 4) + 1)
    edges = (utc - origin) // HOUR

    daily, blocks = daily[with_companions(names, daily)], []
    for first in range(0, daily.sizes["station"], STATIONS_PER_CHUNK):
        some = {"station": slice(first, first + STATIONS_PER_CHUNK)}
        days = daily.isel(some).compute().copy(deep=True)
        hours = hourly.isel(some, missing_dims="ignore").compute().reindex(time=ends)
        for row, site in enumerate(days[["station"]].to_dataframe().itertuples()):
            published = {str(name): array.values[row] for name, array in days.items()}
            by_hour = {str(name): array.values[row] for name, array in hours.items()}
            station = _Station(published, by_hour, ends, edges, site)
            for name, values in station.regrouped(names).items():
                days[name].values[row] = values
        blocks.append(days)
    result = xr.concat(blocks, "station", data_vars="all", coords="minimal", compat="override")
    sds = {f"{n}_sd": rounded_sd(result[f"{n}_sd"], n) for n in names if f"{n}_sd" in result}
    return result.assign(sds)


@dataclass(frozen=True)
class _Station:
    """One station's standard days and hours. New day i has the hours edges[i]:edges[i + 1]."""

    days: Arrays
    hours: Arrays
    ends: np.ndarray
    edges: np.ndarray
    site: pd.Series

    @cached_property
    def standard(self) -> np.ndarray:
        """The edges of the standard days."""
        return 48 - int(self.site.utc_offset) + 24 * np.arange(len(self.edges))

    def regrouped(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        # The standard day that shares most hours with a new one may have the adjacent date.
        shift = round(float(np.median(self.edges - self.standard)) / 24)
        arrays = {
            name: shifted(values, -shift, blank_of(values)) for name, values in self.days.items()
        }
        same = self.edges - self.standard == 24 * shift
        same = same[:-1] & same[1:]
        if same.all():
            return arrays
        for name in [name for name in names if name not in _OF_DAYLIGHT]:
            for key, values in self._from_hours(name).items():
                if key in arrays:
                    arrays[key] = np.where(same, arrays[key], values)
        return arrays

    def _from_hours(self, name: str) -> dict[str, np.ndarray]:
        value, share = self._value(name), self._observed_share(base_of(name))
        sd = self._sd(name) if f"{name}_sd" in self.days else np.zeros_like(value)
        if name == "precipitation" and "period_precipitation" in self.hours:
            last = self.edges[1:] - 1
            reading = self.hours["period_precipitation"][last]
            # A reading that the checks rejected did not shape the hours, and so differs from them.
            read = self.hours["period_hours"][last] == np.diff(self.edges)
            read &= np.abs(reading - value) <= _ROUNDING
            value, share = np.where(read, reading, value), np.where(read, 1, share)
        return {
            name: value.round(DAILY[name].decimals),
            f"{name}_sd": np.where(np.isnan(value), np.nan, np.where(share == 1, 0, sd)),
            f"{base_of(name)}_observed": share,
        }

    def _reduce(self, function: np.ufunc, hours: np.ndarray) -> np.ndarray:
        return function.reduceat(hours.astype(np.result_type(hours, float)), self.edges)[:-1]

    def _by_standard_day(self, hours: np.ndarray) -> np.ndarray:
        """A view with a row for each published day."""
        return hours[self.standard[0] : self.standard[-1]].reshape(-1, 24)

    def _value(self, name: str) -> np.ndarray:
        kind, hours = DAILY[name].kind, self.hours[base_of(name)]
        if name == "wind_direction":
            speed = self.hours["wind_speed"]
            vectors = speed * np.exp(1j * np.radians(np.where(speed == 0, 0, hours)))
            total = self._reduce(np.add, vectors)
            return np.where(np.abs(total) > 1e-6, np.angle(total, deg=True) % 360, np.nan)
        if kind in (Kind.MINIMUM, Kind.MAXIMUM):
            sign = 1 if kind is Kind.MAXIMUM else -1
            return sign * self._reduce(np.maximum, self._peaks(name, sign))
        return self._reduce(np.add, hours) / (1 if kind is Kind.SUM else np.diff(self.edges))

    def _peaks(self, name: str, sign: int) -> np.ndarray:
        """The highest of sign × the variable within each hour.

        Readings on the hour miss the extremes. So the loggers' own count in observed hours, up to
        the day's published extreme, and that extreme goes to the hour that comes closest to it.
        """
        peaks = sign * self.hours[base_of(name)]
        by_day, published = self._by_standard_day(peaks), sign * self.days[name]
        if name in self.hours:
            observed = self.hours[f"{base_of(name)}_source"] == Source.OBSERVED
            logged = self._by_standard_day(np.where(observed, sign * self.hours[name], np.nan))
            by_day[...] = np.where(logged <= published[:, None], np.maximum(by_day, logged), by_day)
        whole = np.flatnonzero(np.isfinite(published + by_day.sum(axis=1)))
        by_day[whole, by_day[whole].argmax(axis=1)] = published[whole]
        return peaks

    def _observed_share(self, name: str) -> np.ndarray:
        counted = np.ones(len(self.ends), bool)
        if name in _SOLAR:
            counted = hourly_sun(self.ends, self.site.latitude, self.site.longitude).daylight > 0
        observed = counted & (self.hours[f"{name}_source"] == Source.OBSERVED)
        return self._reduce(np.add, observed) / np.maximum(self._reduce(np.add, counted), 1)

    def _sd(self, name: str) -> np.ndarray:
        """Each standard day's error variance is shared among its hours, and added up anew."""
        hourly = np.nan_to_num(self.hours.get(f"{base_of(name)}_sd", np.zeros(len(self.ends)))) ** 2
        weights = self._by_standard_day(hourly) + 1e-9  # evenly, where no hour has an error
        variance = np.zeros(len(self.ends))
        self._by_standard_day(variance)[...] = (
            self.days[f"{name}_sd"][:, None] ** 2 * weights / weights.sum(axis=1, keepdims=True)
        )
        # Beside a day without a value, the hours' own errors stand in, as if wholly correlated.
        own = hourly * (24 if DAILY[name].kind is Kind.SUM else 1 / 24)
        return np.sqrt(self._reduce(np.add, np.where(np.isnan(variance), own, variance)))
