"""A plan that is small enough to work out by hand.

One road leads to Work, with the homes of c, b and a at 5, 8 and 10 km. A kilometer takes 60 s and a stop
30 s. All three wish to arrive at 8:00; a and b leave at 17:00, and c rides one way only.

    V1  Work -10 km- a -2 km- b -8 km- Work, and in the evening Work -8 km- b -2 km- a -10 km- Work
    V2  Work -5 km- c -5 km- Work
"""

from dataclasses import replace

import numpy as np

from commutepool import Plan
from commutepool.model.community import Community, Commuter, Site, Unserved
from commutepool.model.legs import DenseLegs
from commutepool.model.plan import (
    Bottleneck,
    Moved,
    Neighborhood,
    Stop,
    Summary,
    Travel,
    TripName,
    Vehicle,
)
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings


def worked_plan(a="a", b="b", c="c", site="Work", offset_s=0):
    """The plan above, under other names or at another time of day."""
    arrive_s, depart_s = 28_800 + offset_s, 61_200 + offset_s
    rows = (
        Commuter(a, 42.39012, -83.70345, site, arrive_s, depart_s, row=2),
        Commuter(b, 42.37234, -83.70567, site, arrive_s, depart_s, row=3),
        Commuter(c, 42.34567, -83.70189, site, arrive_s, None, row=4),
    )
    position_km = np.array([0, 10, 8, 5], dtype=np.int32)
    apart_km = np.abs(position_km[:, None] - position_km)
    days = {
        "V1": [
            (a, "inbound", "pickup", 27_900),
            (b, "inbound", "pickup", 28_050),
            (a, "inbound", "dropoff", 28_560),
            (b, "inbound", "dropoff", 28_590),
            (a, "outbound", "pickup", 61_200),
            (b, "outbound", "pickup", 61_230),
            (b, "outbound", "dropoff", 61_740),
            (a, "outbound", "dropoff", 61_890),
        ],
        "V2": [(c, "inbound", "pickup", 28_470), (c, "inbound", "dropoff", 28_800)],
    }
    return Plan(
        Summary(commuters=3, vehicles=2, distance_m=50_000, solo_distance_m=41_000),
        tuple(
            Vehicle(name, site, tuple(Stop(*stop, time_s + offset_s) for *stop, time_s in stops))
            for name, stops in days.items()
        ),
        (),
        Community(rows, (Site(site, 42.3, -83.7),), source="commuters.csv"),
        Rules(capacity=2),
        Settings(),
        Travel("the matrix road.json", estimated=False),
        DenseLegs(60 * apart_km, 1000 * apart_km),
        neighborhoods=(Neighborhood(site, (a, b, c), 2, 50_000),),
    )


def furnished_plan(a="a", b="b", c="c", site="Work", skipped="d"):
    """The same with everything else that a plan can hold. Its bounds are made up."""
    plan = worked_plan(a, b, c, site)
    missed = (Unserved(skipped, "inbound", f"The home of {skipped} is far from any road.", day="Monday"),)
    extras = {"zone": "north", "day": "Monday", "flex_s": 900, "max_ride_s": 400, "seats": 2, "group": "x"}
    rows = (*plan.community.commuters[:2], replace(plan.community.commuters[2], **extras))
    bottleneck = Bottleneck(2, 27_270, 29_400, tuple(TripName(name, "inbound") for name in (c, a, b)))
    return replace(
        plan,
        summary=replace(plan.summary, vehicles_bound=2, distance_bound_m=49_000),
        unserved=missed,
        community=replace(plan.community, commuters=rows, skipped=missed, notes=(f"Row 5 is {skipped}.",)),
        bound_scope="mini routes, one fleet",
        neighborhoods=(Neighborhood(site, (a, b, c), 2, 50_000, 2, 49_000, bottleneck, {"columns": 7}),),
        moved=(Moved(a, "inbound", 28_020, 27_900),),
        # From b's home to Work, by way of 42.35, -83.72 and 42.32, -83.71.
        shapes={(2, 0): "onnaG~p~}NnzDo}@"},
    )
