"""Seeded cases for the oracle, as awkward as real input can be, and the product's plans for them."""

import math
import random
from dataclasses import fields, replace
from itertools import product

import numpy as np

from commutepool.model.community import Community, Commuter, Site
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.plan import Charge
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.traffic import Traffic
from commutepool.model.vehicle_type import VehicleType
from commutepool.planning.solve_setup import solve_setup
from commutepool.prepare.setup import prepare
from commutepool.travel.source import TravelSource
from tests.support.oracle_rules import Case, Kind, Stop, Tour

SITES = Site("North", 42.29, -83.74), Site("South", 42.27, -83.74)
HOMES_APART = 0.002  # 222 m, so a walk of 200 m reaches the meeting point on either side, and no other.


def random_case(seed, people=3, meeting_points=()):
    """Short stays, split shifts, equal places and times, no stop time, and legs far from any metric."""
    rng = random.Random(seed)
    rules = {
        "capacity": rng.choice([1, 2, 3, 4, 4]),
        "flex": rng.choice([0, 3, 5, 10]),
        "detour": rng.choice([0, 50, 50, 100]),
        "stop_time": rng.choice([0, 30, 30]),
        "windows": rng.choice(["pickup", "pickup", "arrival"]),
    }
    points = {site.name: (rng.uniform(0, 150), rng.uniform(0, 150)) for site in SITES}
    homes = [f"c{number}" for number in range(people)]
    for home in homes:
        is_shared = rng.random() < 0.25
        own = rng.uniform(200, 700), rng.uniform(-400, 400)
        points[home] = rng.choice(list(points.values())) if is_shared else own
    for name in meeting_points:
        points[name] = tuple(at + rng.uniform(-150, 150) for at in points[f"c{name[1:]}"])
    time_s, distance_m, noise = {}, {}, rng.choice([0, 0.1, 0.8])
    for leg in product(points, repeat=2):
        straight = math.dist(*(points[end] for end in leg))
        time_s[leg] = round(straight * rng.uniform(1 - noise, 1 + noise))
        distance_m[leg] = round(12 * straight * rng.uniform(1 - noise, 1 + noise))

    stay_s, spread, extras = (
        rng.choice([60, 300, 600, 2400, 30_000]),
        rng.choice([1, 25, 25]),
        rng.random() < 0.4,
    )
    rows = []
    for home in homes:
        arrive_s = 28_800 + 60 * rng.randrange(spread)
        row = {"id": home, "site": rng.choice(SITES).name, "arrive_s": arrive_s}
        row["depart_s"] = arrive_s + stay_s + 60 * rng.randrange(spread // 3 + 1)
        if extras:
            slowest_s = max(time_s[home, row["site"]], time_s[row["site"], home])
            row |= rng.choice([{}, {}, {}, {"arrive_s": None}, {"depart_s": None}])
            row["seats"] = min(rng.choice([1, 1, 2]), rules["capacity"])
            row["group"] = rng.choice([None, None, "nurses"])
            row["flex_s"] = rng.choice([None, 120, 600])
            row["max_ride_s"] = rng.choice([None, None, slowest_s + 120])
        rows.append(row)
    first = rows[0]
    if people > 2 and first["depart_s"] and rng.random() < 0.15:
        # The last person gives way to a second shift of the first, just after the way home and back.
        there_and_back_s = time_s[first["site"], first["id"]] + time_s[first["id"], first["site"]]
        arrive_s = first["depart_s"] + 2 * there_and_back_s + 300
        rows[-1] = first | {"shift": 2, "arrive_s": arrive_s, "depart_s": arrive_s + stay_s}
    return Case(rows, time_s, distance_m, SITES[0].name, **rules)


class CaseTravel(TravelSource):
    description = "a table"

    def __init__(self, case):
        self._matrices = case.time_s, case.distance_m

    def table(self, sources, targets):
        return tuple(
            np.array([[matrix[a.name, b.name] for b in targets] for a in sources], dtype=np.int32)
            for matrix in self._matrices
        )


def input_of(case):
    """The community and the rules. Homes lie on a line, with meeting point Mk between homes k and k + 1."""
    commuters = (
        Commuter(home_lat=42.2 + int(row["id"][1:]) * HOMES_APART, home_lon=-83.8, **row) for row in case.rows
    )
    sites = (replace(site, stop_time_s=case.site_stop_s.get(site.name)) for site in SITES)
    rules = {rule.name: getattr(case, rule.name) for rule in fields(Rules) if hasattr(case, rule.name)}
    rules["vehicles"], rules["chargers"] = (
        [_type_of(kind) for kind in case.vehicle_table],
        case.charging_sites,
    )
    if case.factors:
        rules["traffic"] = Traffic(*zip(*case.factors, strict=True), "a table")
    if stops := sorted({stop for stops in case.within_walk.values() for stop in stops}):
        rules["stops"] = [
            MeetingPoint(name, 42.2 + (int(name[1:]) + 0.5) * HOMES_APART, -83.8) for name in stops
        ]
        rules["walk"] = 200
    return Community(tuple(commuters), tuple(sites)), Rules(**rules)


def _type_of(kind):
    given = {name: value for name, value in kind._asdict().items() if value != Kind._field_defaults.get(name)}
    return VehicleType(**given | {"features": tuple(kind.features)})


def setup_for(case, **settings):
    """The product's own reading of a case."""
    return prepare(*input_of(case), Settings(**{"depot": case.depot} | settings), CaseTravel(case), workers=1)


def tours_of(case, plan):
    """The plan's vehicles in the oracle's terms, and the times of all their stops."""
    number = {
        (trip.row["id"], trip.row.get("shift", 1), trip.outbound): at for at, trip in enumerate(case.trips)
    }

    def stop_of(stop):
        if isinstance(stop, Charge):
            return Stop(None, False, stop.site, stop.until_s - stop.time_s)
        trip, is_dropoff = (
            number[stop.commuter, stop.shift, stop.trip == "outbound"],
            stop.action == "dropoff",
        )
        return Stop(trip, is_dropoff, stop.stop or case.places(trip, is_dropoff)[0])

    kinds = {kind.name: kind for kind in case.kinds}
    tours = [Tour(kinds[vehicle.type], tuple(map(stop_of, vehicle.day))) for vehicle in plan.vehicles]
    return tours, [stop.time_s for vehicle in plan.vehicles for stop in vehicle.day]


def plan_for(case, budget, **settings):
    """The product's plan, which has passed its checker."""
    return solve_setup(setup_for(case, **settings), budget)


def neighborhoods_of(case, plan):
    """A case for each of the plan's neighborhoods, with its depot."""
    return [
        replace(case, rows=[row for row in case.rows if row["id"] in part.commuters], depot=part.depot)
        for part in plan.neighborhoods
    ]
