import numpy as np

from tests.gapfill.weather import filled, network, rmse, without

TRUTH, *OTHERS = network()
HOUR = np.arange(len(TRUTH.time))


def test_the_next_hours_extremes_recover_a_lost_reading():
    readings, gaps = TRUTH["air_temperature"], HOUR % 37 == 5
    ends = np.array([readings, np.roll(readings, 1)])
    overshoot = np.random.default_rng(0).exponential(0.03, ends.shape).astype(np.float32)
    logged = TRUTH.with_values(
        {
            "air_temperature_min": ends.min(0) - overshoot[0],
            "air_temperature_max": ends.max(0) + overshoot[1],
        }
    )
    plain, hinted = (
        rmse(filled(without(series, gaps), OTHERS), TRUTH, "air_temperature", gaps)
        for series in (TRUTH, logged)
    )
    assert hinted < 0.06 < plain / 3


def test_a_working_thermometer_helps_a_dead_hygrometer():
    gap = slice(1000, 1700)
    station_down = filled(without(TRUTH, gap), OTHERS)
    sensor_down = filled(without(TRUTH, gap, ["relative_humidity", "dew_point"]), OTHERS)
    errors = [rmse(x, TRUTH, "relative_humidity", gap) for x in (sensor_down, station_down)]
    assert errors[0] < 0.75 * errors[1]
    assert sensor_down["relative_humidity_sd"][1300] < station_down["relative_humidity_sd"][1300]
