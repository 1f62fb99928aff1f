"""The sky over a station hour by hour, as far as it can be told without a pyrgeometer.

Cloud is seen only while the sun is up. Each hour therefore takes a weighted mean of the sunlit
hours around it, and the night's own temperature and dew point add what dusk and dawn cannot tell.
Every window is finite and is summed afresh for each hour, so the edges of a chunk do not show.
"""

from dataclasses import dataclass
from functools import cached_property

import numba
import numpy as np
from scipy.ndimage import maximum_filter1d

from radcore.model_inputs import (
    hour_before,
    hourly_air,
    known_or,
    measured,
    observed,
    over_the_hour,
    sun_over,
)
from radcore.physics.air import dew_point, saturation_vapour_pressure, standard_pressure
from radcore.physics.longwave import blackbody, dilley_obrien
from radcore.series import Series


def _decaying(hours: float, reach: int) -> np.ndarray:
    return np.exp(-np.abs(np.arange(-reach, reach + 1)) / hours)


NEAR = _decaying(1.5, 14)  #: the hour itself by day; dusk or dawn at night
AROUND = _decaying(8, 24)  #: the day; at night, the days on both sides
DAY, THREE_DAYS = np.ones(25), np.ones(73)

#: The clear-sky flux in W m-2 at which a retrieval starts to count, and counts fully. At a lower
#: sun, the pyranometer's cosine error and the horizon pass for cloud.
_USABLE_SUN = (40.0, 250.0)
_HIGH_SUN = 400.0  # W m-2 under a clear sky
_BRIGHTEST_HOURS = 73  # searched for the brightest one
_DULLEST_CLEAR = 0.9  # share of the modelled clear sky below which haze or dust is no excuse
_OPACITY_POWER = 0.671  # of cloud cover, as Duarte and others (2006) found in Paraná
_FALLBACK_WEIGHT = 1e-4  # weight of a fallback, which only matters where nothing else is known
_USUAL_DIMMING, _USUAL_CLEARNESS = 0.25, 0.5
_HIGHEST_CLEARNESS = 0.9  # keeps ln(1 − kt) finite
_CLEAR_COOLING = 0.5  # K per hour; air that cools faster than this is seldom under cloud
_USUAL_SLOW_COOLING = 0.55  # of a night hour
_LEAST_AMPLITUDE = 0.3  # K; keeps the logarithm finite where the temperature stands still
_SYNOPTIC_SCALE = 4.0  # K; a larger anomaly says no more about cloud


def window_sum(values: np.ndarray, window: np.ndarray) -> np.ndarray:
    """The weighted sum of the hours around each hour."""
    return _correlate(values.astype(np.float32), window.astype(np.float32))


@numba.njit(cache=True)
def _correlate(values: np.ndarray, window: np.ndarray) -> np.ndarray:
    """A weight at a time, which vectorises. SciPy's filter takes eight times as long."""
    sums, reach = np.zeros(len(values), np.float32), len(window) // 2
    for k in range(len(window)):
        source, target = values[max(k - reach, 0) :], sums[max(reach - k, 0) :]
        for t in range(min(len(source), len(target))):
            target[t] += window[k] * source[t]
    return sums


def window_mean(
    values: np.ndarray,
    window: np.ndarray,
    weights: np.ndarray | float = 1.0,
    fallback: np.ndarray | float = 0.0,
) -> np.ndarray:
    """The weighted mean of the known values around each hour; `fallback` where there are none."""
    counted = np.isfinite(values) * np.asarray(weights, np.float32)
    total = window_sum(known_or(values, 0) * counted, window)
    return (total + _FALLBACK_WEIGHT * fallback) / (window_sum(counted, window) + _FALLBACK_WEIGHT)


