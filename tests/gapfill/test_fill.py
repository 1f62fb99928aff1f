import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from threadpoolctl import threadpool_limits

from radcore.flags import Source
from radcore.gapfill.channels import DIM
from radcore.gapfill.fill import fill
from radcore.pipeline.rounding import rounded
from radcore.settings.fill import FillSettings
from tests.gapfill.weather import LOCAL, SHARED, accepted, around, filled, network, rmse, without

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TRUTH, *OTHERS = network()
HOUR = np.arange(len(TRUTH.time))
LONG = (HOUR >= 2000) & (HOUR < 2720)
GAPS = LONG | (HOUR % 97 == 50) | (HOUR % 400 > 388)
T = "air_temperature"
SMOOTH = [T, "dew_point", "relative_humidity", "air_pressure", "wind_speed", "wind_gust"]
VARIABLES = [*SMOOTH, "wind_direction", "precipitation", "shortwave_down"]


@pytest.fixture(scope="module")
def result():
    return filled(without(TRUTH, GAPS), OTHERS)


@pytest.mark.parametrize("name", VARIABLES)
def test_observations_stay_and_every_estimate_says_so(result, name):
    np.testing.assert_array_equal(result[name][~GAPS], TRUTH[name][~GAPS])
    assert (result[f"{name}_source"][~GAPS] == Source.OBSERVED).all()
    assert not result[f"{name}_sd"][~GAPS].any()

    night = (name == "shortwave_down") & (TRUTH["shortwave_clear"] <= DIM)
    assert np.isfinite(result[name]).all()
    assert (result[f"{name}_source"][GAPS & ~night] == Source.NEIGHBOURS).mean() > 0.97
    assert (result[f"{name}_sd"][GAPS & ~night] > 0).all()


def test_a_month_is_filled_nearly_as_well_as_the_local_noise_allows(result):
    assert rmse(result, TRUTH, T, LONG) < 1.25 * LOCAL * np.sqrt(1 + 1 / len(OTHERS))


@pytest.mark.parametrize("name", SMOOTH)
def test_about_two_thirds_of_the_errors_lie_within_one_sd(result, name):
    within = np.abs(result[name] - TRUTH[name]) <= result[f"{name}_sd"]
    assert 0.58 < within[GAPS].mean() < 0.82


def test_estimates_join_the_observations_without_a_step(result):
    edges = np.flatnonzero(np.diff(GAPS))
    steps = [np.abs(np.diff(values[T])[edges]).mean() for values in (result, TRUTH)]
    assert steps[0] < 1.1 * steps[1]


def test_a_network_of_one_interpolates_and_then_falls_back_on_its_climate():
    alone = filled(without(TRUTH, GAPS))
    assert alone[f"{T}_source"][[50, 2360]].tolist() == [Source.INTERPOLATED, Source.CLIMATOLOGY]
    assert alone[f"{T}_sd"][50] < 1
    assert alone[f"{T}_sd"][2360] == pytest.approx(SHARED, rel=0.4)


def test_neighbours_with_other_weather_are_not_named_as_the_source():
    strangers = [replace(other, time=TRUTH.time) for other in network(3, year=1999)]
    sources = filled(without(TRUTH, GAPS), strangers)["wind_speed_source"]
    assert sources[2360] == Source.CLIMATOLOGY


def test_a_night_when_all_stations_are_down_is_filled_with_more_doubt(result):
    night = slice(789, 800)
    dark = filled(without(TRUTH, GAPS), [without(other, night) for other in OTHERS])
    assert (dark[f"{T}_source"][night] == Source.INTERPOLATED).all()
    assert dark[f"{T}_sd"][794] > 1.2 * result[f"{T}_sd"][794]
    assert rmse(dark, TRUTH, T, night) < SHARED


def test_a_short_record_takes_its_seasons_from_the_neighbours():
    short = filled(without(TRUTH, slice(24 * 20, None)), OTHERS)
    assert rmse(short, TRUTH, T, slice(-1000, None)) < 3 * LOCAL  # the season is 7 K colder


def test_a_lost_year_is_learnt_from_another_and_keeps_its_own_warmth():
    truth, *others = network(year=2024, warming=2.0)
    lost = accepted(truth.station, truth.time, {"shortwave_clear": truth["shortwave_clear"]})
    settings = FillSettings(borrow_distance=0)
    arrays, _ = fill(around(lost, others), [around(TRUTH, OTHERS)], settings)
    assert all(np.isfinite(arrays[name]).all() for name in VARIABLES)
    assert abs(np.mean(arrays[T] - truth[T])) < 0.25
    assert rmse(arrays, truth, T) < 1.5 * LOCAL


