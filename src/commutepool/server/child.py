"""Runs one piece of work in a process of its own, which ends with the server however that ends."""

import multiprocessing
import os
import pkgutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Self

from commutepool.server.job import Job
from commutepool.system.errors import CommutepoolError, InputError, ServiceError

WORK_MODULE = "commutepool.server.work"
_NICENESS = 5

# A fork server has the library loaded, so a process starts in milliseconds. Only Linux forks safely.
_context: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
if sys.platform == "linux":
    _context.set_forkserver_preload([WORK_MODULE])
_starting_or_ending = threading.Lock()
"""Starting a process also collects the exit status of all others."""
_alive: set["Child"] = set()


class CrashError(CommutepoolError):
    """The process ended without an answer."""


@dataclass(frozen=True)
class Line:
    """The work's side of the connection: `tell` reports progress, and `stop` is set on request."""

    tell: Callable[[Any], None]
    stop: threading.Event


class Child:
    """Calls the named function of the work module with a Line and the job.

    The server itself never solves and never opens an upload, so neither can crash it or hold it up.
    """

    def __init__(self, work: str, job: Job) -> None:
        self._pipe, theirs = _context.Pipe()
        self._process = _context.Process(target=_main, args=(theirs, work, job))
        with _starting_or_ending, theirs:
            self._process.start()
            _alive.add(self)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._pipe.close()

    def answer(self, limit_s: float | None = None, on_news: Callable[[Any], None] = lambda _: None) -> Any:
        """Wait for what the function returns.

        Raises:
            CommutepoolError: The one that the function raised, or a CrashError.
            TimeoutError: After `limit_s`.
        """
        for kind, content in self._messages(limit_s):
            if kind == "answer":
                return content
            if kind == "error":
                error_class, message = content
                raise error_class(message)
            on_news(content)
        self.kill()
        status = self._process.exitcode
        how = f"signal {-status}" if status < 0 else f"status {status}"
        raise CrashError(
            f"The work ended unexpectedly, with {how}. The machine may have run out of memory. "
            "Try again, and see the server's terminal for more."
        )

    def ask_to_stop(self) -> None:
        """Set the Line's `stop`."""
        with suppress(OSError):
            self._pipe.send(None)

    def kill(self) -> None:
        """End the process and those that it started, and wait for that."""
        with _starting_or_ending:
            if self in _alive:
                _alive.remove(self)
                self._process.kill()
                _kill_group(self._process.pid)
                self._process.join()

    def _messages(self, limit_s: float | None) -> Iterator[tuple[str, Any]]:
        deadline = None if limit_s is None else time.monotonic() + limit_s
        while self._pipe.poll(deadline and max(0, deadline - time.monotonic())):
            try:
                yield self._pipe.recv()
            except (EOFError, OSError):
                return
        raise TimeoutError


def kill_all() -> None:
    """End every process that is still at work."""
    for child in _alive.copy():
        child.kill()


def _kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def _main(pipe: Connection, work: str, job: Job) -> None:
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    else:
        os.setsid()  # This also spares it the terminal's Ctrl-C, which is for the server.
        os.nice(_NICENESS)
    stop, sending = threading.Event(), threading.Lock()

    def send(kind: str, content: object) -> None:
        with sending, suppress(OSError):
            pipe.send((kind, content))

    def listen() -> None:
        """On every system, the pipe closes when the server ends."""
        with suppress(EOFError, OSError):
            while True:
                pipe.recv()
                stop.set()
        _kill_group(os.getpid())
        os._exit(1)

    if job.cache:
        os.environ["COMMUTEPOOL_CACHE"] = str(job.cache)
    threading.Thread(target=listen, daemon=True).start()
    try:
        function = pkgutil.resolve_name(f"{WORK_MODULE}:{work}")
        send("answer", function(Line(lambda news: send("news", news), stop), job))
    except CommutepoolError as error:
        kind = next(k for k in (InputError, ServiceError, CommutepoolError) if isinstance(error, k))
        send("error", (kind, job.without_paths(error.message)))
    except OSError as error:
        send("error", (CommutepoolError, f"{error.strerror or error}. Check the server's disk."))
