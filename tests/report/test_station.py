import numpy as np
import pandas as pd

from radcore.report.station import monthly


def test_months_sum_rain_average_the_rest_and_need_every_day():
    dates = np.arange("2020-01-20", "2020-06-01", dtype="datetime64[D]")
    values = np.random.default_rng(0).uniform(0, 30, len(dates))
    values[dates == np.datetime64("2020-04-11")] = np.nan
    months, result = monthly(dates, {"precipitation": values, "air_temperature_max": values})

    by_month = pd.Series(values, dates.astype("datetime64[s]")).resample("MS")
    whole = np.array([np.nan, 1, 1, np.nan, 1])  # January starts late, and April has a gap
    assert months.astype(str).tolist() == [f"2020-0{month}" for month in range(1, 6)]
    np.testing.assert_allclose(result["precipitation"], whole * by_month.sum())
    np.testing.assert_allclose(result["air_temperature_max"], whole * by_month.mean())