def test_another_process_gives_the_same_bits():
    script = (
        "import sys; from tests.gapfill.weather import *; a, *b = network(3, 40);"
        "r = filled(without(a, slice(200, 500)), b, score=True);"
        "sys.stdout.buffer.write(b''.join(r[name].tobytes() for name in sorted(r)))"
    )
    root = Path(__file__).parents[2]
    there = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, check=True, cwd=root
    )
    first, *others = network(3, 40)
    with threadpool_limits(1):  # as on a worker; NumPy may have loaded before the setting did
        here = filled(without(first, slice(200, 500)), others, score=True)
    assert there.stdout == b"".join(here[name].tobytes() for name in sorted(here))


SMALL = network(3, 15)


@st.composite
def odd_series(draw, index, hours, latitude):
    """A station whose sensors are absent, constant, patchy or whole."""
    source = SMALL[index]
    random = np.random.default_rng(draw(st.integers(0, 99)))
    values = {"shortwave_clear": source["shortwave_clear"][:hours] * (latitude > -80)}
    for name in VARIABLES:
        column = source[name][:hours] + np.float32(0.004)  # finer than the published digits
        kind = draw(st.sampled_from(["absent", "constant", "daily", 0, 0.01, 0.5, 0.95, 1]))
        if kind == "constant":
            values[name] = np.where(random.random(hours) < 0.9, column[0], np.nan)
        elif kind == "daily":
            values[f"period_{name}"] = np.where(np.arange(hours) % 24 == 12, column, np.nan)
            values["period_hours"] = np.full(hours, 24)
        elif kind != "absent":
            values[name] = np.where(random.random(hours) < kind, column, np.nan)
    elevation = draw(st.sampled_from([np.nan, 0.0, 2500.0]))
    station = replace(source.station, latitude=latitude, elevation=elevation)
    return accepted(station, source.time[:hours], values)


@given(st.data(), st.sampled_from([1, 2, 30, 200, 360]), st.sampled_from([-84.0, -28.0]))
def test_any_data_give_consistent_values_and_leave_the_inputs_alone(data, hours, latitude):
    count = data.draw(st.integers(1, 3))
    series, *others = (data.draw(odd_series(i, hours, latitude)) for i in range(count))
    for values in (v for one in (series, *others) for v in one.values.values()):
        values.flags.writeable = False
    out = rounded(filled(series, others, score=True))

    for name in VARIABLES:
        made = np.isnan(series[name])
        np.testing.assert_array_equal(out[name][~made], series[name][~made])
        np.testing.assert_array_equal(np.isfinite(out[name]), out[f"{name}_source"] > 0)
        np.testing.assert_array_equal(np.isfinite(out[name]), out[f"{name}_sd"] >= 0)
        assert not (out[f"{name}_source"][made] == Source.OBSERVED).any()
        if not made.all() and name not in ("dew_point", "shortwave_down"):
            assert np.isfinite(out[name]).all()
    for lower, upper in (("dew_point", T), ("wind_speed", "wind_gust")):
        assert not (out[lower] > out[upper])[np.isnan(series[lower] + series[upper])].any()
    for name, most in (("relative_humidity", 100), ("wind_direction", 359), ("precipitation", 500)):
        assert not ((out[name] < 0) | (out[name] > most))[np.isnan(series[name])].any()
    dark = np.isnan(series["shortwave_down"]) & (series["shortwave_clear"] == 0)
    assert not (out["shortwave_down"][dark] > 0).any()


def test_the_dew_points_that_a_dead_hygrometer_left_do_not_dry_the_gaps():
    dead = HOUR >= 3000
    series = without(TRUTH, dead, ["relative_humidity", "dew_point"])
    left = dead & (HOUR % 10 == 0)
    series = series.with_values({"dew_point": np.where(left, -30, series["dew_point"])})
    assert rmse(filled(series, OTHERS), TRUTH, "relative_humidity", dead & ~left) < 5


def test_a_dry_spell_is_not_extrapolated_to_impossible_air():
    def drier(series, by):
        humidity = np.maximum(series["relative_humidity"] - by, 12)
        return without(series.with_values({"relative_humidity": humidity}), names=["dew_point"])

    result = filled(without(drier(TRUTH, 25), LONG), [drier(s, 60 * LONG) for s in OTHERS])
    assert result["relative_humidity"].min() == 10
