"""The whole fill stage, on four synthetic stations and two years, of which one loses ten months."""

from dataclasses import replace

import numpy as np
import pytest

from radcore.daily.aggregate import aggregate
from radcore.flags import Source
from radcore.store.tiles import Span, year_span
from tests.gapfill.staged import daily_and_hourly
from tests.gapfill.weather import LOCAL, accepted, network, readings, without

TRUTH, *OTHERS = network(4, 730, year=2022)
GAP = slice(200 * 24, 500 * 24)  # across New Year
DAYS = slice(201, 498)
HOURS = Span(year_span(2022).start, year_span(2023).stop)


def drifting(series):
    """The barometer reads 3 hPa more after the gap than before it."""
    drift = np.interp(np.arange(HOURS.size), [GAP.start, GAP.stop], [0, 3]).astype(np.float32)
    return series.with_values({"air_pressure": series["air_pressure"] + drift})


@pytest.fixture(scope="module")
def result():
    return daily_and_hourly([without(drifting(TRUTH), GAP), *OTHERS], "S0")


@pytest.fixture(scope="module")
def truth():
    return aggregate(drifting(TRUTH))


@pytest.mark.parametrize("name", ["air_temperature_max", "air_temperature_min"])
def test_extremes_are_not_too_mild(result, truth, name):
    error = result.daily[name][DAYS] - truth[name][DAYS]
    assert abs(error.mean()) < 0.15
    assert error.std() < 1.2 * LOCAL


@pytest.mark.parametrize(
    "name", ["air_temperature", "air_temperature_max", "relative_humidity_min", "wind_gust"]
)
def test_most_daily_errors_lie_within_the_stated_one(result, truth, name):
    error, sd = result.daily[name][DAYS] - truth[name][DAYS], result.daily[f"{name}_sd"]
    assert 0.6 < np.mean(np.abs(error) <= sd[DAYS]) < 0.85
    assert not sd[:198].any()


def test_days_and_hours_agree(result):
    daily, hours = result.daily, result.hourly
    by_day = {name: hours[name][4:-20].reshape(-1, 24) for name in hours.values}
    assert (daily["air_temperature_max"][:-1] >= by_day["air_temperature"].max(1)).all()
    assert (daily["relative_humidity_min"][:-1] <= by_day["relative_humidity"].min(1)).all()
    np.testing.assert_allclose(daily["wind_gust"][:-1], by_day["wind_gust"].max(1), atol=0.01)
    np.testing.assert_allclose(
        daily["precipitation"][:-1], by_day["precipitation"].sum(1), atol=0.01
    )
    assert (hours["dew_point"] <= hours["air_temperature"])[GAP].all()
    assert (hours["wind_speed"] <= hours["wind_gust"]).all()


def test_rain_keeps_its_total_and_its_wet_days(result, truth):
    filled, true = result.daily["precipitation"][DAYS], truth["precipitation"][DAYS]
    assert filled.sum() == pytest.approx(true.sum(), rel=0.15)
    assert (filled >= 1).sum() == pytest.approx((true >= 1).sum(), rel=0.15)


def test_a_change_of_level_is_spread_over_the_gap_without_a_step_at_new_year(result):
    error = result.hourly["air_pressure"] - drifting(TRUTH)["air_pressure"]
    new_year = 365 * 24
    assert (
        abs(error[new_year : new_year + 48].mean() - error[new_year - 48 : new_year].mean()) < 0.4
    )
    assert np.abs(error[GAP]).mean() < 0.5


def test_long_gaps_and_daily_values_are_scored(result):
    rows = result.skill.query("averaging == '1d' and variable == 'air_temperature_max'")
    assert set(rows.subset) == {"gap_90d", "gap_365d"}
    assert rows.rmse.between(0.3 * LOCAL, 2 * LOCAL).all()


def test_the_error_grows_when_the_neighbours_are_down_too(truth):
    down = slice(250 * 24, 330 * 24)
    stations = [without(TRUTH, GAP), *(without(other, down) for other in OTHERS[:2])]
    daily = daily_and_hourly(stations, "S0").daily
    error, sd = (
        daily["air_temperature"][:-1] - truth["air_temperature"],
        daily["air_temperature_sd"],
    )
    assert sd[255:325].min() > 4 * np.median(sd[340:490])
    assert 0.5 < np.mean(np.abs(error[255:325]) <= sd[255:325]) < 0.9


def test_a_night_across_new_year_is_as_good_as_the_full_fit(result, truth):
    wanted = Span(year_span(2023).start - 20 * 24, year_span(2023).start + 5 * 24)
    night = daily_and_hourly([without(drifting(TRUTH), GAP), *OTHERS], "S0", wanted)
    days = slice(347, 368)

    def rmse(daily):
        error = daily["air_temperature_max"][days] - truth["air_temperature_max"][days]
        return np.sqrt(np.mean(error**2))

    assert rmse(night.daily) < 1.3 * rmse(result.daily)
    assert np.isnan(night.hourly["air_temperature"][: 340 * 24]).all()


@pytest.mark.parametrize(("longitude", "days"), [(-51.0, 30), (-40.0, 0)])
def test_a_series_outlasts_its_files_for_as_long_as_is_set_where_neighbours_report(longitude, days):
    own, other = network(2, 120)
    other = replace(other, station=replace(other.station, longitude=longitude))
    stations = [without(own, slice(50 * 24, None)), other]
    hourly = daily_and_hourly(stations, "S0", filed_days=60, extend_days=30).hourly
    source = hourly.flags("air_temperature_source")
    assert (source[50 * 24 : (60 + days) * 24] == Source.NEIGHBOURS).all()
    assert not source[(60 + days) * 24 :].any()


def test_a_gauge_that_saw_only_dry_days_gets_its_neighbours_climate_and_not_one_gauges():
    own, clogged, *others = network(5, 365)
    rain = np.where(np.arange(len(own.time)) < 70 * 24, 0, np.nan).astype(np.float32)
    dry = accepted(own.station, own.time, readings(own) | {"precipitation": rain})
    clogged = clogged.with_values({"precipitation": 0.1 * clogged["precipitation"]})
    others = [o.with_values({"precipitation": o["precipitation"] * np.isnan(rain)}) for o in others]
    filled = daily_and_hourly([dry, clogged, *others], "S0").daily["precipitation"][70:-1]
    true = aggregate(own)["precipitation"][70:]
    assert 0.5 < filled.sum() / true.sum() < 1
    assert np.corrcoef(filled, true)[0, 1] > 0.8
