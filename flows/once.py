"""The flow behind `radcore run`, on the user's Prefect server or on a temporary one."""

import os
from importlib import import_module

from radcore.errors import RadcoreError
from radcore.folder import without_secrets
from radcore.pipeline.request import Request
from radcore.pipeline.run import Outcome

from .server import START_SECONDS, start_if_needed, temporary_server


def run_flow(request: Request) -> Outcome:
    """Carry out the request as a flow run."""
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
    import_module("distributed")  # the run needs it first, and the server may still be loading
    address = address or temporary_server().url or _prefects_own_server()
    with settings.temporary_settings({settings.PREFECT_API_URL: address}):
        return run()


def _prefects_own_server() -> str:
    """The address of the temporary server that Prefect starts for a client without one."""
    from prefect import get_client, settings

    allowed = {
        settings.PREFECT_SERVER_EPHEMERAL_ENABLED: True,
        settings.PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS: START_SECONDS,
    }
    try:
        with settings.temporary_settings(allowed), get_client(sync_client=True) as client:
            return str(client.api_url).rstrip("/")
    except Exception as error:  # whatever a version of Prefect and its dependencies may raise
        raise RadcoreError(
            f"Cannot start a temporary Prefect server ({error}). Try --no-prefect."
        ) from None


def _check_health(address: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if client.api_healthcheck() is not None:
            raise RadcoreError(
                f"No Prefect server answers at {without_secrets(address)}. "
                "Start it, unset PREFECT_API_URL, or use --no-prefect."
            )
