from inspect import signature

import dask.array
import numpy as np
import pytest
import xarray as xr

from radcore.physics import longwave as lw
from radcore.physics.longwave.ocean import LANGLEY_PER_MINUTE
from radcore.physics.longwave.registry import BY_SKY

AIR = {
    "temperature": 25.0,
    "vapour_pressure": 22.0,
    "clearness_index": 0.5,
    "cloud_fraction": 0.5,
    "clear": 360.0,
}
BLACK = 448.08  # W m-2 at 298.15 K
FORMULAS = lw.MODELS | lw.CLOUD_CORRECTIONS

#: L / σT⁴ in `AIR`, worked from each printed equation in the units of its paper.
EMISSIVITIES = {
    "brunt": 0.8249,
    "swinbank": 0.8324,
    "idso_jackson": 0.8403,
    "brutsaert": 0.8545,
    "prata": 0.851,
    "dilley_obrien": 0.8151,
    "duarte": 0.812,
    "lhomme": 0.813,
    "aubinet_1": (286.03 / 298.15) ** 4,
    "aubinet_2": (285.26 / 298.15) ** 4,
    "aubinet_3": (286.14 / 298.15) ** 4,
    "aubinet_4": 0.8607,
    "gabathuler": 0.84 * (69.45 - 68) / BLACK + (1 - 10.5 / 298.15) ** 4,
    "delgado_1": 0.665 * np.exp(0.035 * 7.379),
    "delgado_2": 0.666 * np.exp(0.051 * 5.004),
    "delgado_3": 0.730 * np.exp(0.034 * 7.379) * (291.425 / 298.15) ** 4,
    "delgado_4": 0.731 * np.exp(0.050 * 5.004) * (291.425 / 298.15) ** 4,
    "delgado_humidity": 0.57 + 0.45 * 0.6945,
    "martin_palmer": (0.6737 * 0.6519 + 0.041 * 4.690 - 0.027) * 697.8 / BLACK,
    "crawford_duchon": 0.9017,
    "unsworth_monteith": 0.8860,
    "duarte_cloudy_1": 0.9332,
    "duarte_cloudy_2": 0.9206,
    "lhomme_cloudy": 0.9641,
}


def call(formula, **changes):
    inputs = AIR | changes
    return formula(**{name: inputs[name] for name in signature(formula).parameters if name in AIR})


@pytest.mark.parametrize("name", EMISSIVITIES)
def test_emissivity_of_the_printed_equation(name):
    assert call(FORMULAS[name]) / BLACK == pytest.approx(EMISSIVITIES[name], abs=6e-4)


@pytest.mark.parametrize(
    ("name", "temperatures", "roots", "printed"),
    [
        (
            "linear",
            (26, 27, 27, 27),
            (5.121, 5.241, 5.308, 4.997),
            (0.5486, 0.5554, 0.5563, 0.5520),
        ),
        ("4_4", (26, 27, 27), (5.493, 5.553, 5.369), (0.5518, 0.5573, 0.5547)),
        ("4_5", (28.4, 29, 27.4), (5.121, 5.241, 5.308), (0.5546, 0.5574, 0.5549)),
        ("4_6", (28.4, 29, 27.4), (5.493, 5.553, 5.369), (0.5568, 0.5582, 0.5541)),
    ],
)
def test_table_4_6_of_viswanadham_and_mascarenhas(name, temperatures, roots, printed):
    flux = lw.MODELS[f"viswanadham_{name}"](np.array(temperatures), np.square(roots), 0)
    assert flux / LANGLEY_PER_MINUTE == pytest.approx(printed, abs=2e-4)


@pytest.mark.parametrize(
    ("names", "emission", "root"),
    [
        (("brunt", "power"), 0.667, 5.222),
        (("4_8", "4_19"), 0.667, 5.235),
        (("4_9", "4_20"), 0.671, 5.222),
        (("4_10", "4_21"), 0.671, 5.235),
    ],
)
def test_the_other_ocean_forms_pass_through_the_means_of_tables_4_1_to_4_4(names, emission, root):
    temperature = (emission / 0.825e-10) ** 0.25 - 273.15
    for name in names:
        flux = lw.MODELS[f"viswanadham_{name}"](temperature, root**2, 0)
        assert flux / LANGLEY_PER_MINUTE == pytest.approx(0.553, abs=0.003)


def test_with_carbon_dioxide_the_ocean_sky_is_nearly_black():
    flux = lw.viswanadham_linear(26.7, 27.3) / LANGLEY_PER_MINUTE
    assert flux / 0.667 == pytest.approx(0.99, abs=0.005)


def test_brunts_sets_have_the_means_and_deviations_printed_under_table_4_7():
    table = np.array(list(lw.BRUNT_COEFFICIENTS.values()))
    assert table.mean(axis=0) == pytest.approx([0.552, 0.056], abs=0.002)
    assert table.std(axis=0, ddof=1) == pytest.approx([0.089, 0.019], abs=0.002)
    assert call(lw.MODELS["brunt_raman"]) / BLACK == pytest.approx(0.756, abs=1e-3)


@pytest.mark.parametrize("sky", lw.DELGADO_COEFFICIENTS)
def test_delgados_four_fits_of_one_sky_agree_in_brasilias_air(sky):
    names = [f"delgado_{number}" for number in (1, 2, 3, 4)]
    sets = [dict(zip("ab", BY_SKY[name][sky], strict=True)) for name in names]
    fluxes = np.array([lw.MODELS[n](21, 17, **s) for n, s in zip(names, sets, strict=True)])
    assert np.ptp(fluxes) < 4


@pytest.mark.parametrize("name", FORMULAS)
def test_dask_backed_xarray_stays_lazy_and_gives_the_same(name):
    lazy = {key: xr.DataArray(dask.array.full(4, value, chunks=2)) for key, value in AIR.items()}
    flux = call(FORMULAS[name], **lazy)
    assert isinstance(flux.data, dask.array.Array)
    np.testing.assert_allclose(flux.compute(scheduler="sync"), call(FORMULAS[name]))
