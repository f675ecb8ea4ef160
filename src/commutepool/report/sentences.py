"""What a plan says, in words. The terminal's summary and the report both speak through these."""

import math
from collections.abc import Collection, Mapping

from commutepool.model.legs import STAND_IN_M_PER_S
from commutepool.model.plan import Neighborhood, Plan, Travel
from commutepool.model.rules import Rules
from commutepool.model.traffic import Traffic
from commutepool.report import fleet_sentences as fleet
from commutepool.report import punctuality
from commutepool.study.itinerary import Itinerary
from commutepool.system.wording import change, clock, counted, figure, kilometers

SCOPES = {
    # Only stored plans of earlier releases have this one.
    "no shortcuts": "if the legs that were not looked up are no greater shortcuts than those that were",
    "known legs": "on the legs that were looked up",
    "mini routes": "mini routes (a vehicle drops off one group before it picks up the next)",
    "dial-a-ride routes": "dial-a-ride routes (pickups and drop-offs in any order)",
    "carpools": "carpools (the same people drive both ways)",
    "one fleet": "with one fleet for everyone",
}
"""The parts of a plan's `bound_scope`, for a reader who does not know the terms."""


def summary(plan: Plan) -> list[str]:
    """Every sentence that applies to this plan, the answer first."""
    peak = bottleneck(plan)
    is_electric = any(kind.battery_kwh for kind in plan.rules.vehicles)
    itinerary = Itinerary.of(plan) if is_electric else None
    sentences = (
        *(answer(plan), fleet.shortage(plan), fleet.mix(plan), fleet.cost(plan), fleet.single_types(plan)),
        *(fleet_proof(plan), savings(plan), distance_proof(plan), bound_scope(plan)),
        peak and f"{peak} See bottleneck.csv.",
        *((fleet.energy(itinerary), fleet.longest_day(itinerary)) if itinerary else ()),
        *(punctuality.odds(plan), punctuality.advice(plan)),
        *(fleet.walks(plan), fleet.late_arrivals(plan), fleet.needs(plan)),
        *(unserved(plan), moved(plan), interruption(plan), travel_times(plan.travel, plan.rules.traffic)),
    )
    return [sentence for sentence in sentences if sentence]


def vehicle_noun(plan: Plan) -> str:
    """Carpools use the commuters' own cars."""
    return "car" if plan.settings.shape == "carpool" else "vehicle"


def driven_noun(travel: Travel) -> str:
    """What a plan's amount of driving is measured in."""
    return "distance" if travel.knows_distance else "driving time"


def driven(travel: Travel, distance_m: float) -> str:
    """An amount of driving with its unit: kilometers, or hours where distance is unknown."""
    if travel.knows_distance:
        return kilometers(distance_m)
    return f"{figure(distance_m / STAND_IN_M_PER_S / 3600)} h"


def answer(plan: Plan) -> str:
    """The size of the fleet."""
    vehicles, commuters = plan.summary.vehicles, plan.summary.commuters
    verb = "carries" if vehicles == 1 else "carry"
    everyone = len({*plan.community.home_index, *(trip.commuter for trip in plan.unserved)})
    of = f"{commuters:,} of " if commuters < everyone else ""
    return (
        f"{counted(vehicles, vehicle_noun(plan))} {verb} {of}{counted(max(everyone, commuters), 'commuter')}."
    )


def fleet_proof(plan: Plan) -> str:
    """Whether the fleet is proved smallest, or how far from that it may be."""
    vehicles, bound, noun = plan.summary.vehicles, plan.summary.vehicles_bound, vehicle_noun(plan)
    within = " within neighborhoods" if len(plan.neighborhoods) > 1 else ""
    if bound is None:
        if plan.settings.max_vehicles and len(plan.unserved) > len(plan.community.skipped):
            most = counted(plan.settings.max_vehicles, noun)
            return f"The fleet is limited to {most}; another plan for it may serve more commuters."
        if plan.rules.vehicles and len(plan.unserved) > len(plan.community.skipped):
            return "Another plan with these vehicles may serve more commuters."
        if plan.settings.objective == "cost":
            return "The plan seeks the least cost, so a smaller fleet may exist."
        if plan.settings.objective == "distance":
            return f"The plan seeks the least {driven_noun(plan.travel)}, so a smaller fleet may exist."
        if within and (bounded := sum(part.vehicles_bound is not None for part in plan.neighborhoods)):
            return (
                f"Only {bounded:,} of the {len(plan.neighborhoods):,} neighborhoods got a lower bound in the "
                "time given, so a smaller fleet may exist."
            )
        return "No lower bound was proved, so a smaller fleet may exist."
    if bound < vehicles:
        return f"No plan{within} can use fewer than {counted(bound, noun)}: a gap of {vehicles - bound:,}."
    if vehicles <= 1:
        return f"The fleet is proved smallest{within}."
    return f"The fleet is proved smallest{within}: {counted(vehicles - 1, noun)} cannot do it."


