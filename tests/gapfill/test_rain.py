import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radcore.gapfill.rain import spread_total
from tests.gapfill.weather import filled, network, without

TRUTH, *OTHERS = network(4, 730)
RAIN = TRUTH["precipitation"]
GAPS = np.arange(len(RAIN)) // 120 % 2 == 1


def test_filled_rain_keeps_totals_and_frequency_and_falls_when_it_fell():
    rain = filled(without(TRUTH, GAPS), OTHERS)["precipitation"][GAPS]
    assert rain.sum() == pytest.approx(RAIN[GAPS].sum(), rel=0.1)
    assert np.count_nonzero(rain) == pytest.approx(np.count_nonzero(RAIN[GAPS]), rel=0.1)
    assert (RAIN[GAPS][rain > 0] > 0).mean() > 0.7


def test_without_neighbours_rain_keeps_the_stations_climate_and_falls_in_spells():
    rain = filled(without(TRUTH, GAPS))["precipitation"][GAPS]
    assert rain.sum() == pytest.approx(RAIN[~GAPS].sum(), rel=0.1)
    assert np.count_nonzero(rain) == pytest.approx(np.count_nonzero(RAIN[~GAPS]), rel=0.1)
    assert (rain[1:][rain[:-1] > 0] > 0).mean() > 0.5


@given(st.integers(1, 40_000), st.integers(1, 744))
def test_a_total_is_spread_exactly_and_peaks_at_the_likeliest_hour(hundredths, hours):
    rain = spread_total(hundredths / 100, np.arange(hours, dtype=float), 2.2)
    assert rain.round(2).sum() == pytest.approx(hundredths / 100, abs=1e-6)
    assert rain.min() >= 0
    assert rain[-1] >= rain.max() - 0.011
