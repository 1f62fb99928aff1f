import numpy as np
import pandas as pd
import pvlib
import pytest

from radcore.physics.sun import cos_zenith, hourly_sun, sunrise_sunset

PLACES = [(-15.79, -47.93), (-84.0, -79.49), (0.92, -29.35), (-67.0, 10.0), (40.0, 170.0)]


@pytest.mark.parametrize(("latitude", "longitude"), PLACES)
@pytest.mark.parametrize("day", ["2023-03-15", "2023-06-21", "2001-12-01"])
def test_hourly_means_match_nrel_spa_averaged_by_minute(latitude, longitude, day):
    minutes = pd.date_range(f"{day} 00:00:30", periods=1440, freq="min", tz="UTC")
    zenith = pvlib.solarposition.spa_python(minutes, latitude, longitude).zenith.to_numpy()
    cosine = np.cos(np.radians(zenith))
    top = pvlib.irradiance.get_extra_radiation(minutes, 1361, method="nrel").to_numpy()

    sun = hourly_sun(np.datetime64(day, "h") + np.arange(1, 25), latitude, longitude)

    expected = (top * cosine.clip(0)).reshape(24, 60).mean(axis=1)
    np.testing.assert_allclose(sun.extraterrestrial, expected, atol=0.6)
    np.testing.assert_allclose(sun.daylight, (cosine > 0).reshape(24, 60).mean(axis=1), atol=0.03)
    instants = minutes.tz_localize(None).to_numpy()
    np.testing.assert_allclose(cos_zenith(instants, latitude, longitude), cosine, atol=4e-4)


def test_day_length_of_fao56_example_9():
    rise, set_ = sunrise_sunset(np.array(["2023-09-03"], "datetime64[D]"), -20, -45, -3)
    assert set_ - rise == pytest.approx(11.7, abs=0.1)
    assert (set_ + rise) / 2 == pytest.approx(12, abs=0.05)


def test_polar_night_and_midnight_sun():
    dates = np.array(["2023-06-21", "2023-12-21"], "datetime64[D]")
    rise, set_ = sunrise_sunset(dates, -84, -79.5, -5)
    np.testing.assert_allclose(set_ - rise, [0, 24])
