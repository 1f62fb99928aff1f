"""Broadband fluxes at the ground under many skies at once: the engine's path for station-hours.

The skies share one vertical shape and differ in how much of each constituent they hold. Optical
depths are linear in those amounts, so the kernel forms them as it goes and none is stored.
"""

from dataclasses import dataclass, fields
from functools import cache
from typing import NamedTuple

import numpy as np

from radcore.physics.air import ONE_ATMOSPHERE
from radcore.twostream.adding import LEVEL, add_on_top, pass_down
from radcore.twostream.layer import (
    LANES,
    LAYER,
    MIN_MU0,
    ONE,
    SCHEMES,
    ZERO,
    Single,
    block_type,
    inlined,
    kernel,
    respond,
)
from radcore.twostream.optics import Aerosol, Cloud, aerosol_optics, cloud_optics, gas_optics
from radcore.twostream.profiles import DEFAULT_LAYERS, standard_atmosphere
from radcore.twostream.spectrum import (
    MIXED_EXPONENT,
    WATER_EXPONENT,
    load_spectrum,
)

#: Where each solved layer starts among the default 16.
EVERY_LAYER = tuple(range(DEFAULT_LAYERS))
#: The stratosphere, the air above the cloud, the cloud and the air below it. At a quarter of the
#: cost, the ground gets the same flux to within about 1 W m-2.
FOUR_LAYERS = 0, 1, 10, 11

_CONSTITUENTS = "rayleigh", "mixed", "water", "ozone", "aerosol", "cloud"
_BLOCK = block_type(*_CONSTITUENTS, "down", "direct", "par", "reflected")


@dataclass(frozen=True)
class Skies:
    """Cloudless tropical atmospheres with the sun up. Each array has one value for each sky."""

    mu0: np.ndarray
    pressure: np.ndarray  #: hPa at the ground
    water: np.ndarray  #: cm of precipitable water
    ozone: np.ndarray  #: Dobson units
    aerosol: np.ndarray  #: optical depth at 550 nm
    albedo: np.ndarray

    def __getitem__(self, which: np.ndarray) -> "Skies":
        return Skies(*(getattr(self, field.name)[which] for field in fields(self)))


class SurfaceFluxes(NamedTuple):
    """Fractions of the flux on a level plane at the top, for each sky."""

    down: np.ndarray
    direct: np.ndarray
    par: np.ndarray  #: the part of `down` from 400 to 700 nm
    reflected: np.ndarray  #: to space


def surface_fluxes(
    skies: Skies, cloud_depth: np.ndarray | float = 0.0, layers: tuple[int, ...] = FOUR_LAYERS
) -> SurfaceFluxes:
    """Solve each sky by δ-Eddington, overcast by the default `Cloud` of this optical depth."""
    count = len(skies.mu0)
    air = skies.pressure / ONE_ATMOSPHERE
    given = (
        *(air, air ** (1 + MIXED_EXPONENT), skies.water * air**WATER_EXPONENT),
        *(skies.ozone, skies.aerosol, cloud_depth),
        *(np.maximum(skies.mu0, MIN_MU0), skies.albedo),
    )
    inputs = np.ones((len(given), -(-count // LANES) * LANES), np.float32)
    for row, values in zip(inputs, given, strict=True):
        row[:count] = values
    fluxes = np.empty((len(SurfaceFluxes._fields), inputs.shape[1]), np.float32)
    work = np.zeros(len(layers) + 1, LEVEL), np.zeros(1, LAYER), np.zeros(1, _BLOCK)
    _solve_blocks(*_unit_optics(layers), inputs, SCHEMES["delta-eddington"], work, fluxes)
    return SurfaceFluxes(*fluxes[:, :count].astype(float))


@cache
def _unit_optics(layers: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Depths of a unit of each constituent, and each term's weights in the global flux and PAR.

    The depths are δ-scaled τ(1 − ω), τω and τωg, then unscaled τ: (term, layer, 4, constituent).
    """
    spectrum = load_spectrum("solar")
    profile = standard_atmosphere().scaled(ONE_ATMOSPHERE, water=1, ozone=1)
    parts = gas_optics(profile, spectrum) | {
        "aerosol": aerosol_optics(Aerosol(1), profile, spectrum),
        "cloud": cloud_optics(Cloud(1), profile, spectrum),
    }
    absorption, scattering, moment, peak = np.stack([parts[name] for name in _CONSTITUENTS], -1)
    depths = np.stack([absorption, scattering - peak, moment - peak, absorption + scattering], 2)
    weights = np.column_stack([spectrum.weight, spectrum.weight * spectrum.photosynthetic])
    return np.add.reduceat(depths, layers, axis=1).astype(np.float32), weights.astype(np.float32)


@kernel
def _solve_blocks(
    unit: np.ndarray,
    weights: np.ndarray,
    inputs: np.ndarray,
    scheme: Single,
    work: tuple[np.ndarray, np.ndarray, np.ndarray],
    fluxes: np.ndarray,
) -> None:
    levels, layer, block = work[0], work[1][0], work[2][0]
    layers = len(levels) - 1
    top, ground = levels[0], levels[layers]
    for start in range(0, inputs.shape[1], LANES):
        for lane in range(LANES):
            i = start + lane
            block.rayleigh[lane], block.mixed[lane] = inputs[0, i], inputs[1, i]
            block.water[lane], block.ozone[lane] = inputs[2, i], inputs[3, i]
            block.aerosol[lane], block.cloud[lane] = inputs[4, i], inputs[5, i]
            layer.mu0[lane] = inputs[6, i]
            ground.albedo[lane] = ground.beam_albedo[lane] = inputs[7, i]
            ground.coalbedo[lane] = ONE - inputs[7, i]
            top.beam[lane] = top.direct[lane] = ONE
            block.down[lane] = block.direct[lane] = block.par[lane] = block.reflected[lane] = ZERO
        for term in range(len(unit)):
            for i in range(layers - 1, -1, -1):
                _mix(unit[term, i, 0], block, layer.absorption)
                _mix(unit[term, i, 1], block, layer.scattering)
                _mix(unit[term, i, 2], block, layer.moment)
                _mix(unit[term, i, 3], block, levels[i].extinction)
                respond(layer, scheme)
                add_on_top(layer, levels[i], levels[i + 1])
            for i in range(layers):
                pass_down(layer, levels[i], levels[i + 1])
            _accumulate(top, ground, weights[term, 0], weights[term, 1], block)
        for lane in range(LANES):
            i = start + lane
            fluxes[0, i], fluxes[1, i] = block.down[lane], block.direct[lane]
            fluxes[2, i], fluxes[3, i] = block.par[lane], block.reflected[lane]


@inlined
def _mix(unit: np.ndarray, block: np.record, depth: np.ndarray) -> None:
    rayleigh, mixed, water = unit[0], unit[1], unit[2]
    ozone, aerosol, cloud = unit[3], unit[4], unit[5]
    for lane in range(LANES):
        gases = mixed * block.mixed[lane] + water * block.water[lane] + ozone * block.ozone[lane]
        particles = aerosol * block.aerosol[lane] + cloud * block.cloud[lane]
        depth[lane] = rayleigh * block.rayleigh[lane] + gases + particles


@inlined
def _accumulate(
    top: np.record, ground: np.record, weight: Single, par: Single, block: np.record
) -> None:
    for lane in range(LANES):
        down = ground.diffuse[lane] + ground.beam[lane]
        block.down[lane] += weight * down
        block.par[lane] += par * down
        block.direct[lane] += weight * ground.direct[lane]
        block.reflected[lane] += weight * top.beam_albedo[lane]
