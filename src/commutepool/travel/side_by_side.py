"""Asks for tables in several processes, as embedded OSRM holds the GIL.

`multiprocessing` would import the user's script again in each of them, and so plan again.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from commutepool.model.community import Place
from commutepool.travel.source import Answer, Pairs, from_table

Table = Callable[[Sequence[Place], Sequence[Place]], Answer]

MAX_WORKERS = 8


def side_by_side(
    table: Table, places: Sequence[Place], blocks: Iterable[Pairs], workers: int
) -> Generator[Answer, None, None]:
    """The legs of each block, in order. `table` must pickle.

    A block whose process fails is asked for in this one, which then raises any error as its own.
    """
    started, idle = list[_Worker](), SimpleQueue[_Worker]()
    pending = deque[tuple[Pairs, Future[Answer]]]()

    def ask(block: Pairs) -> Answer:
        try:
            worker = idle.get_nowait()
        except Empty:
            started.append(worker := _Worker(table))
        try:
            return from_table(worker.table, places, block)
        finally:
            idle.put(worker)

    def oldest() -> Answer:
        block, future = pending.popleft()
        return from_table(table, places, block) if future.exception() else future.result()

    workers = min(workers, MAX_WORKERS)
    threads = ThreadPoolExecutor(workers)
    try:
        for block in blocks:
            pending.append((block, threads.submit(ask, block)))
            if len(pending) > 4 * workers:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        threads.shutdown(cancel_futures=True)
        for worker in started:
            worker.close()


class _Worker:
    """A process that answers until its input closes, as it also does when this one is killed."""

    def __init__(self, table: Table) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self._greeting = pickle.dumps(table)

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> Answer:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        requests.write(self._greeting + pickle.dumps((sources, targets)))
        requests.flush()
        self._greeting = b""
        answer: Answer = pickle.load(replies)
        return answer

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


def _serve() -> None:
    # OSRM logs to standard output, so replies go to a copy of it.
    with os.fdopen(os.dup(1), "wb") as replies, suppress(EOFError):
        os.dup2(2, 1)
        table = pickle.load(sys.stdin.buffer)
        while True:
            pickle.dump(table(*pickle.load(sys.stdin.buffer)), replies)
            replies.flush()


if __name__ == "__main__":
    _serve()
