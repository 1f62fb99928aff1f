"""What the history needs of a station's hours: a few numbers for each local day."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from radcore.physics import air
from radcore.quality import clock, drift
from radcore.quality.screening import Screening
from radcore.quality.spells import mean, quantile
from radcore.series import Arrays, Series
from radcore.settings.quality import QualitySettings
from radcore.station import Station
from radcore.stats.lags import shifted

#: What neighbours compare themselves with. The rest is read only by the station itself.
SHARED = (
    "air_temperature",
    "dew_point",
    "air_pressure",
    "wind_speed",
    "vane_east",
    "vane_north",
    "rain",
    "wet_hours",
    "brightest",
)
_STEP = 3  # h between the synoptic hours, at which all kinds of station report
_BREEZE = 1.0  # m s-1 that turn any vane
_COMPASS_STEP = 2.5  # degrees: it divides both 10 and 22.5
_GUSTY = 3.0  # m s-1, in the hours before and after a reading: the air was not calm between them


@dataclass(frozen=True)
class Summary:
    """A station's arrays by local day, from the day `first`, counted from 1970.

    States and rain have a column for each synoptic hour, so that a station that reports only by
    day is compared with its neighbours' days. Sunlight has a column for each hour.
    """

    station: Station
    first: int
    arrays: Arrays

    @property
    def days(self) -> int:
        return len(self.arrays["brightest"])

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def over(self, first: int, days: int) -> "Summary":
        """The summary on other days, with NaN where it has none."""
        return joined([self], first, days)


def joined(parts: Iterable[Summary], first: int, days: int) -> Summary:
    """One station's summaries of several periods, as one of `days` days from the day `first`."""
    arrays: Arrays = {}
    for part in parts:
        start, skipped = max(part.first - first, 0), max(first - part.first, 0)
        for name, values in part.arrays.items():
            if name not in arrays:
                arrays[name] = np.full((days, *values.shape[1:]), np.nan, np.float32)
            shared = values[skipped : max(first + days - part.first, 0)]
            arrays[name][start : start + len(shared)] = shared
    return Summary(part.station, first, arrays)


def summarise(series: Series, qc: Arrays, settings: QualitySettings) -> Summary:
    """Reduce a station's hours to days.

    Parameters
    ----------
    series
        The observed series, with ``shortwave_clear`` in W m-2.
    qc
        The bits of the checks that need no other station. What they reject is left out.
    settings
        Gives the tolerance of a pyranometer's drift.

    Returns
    -------
    Summary
        Every local day that the series touches.
    """
    kept = Screening(series, settings, qc)
    calendar, by_day = kept.calendar, kept.calendar.by_day
    synoptic = slice(-series.station.day_starts % _STEP, None, _STEP)
    temperature, humidity = kept["air_temperature"], kept["relative_humidity"]
    arrays = {
        name: by_day(kept[name])[:, synoptic]
        for name in ("air_temperature", "dew_point", "air_pressure", "wind_speed")
    }
    vapour = air.vapour_pressure(arrays["air_temperature"], by_day(humidity)[:, synoptic])
    with np.errstate(all="ignore"):  # a user's limits may let any number through
        arrays["dew_point"] = np.where(vapour > 0, air.dew_point(vapour), arrays["dew_point"])
    rain = by_day(kept["precipitation"])
    blocks = np.eye(24 // _STEP, dtype=np.float32).repeat(_STEP, axis=0)
    gaps = np.where(np.isnan(rain) @ blocks > 0, np.nan, 0)
    arrays |= {
        "rain": np.nan_to_num(rain) @ blocks + gaps,
        "wet_hours": (rain > 0) @ blocks + gaps,
        "wettest": quantile(by_day(humidity), 1, least=1),
        "warmth_lag": clock.warmth_lag(temperature, kept["shortwave_clear"], calendar),
        "tide_lag": clock.tide_lag(kept["air_pressure"], series.station, calendar),
        **_wind(kept),
        **_sunlight(kept),
    }
    arrays = {name: values.astype(np.float32) for name, values in arrays.items()}
    return Summary(series.station, calendar.first, arrays)


def _wind(kept: Screening) -> Arrays:
    by_day, speed, gust = kept.calendar.by_day, kept["wind_speed"], kept["wind_gust"]
    direction = by_day(np.where(speed < _BREEZE, np.nan, kept["wind_direction"]))
    around = np.minimum(gust, shifted(gust, -1))
    # Directions in tens of degrees, or in points of the compass, repeat on a sound vane too.
    finely_read = (direction % _COMPASS_STEP > 0).any()
    turns = np.abs(np.diff(direction)) if finely_read else np.nan * direction
    return {
        "vane_east": mean(np.sin(np.radians(direction)), least=4),
        "vane_north": mean(np.cos(np.radians(direction)), least=4),
        "vane_still": mean(np.heaviside(1.5 - turns, 0), least=4),
        "speed_over_gust": mean(by_day(speed / np.where(around >= _GUSTY, around, np.nan)), 2),
    }


def _sunlight(kept: Screening) -> Arrays:
    calendar, flux, clear = kept.calendar, kept["shortwave_down"], kept["shortwave_clear"]
    daylight = drift.Daylight.of(clear, [], calendar)
    level = drift.sensitivity(flux, daylight, calendar, kept.settings.drift_tolerance)
    return {
        "sensitivity": level,
        "shortwave": calendar.by_day(flux),
        "clear": calendar.by_day(clear),
        "brightest": quantile(calendar.by_day(flux) / daylight.model, 1, least=3) / level,
        "daylight_lag": clock.daylight_lag(flux, clear, calendar),
    }
