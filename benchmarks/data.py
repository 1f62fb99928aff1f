"""Where the benchmarks find real station files."""

import os
from pathlib import Path

DATA = Path(os.environ.get("RADCORE_TEST_DATA", Path(__file__).parents[2] / "shared/data"))
