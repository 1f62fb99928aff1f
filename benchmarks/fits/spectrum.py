"""Derive radcore/twostream/spectra.json: the k-distribution, and Souza's four visible bands.

Each band's share of the sun comes from ASTM G173, and its Rayleigh depth from theory. The weights
within a band and the absorption coefficients are fitted to the line-by-line fluxes of half the
CKDMIP profiles. Those are sums over the spectrum, so G173's direct beam in each band is fitted
too: it keeps the absorption in the right bands, which PAR, aerosol and cloud depend on.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import least_squares

from benchmarks.ckdmip import ALBEDO, FITTED, SUNS, Case, read_cases
from benchmarks.data import DATA
from benchmarks.fits.atmospheres import write_tables
from radcore.physics.sun import SOLAR_CONSTANT
from radcore.twostream import Aerosol, standard_atmosphere
from radcore.twostream.column import sum_terms
from radcore.twostream.optics import aerosol_optics, gas_optics, mixture
from radcore.twostream.spectrum import Spectrum

EDGES = np.array([0.28, 0.30, 0.32, 0.40, 0.50, 0.60, 0.70, 1.30, 2.00, 4.00])  # µm
# Where the fit starts: each term's band, its share of it, and its mixed, water and ozone
# coefficients. A zero stays zero.
START = np.array(
    [
        (0, 1, 0, 0, 1e-1),
        (1, 1, 0, 0, 3e-3),
        (2, 1, 0, 0, 5e-5),
        (3, 1, 0, 0, 8e-6),
        (4, 1, 0, 2e-3, 9e-5),
        (5, 1, 1e-2, 3e-3, 6e-5),
        (6, 0.60, 1e-3, 3e-3, 5e-6),
        (6, 0.22, 0, 0.06, 0),
        (6, 0.12, 0, 0.6, 0),
        (6, 0.04, 0, 8, 0),
        (6, 0.02, 2, 0, 0),
        (7, 0.45, 2e-2, 0.01, 0),
        (7, 0.20, 0, 0.8, 0),
        (7, 0.35, 0, 30, 0),
        (8, 0.45, 0.1, 0.05, 0),
        (8, 0.30, 1, 5, 0),
        (8, 0.25, 30, 500, 0),
    ]
)
BAND = START[:, 0].astype(int)
FREE = START[:, 1:] > 0

G173_SUN = 1366.1  # W m-2
G173_AIR_MASS = 1.5
G173_AIR = standard_atmosphere("us-standard").scaled(water=1.416, ozone=343.8)
G173_AEROSOL = Aerosol(0.074)  # 0.084 at 500 nm

# Souza's table 3.1, mended: from and to (µm), and A (1e-20 cm²) and B of equation 3.33.
OZONE_BANDS = (
    (0.28, 0.315, 380, 127),
    (0.315, 0.35, 5.3, 131),
    (0.45, 0.565, 0.033, -22),
    (0.565, 0.605, 0.46, 0),
    (0.605, 0.79, 0.51, 17),
)
MOLECULES_PER_DOBSON = 2.687e16  # cm-2

_TABLE = np.loadtxt(DATA / "reference/ASTMG173.csv", delimiter=",", skiprows=2)
WAVELENGTH, TOP, BEAM = _TABLE[:, 0] / 1000, _TABLE[:, 1], _TABLE[:, 3]


def shares(flux: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The integral of a G173 spectrum over each band, as a share of the whole sun."""
    bands = [(low <= WAVELENGTH) & (high >= WAVELENGTH) for low, high in pairwise(edges)]
    return np.array([np.trapezoid(flux[b], 1000 * WAVELENGTH[b]) for b in bands]) / G173_SUN


def first_guess() -> Spectrum:
    """The bands' fixed properties, with the coefficients of `START`."""
    share = shares(TOP, EDGES)
    # Hansen and Travis (1974). Souza's equation 3.30 is 4% higher at 550 nm.
    rayleigh = 0.008569 * WAVELENGTH**-4 * (1 + 0.0113 * WAVELENGTH**-2 + 0.00013 * WAVELENGTH**-4)
    rayleigh = shares(TOP * rayleigh, EDGES) / share
    wavelength = share / shares(TOP / WAVELENGTH, EDGES)
    # The table's two ends join the outer bands. Beyond 4 µm the sun falls off as λ⁻⁴.
    share[-1] += TOP[-1] * 1000 * WAVELENGTH[-1] / 3 / G173_SUN
    share[0] += 1 - share.sum()
    return Spectrum(share[BAND] * START[:, 1], wavelength[BAND], rayleigh[BAND], *START[:, 2:].T)


