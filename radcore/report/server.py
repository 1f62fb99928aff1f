"""A web server on loopback for the files that one release's manifest lists, and no others."""

from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from radcore.errors import RadcoreError
from radcore.store.releases import MANIFEST, Release

_HOST = "127.0.0.1"
_INDEX = "report/index.html"
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".json": "application/json",
    ".geojson": "application/geo+json",
}


class ReportServer(ThreadingHTTPServer):
    """Listens from the moment it is made. Port 0 takes any free one."""

    def __init__(self, release: Release, port: int) -> None:
        self.release = release
        self.files = {MANIFEST, *filter(_stays_inside, release.checksums)}
        if _INDEX not in self.files:
            raise RadcoreError(f"{release.folder} has no report.")
        try:
            super().__init__((_HOST, port), _Handler)
        except OSError as error:
            raise RadcoreError(
                f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
            ) from None

    @property
    def url(self) -> str:
        return f"http://{_HOST}:{self.server_port}/{_INDEX}"


def _stays_inside(path: str) -> bool:
    """The manifest may be a stranger's."""
    return "\\" not in path and not {"", ".", ".."} & set(path.split("/"))


class _Handler(BaseHTTPRequestHandler):
    server: ReportServer

    def do_GET(self) -> None:
        path = unquote(self.path.partition("?")[0]).removeprefix("/")
        # A foreign page can point its own name at loopback, but cannot choose this header.
        if self.headers.get("Host", "").partition(":")[0] not in (_HOST, "localhost"):
            self.send_error(HTTPStatus.MISDIRECTED_REQUEST)
        elif path in ("", "report", "report/"):
            self._reply(HTTPStatus.FOUND, {"Location": f"/{_INDEX}"}, b"")
        elif path in self.server.files:
            self._send_file(path)
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_HEAD(self) -> None:
        self.do_GET()

    def _send_file(self, path: str) -> None:
        try:
            content = self.server.release.folder.read(path)
        except FileNotFoundError:
            self.send_error(HTTPStatus.NOT_FOUND)
        except RadcoreError as error:
            self.send_error(HTTPStatus.BAD_GATEWAY, explain=str(error))
        else:
            kind = _TYPES.get(PurePosixPath(path).suffix, "application/octet-stream")
            self._reply(HTTPStatus.OK, {"Content-Type": kind}, content)

    def _reply(self, status: HTTPStatus, headers: dict[str, str], content: bytes) -> None:
        self.send_response(status)
        # The same address may serve another release tomorrow.
        common = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
        for name, value in (headers | common | {"Content-Length": str(len(content))}).items():
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)

    def log_message(self, format: str, *arguments: Any) -> None:
        """Keep the terminal quiet."""
