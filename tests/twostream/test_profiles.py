import numpy as np
import pytest

from radcore.physics.air import dew_point
from radcore.twostream import Profile, standard_atmosphere


def test_us_standard_has_the_columns_of_astm_g173():
    profile = standard_atmosphere("us-standard")
    assert len(profile.water) == 16
    assert profile.water.sum() == pytest.approx(1.416, rel=0.01)
    assert profile.ozone.sum() == pytest.approx(343.8, rel=0.01)


@pytest.mark.parametrize("layers", [1, 7, 100])
def test_other_layers_hold_the_same_gas(layers):
    usual, other = standard_atmosphere(), standard_atmosphere(layers=layers)
    assert other.water.sum() == pytest.approx(usual.water.sum())
    assert other.ozone.sum() == pytest.approx(usual.ozone.sum())


def test_scaling_sets_the_totals():
    profile = standard_atmosphere().scaled(pressure=880, water=2, ozone=250)
    totals = profile.pressure[-1], profile.water.sum(), profile.ozone.sum()
    assert totals == pytest.approx((880, 2, 250))


def test_a_sounding_with_gaps_integrates_its_humidity():
    pressure = np.linspace(1000, 100, 300)
    humidity = 0.016 * (pressure / 1000) ** 3
    dew = dew_point(humidity * pressure / (0.622 + 0.378 * humidity))
    dew[:2] = dew[50:55] = np.nan
    profile = Profile.from_sounding(pressure, dew)
    assert profile.pressure[[0, -1]] == pytest.approx([0, 1000])
    assert profile.water.sum() == pytest.approx(0.016 * 1e5 / 4 / 9.80665 / 10, rel=0.005)
    assert profile.ozone.sum() == pytest.approx(standard_atmosphere().ozone.sum())


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: standard_atmosphere("martian"), "must be one of tropical"),
        (lambda: Profile([1000, 0], [1], [300]), "pressure must rise"),
        (lambda: Profile([0, 1000], [1, 2], [300]), "one value fewer"),
        (lambda: Profile([0, 1000], [-1], [300]), "water must be"),
        (lambda: Profile([0, 1000], [0], [300]).scaled(water=2), "no shape to scale"),
        (lambda: Profile.from_sounding([1000, 900], [10, np.nan]), "two levels or more"),
    ],
)
def test_wrong_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
