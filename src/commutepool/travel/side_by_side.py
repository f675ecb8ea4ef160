"""Asks a router in several processes, as embedded OSRM holds the GIL.

`multiprocessing` would import the user's script again in each of them, and so plan again.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 8


def side_by_side(
    work: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Generator[Result, None, None]:
    """`work` of each item, in order. All three must pickle.

    An item whose process fails is done in this one, which then raises any error as its own.
    """
    started, idle = list[_Worker[Item, Result]](), SimpleQueue[_Worker[Item, Result]]()
    pending = deque[tuple[Item, Future[Result]]]()

    def ask(item: Item) -> Result:
        try:
            worker = idle.get_nowait()
        except Empty:
            started.append(worker := _Worker(work))
        try:
            return worker.ask(item)
        finally:
            idle.put(worker)

    def oldest() -> Result:
        item, future = pending.popleft()
        return work(item) if future.exception() else future.result()

    workers = min(workers, MAX_WORKERS)
    threads = ThreadPoolExecutor(workers)
    try:
        for item in items:
            pending.append((item, threads.submit(ask, item)))
            if len(pending) > 4 * workers:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        threads.shutdown(cancel_futures=True)
        for worker in started:
            worker.close()


class _Worker(Generic[Item, Result]):
    """A process that answers until its input closes, as it also does when this one is killed."""

    def __init__(self, work: Callable[[Item], Result]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self._greeting = pickle.dumps(work)

    def ask(self, item: Item) -> Result:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        requests.write(self._greeting + pickle.dumps(item))
        requests.flush()
        self._greeting = b""
        answer: Result = pickle.load(replies)
        return answer

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


def _serve() -> None:
    # OSRM logs to standard output, so replies go to a copy of it.
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError):
        os.dup2(2, 1)
        work = pickle.load(sys.stdin.buffer)
        while True:
            pickle.dump(work(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
