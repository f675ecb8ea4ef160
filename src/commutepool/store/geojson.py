"""routes.geojson: a line for each vehicle's day, and a point for each site."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import to_json

from commutepool.model.arrays import Floats
from commutepool.model.plan import Plan
from commutepool.model.polylines import UNITS_PER_DEGREE, decode
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.study.itinerary import Itinerary


def write_geojson(itinerary: Itinerary, path: Path) -> None:
    """Write a feature to a line. A place without coordinates is left out of the routes."""
    with path.open("wb") as file:
        file.write(b'{"type":"FeatureCollection","generator":"commutepool","features":[')
        for position, feature in enumerate(_features(itinerary)):
            file.write((b",\n" if position else b"\n") + to_json(feature))
        file.write(b"\n]}\n")


def _features(itinerary: Itinerary) -> Iterator[dict[str, Any]]:
    plan, visits = itinerary.plan, itinerary.visits
    points = np.array([(place.lon, place.lat) for place in plan.community.places], dtype=np.float64)
    distances_m = visits.sum_by_vehicle(visits.leg_m).tolist()
    for vehicle, distance_m, (start, end) in zip(
        plan.vehicles, distances_m, pairwise(visits.starts.tolist()), strict=True
    ):
        line = _line(plan, visits.place[start:end].tolist(), points)
        yield {
            "type": "Feature",
            "properties": {
                "vehicle": vehicle.id,
                "depot": vehicle.depot,
                "trips": len(vehicle.stops) // 2,
                "distance_m": plan.travel.meters(distance_m),
                "start_s": int(visits.time_s[start]),
                "end_s": int(visits.time_s[end - 1]),
                "estimated": plan.travel.estimated,
                **assumed_traffic(plan.rules),
            },
            # A LineString needs two positions, and a vehicle may know only one home's.
            "geometry": {"type": "LineString", "coordinates": line if len(line) > 1 else line * 2}
            if line
            else None,
        }
    for site in plan.community.sites:
        if site.lat is not None:
            point = {"type": "Point", "coordinates": (site.lon, site.lat)}
            yield {"type": "Feature", "properties": {"site": site.name}, "geometry": point}


def _line(plan: Plan, path: list[int], points: Floats) -> Any:
    """The places, with the road's shape between each two where it is known."""
    line = points[path]
    if plan.shapes:
        road, starts = decode([plan.shapes.get(pair, "") for pair in pairwise(path)])
        line = np.insert(road[:, ::-1] / UNITS_PER_DEGREE, starts, line, axis=0)
    line = line[~np.isnan(line[:, 0])]
    return line[(np.diff(line, axis=0, prepend=np.inf) != 0).any(axis=1)].tolist()
