"""The Kalman smoother behind `bridge`, which takes several series in step.

Each step waits for the one before, so one series leaves most of the processor idle. Eight take
little longer, as the lanes of vector instructions.
"""

from typing import Any

import numba
import numpy as np

#: Hours in which each process forgets. The last is the daily one; it takes two states.
MEMORY = np.array([1.5, 6.0, 40.0, 700.0, 70.0])

_LANES, _STATES = 8, len(MEMORY) + 1
_DECAY = np.exp(-1 / np.append(MEMORY, MEMORY[-1])).astype(np.float32)
_FADE = np.outer(_DECAY, _DECAY)
#: How much of the daily process's two states shows at each hour of the day.
_DAILY = np.cos(2 * np.pi * (np.arange(24)[:, None] - [0, 6]) / 24).astype(np.float32)
_ZERO, _ONE = np.float32(0), np.float32(1)  # a Python float would widen all that it meets

#: One step of every lane. Fields lie at fixed offsets, which shows that they do not overlap.
_SHAPES = {
    **dict.fromkeys(("value", "error", "mean", "variance"), ()),
    "link": (_STATES,),  # the covariance of each state with the value
    "noise": (),
    "renewal": (_STATES,),  # the variance that a step adds to each state
    # Forwards, the states and their covariance; backwards, their score and information.
    "vector": (_STATES,),
    "matrix": (_STATES, _STATES),  # symmetric, so only its lower triangle is kept
}
_STEP = np.dtype([(name, np.float32, (*shape, _LANES)) for name, shape in _SHAPES.items()])
_KEPT = (4 + _STATES) * _LANES  # numbers at its start, to `link`, that the backward pass needs

_kernel = numba.njit(cache=True, error_model="numpy", fastmath={"contract"})
_inlined = numba.njit(forceinline=True, error_model="numpy", fastmath={"contract"})


def smooth(
    values: np.ndarray, error_variance: np.ndarray, prior: np.ndarray, noise: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each step's expectation and variance, given all other steps of its series.

    Parameters
    ----------
    values, error_variance
        (series, step) values, NaN where there are none, and the variance of their own errors.
    prior, noise
        The variance of each state, as (series, state), and of each series' noise.
    """
    values, errors = (np.array(x, np.float32, order="C") for x in (values, error_variance))
    mean, variance = np.empty((2, *values.shape), np.float32)
    for first in range(0, len(values), _LANES):
        some, count = slice(first, first + _LANES), min(len(values) - first, _LANES)
        step, series = np.zeros(1, _STEP), (values[some], errors[some], mean[some], variance[some])
        step["noise"][0] = np.resize(noise[some], _LANES)
        step["renewal"][0, :, :count] = (prior[some] * (1 - _FADE.diagonal())).T
        step["matrix"][0, range(_STATES), range(_STATES), :count] = prior[some].T
        # As a constant, the number of lanes would have their loop unrolled and not vectorised.
        _smooth(series, step, _LANES if count > 1 else 1)
    return mean, variance


@_kernel
def _smooth(series: tuple[np.ndarray, ...], record: np.ndarray, lanes: int) -> None:
    (values, errors, mean, variance), step = series, record[0]
    rows, steps = values.shape
    now, kept = record.view(np.float32), np.empty((steps, _KEPT), np.float32)
    for t in range(steps):
        for row in range(rows):
            step.value[row], step.error[row] = values[row, t], errors[row, t]
        _filter(step, _loading(t), lanes)
        for i in range(_KEPT):
            kept[t, i] = now[i]
    step.vector[:], step.matrix[:] = 0, 0
    for t in range(steps - 1, -1, -1):
        for i in range(_KEPT):
            now[i] = kept[t, i]
        _leave_out(step, _loading(t), lanes)
        for row in range(rows):
            mean[row, t], variance[row, t] = step.mean[row], step.variance[row]


@_inlined
def _loading(t: int) -> tuple[Any, ...]:
    """How much of each state shows in the value at a step."""
    return _ONE, _ONE, _ONE, _ONE, _DAILY[t % 24, 0], _DAILY[t % 24, 1]


@_inlined
def _filter(step: Any, loading: tuple[Any, ...], lanes: int) -> None:
    """Predict the step from those before it, and then learn from it."""
    for lane in range(lanes):
        link = _times(step.matrix, loading, lane)
        expected, spread = _ZERO, step.noise[lane]
        for i in range(_STATES):
            step.link[i, lane] = link[i]
            expected += loading[i] * step.vector[i, lane]
            spread += loading[i] * link[i]
        step.mean[lane], step.variance[lane] = expected, spread
        weight, surprise = _ONE / (spread + step.error[lane]), step.value[lane] - expected
        if np.isnan(surprise):
            weight = surprise = _ZERO
        for i in range(_STATES):
            step.vector[i, lane] = _DECAY[i] * (step.vector[i, lane] + link[i] * weight * surprise)
        _update(step.matrix, -weight, link, _ZERO, link, lane)
        for i in range(_STATES):
            step.matrix[i, i, lane] += step.renewal[i, lane]


@_inlined
def _leave_out(step: Any, loading: tuple[Any, ...], lanes: int) -> None:
    """Add what the later steps say of this one, and take its own value out again."""
    for lane in range(lanes):
        link = step.link[:, lane]
        pull = _times(step.matrix, link, lane)
        shift = learnt = _ZERO
        for i in range(_STATES):
            shift += link[i] * step.vector[i, lane]
            learnt += link[i] * pull[i]
        value, error = step.value[lane], step.error[lane]
        weight = _ONE / (step.variance[lane] + error)
        misfit, precision = weight * (value - step.mean[lane] - shift), weight + weight**2 * learnt
        mean, variance = value - misfit / precision, _ONE / precision - error
        if np.isnan(value):
            mean, variance = step.mean[lane] + shift, step.variance[lane] - learnt
            weight = misfit = precision = _ZERO
        step.mean[lane], step.variance[lane] = mean, max(variance, step.noise[lane])
        for i in range(_STATES):
            step.vector[i, lane] = _DECAY[i] * (step.vector[i, lane] + loading[i] * misfit)
        _update(step.matrix, precision, loading, -weight, pull, lane)


@_inlined
def _update(lower: np.ndarray, a: Any, x: Any, b: Any, y: Any, lane: int) -> None:
    """Add a·xxᵀ + b·(xyᵀ + yxᵀ) to a symmetric matrix, and let it fade by a step."""

    def row(i: int) -> None:
        of_x, of_y = a * x[i] + b * y[i], b * x[i]
        for j in range(_STATES):
            if j <= i:
                lower[i, j, lane] = _FADE[i, j] * (lower[i, j, lane] + of_x * x[j] + of_y * y[j])

    # The compiler would not unroll a loop of this size, and then not vectorise the lanes.
    row(0)
    row(1)
    row(2)
    row(3)
    row(4)
    row(5)


@_inlined
def _times(lower: np.ndarray, vector: tuple[Any, ...], lane: int) -> tuple[Any, ...]:
    """A symmetric matrix times a vector. Tuples stay in registers; arrays would not."""

    def row(i: int) -> Any:
        total = _ZERO
        for j in range(_STATES):
            total += lower[max(i, j), min(i, j), lane] * vector[j]
        return total

    return row(0), row(1), row(2), row(3), row(4), row(5)