def distance_proof(plan: Plan) -> str | None:
    """How far the distance may be from the least possible."""
    distance_m, bound_m = plan.summary.distance_m, plan.summary.distance_bound_m
    if bound_m is None:
        return None
    rivals = "No plan"
    if plan.settings.objective == "fleet":
        rivals += f" with at most {counted(plan.summary.vehicles, vehicle_noun(plan))}"
    if bound_m >= distance_m:
        return f"{rivals} drives less: the {driven_noun(plan.travel)} is proved least."
    # Both figures are rounded against the claim.
    gap = math.ceil(1000 * (distance_m - bound_m) / distance_m) / 10
    step_m = 1000 if bound_m >= 100_000 else 100
    if not plan.travel.knows_distance:
        step_m = STAND_IN_M_PER_S * (3600 if bound_m >= STAND_IN_M_PER_S * 360_000 else 360)
    return (
        f"{rivals} drives less than {driven(plan.travel, bound_m // step_m * step_m)}: a gap of {gap:.1f}%."
    )


def bound_scope(plan: Plan) -> str | None:
    """Which plans the bounds speak of."""
    totals = plan.summary
    bounds = 3 - (totals.vehicles_bound, totals.distance_bound_m, totals.cost_bound).count(None)
    if not bounds or plan.bound_scope is None:
        return None
    return f"The {'bound is' if bounds == 1 else 'bounds are'} for {_scope(plan.bound_scope)}."


def days_scope(plans: Mapping[str, Plan]) -> list[str]:
    """Which plans the fleet bounds of several days speak of. A day's size may change that."""
    days: dict[str, list[str]] = {}
    for day, plan in plans.items():
        if plan.summary.vehicles_bound is not None and plan.bound_scope is not None:
            days.setdefault(_scope(plan.bound_scope), []).append(day)
    if len(days) == 1:
        return [f"Each bound is for {scope}." for scope in days]
    return [f"On {', '.join(own)}, the bound is for {scope}." for scope, own in days.items()]


def _scope(stored: str) -> str:
    parts = stored.replace("carpools, one fleet", "carpools").split(", ")
    return ", ".join(SCOPES.get(part, part) for part in parts)


def savings(plan: Plan) -> str:
    """The distance against driving alone."""
    distance_m, solo_m = plan.summary.distance_m, plan.summary.solo_distance_m
    return (
        f"The day's driving is {driven(plan.travel, distance_m)}, {change(distance_m, solo_m)} the "
        f"{driven(plan.travel, solo_m)} of driving alone in {counted(plan.summary.commuters, 'car')}."
    )


def tightest(plan: Plan) -> Neighborhood | None:
    """The neighborhood whose bottleneck needs the most vehicles."""
    known = [(n.bottleneck.vehicles, n) for n in plan.neighborhoods if n.bottleneck]
    return max(known, key=lambda pair: pair[0])[1] if known else None


def bottleneck(plan: Plan) -> str | None:
    """The trips that force the fleet's size."""
    neighborhood = tightest(plan)
    if neighborhood is None or (found := neighborhood.bottleneck) is None:
        return None
    where = "At the peak"
    if len(plan.neighborhoods) > 1:
        where = f"In neighborhood {plan.neighborhoods.index(neighborhood) + 1}, the tightest"
    need, few = "needs" if len(found.trips) == 1 else "need", len(found.trips) <= 10
    need += " at least" if found.vehicles < neighborhood.vehicles else ""
    return (
        f"{where}, {counted(len(found.trips), 'trip', words=few)} between {clock(found.start_s)} and "
        f"{clock(found.end_s + 59)} {need} {counted(found.vehicles, vehicle_noun(plan), words=few)}."
    )


