"""A pyranometer's sensitivity, read against the modelled clear sky and the stations nearby."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radcore.quality.spells import Calendar, hysteresis, mean, quantile, running_median

HIGH_SUN = 400.0  # W m-2 of clear sky: with less, shadows and the cosine error matter
_LEAST_HOURS = 4
_BEND, _SCATTER = 0.04, 0.03  # a clear day's ratio to the model is at least this steady
_BRIGHTEST = 0.85  # and it comes this near the best of the days around; smooth overcast does not
_AROUND = 10  # days on each side
_CLEAR_DAYS = 9  # in the running median
_REACH = 15  # days that it is carried; farther only while the brightest days agree with it
_CONSISTENT = (0.75, 1.1)
_SOUND = 0.07  # a correction extends to where the error of sensitivity falls to this
ENHANCEMENT = 1.5  # of the clear sky: more than the edges of clouds add over an hour
_THICKEST_HAZE = 0.7  # of the clear sky: neighbours dimmer than this are under cloud
_FAULTY_DAYS = 7  # clear ones


@dataclass(frozen=True)
class Daylight:
    """What a pyranometer is compared with."""

    model: np.ndarray  #: the clear sky as (day, hour), NaN unless the sun is high
    around: np.ndarray  #: each day's flux over it at the stations nearby, as (day, station)

    @classmethod
    def of(cls, clear: np.ndarray, others: Sequence[np.ndarray], calendar: Calendar) -> "Daylight":
        model = calendar.by_day(np.where(clear > HIGH_SUN, clear, np.nan))
        ratios = [daily_ratio(calendar.by_day(other), model) for other in others]
        return cls(model, np.reshape(ratios, (len(others), calendar.days)).T)


def sensitivity(
    shortwave: np.ndarray, daylight: Daylight, calendar: Calendar, tolerance: float
) -> np.ndarray:
    """Measured over true flux for each day, and exactly 1 unless the sensor is surely at fault.

    Smoke, or air cleaner than the model's, shows at the stations nearby too, and excuses it.

    Parameters
    ----------
    shortwave
        Hourly global radiation, W m-2.
    daylight, calendar
        The references, and the local days.
    tolerance
        The relative error beyond which the sensor is at fault, not the model's aerosol and water.
    """
    model, flux = daylight.model, calendar.by_day(shortwave)
    ratio = daily_ratio(flux, model)
    best = _best_around(ratio)
    index = np.where(_is_smooth(flux / model, ratio) & (ratio >= _BRIGHTEST * best), ratio, np.nan)
    level = running_median(index, _CLEAR_DAYS, calendar.days)
    if not (np.abs(level - 1) > tolerance).any():
        return np.ones(calendar.days)
    errors = [level - 1]
    if daylight.around.size:
        sky = quantile(daylight.around, 0.75, least=2)
        sky = np.where(sky > _THICKEST_HAZE, sky, 1)
        errors.append(running_median(index / sky, _CLEAR_DAYS, calendar.days) - 1)

    drifting = np.zeros(calendar.days, bool)
    for side in (1, -1):
        proof = np.isfinite(index) & (side * np.array(errors) > tolerance).all(axis=0)
        drifting |= hysteresis(side * (level - 1) > _SOUND, proof, _FAULTY_DAYS)
    # The fault began somewhere after the last sound clear day: correct from the first faulty one.
    clear_days = np.flatnonzero(np.isfinite(index))
    if drifting.any():
        drifting &= np.interp(np.arange(calendar.days), clear_days, drifting[clear_days]) == 1
    near = np.isfinite(running_median(index, _CLEAR_DAYS, _REACH))
    contradicted = (best > _CONSISTENT[1] * level) | (level > 1) & (best < _CONSISTENT[0] * level)
    drifting &= hysteresis(near | ~contradicted, near)
    # A day too bright for the loss shows that the sensor had not yet failed, or was mended.
    peak = quantile(flux / model, 1, least=3)
    drifting &= ~((level < 1) & (peak > np.minimum(ENHANCEMENT * level, 1)))
    return np.where(drifting, level, 1.0)


def daily_ratio(flux: np.ndarray, model: np.ndarray) -> np.ndarray:
    """Each day's flux over the model's, on the hours that have both."""
    return mean(flux + 0 * model, _LEAST_HOURS) / mean(model + 0 * flux, _LEAST_HOURS)


def _is_smooth(hourly: np.ndarray, daily: np.ndarray) -> np.ndarray:
    """Days whose ratio to the model has the shape of a clear day's, whatever its level."""
    bend = mean(np.abs(np.diff(hourly, 2)), least=3)
    # Where the record is too broken for bends, the scatter about the day's level serves.
    scatter = mean(np.abs(hourly - daily[:, None]), _LEAST_HOURS)
    return (bend < _BEND * daily) | (scatter < _SCATTER * daily)


def _best_around(ratio: np.ndarray) -> np.ndarray:
    """The best day before or after, whichever is dimmer: days just after a sudden loss count."""
    padded = np.full(len(ratio) + 2 * _AROUND, np.nan, ratio.dtype)
    padded[_AROUND:-_AROUND] = ratio
    best = np.fmax.reduce([padded[i : i + len(ratio) + _AROUND] for i in range(_AROUND + 1)])
    return np.fmin(best[:-_AROUND], best[_AROUND:])
