"""What the report's scripts need to draw the map and the timeline, and to look up a rider."""

import math
from itertools import pairwise

import numpy as np

from commutepool.model.arrays import Floats, Indices
from commutepool.model.blur import blur
from commutepool.model.geometry import METERS_PER_DEGREE
from commutepool.model.legs import NO_LEG
from commutepool.model.meeting_point import WALK_SPEED_M_S
from commutepool.model.plan import Plan
from commutepool.report.plan_figures import plan_loads
from commutepool.study.itinerary import Itinerary, Longs
from commutepool.study.replay import usual_replay
from commutepool.travel.estimate import ROAD_FACTOR

_HOMES_TO_PLACE_A_SITE = 60


def map_data(itinerary: Itinerary, *, anonymous: bool) -> dict[str, object]:
    """Columns of places, visits and rides. The places are the sites, the homes and the meeting points.

    Anonymous data also lacks what would lead back to a door: road shapes, walks, the names and exact
    positions of meeting points, and times to the second.
    """
    plan, visits, rides = itinerary.plan, itinerary.visits, itinerary.rides
    community, sites = plan.community, len(plan.community.sites)
    home_of_row = np.array([community.home_index[row.id] for row in community.commuters], dtype=np.int64)
    rider = home_of_row[visits.row[rides.pickup]]
    shown, after_homes = _in_order_shown(itinerary, rider), sites + len(community.home_index)
    first_stop = int((shown < after_homes).sum())
    number = np.zeros(len(community.places), dtype=np.int64)
    number[shown] = np.arange(len(shown))

    points = np.array([(place.lat, place.lon) for place in community.places], dtype=np.float64)
    if anonymous:
        points[sites:] = blur(points[sites:])
    unplaced = np.flatnonzero(np.isnan(points[:, 0]))
    homes = np.setdiff1d(np.arange(sites, after_homes), unplaced)
    for place in unplaced.tolist():
        points[place] = _guess_position(plan, place, homes, points) if len(homes) else 0
    if anonymous:
        guessed_homes = unplaced[unplaced >= sites]
        points[guessed_homes] = blur(points[guessed_homes])

    def seconds(values: Longs) -> object:
        return ((values + 30) // 60 * 60 if anonymous else values).tolist()

    names = [community.places[place].name for place in shown.tolist()]
    if anonymous:
        names[sites:first_stop] = (f"Rider {n}" for n in range(1, first_stop - sites + 1))
        names[first_stop:] = (f"Meeting point {n}" for n in range(1, len(shown) - first_stop + 1))
    legs = pairwise([0, *visits.place.tolist()])
    order, odds = np.argsort(rides.pickup), usual_replay(plan).trips
    vehicle_km = (visits.sum_by_vehicle(visits.leg_m) / 1000).round(0 if anonymous else 1)
    return {
        "sites": sites,
        "firstStop": first_stop,
        "hasMap": len(homes) > 0,
        "unplaced": unplaced[unplaced < sites].tolist(),
        "names": names,
        "points": points[shown].round(5).tolist(),
        "vehicles": vehicle_names(plan, anonymous=anonymous),
        "types": [vehicle.type for vehicle in plan.vehicles] if plan.rules.vehicles else [],
        "loads": [load.color for load in plan_loads(itinerary) for _ in load.riders],
        "starts": visits.starts.tolist(),
        "vehicleKm": vehicle_km.tolist() if plan.travel.knows_distance else [],
        "place": number[visits.place].tolist(),
        "time": seconds(visits.time_s),
        "drive": seconds(visits.leg_s),
        "aboard": visits.aboard.tolist(),
        "shape": [] if anonymous or not plan.shapes else [plan.shapes.get(leg, "") for leg in legs],
        "backdrop": [(f.kind, f.name, f.lines) for f in plan.backdrop.features] if plan.backdrop else [],
        "credit": plan.backdrop.credit if plan.backdrop else "",
        "charge": np.flatnonzero(visits.is_charge).tolist(),
        "chargeUntil": seconds((visits.time_s + visits.stand_s)[visits.is_charge]),
        "rider": number[rider[order]].tolist(),
        "walk": [] if anonymous else visits.walk_m[rides.home_end[order]].tolist(),
        "walkSpeed": WALK_SPEED_M_S,
        "odds": [math.floor(odds[ride].on_time) for ride in order.tolist()],
        "pickup": rides.pickup[order].tolist(),
        "dropoff": rides.dropoff[order].tolist(),
        "ride": seconds(rides.ride_s[order]),
        "direct": seconds(rides.direct_s[order]),
        "wish": seconds(rides.wish_s[order]),
        "moved": [] if anonymous else [(trip.commuter, trip.was_s, trip.now_s) for trip in plan.moved],
        "unserved": [] if anonymous else [(trip.commuter, trip.trip, trip.reason) for trip in plan.unserved],
    }


def vehicle_names(plan: Plan, *, anonymous: bool) -> list[str]:
    """An edited plan may name a vehicle for its driver, so an anonymous report numbers them."""
    return [f"V{number}" if anonymous else vehicle.id for number, vehicle in enumerate(plan.vehicles, 1)]


def _in_order_shown(itinerary: Itinerary, rider: Longs) -> Longs:
    """The sites, then the homes as their riders are first met, then the meeting points in use."""
    community, visits = itinerary.plan.community, itinerary.visits
    owner = visits.place.copy()
    owner[itinerary.rides.home_end] = rider
    met = np.concatenate([np.arange(len(community.sites)), owner, visits.place])
    places, first = np.unique(met, return_index=True)
    return np.asarray(places[np.argsort(first)], dtype=np.int64)


def _guess_position(plan: Plan, place: int, homes: Indices, points: Floats) -> Floats:
    """Where to draw a place without coordinates: the point that best fits its road distances from `homes`."""
    road_m = plan.legs.between(homes, place)[1]
    known = np.flatnonzero(road_m < NO_LEG)
    known = known[:: len(known) // _HOMES_TO_PLACE_A_SITE + 1]
    center: Floats = points[homes].mean(axis=0)
    if not len(known):
        return center
    scale = METERS_PER_DEGREE * np.array([1, np.cos(np.radians(center[0]))])
    homes_m, straight_m = (points[homes[known]] - center) * scale, road_m[known] / ROAD_FACTOR
    best, reach_m = np.zeros(2), float(straight_m.max() + np.abs(homes_m).max())
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, 21)] * 2), axis=-1).reshape(-1, 2)
    for zoom in (1, 5, 25):
        tried = best + grid * reach_m / zoom
        misfit = (np.linalg.norm(tried[:, None] - homes_m, axis=2) - straight_m) ** 2
        best = tried[misfit.sum(axis=1).argmin()]
    position: Floats = center + best / scale
    return position
