"""What the routes act on: takes in requests, and has them checked, stored and run."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import anyio

from commutepool.server.child import Child
from commutepool.server.config import Config
from commutepool.server.plan_folder import EARLIER, RESULT
from commutepool.server.plan_store import NoSuchPlanError, PlanStore
from commutepool.server.record import PlanRecord
from commutepool.server.request_options import admit_options
from commutepool.server.run_queue import RunQueue
from commutepool.server.uploads import Form
from commutepool.system.errors import InputError

CHECK_LIMIT_S = 20
"""A request that takes longer to check, such as one with addresses to look up, is checked by its run."""
_LONGEST_NAME = 120
_READERS = 2
_POLL_S = 0.25


class Service:
    """Opens the data folder, and takes up the plans that are unfinished there."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.store = PlanStore(config.data)
        self.queue = RunQueue(self.store, self._start, config.runs)
        self._checking, self._inspecting = (anyio.CapacityLimiter(_READERS) for _ in range(2))

    def close(self) -> None:
        """End all work."""
        self.queue.close()
        self.store.close()

    async def submit(self, form: Form) -> PlanRecord:
        """Queue a plan, or raise an InputError and keep nothing of it."""
        options = self._options(form)
        earlier = self._finished(options["start_from"]) if "start_from" in options else None
        return await anyio.to_thread.run_sync(self._submit, form, options, earlier, limiter=self._checking)

    async def inspect(self, form: Form, is_unwanted: Callable[[], bool]) -> bytes:
        """The roster as it is understood, in JSON. Nothing of it is kept.

        Looking up its addresses may take an hour, so the work ends once nobody waits for it.
        """
        work = partial(self._inspect, form, self._options(form), is_unwanted)
        return await anyio.to_thread.run_sync(work, limiter=self._inspecting)

    def _options(self, form: Form) -> dict[str, Any]:
        return admit_options(form.texts.get("options", ""), form.files, self.config.travel)

    def _finished(self, plan_id: str) -> PlanRecord:
        with suppress(NoSuchPlanError):
            if (record := self.store.get(plan_id)).state == "done":
                return record
        raise InputError(f"start_from is {plan_id}, and no finished plan has that id. Choose another plan.")

    def _submit(self, form: Form, options: dict[str, Any], earlier: PlanRecord | None) -> PlanRecord:
        with self.store.draft() as folder:
            checksums = form.write_files(folder)
            if earlier:
                _copy_stored(self.store.folder(earlier.id) / RESULT, earlier.files, folder / EARLIER)
            job = self.config.job(folder, form.file_names, options)
            with Child("check", job) as child, suppress(TimeoutError):
                child.answer(CHECK_LIMIT_S)
            name = " ".join(form.texts.get("name", "").split())[:_LONGEST_NAME]
            original = form.texts.get("copy_of")
            record = self.store.add(
                folder,
                name=name or Path(form.file_names["commuters"]).stem,
                options=options,
                uploads=form.file_names,
                checksums=checksums,
                copy_of=next((plan.id for plan in self.store.all() if plan.id == original), None),
            )
        self.queue.add(record.id)
        return record

    def _inspect(self, form: Form, options: dict[str, Any], is_unwanted: Callable[[], bool]) -> bytes:
        with self.store.draft() as folder:
            form.write_files(folder)
            with Child("inspect", self.config.job(folder, form.file_names, options)) as child:
                while not is_unwanted():
                    with suppress(TimeoutError):
                        return bytes(child.answer(_POLL_S))
        return b""

    def _start(self, record: PlanRecord) -> Child:
        folder, cache = self.store.folder(record.id), self.store.cache_for(record)
        return Child("plan", self.config.job(folder, record.uploads, record.options, cache))


def _copy_stored(result: Path, names: list[str], target: Path) -> None:
    for name in names:
        if Path(name).name in ("plan.json", "legs.npz", "days.json", "calendars.json"):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(result / name, target / name)
