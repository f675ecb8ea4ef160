"""Keeps a run's best routes on disk, so that the same command can go on after a kill."""

import hashlib
import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from commutepool.model.problem import Problem
from commutepool.model.route import MEETING_POINT, Route, trip_of
from commutepool.planning.fingerprint import is_set, stable_repr
from commutepool.planning.progress import Progress
from commutepool.prepare.setup import Setup
from commutepool.system.atomic_file import write_atomically

WRITE_EVERY_S = 5.0
_BEGINNING = b'{"commutepool_checkpoint":1,'
_ALWAYS_NAMED = (
    *("origin", "destination", "earliest_pickup_s", "latest_pickup_s", "earliest_dropoff_s"),
    *("latest_dropoff_s", "ride_limit_s", "seats", "pool", "wish_s", "commuter"),
)
"""The fields of Trips in release 0.1.0. A later one counts toward a name only where it is set."""
_NAMED_OTHERWISE = ("trips", "legs", "depot", "capacity", "stop_time_s", "overlaps", "relaxation")
"""The fields of Problem that follow from what a name holds already."""


class Checkpoints:
    """The checkpoints in one folder. Each is named for its problem, so no run takes up another's routes.

    They outlive `plan`, as a run may yet be killed before its result is saved. Call `discard` after that.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        self._names: WeakKeyDictionary[Setup, str] = WeakKeyDictionary()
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
            if all(routes) and all(type(stop) is int for stop in stops) and _are_known(stops, setup.problem):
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
        if setup not in self._names:
            self._names[setup] = _name(setup)
        path = self._folder / f"checkpoint-{self._names[setup]}.json"
        self._used.add(path)
        return path


def _name(setup: Setup) -> str:
    """It changes with whatever gives the routes their meaning, but not with the effort."""
    community, problem, trips = setup.community, setup.problem, setup.problem.trips
    settings = replace(setup.settings, time_limit=None, iterations=None, bounds=True)
    named = community.commuters[0].day, community.places, setup.rules, settings, setup.travel
    digest = hashlib.sha256(stable_repr(named).encode())
    # A large problem numbers addresses, and the name goes by each person's own place.
    home = np.array([community.home_index[row.id] for row in community.commuters], np.int32)[trips.commuter]
    own = {
        "origin": np.where(trips.outbound, trips.origin, home),
        "destination": np.where(trips.outbound, home, trips.destination),
    }
    for name in _ALWAYS_NAMED:
        digest.update(own.get(name, getattr(trips, name)).tobytes())
    for part, known in ((trips, _ALWAYS_NAMED), (problem, _NAMED_OTHERWISE)):
        for field in fields(part):
            if field.name not in known and is_set(part, field):
                digest.update(stable_repr((field.name, getattr(part, field.name))).encode())
    return digest.hexdigest()[:12]


def _are_known(stops: list[int], problem: Problem) -> bool:
    """Whether each stop is that of a trip, at its door or at one of its meeting points."""
    points = problem.meeting_points
    choices = [0] * len(problem.trips) if points is None else (points.place >= 0).sum(axis=1).tolist()
    return all(
        trip_of(stop) < len(choices) and 0 <= stop // MEETING_POINT <= choices[trip_of(stop)]
        for stop in stops
    )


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
