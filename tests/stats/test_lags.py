import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d

from radcore.stats.lags import shifted, widened


def test_shifting_fills_with_zeros():
    assert shifted(np.array([1, 2, 3]), 1, fill=0).tolist() == [0, 1, 2]
    assert shifted(np.array([1, 2, 3]), -2, fill=0).tolist() == [3, 0, 0]
    assert shifted(np.array([1, 2, 3]), 0, fill=0).tolist() == [1, 2, 3]
    assert shifted(np.array([1]), 3, fill=0).tolist() == [0]
    assert shifted(np.array([1]), -3, fill=0).tolist() == [0]


@pytest.mark.parametrize("length", [1, 5, 40, 900])
@pytest.mark.parametrize("steps", [0, 1, 6, 24])
def test_widening_is_scipys_maximum_filter(length, steps):
    for seed in range(20):
        marked = np.random.default_rng(seed).random(length) < 0.03
        marked[[0, -1][seed % 2]] = seed % 3 == 0
        assert (widened(marked, steps) == maximum_filter1d(marked, 2 * steps + 1)).all()
