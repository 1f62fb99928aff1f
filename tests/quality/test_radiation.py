import numpy as np
import pytest

from radcore.flags import Check, Source
from radcore.series import Series
from tests.quality.stations import accept, days, marked, rejected, sound, spoilt

GLOBAL = "shortwave_down"
ALWAYS = slice(None)


def fair(number=0):
    """A pyranometer under a sky that is clear every other day."""
    series = sound(number)
    clear, hour = series["shortwave_clear"], np.arange(len(series.time))
    cloud = np.random.default_rng(number).uniform(0.2, 0.9, len(hour))
    flux = np.where(hour // 24 % 2, clear, clear * cloud).astype(np.float32)
    return Series(series.station, series.time, {GLOBAL: flux, "shortwave_clear": clear})


@pytest.mark.parametrize("sensitivity", [0.65, 0.8, 1.25])
def test_a_drifting_pyranometer_is_brought_back_to_the_truth(sensitivity):
    truth = fair()[GLOBAL]
    series = spoilt(fair(), days(60, 120), shortwave_down=lambda x: x * sensitivity)
    accepted = accept(series)
    corrected = accepted[f"{GLOBAL}_source"] == Source.CORRECTED
    assert not corrected[days(0, 60)].any()
    np.testing.assert_allclose(accepted[GLOBAL][days(62, 120)], truth[days(62, 120)], 0.002, 0.1)
    np.testing.assert_allclose(accepted["shortwave_factor"][corrected], 1 / sensitivity, 0.002)
    np.testing.assert_array_equal(marked(accepted, GLOBAL, Check.DRIFT), corrected)
    assert (accepted[f"{GLOBAL}_sd"][corrected] > 0).all()


def test_without_correction_drift_is_only_marked():
    series = spoilt(fair(), ALWAYS, shortwave_down=lambda x: x * 0.7)
    accepted = accept(series, correct_drift=False)
    np.testing.assert_array_equal(accepted[GLOBAL], series[GLOBAL])
    assert marked(accepted, GLOBAL, Check.DRIFT)[series[GLOBAL] > 0].all()


def test_smoke_over_the_whole_region_is_not_drift():
    own, *others = (spoilt(fair(n), ALWAYS, shortwave_down=lambda x: x * 0.8) for n in range(4))
    assert "shortwave_factor" not in accept(own, others)
    assert "shortwave_factor" in accept(own, [fair(n) for n in range(1, 4)])


@pytest.mark.parametrize("change", [0, lambda x: x * 0.2, lambda x: x + 200])
def test_a_broken_pyranometer_is_rejected_for_whole_days(change):
    accepted = accept(spoilt(fair(), days(30, 60), shortwave_down=change))
    assert marked(accepted, GLOBAL, Check.SUN)[days(30, 60)].all()
    assert len(rejected(accepted, GLOBAL)) <= 24 * 32


@pytest.mark.parametrize(
    ("hours", "of_sun", "of_air"),
    [
        (1, Check.CLOCK_SUSPECT, Check.CLOCK_SUSPECT),
        (-2, Check.CLOCK, Check.CLOCK_SUSPECT),
        (7, Check.CLOCK, Check.CLOCK),
    ],
)
def test_the_larger_a_clocks_shift_the_more_is_rejected(hours, of_sun, of_air):
    moved = dict.fromkeys((GLOBAL, "air_temperature"), lambda x: np.roll(x, hours))
    accepted = accept(spoilt(sound(), days(40, 70), **moved))
    assert (accepted[f"{GLOBAL}_qc"][days(42, 68)] == of_sun).all()
    assert marked(accepted, "air_temperature", of_air)[days(42, 68)].all()
    assert not rejected(accepted, "precipitation")
    assert not accepted[f"{GLOBAL}_qc"][days(0, 38)].any()


def test_a_shifted_pyranometer_does_not_implicate_a_punctual_thermometer():
    accepted = accept(spoilt(sound(), days(40, 70), shortwave_down=lambda x: np.roll(x, 6)))
    assert marked(accepted, GLOBAL, Check.CLOCK)[days(42, 68)].all()
    assert not accepted["air_temperature_qc"].any()


def test_a_pyrgeometer_below_the_clear_sky_is_biased():
    accepted = accept(spoilt(sound(), ALWAYS, longwave_down=lambda x: x - 70))
    assert marked(accepted, "longwave_down", Check.BIAS).mean() > 0.9


def test_what_a_provider_left_of_a_wild_pyranometer_is_rejected():
    def wild_and_censored(flux):
        return np.where((flux > 0) & (13 * flux < 1200), 13 * flux, np.nan)

    accepted = accept(spoilt(fair(), days(30, 60), shortwave_down=wild_and_censored))
    assert np.isnan(accepted[GLOBAL][days(31, 59)]).all()


def test_a_plausible_day_among_dead_ones_is_rejected():
    def loose_contact(flux):
        return flux * np.resize(np.repeat([0, 0.6, 0.9], 24), len(flux))

    accepted = accept(spoilt(fair(), days(30, 61), shortwave_down=loose_contact))
    assert rejected(accepted, GLOBAL) == list(np.r_[days(30, 61)])


@pytest.mark.parametrize(("rain", "is_kept"), [(0, False), (5, True)])
def test_days_that_go_dark_at_noon_need_a_storm(rain, is_kept):
    noons = np.r_[days(30, 40)][11::24]
    series = fair().with_values({"precipitation": np.zeros(len(fair().time), np.float32)})
    accepted = accept(spoilt(series, noons, shortwave_down=5, precipitation=rain))
    assert rejected(accepted, GLOBAL) == ([] if is_kept else list(np.r_[days(30, 40)]))


def test_weeks_of_shade_are_rejected_unless_the_whole_region_is_as_dark():
    def under_leaves(flux):
        return flux * np.resize([0.1, 0.1, 0.2, 0.9, 0.1], len(flux))

    own, *others = (spoilt(fair(n), days(30, 70), shortwave_down=under_leaves) for n in range(5))
    accepted = accept(own, [fair(n) for n in range(1, 5)])
    assert marked(accepted, GLOBAL, Check.NEIGHBOURS)[days(32, 68)].all()
    assert len(rejected(accepted, GLOBAL)) <= 24 * 44
    assert not rejected(accept(own, others), GLOBAL)
