import numpy as np
import pytest

from radcore.gapfill.bridge import MEMORY, TYPICAL, bridge, fit_variances
from tests.gapfill.weather import red_noise


def covariance(lags, variances):
    terms = variances[1:] * np.exp(-np.abs(lags)[..., None] / MEMORY)
    terms[..., -1] *= np.cos(2 * np.pi * lags / 24)
    return terms.sum(-1) + variances[0] * (lags == 0)


def test_the_smoother_equals_dense_kriging_from_all_other_hours():
    random = np.random.default_rng(1)
    hours = np.arange(120)
    values, error_variance = random.standard_normal(120), np.where(hours == 59, 0.3, 0)
    values[[0, 7, 119]] = values[30:59] = np.nan
    mean, variance = bridge(values, TYPICAL, error_variance)

    matrix = covariance(hours[:, None] - hours, TYPICAL)
    for hour in hours:
        others = ~np.isnan(values) & (hours != hour)
        weights = np.linalg.solve(
            (matrix + np.diag(error_variance))[others][:, others], matrix[others, hour]
        )
        assert mean[hour] == pytest.approx(weights @ values[others], abs=1e-4)
        expected = TYPICAL.sum() - weights @ matrix[others, hour]
        assert variance[hour] == pytest.approx(expected, abs=1e-4)


def test_series_that_are_smoothed_together_do_not_affect_each_other():
    random = np.random.default_rng(3)
    values, variances = random.standard_normal((11, 500)), random.uniform(0, 0.5, (11, 6))
    values[random.random(values.shape) < 0.4] = values[4] = np.nan
    alone = [bridge(*pair) for pair in zip(values, variances, strict=True)]
    np.testing.assert_allclose(np.swapaxes(bridge(values, variances), 0, 1), alone, atol=1e-5)


def test_the_variogram_of_a_known_process_is_recovered_through_gaps():
    random = np.random.default_rng(2)
    values = red_noise(random, 20_000, 6).astype(np.float32)
    values[random.random(len(values)) < 0.3] = np.nan
    lags = np.array([0, 1, 3, 6, 12, 48])
    np.testing.assert_allclose(
        covariance(lags, fit_variances(values)), np.exp(-lags / 6), atol=0.07
    )


def test_without_data_the_typical_variances_stand():
    np.testing.assert_allclose(fit_variances(np.full(50, np.nan, np.float32)), TYPICAL, atol=1e-6)
