import numpy as np
import pytest

from radcore.twostream import markov_chain


@pytest.fixture(scope="module")
def chain():
    return markov_chain(np.full((1, 16), 1 / 16), 0.9, 0.80418, 0.5, 0.2, "delta-ss")


def test_sixteen_layers_have_the_papers_fifty_states(chain):
    assert chain.initial.shape == (1, 50)
    assert chain.absorbing.shape == (1, 32, 18)
    assert chain.transient.shape == (1, 32, 32)


def test_probabilities_sum_to_one(chain):
    assert chain.initial.sum() == pytest.approx(1)
    assert chain.absorbing.sum(axis=2) + chain.transient.sum(axis=2) == pytest.approx(1)


def test_a_long_walk_ends_in_the_final_probabilities(chain):
    step = np.block([[np.eye(18), np.zeros((18, 32))], [chain.absorbing[0], chain.transient[0]]])
    walked = chain.initial[0] @ np.linalg.matrix_power(step, 1024)  # equation 2.47
    assert walked[:18] == pytest.approx(chain.final[0])
