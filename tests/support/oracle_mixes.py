"""Seeded tiny cases that mix the rules beyond the paper."""

import math
import random
from dataclasses import replace

from tests.support.oracle_cases import SITES, random_case
from tests.support.oracle_rules import USABLE_SHARE, Kind

RULES = "shifts", "stops", "traffic", "types", "counts", "hours", "walk", "range"
MORNING_S = 28_800


def mixed_case(seed, rules=RULES):
    """A case with each of these rules or not, by chance, and an objective for it."""
    rng = random.Random(f"mix {seed}")
    used = {rule for rule in RULES if rng.random() < (0.4 if len(rules) > 4 else 0.7) and rule in rules}
    people = rng.choice([2, 3, 3])
    case = random_case(seed, people, ["M0", "M1"][: people - 1] if "walk" in used else ())
    rows = [dict(row) for row in case.rows if "shift" not in row]
    if used & {"walk", "range"} and len(rows) > 2:  # Each multiplies the routes to try.
        for row in rng.sample(rows, 2):
            if None not in (row["arrive_s"], row["depart_s"]):
                row[rng.choice(["arrive_s", "depart_s"])] = None
    case = replace(case, rows=rows)
    for rule, add in (("shifts", _shifts), ("stops", _stops), ("traffic", _traffic), ("walk", _walk)):
        if rule in used:
            case = add(case, rng)
    if not used & {"types", "counts", "hours", "range"}:
        return case, rng.choice(["fleet", "fleet", "distance"])
    return _vehicles(case, rng, used), rng.choice(["fleet", "distance", "cost", "cost"])


def _shifts(case, rng):
    return replace(
        case, windows=rng.choice(["shift", "shift", case.windows]), extra_ride=rng.choice([0, 2, 10])
    )


def _stops(case, rng):
    rows = [row | {"stop_time_s": rng.choice([None, None, 0, 120])} for row in case.rows]
    own_s = {site.name: rng.choice([0, 10, 90]) for site in SITES if rng.random() < 0.4}
    return replace(case, rows=rows, site_stop_s=own_s, boarding_time=rng.choice([None, 0, 5, 5, 45]))


def _traffic(case, rng):
    """The factor changes while people are on their way."""
    wishes_s = [row[wish] for row in case.rows for wish in ("arrive_s", "depart_s") if row[wish]]
    changes_s = sorted({rng.choice(wishes_s) + 60 * rng.randrange(-20, 15) for _ in range(3)})
    factors = ((0, 1.0), *((at_s, rng.choice([0.8, 1.0, 1.25, 1.6, 2.0])) for at_s in changes_s))
    rows = [row | {"max_ride_s": row.get("max_ride_s") and 2 * row["max_ride_s"] + 240} for row in case.rows]
    return replace(case, rows=rows, factors=factors)


def _walk(case, rng):
    rows = [row | {"walk_m": rng.choice([None, None, None, 0])} for row in case.rows]
    near = {f"c{at}": [f"M{at - 1}", f"M{at}"] for at in range(len(rows))}
    within_walk = {
        row["id"]: [stop for stop in near[row["id"]] if (stop, stop) in case.time_s]
        for row in rows
        if row["walk_m"] != 0
    }
    return replace(case, rows=rows, within_walk=within_walk)


def _vehicles(case, rng, used):
    """The first type has the most seats and every feature, so no row is at odds with the table."""
    kinds = [
        Kind("van", case.capacity, cost_per_day=rng.choice([0, 20, 60]), cost_per_km=rng.choice([0.5, 2]))
    ]
    rows = case.rows
    if "types" in used:
        kinds[0] = kinds[0]._replace(features=frozenset({"ramp"}), depot=rng.choice([None, "South"]))
        for name in ("car", "cab")[: rng.choice([1, 1, 2])]:
            costs = {"cost_per_day": rng.choice([0, 5, 25]), "cost_per_km": rng.choice([0.25, 1, 3])}
            kinds.append(
                Kind(name, rng.randint(1, case.capacity), depot=rng.choice([None, "South"]), **costs)
            )
        rows = [row | {"needs": ("ramp",) * (rng.random() < 0.25)} for row in rows]
    if "counts" in used:
        kinds = [kind._replace(count=rng.choice([1, 1, 2, math.inf])) for kind in kinds]
    if "hours" in used:
        limits = [
            {},
            {"max_hours": rng.choice([0.5, 0.75, 1, 8.5])},
            {"from_s": MORNING_S - 60 * rng.choice([40, 15, -10])},
            {"to_s": MORNING_S + 60 * rng.choice([25, 45, 120])},
        ]
        kinds = [kind._replace(**rng.choice(limits) | rng.choice(limits[:2])) for kind in kinds]
    if "range" in used:
        case = replace(case, charging_sites=rng.choice([(), (), ("South",), ("North", "South")]))
        trips = [(row["id"], row["site"]) for row in rows]
        alone_m = max(case.distance_m[case.depot, home] + case.distance_m[home, site] for home, site in trips)
        for at in rng.sample(range(len(kinds)), rng.randint(1, len(kinds))):
            battery_kwh = round(0.2 * rng.uniform(1.2, 2.5) * (alone_m + 500) / 1000 / USABLE_SHARE, 2)
            kinds[at] = kinds[at]._replace(
                battery_kwh=battery_kwh, kwh_per_km=0.2, charge_kw=rng.choice([2, 11, 50])
            )
    return replace(case, rows=rows, vehicle_table=tuple(kinds))
