"""The time between every two of thousands of places, for the fleet bound. See docs/workload-bound.md."""

import hashlib
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from itertools import product
from pathlib import Path

import numpy as np

from commutepool.model.arrays import Shorts
from commutepool.model.community import Place
from commutepool.system.cache_folder import cache_folder
from commutepool.travel.leftovers import PARTIAL, remove_leftovers
from commutepool.travel.source import TravelSource, coordinates

LONGEST_S = np.iinfo(np.int16).max
"""A longer leg, or a pair with no route, is stored as this."""
PLACES_IN_BLOCK = 540
BLOCKS_TO_JUDGE_PACE = 30
KEPT_TABLES = 3
"""For each map. They are large, and any change of the places needs a new one."""


def stored_times_s(source: TravelSource, places: Sequence[Place]) -> Shorts | None:
    """What an earlier call of `look_up_times_s` found for the same places, if it is whole."""
    path = _path(source, places)
    if path is None:
        return None
    try:
        with np.load(path) as stored:
            time_s: Shorts = stored["time_s"]
    except Exception:  # It is missing, or fails its checksum in one of a dozen ways.
        return None
    with suppress(OSError):
        path.touch()
    return time_s if time_s.shape == (len(places),) * 2 and time_s.dtype == np.int16 else None


def look_up_times_s(
    source: TravelSource, places: Sequence[Place], workers: int, remaining_s: Callable[[], float]
) -> Shorts | None:
    """Ask for every pair, and store the answers. None as soon as it is clear that time will run out."""
    size, began = len(places), time.monotonic()
    time_s = np.empty((size, size), dtype=np.int16)
    parts = np.array_split(np.arange(size), -(-size // PLACES_IN_BLOCK))
    blocks = [(rows[:, None], columns[None, :]) for rows, columns in product(parts, parts)]
    with closing(source.times_only().answer(places, blocks, workers)) as answers:
        for done, (block, (found_s, _)) in enumerate(zip(blocks, answers, strict=True), 1):
            time_s[block] = np.minimum(found_s, LONGEST_S)
            pace_s = (time.monotonic() - began) / done if done >= BLOCKS_TO_JUDGE_PACE else 0
            if done < len(blocks) and pace_s * (len(blocks) - done) >= remaining_s():
                return None
    if path := _path(source, places):
        _store(time_s, path)
    return time_s


def _path(source: TravelSource, places: Sequence[Place]) -> Path | None:
    if (key := source.cache_key()) is None:
        return None
    on_map, points = (
        hashlib.sha256(data).hexdigest()[:24] for data in (key.encode(), coordinates(places).tobytes())
    )
    try:
        return cache_folder(f"times/{on_map}") / f"{points}.npz"
    except OSError:
        return None


def _store(time_s: Shorts, path: Path) -> None:
    """A full or read-only disk only costs the next run time."""
    partial = path.with_name(f"{PARTIAL}{uuid.uuid4().hex}")
    remove_leftovers(path.parent)
    with suppress(OSError):
        try:
            with partial.open("wb") as file:
                np.savez(file, time_s=time_s)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        others = sorted(set(path.parent.glob("*.npz")) - {path}, key=lambda each: -each.stat().st_mtime)
        for old in others[KEPT_TABLES - 1 :]:
            old.unlink()