def unserved(plan: Plan) -> str | None:
    """How many trips no vehicle makes."""
    if not plan.unserved:
        return None
    people = counted(len({trip.commuter for trip in plan.unserved}), "commuter")
    verb = "is" if len(plan.unserved) == 1 else "are"
    return f"{counted(len(plan.unserved), 'trip')} of {people} {verb} not served; unserved.csv says why."


def moved(plan: Plan) -> str | None:
    """How many pickups differ from the earlier plan's."""
    if not plan.moved:
        return None
    return f"{counted(len(plan.moved), 'pickup')} moved since the earlier plan; see moved.csv."


def interruption(plan: Plan) -> str | None:
    """That the run was stopped."""
    return "The run was interrupted: this is the best plan found until then." if plan.interrupted else None


def saving_tiles(name: str, vehicles: int, cars: int) -> list[tuple[str, str, str]]:
    """The fleet and the parking that it frees, each as a name, a figure and a note."""
    return [
        (name, f"{vehicles:,}", f"{change(vehicles, cars, 'fewer')} driving alone"),
        ("Parking spaces freed", f"{max(0, cars - vehicles):,}", f"of {cars:,} if all drove alone"),
    ]


def travel_times(travel: Travel, traffic: Traffic | None = None) -> str:
    """Which travel times were assumed."""
    slowdown = f", lengthened by {travel.slowdown:g}%." if travel.slowdown else "."
    if traffic is not None:
        slowdown += f" {punctuality.traffic(traffic)}"
    elif not travel.slowdown:
        slowdown = ", with no slowdown for rush hour."
    if travel.estimated:
        return f"Travel times are estimated from coordinates, not measured on roads{slowdown}"
    unknown = (
        "" if travel.knows_distance else " Distance is unknown, so driving time is minimized in its place."
    )
    return f"Travel times are from {travel.description}{slowdown}{unknown}"


def promises(plans: Collection[Plan]) -> str:
    """The rules that every trip of these plans keeps, with the limits that rows set for themselves."""
    rules = next(iter(plans)).rules
    rows = [row for plan in plans for row in plan.community.commuters]
    text = _usual_promises(rules)
    for name, limits_s in (
        ("flex", [(row.id, row.flex_s) for row in rows if row.flex_s is not None]),
        ("longest ride", [(row.id, row.max_ride_s) for row in rows if row.max_ride_s is not None]),
    ):
        if limits_s:
            people, seconds = zip(*limits_s, strict=True)
            span = " to ".join(dict.fromkeys(f"{round(end(seconds) / 60, 1):g}" for end in (min, max)))
            text += (
                f" For {counted(len(set(people)), 'commuter')}, the table's own {name} applies instead: "
                f"{span} {'minute' if span == '1' else 'minutes'}."
            )
    walks_m = {row.id: row.walk_m for row in rows if row.walk_m is not None}
    if walks_m and any(plan.community.stops for plan in plans):
        span = " to ".join(dict.fromkeys(f"{end(walks_m.values()):,.0f}" for end in (min, max)))
        text += f" For {counted(len(walks_m), 'commuter')}, the table's own longest walk applies: {span} m."
    return text


def _usual_promises(rules: Rules) -> str:
    sizes = sorted({kind.seats for kind in rules.vehicles if kind.count != 0} or {rules.capacity})
    seats = f"{sizes[0]} to " * (len(sizes) > 1) + counted(sizes[-1], "seat")
    boarding = "" if rules.boarding_time is None else f", plus {rules.boarding_time} s for each further rider"
    times = f"arrive and leave within {rules.flex:g} minutes of their wished times"
    if rules.windows == "pickup":
        times += " (a quick ride to work may arrive earlier still)"
    elif rules.windows == "shift":
        times = f"arrive up to {rules.flex:g} minutes before their shift, leave up to as long after it"
    extra = f" plus {rules.extra_ride:g} minutes" if rules.extra_ride else ""
    walk = f" They walk at most {rules.walk:,.0f} m to or from a meeting point." if rules.walk else ""
    return (
        f"Vehicles have {seats}, and a stop takes {rules.stop_time} s{boarding}. Riders {times}, and ride at "
        f"most {rules.detour:g}%{extra} longer than the direct trip.{walk}"
    )
