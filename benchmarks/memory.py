"""The peak memory of this process and of those that it starts."""

import resource
import sys
import threading
from contextlib import suppress
from typing import Self

import psutil

EVERY_S = 0.5


class PeakMemory:
    """Samples the sum of their resident sizes within a `with` block. This process's own peak is exact."""

    def __init__(self) -> None:
        self._most = 0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    @property
    def mb(self) -> float:
        """The peak, which counts what this process held before the block too."""
        own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return max(own, self._most) / 2**20

    def _watch(self) -> None:
        own = psutil.Process()
        while not self._done.wait(EVERY_S):
            with suppress(psutil.Error):
                total = sum(each.memory_info().rss for each in (own, *own.children(recursive=True)))
                self._most = max(self._most, total)
