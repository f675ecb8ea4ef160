"""What a plan says about its shifts, vehicle types, costs, batteries and walks, in words."""

import math
from collections import Counter

from commutepool.model.plan import Plan
from commutepool.study.energy import Charging, energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.system.wording import counted, figure, kilometers


def money(amount: float) -> str:
    """An amount in the vehicle table's own currency, which it does not name."""
    return f"{amount:,.2f}"


def mix(plan: Plan) -> str | None:
    """How many vehicles of each type the plan uses."""
    used = Counter(vehicle.type for vehicle in plan.vehicles)
    listed = [
        f"{used[kind.name]:,} \u00d7 {kind.name} ({counted(kind.seats, 'seat')})"
        for kind in plan.rules.vehicles
        if used[kind.name]
    ]
    return f"The fleet is {', '.join(listed)}." if listed else None


def cost(plan: Plan) -> str | None:
    """The day's cost, and how far it may be from the least."""
    total, bound, commuters = plan.summary.cost, plan.summary.cost_bound, plan.summary.commuters
    if total is None or not commuters:
        return None
    text = f"The day costs {money(total)}, or {money(total / commuters)} a commuter."
    if bound is None:
        return text
    if bound >= total - 0.011:
        return f"{text} No plan costs less: the cost is proved least."
    gap = math.ceil(1000 * (total - bound) / total) / 10
    return f"{text} No plan costs less than {money(bound)}: a gap of {gap:.1f}%."


def single_types(plan: Plan) -> str | None:
    """What the best fleets that were found of one type alone would cost."""
    costs = [f"{alone.type} {money(alone.cost)} ({alone.vehicles:,})" for alone in plan.single_types]
    if not costs or len(plan.rules.vehicles) < 2:
        return None
    return f"With one type alone, the cost (and the fleet) would be: {', '.join(costs)}."


def shortage(plan: Plan) -> str | None:
    """That the vehicle table does not stretch to everyone."""
    left_out = {trip.commuter for trip in set(plan.unserved) - set(plan.community.skipped)}
    if not left_out or not plan.rules.vehicles or len(plan.vehicles) == plan.settings.max_vehicles:
        return None
    used = Counter(vehicle.type for vehicle in plan.vehicles)
    full = [kind.name for kind in plan.rules.vehicles if kind.count and used[kind.name] >= kind.count]
    remedy = f"Raise the count of {' or '.join(full)}" if full else "Widen a type's hours or its range"
    return (
        f"Not everyone is served: with the vehicles in the table, this plan has no room for "
        f"{counted(len(left_out), 'commuter')}. {remedy}, or add a type."
    )


def needs(plan: Plan) -> str | None:
    """That riders' needs were taken as met, for lack of a vehicle table."""
    people = {row.id for row in plan.community.commuters if row.needs}
    if not people or plan.rules.vehicles:
        return None
    listed = ", ".join(sorted({need for row in plan.community.commuters for need in row.needs})[:5])
    return (
        f"{counted(len(people), 'commuter')} {'has' if len(people) == 1 else 'have'} needs ({listed}), and "
        "every vehicle is taken to meet them. To say which do, give --vehicles."
    )


def late_arrivals(plan: Plan) -> str | None:
    """How many riders the plan brings in after their shift has begun."""
    late_s = [
        (stop.commuter, stop.time_s - arrive_s)
        for vehicle in plan.vehicles
        for stop in vehicle.stops
        if (stop.trip, stop.action) == ("inbound", "dropoff")
        and (arrive_s := plan.rows[stop.commuter, stop.shift].arrive_s) is not None
        and stop.time_s > arrive_s
    ]
    if not late_s:
        return None
    people, most_s = len({commuter for commuter, _ in late_s}), max(over_s for _, over_s in late_s)
    return (
        f"{counted(people, 'commuter')} {'reaches' if people == 1 else 'reach'} work after their arrive "
        f"time, by up to {counted(math.ceil(most_s / 60), 'minute')}. With --preset shifts nobody does."
    )


def walks(plan: Plan) -> str | None:
    """How many trips use a meeting point, and how far their riders walk."""
    stops = [stop for vehicle in plan.vehicles for stop in vehicle.stops if stop.at_home_end]
    walks_m = [plan.walk_m(stop) for stop in stops if stop.stop is not None]
    if not walks_m:
        return None
    return (
        f"{len(walks_m):,} of {counted(len(stops), 'trip')} {'uses' if len(walks_m) == 1 else 'use'} a "
        f"meeting point, with a walk of {sum(walks_m) / len(walks_m):,.0f} m on average and "
        f"{max(walks_m):,} m at most."
    )


def longest_day(itinerary: Itinerary) -> str | None:
    """The range that a vehicle would need to do any of the plan's days on one charge."""
    if not itinerary.plan.vehicles or not itinerary.plan.travel.knows_distance:
        return None
    return f"The longest day of any vehicle is {kilometers(itinerary.longest_day_m)}."


def charging_place(plan: Plan, charging: Charging) -> str:
    """A depot at a commuter's home goes unnamed, as these words also stand in an anonymous report."""
    return charging.site if charging.site in plan.community.site_index else "a local depot"


def energy(itinerary: Itinerary) -> str | None:
    """The energy used, and what charging during the day takes."""
    found = energy_of(itinerary)
    if found is None:
        return None
    used = f"The electric vehicles use {figure(found.used_kwh)} kWh"
    if not found.sites:
        return f"{used}, and none has to charge during the day."
    busiest = sorted(found.sites, key=lambda site: -site.plugs)
    plugs = ", ".join(
        f"{counted(site.plugs, 'plug')} at {charging_place(itinerary.plan, site)}" for site in busiest[:3]
    )
    if others := busiest[3:]:
        plugs += f" and {sum(site.plugs for site in others):,} at {counted(len(others), 'other site')}"
    charges = counted(sum(site.charges for site in found.sites), "charge")
    return f"{used}, with {charges} during the day: {plugs}, and a peak of {figure(found.peak_kw)} kW."
