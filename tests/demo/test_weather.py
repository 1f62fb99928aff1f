from dataclasses import replace

import numpy as np
import pytest

from radcore.demo.network import automatic_station
from radcore.demo.weather import hours, weather
from radcore.physics.sun import hourly_sun

STATION = automatic_station(0)
YEAR = hours("2022-07-01", 365)


@pytest.fixture(scope="module")
def year():
    return weather(STATION, YEAR)


def test_a_value_depends_on_place_hour_and_seed_alone(year):
    part = weather(STATION, YEAR[1000:1100])
    for name, values in part.values.items():
        np.testing.assert_allclose(values, year[name][1000:1100], rtol=1e-5, atol=1e-4)
    other = weather(STATION, YEAR[1000:1100], seed=1)
    assert np.abs(other["air_temperature"] - part["air_temperature"]).mean() > 0.3


@pytest.mark.parametrize("latitude", [-84, -20, 0, 40])
def test_the_weather_obeys_physics(latitude):
    series = weather(replace(STATION, latitude=latitude), YEAR)
    top = hourly_sun(YEAR, latitude, STATION.longitude).extraterrestrial
    assert all(np.isfinite(values).all() for values in series.values.values())
    assert (series["dew_point"] < series["air_temperature"]).all()
    assert (series["wind_gust"] > series["wind_speed"]).all()
    assert (series["shortwave_down"] <= top).all()
    assert (series["shortwave_diffuse"] >= 0).all()
    for name in ("air_temperature", "dew_point", "relative_humidity", "air_pressure"):
        assert (series[f"{name}_min"] <= series[name]).all()
        assert (series[f"{name}_max"] >= series[name]).all()


def test_afternoons_and_summers_are_warm_and_summers_are_wet(year):
    by_local_hour = np.roll(year["air_temperature"].reshape(-1, 24).mean(0), STATION.utc_offset)
    assert 13 <= by_local_hour.argmax() <= 15
    assert 3 <= by_local_hour.argmin() <= 6
    july, january = slice(0, 744), slice(4416, 5160)
    assert year["air_temperature"][january].mean() > year["air_temperature"][july].mean() + 3
    assert year["precipitation"][january].sum() > 3 * year["precipitation"][july].sum()
    assert 800 < year["precipitation"].sum() < 2200


def test_correlation_falls_with_distance(year):
    def correlation(degrees):
        other = weather(replace(STATION, longitude=STATION.longitude + degrees), YEAR)
        changes = [s["air_temperature"][24:] - s["air_temperature"][:-24] for s in (year, other)]
        return np.corrcoef(changes)[0, 1]

    assert 0.99 > correlation(0.5) > 0.75 > correlation(15)
