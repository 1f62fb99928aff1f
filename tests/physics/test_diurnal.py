import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radcore.physics import diurnal

LOW, HIGH = np.full(3, 10.0), np.full(3, 30.0)
AT = np.array([3, 10, 16, 18, 21, 24]) - 1


@pytest.mark.parametrize(
    ("curve", "worked_by_hand"),
    [
        (diurnal.wave(LOW, HIGH, 6), [11.69, 20, 29.24, 27.07, 21.95, 16.17]),
        (diurnal.tm(LOW, HIGH, 6, 18), [11.63, 24.14, 27.72, 22.20, 16.10, 13.57]),
        (diurnal.mhdt(LOW, HIGH, 6, 14, 18), [11.63, 20, 27.72, 22.20, 16.10, 13.57]),
        (diurnal.mhdt(LOW, HIGH, 6, 14, 18, z=1), [13.05, 20, 27.72, 22.20, 19.15, 16.10]),
    ],
)
def test_curves_follow_the_published_equations(curve, worked_by_hand):
    np.testing.assert_allclose(curve[1, AT], worked_by_hand, atol=0.006)


def test_parton_logan_peaks_after_noon_and_decays_exponentially():
    day = diurnal.parton_logan(LOW, HIGH, 6, 18, a=2, b=2, c=0)[1]
    at_sunset = 20 * np.sin(np.pi * 12 / 16)
    expected = [10, 30, 10 + at_sunset, 10 + at_sunset / np.e]
    np.testing.assert_allclose(day[np.array([6, 14, 18, 24]) - 1], expected)


def test_a_night_joins_one_days_maximum_to_the_next_days_minimum():
    curve = diurnal.wave([10, 0], [30, 5], 6).ravel()
    assert curve[22 - 1] == pytest.approx(15)
    assert (np.diff(curve[14 - 1 : 30]) < 0).all()


def test_a_missing_day_costs_only_itself():
    curve = diurnal.tm([10, np.nan, 10], [30, np.nan, 30], 6, 18)
    assert np.isnan(curve).any(axis=1).tolist() == [False, True, False]


@given(st.floats(0, 12), st.floats(-40, 30), st.floats(0, 25))
def test_repeating_days_stay_within_their_extremes_at_any_latitude(half_day, low, span):
    sun, days = (12 - half_day, 12 + half_day), ([low] * 3, [low + span] * 3)
    curves = diurnal.wave(*days, sun[0]), diurnal.tm(*days, *sun), diurnal.parton_logan(*days, *sun)
    assert np.min(curves) >= low - 1e-9
    assert np.max(curves) <= low + span + 1e-9
