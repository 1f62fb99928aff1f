"""What local workers inherit. The process that forks them imports this module, once for all."""

import gc
from importlib import import_module


def _load() -> None:
    from distributed.versions import get_versions

    from radcore.sources.decoding.scan import scan

    for stage in ("ingest", "check", "calibrate", "fill", "radiation", "evapotranspiration"):
        import_module(f"radcore.pipeline.stages.{stage}")
    import_module("radcore.pipeline.release.report")
    get_versions()  # every worker asks for them, which imports pandas
    scan(b"0\n", 0, ";", 1, [0], [])  # the first kernel to run makes numba load the rest of itself


gc.disable()  # nothing that loads is garbage
_load()
gc.freeze()
gc.set_threshold(100_000)  # jobs make many small objects, and hardly any cycles
gc.enable()
