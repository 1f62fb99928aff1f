import numpy as np
import pytest

from radcore.twostream import Aerosol, Cloud, solve_column, standard_atmosphere
from radcore.twostream.retrieval import MAX_CLOUD_DEPTH, Closure, retrieve
from radcore.twostream.surface import EVERY_LAYER, Skies, surface_fluxes

COUNT = 2000


@pytest.fixture(scope="module")
def skies():
    lows, highs = (0.03, 600, 0, 200, 0, 0), (1, 1040, 7, 400, 1.5, 0.8)
    return Skies(*np.random.default_rng(0).uniform(lows, highs, (COUNT, 6)).T)


def by_column(skies, i, cloud):
    air = standard_atmosphere().scaled(skies.pressure[i], skies.water[i], skies.ozone[i])
    haze = Aerosol(skies.aerosol[i])
    fluxes = solve_column(air, skies.mu0[i], skies.albedo[i], aerosol=haze, cloud=cloud)
    return [fluxes.down[0, -1], fluxes.direct[0, -1], fluxes.reflectance[0]]


@pytest.mark.parametrize("depth", [0, 0.5, 40])
def test_the_broadband_kernel_agrees_with_single_columns(skies, depth):
    many = surface_fluxes(skies, depth, EVERY_LAYER)
    for i in (0, 63, 64, COUNT - 1):
        found = [many.down[i], many.direct[i], many.reflected[i]]
        assert found == pytest.approx(by_column(skies, i, Cloud(depth)), abs=1e-5)


@pytest.mark.parametrize("depth", [0, 10])
def test_four_layers_give_the_ground_what_sixteen_do(skies, depth):
    usual = skies[(skies.aerosol < 0.3) & (skies.albedo < 0.3)]
    errors = surface_fluxes(usual, depth).down - surface_fluxes(usual, depth, EVERY_LAYER).down
    assert np.abs(1361 * usual.mu0 * errors).max() < 1


def test_the_engine_returns_the_measurement_under_the_retrieved_cloud(skies):
    clear = surface_fluxes(skies)
    measured = clear.down * np.linspace(0.1, 0.9999, COUNT)
    cover, depth, fluxes = retrieve(skies, clear, measured, Closure())
    again = (1 - cover) * clear.down + cover * surface_fluxes(skies, depth).down
    assert again == pytest.approx(measured, abs=1.1e-4)
    assert fluxes.down == pytest.approx(again)
    assert (np.diff(cover) <= 0).all()


def test_beyond_the_engines_range(skies):
    clear = surface_fluxes(skies)
    bright = retrieve(skies, clear, 1.2 * clear.down, Closure())
    assert not (bright.cover.any() or bright.depth.any())
    assert np.array_equal(bright.fluxes, clear)
    dark = retrieve(skies, clear, 0 * clear.down, Closure())
    assert dark.cover == pytest.approx(1)
    assert dark.depth == pytest.approx(MAX_CLOUD_DEPTH)
