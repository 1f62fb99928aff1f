import numpy as np
import pytest

from radcore.gapfill.ridge import regress, ridge


@pytest.mark.parametrize("count", [2, 3, 4, 5, 8, 17])
def test_ridge_equals_least_squares_on_the_augmented_system(count):
    random = np.random.default_rng(count)
    rows, target = random.standard_normal((count, 1300)), random.standard_normal(1300)
    weight = random.uniform(0.5, 2, 1300)
    target[:20] = np.nan
    found = np.concatenate(ridge([(rows[:1], 4.0), (rows[1:], 100.0)], target, weight))

    design = np.vstack([(rows * weight).T[20:], np.diag([2, *[10] * (count - 1)])])
    expected = np.linalg.lstsq(design, np.append((target * weight)[20:], np.zeros(count)))[0]
    np.testing.assert_allclose(found, expected, atol=1e-5)


def test_sampling_a_long_record_misses_no_hour_of_the_day():
    hour = np.arange(24 * 2000) % 24
    indicators = (hour == np.arange(24)[:, None]).astype(np.float32)
    np.testing.assert_allclose(regress([(indicators, 0.01)], 1.0 * hour), hour, atol=0.01)


def test_a_sample_weighs_as_much_against_the_penalty_as_all_hours_would():
    ones = np.ones((1, 50_000))
    np.testing.assert_allclose(ridge([(ones, 50_000.0)], ones[0]), [[0.5]], atol=1e-4)


def test_without_any_value_the_coefficients_are_zero():
    assert not np.any(ridge([(np.ones((2, 9)), 1.0)], np.full(9, np.nan)))
