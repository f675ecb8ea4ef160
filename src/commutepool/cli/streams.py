"""Keeps a closed or full standard output or error from costing a run its result or its exit status."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class _Forgiving:
    """A text stream that drops what it cannot write."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self.failure: Exception | None = None
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            # A pipe's encoding may lack the letters of a rider's name.
            self._attempt(lambda: stream.reconfigure(errors="backslashreplace"))

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":  # Typer would write there, past this guard.
            raise AttributeError(name)
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def isatty(self) -> bool:
        return not self._stream.closed and self._stream.isatty()

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except (OSError, ValueError) as error:
            self.failure = self.failure or error
            # Or else Python flushes it again as it ends, fails, and exits with 120.
            with suppress(OSError, ValueError), io.FileIO(os.devnull, "w") as null:
                os.dup2(null.fileno(), self._stream.fileno())


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Within the block, no write to standard output or error raises an error."""
    # The next file to be opened would get a closed stream's number, and with it a library's messages.
    while (null := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(null, True)
    os.close(null)
    usual = sys.stdout, sys.stderr
    sys.stdout, sys.stderr = out, error = _Forgiving(sys.stdout), _Forgiving(sys.stderr)
    try:
        yield
    finally:
        out.flush()
        if isinstance(out.failure, OSError) and not isinstance(out.failure, BrokenPipeError):
            error.write(f"Standard output could not be written: {out.failure.strerror}.\n")
        error.flush()
        sys.stdout, sys.stderr = usual