def adjusted(guess: Spectrum, logarithms: np.ndarray) -> Spectrum:
    """The guess with each free number multiplied by a factor; the bands keep their shares."""
    numbers = START[:, 1:].copy()
    numbers[FREE] *= np.exp(logarithms)
    part, mixed, water, ozone = numbers.T
    weight = part * (np.bincount(BAND, guess.weight) / np.bincount(BAND, part))[BAND]
    return replace(guess, weight=weight, mixed=mixed, water=water, ozone=ozone)


def flux_errors(spectrum: Spectrum, case: Case) -> np.ndarray:
    """W m-2: at the ground and the top, and with less weight the net flux at every level."""
    optics = mixture(gas_optics(case.profile, spectrum).values())
    fluxes = sum_terms(optics, spectrum.weight, SUNS, ALBEDO, "delta-eddington")
    up, down, direct = fluxes * SOLAR_CONSTANT * SUNS[:, None] - case.fluxes
    return np.concatenate([down[:, -1], direct[:, -1], up[:, 0] / 2, (down - up).ravel() / 5])


def beam_errors(spectrum: Spectrum) -> np.ndarray:
    """W m-2 in each band, against G173's direct beam."""
    haze = aerosol_optics(G173_AEROSOL, G173_AIR, spectrum)
    optics = mixture([*gas_optics(G173_AIR, spectrum).values(), haze])
    depth = (optics.absorption + optics.scattering).sum(axis=1)
    beam = np.bincount(BAND, spectrum.weight * np.exp(-G173_AIR_MASS * depth))
    return (beam - shares(BEAM, EDGES)) * G173_SUN


def fit(cases: list[Case]) -> Spectrum:
    """Least squares, with a weak pull towards `START` for what the fluxes leave open."""
    guess = first_guess()

    def errors(logarithms: np.ndarray) -> np.ndarray:
        spectrum = adjusted(guess, logarithms)
        fluxes = [flux_errors(spectrum, case) for case in cases]
        return np.concatenate([*fluxes, 2 * beam_errors(spectrum), 2 * logarithms])

    def slopes(logarithms: np.ndarray) -> np.ndarray:
        step, here = 0.01, errors(logarithms)  # well above the solver's float32 rounding
        moves = step * np.eye(len(logarithms))
        return np.column_stack([errors(logarithms + move) - here for move in moves]) / step

    return adjusted(guess, least_squares(errors, np.zeros(FREE.sum()), slopes, ftol=3e-3).x)


def visible() -> Spectrum:
    """Souza's four bands of 0.1 µm, each taken at its centre (equations 3.30, 3.33 and 5.1)."""
    edges = np.array([0.3, 0.4, 0.5, 0.6, 0.7])
    centre = np.round(edges[:-1] + 0.05, 2)
    section = sum(
        ((low <= centre) & (centre <= high)) * a * 1e-20 * np.exp(-b * (centre - low))
        for low, high, a, b in OZONE_BANDS
    )
    none = np.zeros(len(centre))
    rayleigh = 0.0088 * centre**-4.08
    return Spectrum(
        shares(TOP, edges), centre, rayleigh, none, none, section * MOLECULES_PER_DOBSON
    )


def main() -> None:
    cases = read_cases(DATA)[FITTED]
    solar = fit(cases)
    ground = np.array([flux_errors(solar, case)[: len(SUNS)] for case in cases])
    print(f"RMSE at the ground on the fitted profiles: {np.sqrt(np.mean(ground**2)):.2f} W/m²")
    print("G173's beam, error in each band, W/m²:", beam_errors(solar).round(1))
    write_tables("spectra.json", {"solar": vars(solar), "visible": vars(visible())})


if __name__ == "__main__":
    main()
