"""The flow behind `radcore run`, on the user's Prefect server or on a temporary one."""

import os

from radcore.errors import RadcoreError
from radcore.folder import without_secrets
from radcore.pipeline.request import Request
from radcore.pipeline.run import Outcome

from .server import start_if_needed, temporary_server


def run_flow(request: Request) -> Outcome:
    start_if_needed()
    # The command line reports for itself. Prefect reads this once, as it is imported.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    from prefect import flow, settings

    from .orchestrate import orchestrate

    @flow(name="radcore-run", persist_result=False)
    def run() -> Outcome:
        return orchestrate(request)

    if address := settings.PREFECT_API_URL.value():
        if temporary_server.cache_info().currsize:
            temporary_server().stop()
        _check_health(address)
    with settings.temporary_settings(
        {settings.PREFECT_API_URL: address or temporary_server().url()}
    ):
        return run()


def _check_health(address: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if client.api_healthcheck() is not None:
            raise RadcoreError(
                f"No Prefect server answers at {without_secrets(address)}. "
                "Start it, unset PREFECT_API_URL, or use --no-prefect."
            )
