"""Keeps a Ctrl-C from throwing away a plan that is being written."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from commutepool.planning.progress import Progress


@contextmanager
def finishing(progress: Progress) -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event. A second one interrupts as usual."""
    pressed = threading.Event()
    usual = signal.getsignal(signal.SIGINT)
    if usual is not signal.default_int_handler or threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def hold(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        pressed.set()
        # A handler may have cut into a write to the same stream, so another thread speaks.
        sentence = "Finishing first. Press Ctrl-C again to give up the plan."
        threading.Thread(target=progress.note, args=(sentence,)).start()

    signal.signal(signal.SIGINT, hold)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)
