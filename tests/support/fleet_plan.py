"""The plan of worked_plan.py, with vehicle types, a charge and a meeting point.

V1 is an electric van that drives 40 km at 0.2 kWh a km, on a battery of 5 kWh. It has 1 kWh left after the
morning, and charges the 3.5 kWh that the evening and the reserve still take in 1,800 s at 7 kW. V2 is a car.
It meets c at the Corner, 4.7 km from Work, and so drives 9.4 km.
"""

from dataclasses import replace

import numpy as np

from commutepool.model.legs import DenseLegs
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.plan import Charge, SingleType, Stop
from commutepool.model.vehicle_type import VehicleType
from tests.support.worked_plan import worked_plan

VAN = VehicleType("van", 2, 1, "Work", 80, 0.25, features=("wheelchair",))
VAN = replace(VAN, battery_kwh=5, kwh_per_km=0.2, charge_kw=7)
CAR = VehicleType("car", 1, cost_per_day=50)


def fleet_plan():
    plan = worked_plan()
    (a, b, c), (first, second) = plan.community.commuters, plan.vehicles
    position_m = np.array([0, 10_000, 8000, 5000, 4700], dtype=np.int32)
    apart_m = np.abs(position_m[:, None] - position_m)
    met = Stop("c", "inbound", "pickup", 28_800 - 282 - 30, stop="Corner")
    return replace(
        plan,
        summary=replace(plan.summary, distance_m=49_400, cost=80 + 10 + 50, cost_bound=120),
        vehicles=(
            replace(first, type="van", charges=(Charge("Work", 28_620, 30_420, stops_before=4),)),
            replace(second, type="car", stops=(met, second.stops[1])),
        ),
        community=replace(
            plan.community,
            commuters=(replace(a, needs=("wheelchair",)), b, c),
            stops=(MeetingPoint("Corner", 42.344, -83.70189),),  # 186 m from c in a straight line
            walks={"c": {"Corner": 300}},
        ),
        rules=replace(plan.rules, vehicles=(VAN, CAR), walk=400),
        legs=DenseLegs(apart_m * 60 // 1000, apart_m),
        single_types=(SingleType("van", 2, 49_400, 172.35),),
    )
