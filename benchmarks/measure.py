"""Timing a whole command, from its start to its exit, and watching its processes' memory."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

from tests.running import workers_of


@dataclass(frozen=True)
class Cost:
    seconds: float
    worker_gb: float
    driver_gb: float

    def __str__(self) -> str:
        return (
            f"{self.seconds:.1f} s, worker {self.worker_gb:.2f} GB, driver {self.driver_gb:.2f} GB"
        )


def measure(module: str, *arguments: object) -> Cost:
    """Run `python -m module`, sampling resident memory four times a second."""
    words = [sys.executable, "-m", module, *map(str, arguments)]
    # Without the user's server, a run pays for starting a temporary one, as it does by default.
    environment = {key: value for key, value in os.environ.items() if key != "PREFECT_API_URL"}
    worker = driver = 0
    start = time.perf_counter()
    with psutil.Popen(words, env=environment, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                driver = max(driver, process.memory_info().rss)
                worker = max([worker, *(p.memory_info().rss for p in workers_of(process.pid))])
                process.wait(0.25)
    if process.returncode:
        raise SystemExit(f"{' '.join(words)} failed")
    return Cost(time.perf_counter() - start, worker / 1e9, driver / 1e9)


def warm_up(folder: os.PathLike[str]) -> None:
    """Compile the kernels, which an installation does once, so that no timing includes that."""
    measure("radcore", "demo", "--no-prefect", "--out", folder)
