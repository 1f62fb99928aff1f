import random

import pytest

from radcore.demo.text import zipped
from radcore.folder import Folder
from tests.sources.download.providers import Providers


@pytest.fixture
def providers():
    with Providers() as running:
        yield running


@pytest.fixture
def cache(tmp_path):
    return Folder.at(tmp_path / "raw")


@pytest.fixture
def archive():
    """Make a zip of 100 kB that does not compress, with one member named as the portal does."""

    def make(last_day="31-12-2023", seed=0):
        name = f"INMET_SE_MG_Z001_SYNTHETIC_01-01-{last_day[-4:]}_A_{last_day}.CSV"
        return zipped({name: random.Random(seed).randbytes(100_000)})

    return make