@dataclass(frozen=True)
class Sky:
    """Means over each hour of a series that has the shortwave estimates. Fluxes are in W m-2.

    A longwave model may take any of these properties as an input, by its name.
    """

    series: Series

    @cached_property
    def _air(self) -> tuple[np.ndarray, np.ndarray]:
        return hourly_air(self.series)

    @property
    def temperature(self) -> np.ndarray:
        """°C."""
        return self._air[0]

    @property
    def vapour_pressure(self) -> np.ndarray:
        """hPa."""
        return self._air[1]

    @cached_property
    def dew_point(self) -> np.ndarray:
        """°C."""
        return dew_point(self.vapour_pressure)

    @cached_property
    def dew_point_spread(self) -> np.ndarray:
        """K by which the air is above its dew point. Cloud forms about 125 m up for each."""
        return np.maximum(self.temperature - self.dew_point, 0)

    @cached_property
    def dew_point_trend(self) -> np.ndarray:
        """tanh of the dew point's rise in K since the hour before. A clear night loses dew."""
        return np.tanh(known_or(self.dew_point - hour_before(self.dew_point), 0))

    @cached_property
    def elevation(self) -> np.ndarray:
        """m."""
        return np.full(len(self.series.time), self.series.station.elevation, np.float32)

    @cached_property
    def pressure(self) -> np.ndarray:
        """hPa at the station; the standard one where it is not known."""
        readings = over_the_hour(self.series["air_pressure"])
        elevation = float(np.nan_to_num(self.series.station.elevation))
        return known_or(readings, standard_pressure(elevation))

    @cached_property
    def humidity(self) -> np.ndarray:
        """Relative humidity, from 0 to 1."""
        return self.vapour_pressure / saturation_vapour_pressure(self.temperature)

    @cached_property
    def clear(self) -> np.ndarray:
        """Dilley and O'Brien's flux under a clear sky."""
        return dilley_obrien(self.temperature, self.vapour_pressure)

    @cached_property
    def overcast_effect(self) -> np.ndarray:
        """What a black cloud at the air's temperature would add to the clear sky."""
        return np.maximum(blackbody(self.temperature) - self.clear, 0)

    @cached_property
    def diurnal_anomaly(self) -> np.ndarray:
        """K by which the air is warmer than its mean of the 24 hours around."""
        return self.temperature - window_mean(self.temperature, DAY)

    @cached_property
    def log_amplitude(self) -> np.ndarray:
        """ln of the temperature's daily swing, as a standard deviation in K. Cloud damps it."""
        return np.log(np.sqrt(window_mean(self.diurnal_anomaly**2, DAY)) + _LEAST_AMPLITUDE)

    @cached_property
    def three_day_anomaly(self) -> np.ndarray:
        """K by which the air is warmer than its mean of the three days around."""
        return self.temperature - window_mean(self.temperature, THREE_DAYS)

    @cached_property
    def synoptic_anomaly(self) -> np.ndarray:
        """The same, bounded by ±1. A cloudy night is a mild one, and cold air comes clear."""
        return np.tanh(self.three_day_anomaly / _SYNOPTIC_SCALE)

    @cached_property
    def sunlit(self) -> np.ndarray:
        """From 0 where the pyranometer says nothing about cloud, to 1."""
        low, high = _USABLE_SUN
        trust = np.clip((self.series["shortwave_clear"] - low) / (high - low), 0, 1)
        return known_or(trust, 0) * np.isfinite(self.series["shortwave_down"])

    @cached_property
    def _sunlit_near(self) -> np.ndarray:
        return window_sum(self.sunlit, NEAR)

    def near_mean(self, values: np.ndarray, fallback: np.ndarray | float = 0.0) -> np.ndarray:
        """The mean over the nearest sunlit hours, in which NaN counts as zero."""
        total = window_sum(known_or(values, 0) * self.sunlit, NEAR)
        return (total + _FALLBACK_WEIGHT * fallback) / (self._sunlit_near + _FALLBACK_WEIGHT)

    @cached_property
    def darkness(self) -> np.ndarray:
        """From near 0 by day to 1 many hours away from a sunlit one."""
        return np.exp(-self._sunlit_near)

    @cached_property
    def sun_observed(self) -> np.ndarray:
        """The share of the nearest sunlit hours whose radiation was observed."""
        return self.near_mean(observed(self.series, "shortwave_down").astype(np.float32))

    @cached_property
    def dimming(self) -> np.ndarray:
        """The share of the clear sky's global radiation that cloud removes in this very hour.

        Readings are set against the brightest of the days around, so that haze or a dusty dome
        does not pass for cloud.
        """
        clear, read = self.series["shortwave_clear"], measured(self.series, "shortwave_down")
        index = self.series["shortwave_down"] / np.maximum(clear, 1)
        high = known_or(index, 0) * (read & (clear > _HIGH_SUN))
        brightest = maximum_filter1d(high, _BRIGHTEST_HOURS, mode="constant")
        return np.clip(1 - index / np.where(read, np.clip(brightest, _DULLEST_CLEAR, 1), 1), 0, 1)

    @cached_property
    def dimming_around(self) -> np.ndarray:
        """`dimming` over the day, or at night over the days on both sides."""
        return window_mean(self.dimming, AROUND, self.sunlit, _USUAL_DIMMING)

    @cached_property
    def dimming_near(self) -> np.ndarray:
        """`dimming` in the nearest sunlit hours."""
        return self.near_mean(self.dimming, self.dimming_around)

    @cached_property
    def opacity(self) -> np.ndarray:
        """A root of `dimming` in the nearest sunlit hours: thin cloud is black in the infrared."""
        now, around = self.dimming**_OPACITY_POWER, self.dimming_around**_OPACITY_POWER
        return self.near_mean(now, around)

    @cached_property
    def rain(self) -> np.ndarray:
        """The share of the nearest hours in which rain was measured: its cloud is low and black."""
        wet = (self.series["precipitation"] > 0) & measured(self.series, "precipitation")
        return window_sum(wet, NEAR / NEAR.sum())

    @cached_property
    def warming(self) -> np.ndarray:
        """K by which the air warmed over the hour; zero where that is unknown."""
        readings = self.series["air_temperature"]
        return known_or(readings - hour_before(readings), 0)

    @cached_property
    def slow_cooling(self) -> np.ndarray:
        """How much less than usual the night cools, which speaks for cloud. Near zero by day."""
        cooling = np.minimum(window_mean(self.warming, NEAR, 1 - self.sunlit), 0)
        return self.darkness * (np.exp(cooling / _CLEAR_COOLING) - _USUAL_SLOW_COOLING)

    @cached_property
    def cloud_fraction(self) -> np.ndarray:
        """What the cloud corrections take: 1 − Rs/Rso, after Crawford and Duchon (1999).

        The retrieved cover counts cloud that is too thin or too high to warm the ground much.
        """
        return (self.dimming_near + self.dimming_around) / 2

    @property
    def mu0(self) -> np.ndarray:
        """The mean cosine of the sun's zenith angle while it is up; 0 at night."""
        return sun_over(self.series).mu0

    @cached_property
    def extraterrestrial(self) -> np.ndarray:
        """Solar flux on the horizontal at the top of the atmosphere."""
        return sun_over(self.series).extraterrestrial

    @cached_property
    def hourly_clearness(self) -> np.ndarray:
        """Global over extraterrestrial radiation in this very hour; NaN at night."""
        top = self.extraterrestrial
        return self.series["shortwave_down"] / np.where(top > 0, top, np.nan)

    @cached_property
    def clearness_index(self) -> np.ndarray:
        """The same over the day around, since the models that use it were made for daily data."""
        weights = self.extraterrestrial / _USABLE_SUN[1]
        mean = window_mean(self.hourly_clearness, AROUND, weights, _USUAL_CLEARNESS)
        return np.clip(mean, 0, _HIGHEST_CLEARNESS)
