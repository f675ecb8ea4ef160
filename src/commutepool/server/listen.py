"""Runs the server until it is told to end."""

import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager

import uvicorn

from commutepool.server.access import TOKEN_VARIABLE, Access
from commutepool.server.app import make_app
from commutepool.server.config import Config
from commutepool.server.guard import LOOPBACK
from commutepool.server.service import Service
from commutepool.system.errors import InputError

USUAL_PORT = 8642
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}


def listen(config: Config, host: str, port: int | None, *, opens_browser: bool) -> None:
    """Without a port, it takes the usual one, or any if that is taken."""
    access = Access.from_environment()
    with _private_files(), _bind(host, port) as listener, closing(Service(config)) as service:
        settings = uvicorn.Config(
            make_app(service, access),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            access_log=False,
            log_level="warning",
            timeout_graceful_shutdown=2,
        )
        name = _EVERY_ADDRESS.get(host, host)
        address = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/"
        print(*_greeting(address, access, config, host), sep="\n", flush=True)
        if opens_browser:
            link = f"{address}#ticket={access.new_ticket()}"
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        # Uvicorn raises the signal again once it has stopped, and the runs must still be ended then.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        uvicorn.Server(settings).run([listener])


@contextmanager
def _private_files() -> Iterator[None]:
    """Uploads and results tell where people live."""
    usual = os.umask(0o077)
    try:
        yield
    finally:
        os.umask(usual)


def _bind(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family, backlog=512)
    except OSError as error:
        if port is None:
            return _bind(host, 0)
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Give another --port or --host."
        ) from error


def _greeting(address: str, access: Access, config: Config, host: str) -> list[str]:
    lines = [
        f"commutepool is running at {address}",
        f"Token: {access.token}" if access.is_random else f"It needs the value of {TOKEN_VARIABLE}.",
        f"This link signs one browser in: {address}#ticket={access.new_ticket()}",
        f"Plans are kept in {config.data}",
    ]
    if host not in LOOPBACK:
        lines.append("Other machines can reach it, and nothing is encrypted. Put an HTTPS proxy in front.")
    return [*lines, "Press Ctrl-C to stop. Unfinished plans go on at the next start."]
