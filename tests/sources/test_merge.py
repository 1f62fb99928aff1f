from itertools import permutations

import numpy as np
import pandas as pd
import pvlib
import pytest

from radcore.sources.merge import merge
from radcore.sources.record import Record, Site
from tests.sources.files import STATION, hours_of

START = np.datetime64("2020-01-01T00", "h")
NAN = np.nan


def record(step=3600, first=0, priority=0, **values):
    arrays = {k: np.array(v, "i2" if k.endswith("_qc") else "f4") for k, v in values.items()}
    count = len(next(iter(arrays.values())))
    time = START.astype("M8[s]") + step * (first + np.arange(count))
    return Record(Site("X1"), step, time, arrays, priority)


def test_overlaps_resolve_the_same_in_any_order():
    records = [
        record(wind_speed=[1, 1, 1], wind_speed_qc=[512, 512, 512]),
        record(wind_speed=[2, NAN, 2, 2]),  # ends later
        record(first=2, priority=1, wind_speed=[3]),
        record(first=4, wind_speed=[4]),
        record(first=4, wind_speed=[5]),  # a tie
    ]
    results = [merge(STATION, order, START + np.arange(5)) for order in permutations(records)]
    assert len({repr(result) for result in results}) == 1
    values, (message,) = results[0]
    assert values["wind_speed"][:4].tolist() == [2, 1, 3, 2]
    assert values["wind_speed_qc"].tolist() == [0, 512, 0, 0, 0]
    assert "X1" in message
    assert "wind_speed (4)" in message


def test_a_copy_of_a_file_is_no_conflict_and_an_empty_variable_is_left_out():
    one = record(wind_speed=[1, 2], dew_point=[NAN, NAN])
    values, conflicts = merge(STATION, [one, one], START + np.arange(2))
    assert (list(values), conflicts) == (["wind_speed"], [])


@pytest.mark.parametrize(("lost", "mean", "total"), [(0, 2, 120), (12, 2, NAN), (13, NAN, NAN)])
def test_a_mean_needs_48_minutes_and_a_sum_all(lost, mean, total):
    minutes = [NAN] * lost + [2] * (60 - lost)
    one = record(60, 1, longwave_down=minutes, precipitation=minutes)
    hours = hours_of([one], START + 1, 1)
    found = [hours.get(name, [NAN])[0] for name in ("longwave_down", "precipitation")]
    np.testing.assert_array_equal(found, [mean, total])


def test_an_hour_may_span_two_files_and_two_years():
    before = record(60, -59, air_temperature=np.arange(59), precipitation=np.ones(59))
    hours = hours_of([record(60, air_temperature=[7], precipitation=[1]), before], START, 1)
    assert hours == {
        "air_temperature": [7],
        "air_temperature_min": [0],
        "air_temperature_max": [58],
        "precipitation": [60],
    }


@pytest.mark.parametrize("step", [60, 3600])
def test_the_beam_is_projected_as_pvlib_would(step):
    beam = record(step, 1, shortwave_direct_normal=np.full(86400 // step, 800))
    middles = pd.date_range("2020-01-01 11:00:30", periods=480, freq="min", tz="UTC")
    zenith = pvlib.solarposition.get_solarposition(middles, -15, -47)["zenith"].to_numpy()
    expected = 800 * np.cos(np.radians(zenith)).reshape(-1, 60).mean(axis=1)
    found = hours_of([beam], START + 12, 8)["shortwave_direct"]
    np.testing.assert_allclose(found, expected, atol=0.3)


def test_values_of_another_window_do_not_share_a_stamp():
    day = record(86400, period_precipitation=[9], period_hours=[24])
    part = record(10800, period_shortwave_down=[100], period_hours=[3])
    values, conflicts = merge(STATION, [day, part], START + np.arange(1))
    assert values == {"period_shortwave_down": [100], "period_hours": [3]}
    assert conflicts
