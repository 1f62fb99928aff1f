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
