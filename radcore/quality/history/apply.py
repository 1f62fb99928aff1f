"""The history's verdicts, and the operator's, applied to a station's hours."""

from collections.abc import Sequence

import numpy as np

from radcore.flags import REJECTING, Check
from radcore.quality.history.periods import ALL, OPERATOR, Action, Period
from radcore.quality.limits import quantity
from radcore.series import Arrays, Series
from radcore.stats.lags import shifted
from radcore.variables import PERIOD

#: What else a sensor gives. Loggers compute the dew point, and the same cups measure the gust.
_ALSO = {"relative_humidity": ("dew_point",), "wind_speed": ("wind_gust",)}
_BITS = {Action.REJECTED: Check.HISTORY, Action.SUSPECT: Check.HISTORY_SUSPECT}
_OVERRULED = REJECTING & ~Check.LIMITS.value | Check.HISTORY_SUSPECT.value


def apply(series: Series, qc: Arrays, periods: Sequence[Period]) -> tuple[Series, Arrays]:
    """Move values to their true hours, and flag those of faulty periods.

    Parameters
    ----------
    series, qc
        The observed series, and the bits of each variable so far. Neither is changed.
    periods
        The verdicts. The operator's win over the others, and a later one over an earlier.

    Returns
    -------
    tuple
        The series and its bits.
    """
    if not periods:
        return series, qc
    local = series.time.astype(np.int64) - series.station.day_starts
    day, hour = np.divmod(local, 24)
    late, qc = np.zeros(len(day), int), {name: bits.copy() for name, bits in qc.items()}
    for period in sorted(periods, key=lambda period: period.cause == OPERATOR):
        at = (day >= period.start) & (day < period.stop)
        at &= (hour >= period.hours[0]) & (hour < period.hours[1])
        if period.variable == ALL and period.action in (Action.MOVED, Action.ACCEPTED):
            late[at] = period.late
        sensor = period.variable, *_ALSO.get(period.variable, ())
        for name, bits in qc.items():
            if period.variable == ALL or quantity(name) in sensor:
                _mark(bits, at & ~np.isnan(series[name]), period)
    if not late.any():
        return series, qc
    values = {name: _moved(series[name], late, np.nan) for name in qc if name not in PERIOD}
    corrected = _moved(late != 0, late, False)
    for name, moved in values.items():
        qc[name] = _moved(qc[name], late, 0)
        # A stamp whose value moved away says so too, so that no observation vanishes unflagged.
        vacated = np.isnan(moved) & ~np.isnan(series[name])
        qc[name][corrected & ~np.isnan(moved) | vacated] |= Check.CLOCK_CORRECTED.value
    return series.with_values(values), qc


def _mark(bits: np.ndarray, at: np.ndarray, period: Period) -> None:
    if period.action is Action.ACCEPTED:
        bits[at] &= ~_OVERRULED
    if period.action in _BITS:
        bits[at] |= _BITS[period.action].value
    if period.cause == OPERATOR and period.action is not Action.MOVED:
        bits[at] |= Check.OPERATOR.value


def _moved(values: np.ndarray, late: np.ndarray, blank: float) -> np.ndarray:
    """Each value `late` hours earlier. It never displaces one that was stamped right."""
    result = np.where(late == 0, values, values.dtype.type(blank))
    for hours in np.unique(late[late != 0]).tolist():
        arrives = shifted(late == hours, -hours, False) & (late != 0)
        result[arrives] = shifted(values, -hours, blank)[arrives]
    return result
