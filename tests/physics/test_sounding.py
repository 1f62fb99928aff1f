import numpy as np
import pytest

from benchmarks.pyrgeometers import line_by_line_profiles
from radcore.physics.air import dew_point
from radcore.physics.longwave import dilley_obrien
from radcore.physics.sounding import carbon_dioxide_path, clear_sky_longwave, water_vapour_path

PRESSURE = np.linspace(1000, 100, 181)
TEMPERATURE = 293 * (PRESSURE / 1000) ** 0.19 - 273.15  # 6.5 K per km
DEW_POINT = dew_point(14 * (PRESSURE / 1000) ** 4)


def test_carbon_dioxide_path_of_table_3_2():
    path = carbon_dioxide_path(np.array([1011.0, 900, 856, 715]), ppm=314)
    assert path == pytest.approx([0, 25.98, 35.44, 62.57], abs=0.02)


def test_water_path_of_a_well_mixed_column_is_the_analytic_integral():
    vapour = 0.01 * PRESSURE / (0.622 + 0.378 * 0.01)  # 10 g per kg
    integral = 2 / 3 * (1000**1.5 - 100**1.5) / 1013.25**0.5
    expected = 0.01 * integral * 100 / 9.80665 / 10
    assert water_vapour_path(PRESSURE, dew_point(vapour))[-1] == pytest.approx(expected, rel=1e-4)


def test_a_standard_atmosphere_is_near_dilley_and_obriens_formula():
    flux = clear_sky_longwave(PRESSURE, TEMPERATURE, DEW_POINT)
    assert flux == pytest.approx(dilley_obrien(TEMPERATURE[0], 14), rel=0.04)


def test_missing_levels_and_a_sinking_balloon_are_skipped():
    pressure, dew = PRESSURE.copy(), DEW_POINT.copy()
    pressure[60], dew[[20, 90]] = 990, np.nan
    whole = clear_sky_longwave(PRESSURE, TEMPERATURE, DEW_POINT)
    assert clear_sky_longwave(pressure, TEMPERATURE, dew) == pytest.approx(whole, abs=0.1)
    assert np.isnan(clear_sky_longwave(pressure, TEMPERATURE, dew * np.nan))


def test_line_by_line_fluxes_from_the_poles_to_the_tropics(data):
    errors = [clear_sky_longwave(*profile) - flux for profile, flux in line_by_line_profiles()]
    assert np.sqrt(np.mean(np.square(errors))) < 6
