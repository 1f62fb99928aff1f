import numpy as np
import pytest

from benchmarks import ckdmip
from benchmarks.accuracy.shortwave import line_by_line_errors, rmse
from radcore.twostream import CLOUD_TYPES, Aerosol, Cloud, solve_column, standard_atmosphere

TROPICAL = standard_atmosphere()


def test_within_four_watts_of_line_by_line_on_profiles_not_fitted(data):
    errors = line_by_line_errors(ckdmip.read_cases(data)[ckdmip.HELD_OUT], layers=16)
    assert max(rmse(values) for values in errors.values()) < 4


def test_the_beam_of_astm_g173():
    air = standard_atmosphere("us-standard")
    fluxes = solve_column(air, 1 / 1.5, 0.2, aerosol=Aerosol(0.074))
    assert 1366.1 * fluxes.direct[0, -1] == pytest.approx(900.1, rel=0.01)


@pytest.mark.parametrize("band", ["visible", "solar"])
def test_reflectance_of_air_and_ozone_follows_lacis_and_hansen(band):
    suns = np.array([1, 0.8, 0.4])  # Souza's table 5.8
    fluxes = solve_column(TROPICAL.scaled(water=0), suns, 0, band=band, scheme="delta-ss")
    assert fluxes.reflectance == pytest.approx(0.28 / (1 + 6.43 * suns), abs=0.003)


def test_the_bands_hold_their_share_of_the_sun():
    assert solve_column(TROPICAL, 1, 0).down[0, 0] == pytest.approx(1, abs=1e-5)
    visible = solve_column(TROPICAL, 1, 0, band="visible")
    assert visible.down[0, 0] == pytest.approx(0.456, abs=0.003)  # Souza, section 5.5


def test_partial_cover_is_the_mean_of_clear_and_overcast():
    clear, broken, overcast = (
        solve_column(TROPICAL, 0.7, 0.15, cloud=Cloud(20, cover)).down for cover in (0, 0.3, 1)
    )
    assert broken == pytest.approx(0.7 * clear + 0.3 * overcast)
    assert overcast[0, -1] < clear[0, -1] / 2


def test_cloud_takes_the_direct_beam_by_its_unscaled_depth():
    clear, thin = (solve_column(TROPICAL, 0.5, 0.2, cloud=c).direct[0] for c in (None, Cloud(1)))
    assert thin[:11] == pytest.approx(clear[:11])  # the paper's cloud is in layer 11
    assert thin[11:] == pytest.approx(clear[11:] * np.exp(-2), rel=1e-5)


def test_the_papers_stratus_has_its_optical_depth():
    assert Cloud.of_thickness(0.66).optical_depth == pytest.approx(35.9, abs=0.1)


@pytest.mark.parametrize("kind", CLOUD_TYPES)
def test_droplets_absorb_only_in_the_infrared(kind):
    air, cloud = TROPICAL.scaled(water=0, ozone=0), Cloud(30, kind=kind)
    assert solve_column(air, 1, 0, cloud=cloud, band="visible").absorption.sum() < 1e-5
    assert solve_column(air, 1, 0, cloud=cloud).absorption[0, 10] > 0.02


def test_aerosol_heats_the_lowest_layer_most():
    air = TROPICAL.scaled(ozone=0)
    absorbed = solve_column(air, 1, 0, aerosol=Aerosol(0.25), band="visible").absorption[0]
    assert (np.diff(absorbed[3:]) > 0).all()


@pytest.mark.parametrize(
    "build",
    [
        lambda: Aerosol(-1),
        lambda: Cloud(5, cover=2),
        lambda: Cloud(5, kind="cirrus"),
        lambda: solve_column(TROPICAL, 1, 0, band="ultraviolet"),
    ],
)
def test_wrong_input_is_refused(build):
    with pytest.raises(ValueError, match="must be"):
        build()
