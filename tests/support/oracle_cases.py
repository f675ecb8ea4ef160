"""Seeded cases for the oracle, as awkward as real input can be, and the product's plans for them."""

import math
import random
from dataclasses import fields, replace
from itertools import product

import numpy as np

from commutepool.model.community import Community, Commuter, Site
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.planning.solve_setup import solve_setup
from commutepool.prepare.setup import prepare
from commutepool.travel.source import TravelSource
from tests.support.oracle_rules import Case

SITES = Site("North", 42.29, -83.74), Site("South", 42.27, -83.74)


def random_case(seed, people=3):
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


def setup_for(case, **settings):
    """The product's own reading of a case. Homes lie on a line, which only neighborhoods look at."""
    commuters = (
        Commuter(home_lat=42.2 + int(row["id"][1:]) / 99, home_lon=-83.8, **row) for row in case.rows
    )
    rules = Rules(
        **{rule.name: getattr(case, rule.name) for rule in fields(Rules) if hasattr(case, rule.name)}
    )
    settings = Settings(**{"depot": case.depot} | settings)
    return prepare(Community(tuple(commuters), SITES), rules, settings, CaseTravel(case), workers=1)


def plan_for(case, budget, **settings):
    """The product's plan, which has passed its checker."""
    return solve_setup(setup_for(case, **settings), budget)


def neighborhoods_of(case, plan):
    """A case for each of the plan's neighborhoods, with its depot."""
    return [
        replace(case, rows=[row for row in case.rows if row["id"] in part.commuters], depot=part.depot)
        for part in plan.neighborhoods
    ]
