"""Runs the stored plans in turn, a few at a time."""

import logging
import queue
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from commutepool.server.child import Child, kill_all
from commutepool.server.plan_folder import EARLIER
from commutepool.server.plan_store import NoSuchPlanError, PlanStore
from commutepool.server.record import PlanRecord, RunProgress
from commutepool.system.errors import CommutepoolError

_log = logging.getLogger(__name__)


class RunQueue:
    """Takes up the plans that an earlier server left unfinished, then those that are added."""

    def __init__(self, store: PlanStore, start: Callable[[PlanRecord], Child], runs: int) -> None:
        self._store, self._start = store, start
        self._waiting = queue.SimpleQueue[str | None]()
        self._running: dict[str, Child] = {}
        self._lock = threading.Lock()
        self._is_closed = False
        for record in store.all():
            if record.state in ("queued", "running"):
                self.add(store.update(record.id, state="queued", durably=False).id)
        self._threads = [threading.Thread(target=self._take_turns, daemon=True) for _ in range(runs)]
        for thread in self._threads:
            thread.start()

    def add(self, plan_id: str) -> None:
        """Let a stored plan wait for its turn."""
        self._waiting.put(plan_id)

    def stop(self, plan_id: str) -> PlanRecord:
        """End a plan's search as soon as it has a plan to keep. One that has not begun fails."""
        with self._lock:
            record = self._store.get(plan_id)
            if record.state in ("done", "failed"):
                return record
            if record.progress is None:
                error = "It was stopped before its turn came, so there is no plan."
                return self._store.update(plan_id, state="failed", error=error)
            if child := self._running.get(plan_id):
                child.ask_to_stop()
            return self._store.update(plan_id, stopping=True)

    def delete(self, plan_id: str) -> None:
        """End a plan's run, then remove it from the store."""
        with self._lock:
            if child := self._running.get(plan_id):
                child.kill()
            self._store.delete(plan_id)

    def close(self) -> None:
        """End all runs. Their records stay as they are, for the next server."""
        with self._lock:
            self._is_closed = True
            kill_all()
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            thread.join()

    def _take_turns(self) -> None:
        while (plan_id := self._waiting.get()) is not None:
            try:
                ending = self._run(plan_id)
            except NoSuchPlanError:
                ending = {}
            except CommutepoolError as error:
                ending = {"state": "failed", "error": error.message}
            except Exception as error:
                _log.exception("Plan %s could not be run.", plan_id)
                ending = {"state": "failed", "error": f"The server could not run this plan: {error!r}."}
            with self._lock, suppress(NoSuchPlanError, OSError):
                self._running.pop(plan_id, None)
                if ending and not self._is_closed:
                    self._store.update(plan_id, stopping=False, **ending)
                    shutil.rmtree(self._store.folder(plan_id) / EARLIER, ignore_errors=True)

    def _run(self, plan_id: str) -> dict[str, Any]:
        """The fields that the run's end changes."""
        with self._lock:
            if self._is_closed or self._store.get(plan_id).state != "queued":
                return {}
            record = self._store.update(plan_id, state="running", progress=RunProgress())
            child = self._running[plan_id] = self._start(record)
            if record.stopping:
                child.ask_to_stop()

        def show(progress: RunProgress) -> None:
            self._store.update(plan_id, progress=progress, durably=False)

        with child:
            return {"state": "done", **dict(child.answer(on_news=show))}
