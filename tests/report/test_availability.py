import numpy as np

from radcore.report.availability import availability, bin_days
from radcore.report.station import PANELS
from radcore.series import Series
from radcore.station import Station


def test_shares_before_and_after_filling():
    days = {
        "air_temperature": np.array([20, 20, 20, np.nan, np.nan]),
        "air_temperature_observed": np.array([1, 0.5, 0, 0.5, np.nan]),
    }
    station = Station("X", "X", "table", 0, 0, 0)
    result = availability(Series(station, np.arange(11, 16).astype("datetime64[D]"), days), 2)

    row = PANELS.index("air_temperature")
    assert result.first == 5  # days 10 and 11
    assert result.bins[:, row].tolist() == [[100, 25, 25], [100, 100, 25]]
    assert result.overall[:, row].tolist() == [40, 70]
    assert not result.bins[:, PANELS.index("precipitation")].any()


def test_a_national_year_goes_by_the_day_and_a_long_archive_by_longer_bins():
    assert bin_days(600 * 366) == 1
    assert 7 <= bin_days(11_400 * 365) <= 15
