import numpy as np

from radcore.gapfill.climate import climatology, clock
from radcore.gapfill.ridge import regress, ridge
from radcore.stats.lags import shifted

TIME = np.arange("2023-01-01", "2024-01-01", dtype="datetime64[h]")


def test_ridge_equals_least_squares_on_the_augmented_system():
    random = np.random.default_rng(0)
    rows, target = random.standard_normal((4, 300)), random.standard_normal(300)
    weight = random.uniform(0.5, 2, 300)
    target[:20] = np.nan
    found = np.concatenate(ridge([(rows[:1], 4.0), (rows[1:], 100.0)], target, weight))

    design = np.vstack([(rows * weight).T[20:], np.diag([2, 10, 10, 10])])
    expected = np.linalg.lstsq(design, np.append((target * weight)[20:], np.zeros(4)))[0]
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_sampling_a_long_record_misses_no_hour_of_the_day():
    hour = np.arange(24 * 2000) % 24
    indicators = (hour == np.arange(24)[:, None]).astype(np.float32)
    np.testing.assert_allclose(regress([(indicators, 0.01)], 1.0 * hour), hour, atol=0.01)


def test_a_year_gives_its_cycles_back_and_a_warm_spell_makes_no_season():
    harmonics, hours = clock(TIME), np.arange(len(TIME))
    cycles = 20 + 5 * np.cos(2 * np.pi * hours / 24 + 1) + 4 * np.cos(2 * np.pi * hours / 8766)
    np.testing.assert_allclose(climatology(cycles, harmonics) @ harmonics.basis, cycles, atol=0.05)

    spell = np.where(hours < 480, 20 + hours / 48, np.nan)
    assert np.ptp(climatology(spell, harmonics) @ harmonics.basis) < 1


def test_shifting_fills_with_zeros():
    assert shifted(np.array([1, 2, 3]), 1, fill=0).tolist() == [0, 1, 2]
    assert shifted(np.array([1, 2, 3]), -2, fill=0).tolist() == [3, 0, 0]
    assert shifted(np.array([1]), 3, fill=0).tolist() == [0]
