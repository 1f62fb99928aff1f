"""`radcore report`."""

from contextlib import suppress
from typing import Annotated

from typer import Option

from radcore.cli.options import Out, ReleaseId


def report(
    out: Out,
    release: ReleaseId = None,
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="The port; any free one by default.")
    ] = 0,
) -> None:
    """Serve a release's report to this machine's browser."""
    from radcore.report.server import ReportServer
    from radcore.store.releases import find

    found = find(out, release)
    with ReportServer(found, port) as server, suppress(KeyboardInterrupt):
        print(f"The report of {found.id} is at {server.url}  (Ctrl+C stops it)", flush=True)
        server.serve_forever()
