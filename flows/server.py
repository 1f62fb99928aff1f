"""A temporary Prefect server on loopback, in a process that ends when its parent does.

Prefect has one of its own, but that takes three times as long to start: it loads the server in
both processes, one after the other, and migrates an empty database every time. It also outlives a
parent that is killed.
"""

import asyncio
import gc
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from radcore.errors import RadcoreError


class TemporaryServer:
    """Starts at once, in the background."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lasts as long as the server)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            start_new_session=True,  # so that it can still record a run that Ctrl-C cancels
        )

    def url(self) -> str:
        """The address of its API, once it has started."""
        assert self._process.stdout
        if port := self._process.stdout.readline().strip():
            return f"http://127.0.0.1:{int(port)}/api"
        self._log.seek(0)
        cause = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        raise RadcoreError(f"Cannot start a temporary Prefect server ({cause}). Try --no-prefect.")

    def stop(self) -> None:
        self._process.communicate()


#: It must last until the process exits, which is when Prefect sends its last events.
temporary_server = cache(TemporaryServer)


def start_if_needed() -> None:
    """Let the server load while Prefect does here, though a profile may then name another."""
    if not os.environ.get("PREFECT_API_URL"):
        temporary_server()


def _serve(home: Path) -> None:
    database = home / "prefect.db"
    for name in [name for name in os.environ if name.startswith("PREFECT_")]:
        del os.environ[name]
    os.environ.update(
        PREFECT_HOME=str(home),
        PREFECT_SERVER_DATABASE_CONNECTION_URL=f"sqlite+aiosqlite:///{database}",
        PREFECT_SERVER_DATABASE_MIGRATE_ON_START="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_SERVER_UI_ENABLED="false",
        DO_NOT_TRACK="1",
    )
    os.chdir(home)  # Prefect reads settings from files in the working folder
    gc.set_threshold(100_000)  # its imports make many objects and free none
    import uvicorn
    from prefect.server.api.server import create_app

    _create_database(database)
    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), log_level="error"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        print(listener.getsockname()[1], flush=True)
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe any more
        server.run([listener])


def _create_database(database: Path) -> None:
    """Copy the empty database of this version of Prefect from the user's cache, or make it."""
    from platformdirs import user_cache_path
    from prefect.server.database import provide_database_interface

    empty = user_cache_path("radcore") / f"prefect-{version('prefect')}.db"
    if empty.exists():
        shutil.copyfile(empty, database)
        return
    asyncio.run(provide_database_interface().create_db())
    with suppress(OSError, sqlite3.Error):  # without a cache, the next start is only slower
        empty.parent.mkdir(parents=True, exist_ok=True)
        draft = empty.with_suffix(f".{os.getpid()}")
        with closing(sqlite3.connect(database)) as source, closing(sqlite3.connect(draft)) as copy:
            source.backup(copy)
        draft.replace(empty)


def _main() -> None:
    home = Path(tempfile.mkdtemp(prefix="radcore-prefect-"))

    def end() -> None:
        shutil.rmtree(home, ignore_errors=True)
        os._exit(0)  # a plain exit would wait for the database driver's threads

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
        end()

    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        _serve(home)
    except Exception as error:
        print(repr(error), file=sys.stderr, flush=True)
    end()


if __name__ == "__main__":
    _main()
