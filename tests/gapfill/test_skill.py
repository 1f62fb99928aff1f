import numpy as np
import pytest

from radcore.gapfill.fill import fill
from radcore.gapfill.skill import OUTAGES, choose_outages
from radcore.settings.fill import FillSettings
from tests.gapfill.weather import LOCAL, around, network

TRUTH, *OTHERS = network(4, 365)
EVERY_HOUR = np.ones(len(TRUTH.time), bool)


def temperature_rows(series):
    _, rows = fill(around(series, OTHERS), [], FillSettings(), score=True)
    assert len(rows) == 9 * len(OUTAGES)
    return {row["subset"]: row for row in rows if row["variable"] == "air_temperature"}


def test_outages_have_their_stated_lengths_and_numbers():
    lengths = choose_outages(TRUTH, EVERY_HOUR)
    runs = [run for run in np.split(lengths, np.flatnonzero(np.diff(lengths)) + 1) if run[0]]
    assert all(len(run) == run[0] for run in runs)
    assert {n: sum(len(run) == n for run in runs) for n in OUTAGES} == OUTAGES


def test_the_error_grows_with_the_gap_up_to_the_local_noise():
    rows = temperature_rows(TRUTH)
    assert rows["gap_1h"]["rmse"] < rows["gap_720h"]["rmse"]
    assert rows["gap_720h"]["rmse"] == pytest.approx(LOCAL * np.sqrt(4 / 3), rel=0.2)
    assert 0.55 < rows["gap_720h"]["within_sd"] < 0.8


def test_the_withheld_values_do_not_reach_the_fit():
    month = choose_outages(TRUTH, EVERY_HOUR) == 720
    spoilt = TRUTH.with_values({"air_temperature": TRUTH["air_temperature"] + 10 * month})
    before, after = (temperature_rows(series)["gap_720h"]["bias"] for series in (TRUTH, spoilt))
    assert after - before == pytest.approx(-10, abs=0.05)
