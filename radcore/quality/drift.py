"""A pyranometer's sensitivity, read against the modelled clear sky and the stations nearby."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radcore.quality.neighbours import WITNESSES
from radcore.quality.spells import Calendar, confirmed, mean, prevailing, quantile

HIGH_SUN = 400.0  # W m-2 of clear sky: with less, shadows and the cosine error matter
_LEAST_HOURS = 4
_BEND, _SCATTER = 0.04, 0.03  # a clear day's ratio to the model is at least this steady
_BRIGHTEST = 0.85  # and it comes this near the best of the days around; smooth overcast does not
_AROUND = 10  # days on each side
_CLEAR_DAYS = 9  # in the running median
_REACH = 15  # days that it is carried; farther only while the brightest days are in keeping with it
_IN_KEEPING = (0.75, 1.1)
# Errors of sensitivity: beyond the first the sensor is at fault, not the model's aerosol and water;
# the correction then extends to where the error falls to the second.
_FAULTY, _SOUND = 0.13, 0.07
_THICKEST_HAZE = 0.7  # of the clear sky: neighbours dimmer than this are under cloud
_FAULTY_DAYS = 7  # clear ones
# Of the light nearby. Brazil's cloudiest coasts and summits keep about 0.6 in their worst weeks.
_SHADED, _STILL_SHADED, _SHADED_DAYS = 0.5, 0.75, 15
_THICKEST_CLOUD = 0.02  # of the clear sky, over a day


@dataclass(frozen=True)
class Daylight:
    """What a pyranometer is held against."""

    model: np.ndarray  #: the clear sky as (day, hour), NaN unless the sun is high
    around: np.ndarray  #: each day's flux over it at the stations nearby, as (day, station)

    @classmethod
    def of(cls, clear: np.ndarray, others: Sequence[np.ndarray], calendar: Calendar) -> "Daylight":
        model = calendar.by_day(np.where(clear > HIGH_SUN, clear, np.nan))
        ratios = [_ratio(calendar.by_day(other), model) for other in others]
        return cls(model, np.reshape(ratios, (len(others), calendar.days)).T)


def sensitivity(shortwave: np.ndarray, daylight: Daylight, calendar: Calendar) -> np.ndarray:
    """Measured over true flux for each day, and exactly 1 unless the sensor is surely at fault.

    Smoke, or air cleaner than the model's, shows at the stations nearby too, and excuses it.
    """
    model, flux = daylight.model, calendar.by_day(shortwave)
    ratio = _ratio(flux, model)
    best = _best_around(ratio)
    index = np.where(_is_smooth(flux / model, ratio) & (ratio >= _BRIGHTEST * best), ratio, np.nan)
    level = prevailing(index, _CLEAR_DAYS, calendar.days)
    errors = [level - 1]
    if daylight.around.size and (np.abs(level - 1) > _FAULTY).any():
        sky = quantile(daylight.around, 0.75, least=2)
        sky = np.where(sky > _THICKEST_HAZE, sky, 1)
        errors.append(prevailing(index / sky, _CLEAR_DAYS, calendar.days) - 1)

    drifting = np.zeros(calendar.days, bool)
    for side in (1, -1):
        proof = np.isfinite(index) & (side * np.array(errors) > _FAULTY).all(axis=0)
        drifting |= confirmed(side * (level - 1) > _SOUND, proof, _FAULTY_DAYS)
    # The fault began somewhere after the last sound clear day: correct from the first faulty one.
    clear_days = np.flatnonzero(np.isfinite(index))
    if drifting.any():
        drifting &= np.interp(np.arange(calendar.days), clear_days, drifting[clear_days]) == 1
    near = np.isfinite(prevailing(index, _CLEAR_DAYS, _REACH))
    belied = (best > _IN_KEEPING[1] * level) | (level > 1) & (best < _IN_KEEPING[0] * level)
    return np.where(drifting & confirmed(near | ~belied, near), level, 1.0)


def shaded(shortwave: np.ndarray, daylight: Daylight, calendar: Calendar) -> np.ndarray:
    """The days of weeks far darker than at the darker stations nearby, as under trees or weeds."""
    if daylight.around.shape[1] < WITNESSES:
        return np.zeros(calendar.days, bool)
    darker = np.maximum(quantile(daylight.around, 0.25, WITNESSES), _THICKEST_CLOUD)
    ratio = _ratio(calendar.by_day(shortwave), daylight.model)
    share = prevailing(ratio / darker, _SHADED_DAYS, _AROUND)
    return confirmed(share < _STILL_SHADED, share < _SHADED)


def _ratio(flux: np.ndarray, model: np.ndarray) -> np.ndarray:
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
    padded = np.pad(ratio, _AROUND, constant_values=np.nan)
    best = np.fmax.reduce(np.lib.stride_tricks.sliding_window_view(padded, _AROUND + 1), axis=1)
    return np.fmin(best[:-_AROUND], best[_AROUND:])
