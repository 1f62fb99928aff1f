import http.client
import json
import re
import signal
import subprocess

import pytest

from radcore.errors import RadcoreError
from radcore.report.server import ReportServer
from radcore.store.releases import find
from tests.report.serving import served
from tests.running import RADCORE

ID = "20240101T000000Z-0a"


@pytest.fixture
def out(tmp_path):
    """A release of one page, whose manifest also lists a file outside it and one that is gone."""
    folder = tmp_path / "releases" / ID
    (folder / "report").mkdir(parents=True)
    for path in (folder / "report/index.html", folder / "unlisted.txt", tmp_path / "outside.txt"):
        path.write_text(path.name)
    listed = ("report/index.html", "../../outside.txt", "gone.csv")
    head = {"format": 1, "release": ID}
    files = {name: {"bytes": 0, "sha256": ""} for name in listed}
    (folder / "manifest.json").write_text(json.dumps(head | {"files": files}))
    (tmp_path / "latest.json").write_text(json.dumps(head))
    return tmp_path


def get(port, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as reply:
        return reply.status, dict(reply.getheaders()), reply.read()


def test_the_command_serves_the_page_until_it_is_interrupted(out):
    with subprocess.Popen([*RADCORE, "report", out], stdout=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
            status, headers, content = get(port, get(port, "/")[1]["Location"])
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
        finally:
            process.kill()
    assert (status, content) == (200, b"index.html")
    assert headers["Content-Type"].startswith("text/html")


@pytest.mark.parametrize(
    "path",
    [
        "/../../outside.txt",
        "/%2e%2e/%2e%2e/latest.json",
        "/unlisted.txt",
        "/gone.csv",
        "/releases/",
    ],
)
def test_nothing_but_the_releases_files_is_served(out, path):
    with served(out) as server:
        assert get(server.server_port, path)[0] == 404


def test_a_request_under_another_name_is_refused(out):
    with served(out) as server:
        assert server.server_address[0] == "127.0.0.1"
        assert get(server.server_port, "/manifest.json", Host="localhost:1")[0] == 200
        assert get(server.server_port, "/manifest.json", Host="elsewhere.invalid")[0] == 421


def test_a_port_in_use_is_a_plain_error(out):
    with served(out) as server, pytest.raises(RadcoreError, match="Choose another with --port"):
        ReportServer(find(out), server.server_port)
