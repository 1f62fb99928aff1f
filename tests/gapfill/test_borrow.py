from dataclasses import replace

import numpy as np
import pytest

from radcore.flags import Source
from tests.gapfill.weather import filled, network, rmse, without

*OTHERS, SUMMIT = network(4, 100)


def test_what_was_never_measured_is_borrowed_for_the_stations_elevation():
    result = filled(without(SUMMIT), OTHERS[::-1])
    assert np.mean(result["air_temperature"] - SUMMIT["air_temperature"]) == pytest.approx(
        0, abs=0.15
    )
    assert rmse(result, SUMMIT, "air_pressure") < 0.4  # the nearest reads 12 hPa more
    assert (result["air_pressure_source"] == Source.NEIGHBOURS).all()
    np.testing.assert_allclose(result["precipitation"], OTHERS[-1]["precipitation"], atol=1e-5)


def test_borrowed_wind_follows_the_anemometers_height():
    low = replace(SUMMIT, station=replace(SUMMIT.station, wind_height=2.0))
    at_2, at_10 = (filled(without(s), OTHERS)["wind_speed"].mean() for s in (low, SUMMIT))
    assert at_2 / at_10 == pytest.approx(0.748, abs=0.005)  # FAO-56 example 14


def test_nothing_is_borrowed_from_afar():
    first, *far = network(3, 30, spacing=5)
    result = filled(without(first, names=["air_pressure"]), far)
    assert np.isnan(result["air_pressure"]).all()
    assert not result["air_pressure_source"].any()


def test_a_gauge_that_saw_only_dry_weeks_does_not_make_the_year_dry():
    later = slice(14 * 24, None)
    dry = SUMMIT.with_values({"precipitation": 0 * SUMMIT["precipitation"]})
    rain = filled(without(dry, later, ["precipitation"]), OTHERS[::-1])["precipitation"]
    assert rain[later].sum() == pytest.approx(SUMMIT["precipitation"][later].sum(), rel=0.3)
    assert not rain[: later.start].any()


def test_a_few_dim_hours_do_not_darken_borrowed_sunlight():
    dim = SUMMIT.with_values({"shortwave_down": 0.1 * SUMMIT["shortwave_down"]})
    flux = filled(without(dim, slice(24, None), ["shortwave_down"]), OTHERS)["shortwave_down"]
    assert flux.mean() == pytest.approx(SUMMIT["shortwave_down"].mean(), rel=0.15)
