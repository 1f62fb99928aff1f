"""The stages in order, and running them."""

from collections.abc import Callable
from contextlib import closing

from radcore.calibration.longwave_models import chosen_model
from radcore.errors import ProviderError, RadcoreError, StoreError
from radcore.pipeline.calibrate import calibrate
from radcore.pipeline.check import check
from radcore.pipeline.cluster import ClusterError
from radcore.pipeline.evapotranspiration import evapotranspiration
from radcore.pipeline.fetch import fetch
from radcore.pipeline.fill import fill
from radcore.pipeline.ingest import ingest
from radcore.pipeline.publish import publish, tidy
from radcore.pipeline.radiation import radiation
from radcore.pipeline.request import Request
from radcore.pipeline.run import Outcome, Run
from radcore.settings.main import Settings, load_settings
from radcore.store.releases import Pointer

Stage = Callable[[Run], None]

STAGES: tuple[Stage, ...] = (
    fetch,
    ingest,
    check,
    calibrate,
    fill,
    radiation,
    evapotranspiration,
    publish,
)

#: Faults that may pass, so that repeating the stage makes sense.
PASSING_FAULTS = (StoreError, ProviderError, ClusterError)


def vet(request: Request) -> Settings:
    """The request's settings. Raises at once for a mistake that needs no run to find."""
    if not request.sources:
        raise RadcoreError("Nothing to read. Give --inmet, --arm, --sonda or --table.")
    settings = load_settings(request.config)
    chosen_model(settings.longwave)
    return settings


def execute(
    request: Request, call: Callable[[Stage, Run], None] = lambda stage, run: stage(run)
) -> Outcome:
    """Run the stages until one settles the outcome. An orchestrator passes its own `call`."""
    run = Run(request, vet(request))
    with run.lease.held(), closing(run.cluster):
        run.pointer = Pointer.read(run.out)
        stages = iter(STAGES)
        while run.outcome is None:
            stage = next(stages)
            with run.timed(stage.__name__):
                call(stage, run)
        call(tidy, run)
    return run.outcome
