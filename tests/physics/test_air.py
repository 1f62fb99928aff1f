import pytest

from radcore.physics import air


def test_fao56_examples_2_3_and_5():
    assert air.standard_pressure(1800) == pytest.approx(818, abs=0.5)
    assert air.saturation_vapour_pressure(24.5) == pytest.approx(30.75, abs=0.01)
    assert air.vapour_pressure(18, 82) == pytest.approx(16.92, abs=0.01)


def test_dew_point_inverts_relative_humidity():
    dew = air.dew_point(air.vapour_pressure(31.0, 40.0))
    assert air.relative_humidity(31.0, dew) == pytest.approx(40)
