"""Keeps a source's answers on disk, by map and coordinates.

A run adds files that appear whole and never change. So runs need no lock, and a killed run
leaves nothing that another could misread. Each file is named for its contents, which shows any damage.
"""

import hashlib
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from commutepool.model.community import Place
from commutepool.model.legs import SparseLegs
from commutepool.system.cache_folder import cache_folder
from commutepool.travel.leftovers import PARTIAL, remove_leftovers
from commutepool.travel.source import coordinates


class LegCache:
    """The stored legs among `places`. Of places with the same coordinates, the first stands for all."""

    def __init__(self, key: str, places: Sequence[Place]) -> None:
        self._folder: Path | None = None
        with suppress(OSError):
            self._folder = cache_folder(f"legs/{hashlib.sha256(key.encode()).hexdigest()[:24]}")
        # OSRM itself keeps millionths of a degree, and rounds a half away from zero. At a corner, a millionth
        # decides which street a point is on.
        millionths = coordinates(places) * 1e6
        lat, lon = np.trunc(millionths + np.copysign(0.5, millionths)).astype(np.int64).T
        self._points: NDArray[np.int64] = lat * 10**9 + lon
        self._sorted, self._first, inverse = np.unique(self._points, return_index=True, return_inverse=True)
        self.stand_in: NDArray[np.int64] = self._first[inverse]

    def read(self) -> Iterator[SparseLegs]:
        """What each file holds about these places, with its keys in no particular order."""
        size = len(self._points)
        for path in sorted(self._folder.glob("*.npz")) if self._folder else ():
            try:
                with path.open("rb") as file, np.load(file) as stored:
                    points = stored["points"]
                    at = np.minimum(np.searchsorted(self._sorted, points), len(self._sorted) - 1)
                    place = np.where(self._sorted[at] == points, self._first[at], -1)
                    if not (place >= 0).any():
                        continue
                    # Release 0.1.0 gave its files shorter, random names. They have the zip's checksums.
                    if stored.zip.testzip() if len(path.stem) == 32 else path.stem != _digest(file):
                        raise ValueError("The file was altered.")
                    source, target = (place[end] for end in np.divmod(stored["keys"], len(points)))
                    ours = (source >= 0) & (target >= 0)
                    keys = source[ours] * size + target[ours]
                    legs = SparseLegs(size, keys, stored["time_s"][ours], stored["distance_m"][ours])
            except (OSError, MemoryError):
                continue
            except Exception:  # NumPy and zipfile raise a dozen kinds. These legs are asked for again.
                with suppress(OSError):
                    path.unlink()
                continue
            yield legs

    def write(self, legs: SparseLegs) -> None:
        """Store legs between stand-ins. A full or read-only disk only costs the next run time."""
        if self._folder is None:
            return
        remove_leftovers(self._folder)
        partial = self._folder / f"{PARTIAL}{uuid.uuid4().hex}"
        try:
            with partial.open("w+b") as file:
                np.savez(
                    file, points=self._points, keys=legs.keys, time_s=legs.time_s, distance_m=legs.distance_m
                )
                name = _digest(file)
            partial.replace(self._folder / f"{name}.npz")
        except OSError:
            with suppress(OSError):
                partial.unlink()


def _digest(file: BufferedIOBase) -> str:
    file.seek(0)
    return hashlib.file_digest(file, "sha256").hexdigest()
