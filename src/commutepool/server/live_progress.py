"""Collects a run's progress, and passes it to the server a few times a second."""

import threading
import time
from collections.abc import Callable
from typing import Any, Self

from commutepool.planning.progress import Progress
from commutepool.server.record import Moment, RunProgress

_EVERY_S = 0.25
_MOST_MOMENTS = 400


class LiveProgress(Progress):
    """The solvers' threads only note what happened, so they never wait for the server."""

    def __init__(self, tell: Callable[[RunProgress], None], reword: Callable[[str], str]) -> None:
        self._tell, self._reword = tell, reword
        self._now = RunProgress()
        self._step_began_s = time.monotonic()
        self._search_began_s = self._step_began_s
        self._lock, self._done = threading.Lock(), threading.Event()
        self._teller = threading.Thread(target=self._keep_telling, daemon=True)

    def __enter__(self) -> Self:
        self._teller.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._teller.join()

    def step(self, name: str, seconds: float | None = None) -> None:
        with self._lock:
            self._now.step, self._now.step_limit_s, self._step_began_s = name, seconds, time.monotonic()
            if not self._now.history:
                self._search_began_s = self._step_began_s

    def day(self, name: str, number: int, count: int) -> None:
        with self._lock:
            self._now.day, self._now.history = f"{name}, day {number} of {count}", []

    def improved(self, vehicles: int, distance_m: int) -> None:
        self._record(vehicles=vehicles, distance_m=distance_m)

    def bounded(self, vehicles: int) -> None:
        self._record(vehicles_bound=vehicles)

    def note(self, sentence: str) -> None:
        if sentence.startswith("Resuming from"):  # The rest names a file that the user cannot reach.
            sentence = "Resuming from the best plan that was found before the server stopped."
        with self._lock:
            self._now.notes.append(self._reword(sentence))

    def _record(self, **changes: Any) -> None:
        with self._lock:
            history = self._now.history
            changes["time_s"] = round(time.monotonic() - self._search_began_s, 2)
            moment = history[-1].model_copy(update=changes) if history else Moment(**changes)
            # Of a stretch with one fleet and one bound, only its first and its latest moment are kept.
            if (
                len(history) > 1
                and len({(m.vehicles, m.vehicles_bound) for m in (*history[-2:], moment)}) == 1
            ):
                history.pop()
            history.append(moment)
            if len(history) > _MOST_MOMENTS:
                del history[1:-1:2]

    def _keep_telling(self) -> None:
        is_last = False
        while not is_last:
            is_last = self._done.wait(_EVERY_S)
            with self._lock:
                self._now.step_s = round(time.monotonic() - self._step_began_s, 2)
                now = self._now.model_copy(deep=True)
            self._tell(now)
