"""Keeps a run's best routes on disk, so that the same command can go on after a kill."""

import hashlib
import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from pathlib import Path

from commutepool.model.problem import Route
from commutepool.planning.progress import Progress
from commutepool.prepare.setup import Setup
from commutepool.system.atomic_file import write_atomically

WRITE_EVERY_S = 5.0
_BEGINNING = b'{"commutepool_checkpoint":1,'


class Checkpoints:
    """The checkpoints in one folder. Each is named for its problem, so no run takes up another's routes.

    They outlive `plan`, as a run may yet be killed before its result is saved. Call `discard` after that.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        self._used: set[Path] = set()
        self._best: dict[Path, list[Route]] = {}

    def read(self, setup: Setup, progress: Progress) -> list[Route]:
        """The routes that an earlier run left for this problem, if any."""
        path = self._path(setup)
        if not _is_own(path):
            return []
        try:
            routes: list[Route] = json.loads(path.read_bytes())["routes"]
            stops = [stop for route in routes for stop in route]
            known = range(2 * len(setup.problem.trips))
            if all(routes) and all(type(stop) is int and stop in known for stop in stops):
                progress.note(f"Resuming from {path}. Delete it to start anew.")
                return routes
        except (OSError, ValueError, TypeError, KeyError):
            pass
        progress.note(f"{path} is damaged, so the run starts anew.")
        return []

    @contextmanager
    def writing(self, setup: Setup, progress: Progress) -> Iterator[Callable[[list[Route]], None]]:
        """A function that takes routes at no cost. A thread writes the latest every few seconds.

        A run that ends before the first write leaves no file. A failure to write does not end the run.
        """
        path, done = self._path(setup), threading.Event()
        latest: list[Route] | None = None

        def offer(routes: list[Route]) -> None:
            nonlocal latest
            latest = routes

        def keep_writing() -> None:
            written, warned, is_last = None, False, False
            while not is_last:
                is_last = done.wait(WRITE_EVERY_S)
                routes = latest
                if routes is None or routes is written or (is_last and not _is_own(path)):
                    continue
                if (fault := _write(path, routes)) is None:
                    written = routes
                elif not warned:
                    warned = True
                    progress.note(
                        f"No checkpoint can be written to {path}: {fault}. The run goes on without."
                    )

        writer = threading.Thread(target=keep_writing, daemon=True)
        writer.start()
        try:
            yield offer
        finally:
            done.set()
            writer.join()

    def remember(self, setup: Setup, routes: list[Route]) -> None:
        """Take the routes with which a search ended, for `keep`."""
        self._best[self._path(setup)] = routes

    def keep(self) -> bool:
        """Write the last routes of every problem, however short its search was. Says if all are kept."""
        faults = [_write(path, routes) for path, routes in self._best.items()]
        return bool(faults) and not any(faults)

    def discard(self) -> None:
        """Remove the checkpoints of the problems that this object was used for."""
        for path in filter(_is_own, self._used):
            with suppress(OSError):
                path.unlink()

    def _path(self, setup: Setup) -> Path:
        """The name changes with whatever gives the routes their meaning, but not with the effort."""
        settings = replace(setup.settings, time_limit=None, iterations=None, bounds=True)
        day = setup.community.commuters[0].day
        digest = hashlib.sha256(
            repr((day, setup.community.places, setup.rules, settings, setup.travel)).encode()
        )
        for field in fields(setup.problem.trips):
            if field.name != "needs" or setup.problem.trips.needs.any():
                digest.update(getattr(setup.problem.trips, field.name).tobytes())
        path = self._folder / f"checkpoint-{digest.hexdigest()[:12]}.json"
        self._used.add(path)
        return path


def _is_own(path: Path) -> bool:
    try:
        if path.is_symlink() or not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_BEGINNING)) == _BEGINNING
    except OSError:
        return False


def _write(path: Path, routes: list[Route]) -> str | None:
    """Why the routes could not be written, or None."""
    if os.path.lexists(path) and not _is_own(path):
        return "a file that commutepool did not write is in the way"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(
            path, _BEGINNING + b'"routes":%b}' % json.dumps(routes, separators=(",", ":")).encode()
        )
    except OSError as error:
        return error.strerror or str(error)
    return None
