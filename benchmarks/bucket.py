"""A region's year on a bucket that answers late, beside the same run on a local disk."""

import os
import tempfile
import time
from pathlib import Path

from benchmarks.measure import measure, warm_up
from benchmarks.national import YEAR
from radcore.store.releases import find
from tests.servers import S3Proxy, moto_server, serving

DELAY = 0.05  # s added to each request


def run(out: object) -> float:
    words = "run", "--inmet", YEAR / "S.zip", "--out", out, "--workers", 2, "--no-prefect"
    seconds = measure("radcore", *words).seconds
    print(f"  {seconds:.1f} s: {find(str(out)).manifest['timings']}")
    return seconds


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        moto_server() as port,
        serving(S3Proxy(port)) as proxy,
    ):
        os.environ.update(
            AWS_ENDPOINT_URL=proxy.url,
            AWS_ACCESS_KEY_ID="testing",
            AWS_SECRET_ACCESS_KEY="testing",
            AWS_EC2_METADATA_DISABLED="true",
        )
        warm_up(Path(scratch, "demo"))
        local = run(Path(scratch, "local"))
        prompt = run(proxy.make_bucket("prompt"))
        print(f"on S3: {prompt / local:.1f} times the local run, in {len(proxy.log)} requests")
        proxy.intercept = lambda method, path: time.sleep(DELAY)
        late = run(proxy.make_bucket("late"))
        print(f"each {DELAY * 1e3:g} ms later: {late / local:.1f} times the local run")


if __name__ == "__main__":
    main()
