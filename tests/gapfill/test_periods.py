from dataclasses import replace

import numpy as np
import pytest

from radcore.flags import Source
from radcore.physics.sun import hourly_sun
from tests.gapfill.weather import accepted, filled, network, red_noise, rmse, without

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TRUTH, *OTHERS = network(4, 90)
T = "air_temperature"
MEANS = {"relative_humidity": 0.05, "air_pressure": 0.01, "wind_speed": 0.01, "shortwave_down": 0.1}
LOST_DAY = 40
DAYS = np.arange(90) != LOST_DAY


def by_day(hourly):
    return hourly.reshape(-1, 24)


def at_days_end(daily):
    column = np.full((90, 24), np.nan, np.float32)
    column[DAYS, -1] = np.broadcast_to(daily, 90)[DAYS]
    return column.ravel()


PERIODS = {f"period_{name}": at_days_end(by_day(TRUTH[name]).mean(1)) for name in MEANS} | {
    "period_air_temperature_min": at_days_end(by_day(TRUTH[T]).min(1)),
    "period_air_temperature_max": at_days_end(by_day(TRUTH[T]).max(1)),
    "period_precipitation": at_days_end(by_day(TRUTH["precipitation"]).sum(1)),
    "period_hours": at_days_end(24),
    "shortwave_clear": TRUTH["shortwave_clear"],
}
DAILY = accepted(TRUTH.station, TRUTH.time, PERIODS)
CURVE_SD = np.where(DAYS.repeat(24), 1.5, np.nan).astype(np.float32)
CURVE = (TRUTH[T] + CURVE_SD * red_noise(np.random.default_rng(0), 2160, 4)).astype(np.float32)


@pytest.fixture(scope="module", params=[OTHERS, []], ids=["neighbours", "alone"])
def result(request):
    return filled(DAILY, request.param, disaggregated=(CURVE, CURVE_SD))


@pytest.mark.parametrize("name", MEANS)
def test_hours_have_the_days_mean(result, name):
    found, given = (by_day(values[name]).mean(1)[DAYS] for values in (result, TRUTH))
    np.testing.assert_allclose(found, given, atol=MEANS[name])
    assert (by_day(result[f"{name}_source"])[DAYS, 15] == Source.DISAGGREGATED).all()


def test_temperature_stays_within_the_days_extremes(result):
    found, given = by_day(result[T])[DAYS], by_day(TRUTH[T])[DAYS]
    assert (found.min(1) >= given.min(1)).all()
    assert (found.max(1) <= given.max(1)).all()
    assert (by_day(result[f"{T}_source"])[DAYS] == Source.DISAGGREGATED).all()


def test_rain_adds_up_and_does_not_drizzle(result):
    found, given = (by_day(values["precipitation"])[DAYS] for values in (result, TRUTH))
    np.testing.assert_allclose(found.sum(1), given.sum(1), atol=0.002)
    assert np.count_nonzero(found) < 1.3 * np.count_nonzero(given)


@pytest.mark.parametrize("name", [*MEANS, T, "dew_point", "precipitation"])
def test_a_day_without_values_is_filled_too(result, name):
    assert np.isfinite(result[name]).all()
    assert result[f"{name}_source"][24 * LOST_DAY + 15] in (Source.NEIGHBOURS, Source.CLIMATOLOGY)


def test_neighbours_improve_the_curve_even_if_their_climate_differs():
    warm = [other.with_values({T: other[T] + 4}) for other in OTHERS]
    result = filled(DAILY, warm, disaggregated=(CURVE, CURVE_SD))
    assert rmse(result, TRUTH, T) < 0.75 * 1.5


def test_a_total_gives_the_missing_hours_what_the_observed_ones_leave():
    wettest = int(TRUTH["precipitation"][: 24 * LOST_DAY].argmax())
    series = without(TRUTH, [wettest]).with_values(PERIODS)
    rain = filled(series, OTHERS)["precipitation"]
    assert rain[wettest] == pytest.approx(TRUTH["precipitation"][wettest], abs=0.006)


def test_a_day_without_sunshine_gets_a_quarter_of_the_extraterrestrial_radiation():
    names = ("period_hours", "shortwave_clear")
    values = {name: PERIODS[name] for name in names} | {"period_sunshine": at_days_end(0)}
    flux = filled(replace(DAILY, values=values))["shortwave_down"]
    top = hourly_sun(TRUTH.time, TRUTH.station.latitude, TRUTH.station.longitude).extraterrestrial
    ratio = by_day(flux).sum(1) / by_day(top).sum(1)
    np.testing.assert_allclose(ratio[DAYS], 0.25, atol=0.002)  # FAO-56 equation 35


def test_a_mean_dew_point_alone_gives_hourly_humidity():
    dew = by_day(TRUTH["dew_point"]).mean(1)
    values = {name: v for name, v in PERIODS.items() if "humidity" not in name}
    series = replace(DAILY, values=values | {"period_dew_point": at_days_end(dew)})
    result = filled(series, disaggregated=(CURVE, CURVE_SD))
    assert np.abs(by_day(result["dew_point"]).mean(1) - dew)[DAYS].mean() < 0.3


def test_a_total_across_new_year_is_not_split_differently_by_the_two_years():
    def rain(start, stop):
        time = np.arange(start, stop, dtype="datetime64[h]")
        total = np.where(time == np.datetime64("2024-01-01T12"), 30.0, np.nan)
        series = accepted(TRUTH.station, time, {"period_precipitation": total})
        return time, filled(series)["precipitation"]

    new_year = np.datetime64("2024-01-01T00")
    (time, old), (later, new) = rain("2023-12-01", "2024-01-11"), rain("2023-12-22", "2024-02-01")
    first = old[(time > new_year - 12) & (time < new_year)].sum()
    assert first + new[(later >= new_year) & (later <= new_year + 12)].sum() == pytest.approx(30)
