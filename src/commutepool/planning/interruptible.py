"""Lets Ctrl-C stop a solver without losing what it has found."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

from commutepool._core import StopFlag

Result = TypeVar("Result")


def run_interruptibly(work: Callable[[], Result], stop: StopFlag) -> Result:
    """Run `work` on another thread. The first Ctrl-C sets `stop` and waits for it; a second gives up.

    Python handles signals only on its main thread, and never while that is inside compiled code.
    """
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    thread = Thread(target=run, daemon=True)
    try:
        thread.start()
        while not wait([future], timeout=0.1).done:
            pass
    except KeyboardInterrupt:
        if stop.is_set():
            raise
        stop.set()
        if not wait([future], timeout=0.1).done and thread.ident is None:
            raise
        while not wait([future], timeout=0.1).done:
            pass
    return future.result()
