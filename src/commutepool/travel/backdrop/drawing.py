"""Makes a map's many short ways into few and compact features."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, get_args

import numpy as np
from scipy.spatial import KDTree

from commutepool.model.arrays import Floats
from commutepool.model.backdrop import AreaKind, Feature, Kind, LineKind
from commutepool.model.geometry import in_space_m
from commutepool.model.polylines import encode

MOST_BYTES = 1_500_000
"""Of lines and names. A larger map loses detail, first its small roads that are far from all places."""
LINE_TOLERANCE_M = 2
AREA_TOLERANCE_M = 5
_REACH: dict[Kind, float] = {"lane": 0.2, "stream": 0.5, "street": 1, "park": 1, "minor": 5, "rail": 5}
_FAR_REACH = 50
"""How much farther from the places than a street each kind is still kept."""
_NEAR_M = 500


class Shape(NamedTuple):
    """A line, a ring or a point, as rows of latitude and longitude."""

    kind: Kind
    name: str
    lat_lon: Floats


def features_of(shapes: Iterable[Shape], around: Floats) -> tuple[Feature, ...]:
    """The shapes that matter most to the points `around`, within MOST_BYTES."""
    areas, others = list[Shape](), list[Shape]()
    for shape in _joined(shapes):
        (areas if shape.kind in get_args(AreaKind) else others).append(shape)
    drawn = areas + others
    if not drawn:
        return ()
    texts = encode([shape.lat_lon for shape in areas], AREA_TOLERANCE_M)
    texts += encode([shape.lat_lon for shape in others], LINE_TOLERANCE_M)

    away_m = KDTree(in_space_m(around)).query(in_space_m(np.concatenate([s.lat_lon for s in drawn])))[0]
    nearest_m = np.minimum.reduceat(away_m, np.cumsum([0, *(len(shape.lat_lon) for shape in drawn[:-1])]))
    reach = [_REACH.get(shape.kind, _FAR_REACH) for shape in drawn]
    lines, size = defaultdict[tuple[Kind, str], list[str]](list), 0
    for at in np.argsort((nearest_m + _NEAR_M) / reach, kind="stable").tolist():
        kind, name, _ = drawn[at]
        size += len(texts[at]) + 3 + (0 if (kind, name) in lines else len(kind + name) + 10)
        if size > MOST_BYTES:
            break
        lines[kind, name].append(texts[at])
    return tuple(Feature(kind, name, tuple(own)) for (kind, name), own in lines.items())


def _joined(shapes: Iterable[Shape]) -> Iterable[Shape]:
    """Ways of one kind and name are joined end to end, which saves points and makes room for the name."""
    ways = defaultdict[tuple[Kind, str], list[Floats]](list)
    for shape in shapes:
        if shape.kind in get_args(LineKind):
            ways[shape.kind, shape.name].append(shape.lat_lon)
        else:
            yield shape
    for (kind, name), lines in ways.items():
        yield from (Shape(kind, name, chain) for chain in _chains(lines))


def _chains(lines: list[Floats]) -> Iterable[Floats]:
    ending_at = defaultdict[bytes, list[int]](list)
    for at, line in enumerate(lines):
        for end in (line[0], line[-1]):
            ending_at[end.tobytes()].append(at)
    left = dict(enumerate(lines))
    while left:
        chain = [left.popitem()[1]]
        for _ in range(2):
            while (at := next((n for n in ending_at[chain[-1][-1].tobytes()] if n in left), -1)) >= 0:
                line = left.pop(at)
                chain.append(line[1:] if (line[0] == chain[-1][-1]).all() else line[-2::-1])
            chain = [np.concatenate(chain)[::-1]]
        yield chain[0]
