"""A station's daily weather for Penman-Monteith, with FAO-56's rules for what is missing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radcore.model_inputs import dew_points, known_or, sun_over
from radcore.physics import evapotranspiration as fao
from radcore.physics.air import (
    saturation_vapour_pressure,
    standard_pressure,
)
from radcore.series import Series
from radcore.station import Station

#: Rs/Rso where the sun does not rise, and at night where no afternoon was measured: the middle
#: of the 0.4 to 0.8 that FAO-56 suggests from humid to arid climates.
DEFAULT_RELATIVE_SHORTWAVE = 0.6
#: Hours that together hold less than this share of the day's extraterrestrial radiation, such as
#: a sunrise sliver that the logger left blank, do not make the day incomplete.
NEGLIGIBLE_SUN = 0.01


@dataclass(frozen=True)
class Days:
    """Values on consecutive local dates, NaN where unknown. `wind` is at 2 m."""

    station: Station
    dates: np.ndarray
    minimum: np.ndarray
    maximum: np.ndarray
    vapour_pressure: np.ndarray
    shortwave: np.ndarray
    wind: np.ndarray
    pressure: np.ndarray

    @cached_property
    def extraterrestrial(self) -> np.ndarray:
        """FAO-56's Ra, W m-2."""
        return fao.daily_extraterrestrial(self.station.latitude, _day_of_year(self.dates))

    @cached_property
    def complete(self) -> np.ndarray:
        """Where Penman-Monteith needs none of the rules. Pressure hardly matters to it."""
        inputs = self.minimum + self.maximum + self.vapour_pressure + self.shortwave + self.wind
        return np.isfinite(inputs)

    @cached_property
    def net_radiation(self) -> np.ndarray:
        """FAO-56's Rn, W m-2."""
        clear = fao.clear_sky_radiation(self.extraterrestrial, self.station.elevation)
        guess = fao.shortwave_from_temperature(self.minimum, self.maximum, self.extraterrestrial)
        shortwave = known_or(self.shortwave, np.minimum(guess, clear))
        relative = np.full(len(clear), DEFAULT_RELATIVE_SHORTWAVE)
        np.divide(shortwave, clear, out=relative, where=clear > 0)
        return fao.daily_net_radiation(
            self.minimum, self.maximum, self._vapour_pressure, shortwave, relative
        )

    @cached_property
    def _vapour_pressure(self) -> np.ndarray:
        return known_or(self.vapour_pressure, saturation_vapour_pressure(self.minimum))  # eq. 48

    def penman_monteith(self, reference: fao.Reference = fao.FAO56) -> np.ndarray:
        """ETo in mm on every day that has its extreme temperatures."""
        return fao.daily_penman_monteith(
            self.minimum,
            self.maximum,
            self._vapour_pressure,
            self.net_radiation,
            known_or(self.wind, fao.DEFAULT_WIND),
            known_or(self.pressure, standard_pressure(self.station.elevation)),
            reference,
        )


def measured_days(series: Series) -> Days:
    """The days of a series that is not gap-filled. A value needs all 24 of its hours."""
    station = series.station
    dates, hours = series.local_days()

    def by_day(values: np.ndarray) -> np.ndarray:
        return values[hours].reshape(-1, 24)

    def mean(values: np.ndarray) -> np.ndarray:
        return by_day(values).mean(axis=1, dtype=np.float64)

    temperature, shortwave = series["air_temperature"], series["shortwave_down"]
    coldest, warmest = (
        by_day(pick(temperature, known_or(series[name], temperature))).astype(np.float64)
        for name, pick in (("air_temperature_min", np.minimum), ("air_temperature_max", np.maximum))
    )
    sunlit = covers_the_sun(series, np.isfinite(shortwave))
    return Days(
        station,
        dates,
        minimum=coldest.min(axis=1),
        maximum=warmest.max(axis=1),
        vapour_pressure=saturation_vapour_pressure(mean(dew_points(series))),
        shortwave=np.where(sunlit, mean(known_or(shortwave, 0)), np.nan),
        wind=fao.wind_at_2m(mean(series["wind_speed"]), station.wind_height),
        pressure=mean(series["air_pressure"]),
    )


def covers_the_sun(series: Series, chosen: np.ndarray) -> np.ndarray:
    """For each local day, whether the chosen hours hold all but a negligible part of its sun."""
    station = series.station
    dates, hours = series.local_days()
    lost = (sun_over(series).extraterrestrial * ~chosen)[hours].reshape(-1, 24).mean(axis=1)
    return lost <= NEGLIGIBLE_SUN * fao.daily_extraterrestrial(
        station.latitude, _day_of_year(dates)
    )


def _day_of_year(dates: np.ndarray) -> np.ndarray:
    return (dates - dates.astype("datetime64[Y]")).astype(int) + 1
