"""The national year, against a pandas loop that only reads it."""

import tempfile
from pathlib import Path
from statistics import median

from benchmarks.data import DATA
from benchmarks.measure import measure, warm_up
from benchmarks.peer import pandas_loop
from radcore.store.releases import find

YEAR = DATA / "inmet/2023"
TURNS = 3


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        warm_up(folder / "demo")
        # They take turns, so that a machine whose speed wanders slows both alike.
        turns = [
            (pandas_loop(YEAR), measure("benchmarks.ingest", YEAR, folder / f"ingest-{turn}"))
            for turn in range(TURNS)
        ]
        peer = median(seconds for seconds, _ in turns)
        ingest = sorted((cost for _, cost in turns), key=lambda cost: cost.seconds)[TURNS // 2]
        two, one = (
            measure("radcore", "run", "--inmet", YEAR, "--out", folder / f"{n}", "--workers", n)
            for n in (2, 1)
        )
        release = find(folder / "2")
        stages, serial = release.manifest["timings"], find(folder / "1").manifest["timings"]
        sizes = release.folder.sizes()

    print(f"{len(release.manifest['stations'])} stations; pandas loop: {peer:.1f} s")
    print(f"ingest, zips to Zarr: {ingest}; {peer / ingest.seconds:.2f} times as fast")
    print(f"whole run, two workers: {two}; {two.seconds / peer:.2f} times the loop")
    print(f"whole run, one worker: {one}; two are {one.seconds / two.seconds:.2f} times as fast")
    for stage, seconds in stages.items():
        print(
            f"  {stage}: {seconds:.1f} s, {seconds / peer:.2f} loops; {serial[stage]:.1f} s alone"
        )
    print(f"check and fill: {(stages['check'] + stages['fill']) / peer:.2f} times the loop")
    print(f"report: {stages['report'] / (two.seconds - stages['report']):.1%} more")
    print(f"source zips: {sum(path.stat().st_size for path in YEAR.glob('*.zip')) / 1e6:.0f} MB")
    for part in ("hourly.zarr", "daily.zarr", "observed.zarr", "report", ""):
        total = sum(size for path, size in sizes.items() if path.startswith(part))
        print(f"  {part or 'release'}: {total / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
