"""The 50 clear-sky profiles of CKDMIP with their line-by-line solar fluxes.

Hogan and Matricardi (2020). The k-distribution is fitted to `FITTED` and scored on `HELD_OUT`.
"""

from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np

from radcore.twostream import Profile

ALBEDO = 0.15
SUNS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # μ₀
FITTED, HELD_OUT = slice(0, None, 2), slice(1, None, 2)


class Case(NamedTuple):
    """A profile, and its up, down and direct flux in W m-2 as (3, sun, level)."""

    profile: Profile
    fluxes: np.ndarray


def read_cases(data: Path) -> list[Case]:
    """Every profile of the Evaluation-1 set."""
    path = data / "reference/ckdmip/ckdmip_evaluation1_sw_fluxes_present_reduced.nc"
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        pressure, gases = file["pressure_hl"][:] / 100, file["mole_fraction_fl"][:]
        fluxes = [file[f"flux_{name}_sw"][:] for name in ("up", "dn", "dn_direct")]
    return [
        Case(Profile.from_mole_fractions(levels, water=gas[0], ozone=gas[1]), flux)
        for levels, gas, flux in zip(pressure, gases, np.stack(fluxes, 1), strict=True)
    ]
