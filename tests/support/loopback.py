"""An HTTP server on this machine that answers through a function, and misbehaves on request."""

import json
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest

from commutepool.system import web

MISHAPS = [
    (429, "<html>Slow down</html>", {"Retry-After": "7"}),
    (500, "Internal error"),
    "cut",
    "hang",
    (200, '{"results": [], "code": "Ok"}'),
]
"""One of each thing that can go wrong, which is as many as a request survives."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path, _, query = self.path.partition("?")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = SimpleNamespace(
            method=self.command, path=path, query=dict(parse_qsl(query)), headers=self.headers, body=body
        )
        self.server.requests.append(request)
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if mishap == "hang":
            self.server.done.wait()
            return
        status, content, *headers = mishap if isinstance(mishap, tuple) else self.server.answer(request)
        content = (content if isinstance(content, str) else json.dumps(content)).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(content), **dict(*headers)}.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(ConnectionError):
            if mishap == "trickle":
                while not self.server.done.wait(0.05):
                    self.wfile.write(b" ")
            else:
                self.wfile.write(content[: len(content) // 2] if mishap == "cut" else content)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def waits(monkeypatch):
    """The pauses that the client takes, which are recorded instead of slept."""
    taken = []
    clock = SimpleNamespace(time=time.time, monotonic=time.monotonic, sleep=lambda s: s and taken.append(s))
    monkeypatch.setattr(web, "time", clock)
    return taken


@pytest.fixture
def serve(monkeypatch, waits):
    """Starts a server from `answer(request) -> (status, body[, headers])`. It first plays its `mishaps`."""
    servers = []

    def start(answer, mishaps=()):
        server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        server.answer, server.mishaps, server.requests = answer, list(mishaps), []
        server.done, server.url = threading.Event(), f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        servers.append(server)
        if "hang" in mishaps or "trickle" in mishaps:
            build = web.Service.__init__
            monkeypatch.setattr(web.Service, "__init__", lambda *a, **k: build(*a, **k | {"timeout_s": 1}))
        return server

    yield start
    for server in servers:
        server.done.set()
        server.shutdown()
        server.server_close()
