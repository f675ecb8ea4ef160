"""legs.npz: the travel times, road shapes and backdrop of a plan, so that its folder needs no map.

The file names its own places. A commuter can thus be removed from plan.json by hand.
"""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from commutepool.model.backdrop import Backdrop
from commutepool.model.community import Community
from commutepool.model.legs import DenseLegs, Legs, SparseLegs, legs_among
from commutepool.model.plan import Plan
from commutepool.system.errors import InputError

Shapes = dict[tuple[int, int], str]
MARK = "commutepool_places"
"""The first array of the file, by whose name the file is recognized."""


def write_legs(plan: Plan, path: Path) -> None:
    """Write plain arrays only, which load without pickle."""
    places = [(place.kind, place.name, place.lat, place.lon) for place in plan.community.places]
    pairs = sorted(plan.shapes)
    arrays: dict[str, Any] = {
        MARK: np.frombuffer(json.dumps(places).encode(), dtype=np.uint8),
        "time_s": plan.legs.time_s,
        "distance_m": plan.legs.distance_m,
        "shape_pairs": np.array(pairs, dtype=np.int32).reshape(-1, 2),
        "shapes": np.frombuffer("\n".join(plan.shapes[pair] for pair in pairs).encode(), dtype=np.uint8),
    }
    if isinstance(plan.legs, SparseLegs):
        arrays["keys"] = plan.legs.keys
    if plan.backdrop is not None:
        packed = zlib.compress(TypeAdapter(Backdrop).dump_json(plan.backdrop))
        arrays["backdrop"] = np.frombuffer(packed, dtype=np.uint8)
    np.savez(path, **arrays)


def read_legs(path: Path, community: Community) -> tuple[Legs, Shapes, Backdrop | None]:
    """The legs and shapes, indexed like `community.places`, and the backdrop."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if arrays.zip.testzip():  # NumPy may stop reading an array short of its checksum.
                raise ValueError("A checksum differs.")
            stored = {tuple(place): index for index, place in enumerate(json.loads(arrays[MARK].tobytes()))}
            legs = _legs(arrays, len(stored))
            pairs = arrays["shape_pairs"].tolist()
            lines = arrays["shapes"].tobytes().decode("ascii").split("\n") if pairs else []
            shapes = {(a, b): line for (a, b), line in zip(pairs, lines, strict=True)}
            backdrop = _backdrop(arrays)
    except FileNotFoundError:
        raise InputError(f"{path} is missing. Put it back beside plan.json, or plan again.") from None
    except (OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is damaged. Restore it from a copy, or plan again.") from None

    kept = []
    for place in community.places:
        if (index := stored.get((place.kind, place.name, place.lat, place.lon))) is None:
            raise InputError(
                f"{path} has no travel times for the {place.kind} {place.name!r} where plan.json puts it. "
                "To add or move a place, change the commuter table and plan again with --start-from."
            )
        kept.append(index)
    if kept != list(range(legs.size)):
        legs, shapes = _renumbered(legs, shapes, kept)
    return legs, shapes, backdrop


def _backdrop(arrays: Any) -> Backdrop | None:
    if "backdrop" not in arrays:
        return None
    return TypeAdapter(Backdrop).validate_json(zlib.decompress(arrays["backdrop"].tobytes()))


def _legs(arrays: Any, size: int) -> Legs:
    time_s, distance_m = (arrays[name].astype(np.int32, copy=False) for name in ("time_s", "distance_m"))
    keys = arrays["keys"].astype(np.int64, copy=False) if "keys" in arrays else None
    if not time_s.shape == distance_m.shape == ((size, size) if keys is None else (len(keys),)):
        raise ValueError("The arrays differ in size.")
    return DenseLegs(time_s, distance_m) if keys is None else SparseLegs(size, keys, time_s, distance_m)


def _renumbered(legs: Legs, shapes: Shapes, kept: list[int]) -> tuple[Legs, Shapes]:
    new = {old: index for index, old in enumerate(kept)}
    shapes = {(new[a], new[b]): line for (a, b), line in shapes.items() if a in new and b in new}
    if isinstance(legs, DenseLegs):
        return legs_among(legs, np.array(kept, dtype=np.int64)), shapes
    numbers = np.array([new.get(old, -1) for old in range(legs.size)], dtype=np.int64)
    sources, targets = numbers[legs.keys // legs.size], numbers[legs.keys % legs.size]
    keys = sources * len(kept) + targets
    order = np.flatnonzero((sources >= 0) & (targets >= 0))
    order = order[np.argsort(keys[order])]
    return SparseLegs(len(kept), keys[order], legs.time_s[order], legs.distance_m[order]), shapes
