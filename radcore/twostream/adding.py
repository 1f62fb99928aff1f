"""The production kernel: fluxes at every level, by adding layers, a block of columns at a time.

Souza's Markov chain is a banded linear system, and the two sweeps here solve it in linear time.
Each innermost loop runs over the `LANES` columns of a block, and is the one that vectorises.
"""

import numpy as np

from radcore.twostream.layer import (
    LANES,
    LAYER,
    MAX_DEPTH,
    MIN_MU0,
    ONE,
    Single,
    block_type,
    decay,
    inlined,
    kernel,
    respond,
)

LEVEL = block_type(
    # Of all that lies under the level, for diffuse light and for the beam.
    *("albedo", "coalbedo", "beam_albedo"),
    # What reaches the next level: of diffuse light, and of the beam as diffuse light and as beam.
    *("passed", "scattered", "kept"),
    # The unscaled depth of the layer under the level, and the downward fluxes.
    *("extinction", "diffuse", "beam", "direct"),
)


def add_layers(
    tau: np.ndarray,
    ssa: np.ndarray,
    asymmetry: np.ndarray,
    forward: np.ndarray,
    mu0: np.ndarray,
    albedo: np.ndarray,
    scheme: Single,
) -> tuple[np.ndarray, bool]:
    """Up, down and direct flux as (3, column, level), and whether τ, ω and g were all in range.

    An empty `forward` stands for g². The ranges are checked here, as the values pass by, because
    reading them a second time would add a quarter to the cost.
    """
    columns, layers = tau.shape
    fluxes = np.empty((3, layers + 1, -(-columns // LANES) * LANES), np.float32)
    optics = tau.ravel(), ssa.ravel(), asymmetry.ravel(), forward.ravel()
    scaled = np.zeros((4, LANES * layers), np.float32)
    work = np.zeros(layers + 1, LEVEL), np.zeros(1, LAYER), scaled
    in_range = _solve_blocks(optics, mu0, albedo, scheme, work, fluxes)
    return fluxes[:, :, :columns].transpose(0, 2, 1), in_range


@kernel
def _solve_blocks(
    optics: tuple[np.ndarray, ...],
    mu0: np.ndarray,
    albedo: np.ndarray,
    scheme: Single,
    work: tuple[np.ndarray, np.ndarray, np.ndarray],
    fluxes: np.ndarray,
) -> bool:
    tau, ssa, asymmetry, forward = optics
    levels, layer, scaled = work[0], work[1][0], work[2]
    columns, layers = len(mu0), len(levels) - 1
    top, ground = levels[0], levels[layers]
    in_range = True
    for start in range(0, columns, LANES):
        cells = slice(start * layers, (start + LANES) * layers)
        in_range &= _scale(tau[cells], ssa[cells], asymmetry[cells], forward[cells], scaled)
        for lane in range(LANES):
            column = min(start + lane, columns - 1)
            layer.mu0[lane] = max(mu0[column], MIN_MU0)
            top.beam[lane] = top.direct[lane] = mu0[column] > 0
            ground.albedo[lane] = ground.beam_albedo[lane] = albedo[column]
            ground.coalbedo[lane] = 1 - albedo[column]
        for i in range(layers - 1, -1, -1):
            for lane in range(LANES):
                cell = np.uint64(lane * layers + i)  # unsigned, or numba tests for a negative index
                layer.absorption[lane], layer.scattering[lane] = scaled[0, cell], scaled[1, cell]
                layer.moment[lane], levels[i].extinction[lane] = scaled[2, cell], scaled[3, cell]
            respond(layer, scheme)
            add_on_top(layer, levels[i], levels[i + 1])
        for i in range(layers):
            pass_down(layer, levels[i], levels[i + 1])
        block = slice(start, start + LANES)
        for i in range(layers + 1):
            _write(levels[i], fluxes[0, i, block], fluxes[1, i, block], fluxes[2, i, block])
    return in_range


@inlined
def _scale(
    tau: np.ndarray, ssa: np.ndarray, asymmetry: np.ndarray, forward: np.ndarray, out: np.ndarray
) -> bool:
    """The δ-scaling (2.45), in float64: near ω = 1, float32 would lose the absorption."""
    in_range: bool | np.bool = True
    for i in range(len(tau)):
        depth, omega, g = np.float64(tau[i]), np.float64(ssa[i]), np.float64(asymmetry[i])
        in_range &= (depth >= 0) & (depth < np.inf) & (omega >= 0) & (omega <= 1) & (abs(g) <= 1)
        depth = min(depth, np.float64(MAX_DEPTH))
        peak = forward[i] if len(forward) else max(g, 0.0) * g
        out[0, i] = depth * (1 - omega)
        out[1, i] = depth * omega * (1 - peak)
        out[2, i] = depth * omega * (g - peak)
        out[3, i] = depth
    return bool(in_range)


@inlined
def add_on_top(layer: np.record, level: np.record, below: np.record) -> None:
    """Lay a layer on all that is under it, and keep what the way down will need."""
    for lane in range(LANES):
        r, t, a = layer.reflected[lane], layer.transmitted[lane], layer.absorbed[lane]
        albedo, coalbedo = below.albedo[lane], below.coalbedo[lane]
        # 1 / (1 − r·albedo) from positive terms only: a thick cloud over snow would cancel it.
        bounces = ONE / (t + a + r * coalbedo)
        returned = layer.beam[lane] * below.beam_albedo[lane]
        passed, scattered = t * bounces, (layer.beam_down[lane] + r * returned) * bounces
        level.albedo[lane] = r + t * albedo * passed
        level.coalbedo[lane] = a + passed * (coalbedo + a * albedo)
        level.beam_albedo[lane] = layer.beam_up[lane] + t * (returned + albedo * scattered)
        level.passed[lane], level.scattered[lane] = passed, scattered
        level.kept[lane] = layer.beam[lane]


@inlined
def pass_down(layer: np.record, level: np.record, below: np.record) -> None:
    """Carry the downward fluxes through a layer that `add_on_top` has laid."""
    for lane in range(LANES):
        diffuse, beam = level.diffuse[lane], level.beam[lane]
        below.diffuse[lane] = diffuse * level.passed[lane] + beam * level.scattered[lane]
        below.beam[lane] = beam * level.kept[lane]
        below.direct[lane] = level.direct[lane] * decay(level.extinction[lane] / layer.mu0[lane])


@inlined
def _write(level: np.record, up: np.ndarray, down: np.ndarray, direct: np.ndarray) -> None:
    for lane in range(LANES):
        diffuse, beam = level.diffuse[lane], level.beam[lane]
        up[lane] = level.albedo[lane] * diffuse + level.beam_albedo[lane] * beam
        down[lane] = diffuse + beam
        direct[lane] = min(level.direct[lane], beam)  # rounding must not leave diffuse light < 0
