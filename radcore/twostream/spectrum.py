"""The solar spectrum as a few terms, within each of which Beer's law holds."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal, TypeAlias

import numpy as np

Band: TypeAlias = Literal["solar", "visible"]

#: Lines widen with pressure, so a layer absorbs in proportion to (p / p₀) to these powers.
WATER_EXPONENT, MIXED_EXPONENT = 0.7, 0.5

_PAR = 0.4, 0.7  # µm


@dataclass(frozen=True)
class Spectrum:
    """One value for each term: a band, or the part of a band with one strength of absorption."""

    weight: np.ndarray  #: share of the solar constant
    wavelength: np.ndarray  #: µm, at which aerosol and cloud are taken
    rayleigh: np.ndarray  #: scattering depth of one atmosphere of air
    mixed: np.ndarray  #: absorption depth of that air: oxygen, carbon dioxide and the trace gases
    water: np.ndarray  #: absorption depth of 1 cm of precipitable water
    ozone: np.ndarray  #: absorption depth of 1 Dobson unit

    @property
    def photosynthetic(self) -> np.ndarray:
        """Whether each term lies between 400 and 700 nm."""
        return (self.wavelength > _PAR[0]) & (self.wavelength < _PAR[1])


@cache
def load_spectrum(band: Band) -> Spectrum:
    """The whole "solar" spectrum, or Souza's four "visible" bands from 0.3 to 0.7 µm.

    `python -m benchmarks.fits.spectrum` derives both.
    """
    table = json.loads((files(__package__) / "spectra.json").read_text())
    if band not in table:
        raise ValueError(f"band must be one of {', '.join(table)}, not {band!r}")
    return Spectrum(**{name: np.array(values, float) for name, values in table[band].items()})
