import platform

import numpy as np
import pytest

from benchmarks.twostream import vector_instructions
from radcore.twostream.layer import decay


def test_decay_is_the_exponential_to_float32():
    depths = np.append(0, np.geomspace(1e-8, 39, 500)).astype(np.float32)
    assert [decay(x) for x in depths] == pytest.approx(np.exp(-depths.astype(float)), rel=5e-7)
    assert decay(np.float32(1e15)) == 0


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 instructions")
def test_the_layer_solution_compiles_to_float32_vectors_only():
    assert {name[-2:] for name in vector_instructions()} == {"ps"}
