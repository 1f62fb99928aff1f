"""One homogeneous layer, in branch-free float32 that compiles to vector instructions.

Equation numbers are those of Souza (1995). Other kernels embed this code, and numba's cache
watches only a kernel's own file: after a change here, delete this package's `__pycache__`.
"""

from math import factorial
from typing import Any, TypeAlias

import numba
import numpy as np

#: A float32 scalar. Compiled code must meet no Python float, which would widen it to float64.
Single: TypeAlias = Any

#: Columns solved together. Blocks are padded to this size, so every column takes the same
#: instructions wherever it stands, and its result never depends on the other columns.
LANES = 64

# Fused multiply-adds are the only liberty: reordering would undo the guards against cancellation.
kernel = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
inlined = numba.njit(forceinline=True, error_model="numpy", fastmath={"contract"})

ZERO, HALF, ONE, TWO = (np.float32(value) for value in (0, 0.5, 1, 2))
#: What each scheme takes from every coefficient α of hemispheric isotropy (2.42).
SCHEMES = {"delta-eddington": np.float32(0.25), "delta-ss": ZERO}
MAX_DEPTH = 1e9  # keeps products of optical depths and air masses within float32
MIN_MU0 = 1e-6

_THREE_QUARTERS = np.float32(0.75)
_LN2, _LOG2E = np.float32(np.log(2)), np.float32(1 / np.log(2))
_TAYLOR = tuple(np.float32((-1) ** n / factorial(n + 1)) for n in range(7))
_SERIES_LIMIT = np.float32(0.35)  # the series is exact to float32 up to here, past ln(2) / 2
_OPAQUE = np.float32(40)  # exp(-40) counts as 0, which keeps slow subnormal numbers away
_TINY = np.float32(1e-18)


def block_type(*names: str) -> np.dtype:
    """A record with one float32 for each column of a block under each name.

    Its fields lie at fixed offsets, which shows the compiler that they do not overlap.
    """
    return np.dtype([(name, np.float32, (LANES,)) for name in names])


LAYER = block_type(
    # What `respond` is given: the δ-scaled τ(1 − ω), τω and τωg, and the sun.
    *("absorption", "scattering", "moment", "mu0"),
    # What it finds for diffuse light over a black ground (3.15–3.17),
    *("reflected", "transmitted", "absorbed"),
    # and for the beam: what stays in it, and what leaves the top and the base as diffuse light.
    *("beam", "beam_up", "beam_down"),
    # What passes between its steps.
    *("alpha2", "x", "slant", "mode", "sinh", "overlap", "norm"),
)


@inlined
def _series(x: Single) -> Single:
    """(1 − exp(−x)) / x near zero."""
    c0, c1, c2, c3, c4, c5, c6 = _TAYLOR
    square = x * x
    return c0 + c1 * x + square * (c2 + c3 * x + square * (c4 + c5 * x + square * c6))


@inlined
def decay(depth: Single) -> Single:
    """exp(−depth) for depth ≥ 0. A call to the C library would stop a loop from vectorising."""
    bounded = min(depth, _OPAQUE)
    halvings = np.floor(bounded * _LOG2E + HALF)
    rest = bounded - halvings * _LN2
    power = np.int32((127 - np.int32(halvings)) << 23).view(np.float32)  # 2^-halvings, by its bits
    value = (ONE - rest * _series(rest)) * power
    return value if depth < _OPAQUE else ZERO


@inlined
def _mean_decay(high: Single, low: Single, depth: Single) -> Single:
    """The mean of an exponential that falls from `high` to `low` over `depth`, which may be 0."""
    near = high * _series(min(depth, _SERIES_LIMIT))
    far = (high - low) / max(depth, _SERIES_LIMIT)
    return near if depth < _SERIES_LIMIT else far


@kernel
def respond(layer: np.record, scheme: Single) -> None:
    """Fill in what a `LAYER` does to light, under a value of `SCHEMES`.

    The paper's solution is rearranged around means of exponentials, so that one expression holds
    for ω = 1, τ = 0 and the resonance kμ₀ = 1, where the printed one is 0 / 0. Four short loops
    beat one long loop, in which the processor would wait for each result in turn.
    """
    for lane in range(LANES):
        absorption, scattering = layer.absorption[lane], layer.scattering[lane]
        depth = absorption + scattering
        # α₂τ (2.33). Eddington's turns negative in a strong absorber, and so would the reflectance:
        # it stops at zero, and α₁ = α₂ + 2(1 − ω) keeps the energy.
        alpha2 = max(scattering - _THREE_QUARTERS * layer.moment[lane] - scheme * depth, ZERO)
        layer.alpha2[lane] = alpha2
        layer.x[lane] = TWO * np.sqrt(absorption * (absorption + alpha2))  # kτ
        layer.slant[lane] = depth / layer.mu0[lane]

    for lane in range(LANES):
        layer.mode[lane] = decay(layer.x[lane])
        layer.beam[lane] = decay(layer.slant[lane])

    for lane in range(LANES):
        x, mode, beam = layer.x[lane], layer.mode[lane], layer.beam[lane]
        loss = TWO * layer.absorption[lane]
        mean = _mean_decay(ONE, mode, x)
        sinh = HALF * mean * (ONE + mode)  # exp(−x) sinh(x) / x
        norm = ONE / (HALF * (ONE + mode * mode) + (layer.alpha2[lane] + loss) * sinh)  # 3.18
        layer.reflected[lane] = layer.alpha2[lane] * sinh * norm
        layer.transmitted[lane] = mode * norm
        layer.absorbed[lane] = (HALF * (x * mean) * (x * mean) + loss * sinh) * norm
        detuning = abs(layer.slant[lane] - x)
        layer.overlap[lane] = _mean_decay(max(mode, beam), min(mode, beam), detuning)
        layer.sinh[lane], layer.norm[lane] = sinh, norm / layer.mu0[lane]

    for lane in range(LANES):
        x, sinh, overlap = layer.x[lane], layer.sinh[lane], layer.overlap[lane]
        scattering, alpha2 = layer.scattering[lane], layer.alpha2[lane]
        alpha1 = alpha2 + TWO * layer.absorption[lane]
        tilt = _THREE_QUARTERS * layer.moment[lane] * layer.mu0[lane]
        backward = min(HALF * scattering - tilt, scattering)  # τωb₀ (2.31)
        onward = scattering - backward
        spread = ONE / max(x + layer.slant[lane], _TINY)
        echo = layer.mode[lane] * overlap
        sinh_up, sinh_down = (sinh - echo) * spread, (overlap - layer.beam[lane] * sinh) * spread
        up = backward * echo + ((alpha1 + x) * backward + alpha2 * onward) * sinh_up
        down = onward * overlap + ((alpha1 - x) * onward + alpha2 * backward) * sinh_down
        # b₀ < 0 if g′μ₀ > 2/3, which f = g² never gives. A thin layer then reflects nothing.
        layer.beam_up[lane] = max(up, ZERO) * layer.norm[lane]
        layer.beam_down[lane] = max(down + min(up, ZERO), ZERO) * layer.norm[lane]
