import threading
from contextlib import contextmanager

from radcore.report.server import ReportServer
from radcore.store.releases import find


@contextmanager
def served(out):
    with ReportServer(find(out), 0) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
