"""The peer of the pipeline's benchmarks: a pandas loop that only reads portal files."""

import io
import time
import zipfile
from pathlib import Path

import pandas as pd


def pandas_loop(folder: Path) -> float:
    """Seconds to read every portal file in the folder's zips and parse its times."""
    start = time.perf_counter()
    for path in sorted(folder.glob("*.zip")):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                text = io.BytesIO(archive.read(name))
                table = pd.read_csv(text, sep=";", decimal=",", skiprows=8, encoding="latin-1")
                pd.to_datetime(table["Data"] + table["Hora UTC"], format="%Y/%m/%d%H%M UTC")
    return time.perf_counter() - start
