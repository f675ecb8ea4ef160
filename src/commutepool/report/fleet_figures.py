"""A plan's vehicles: the mix of types, what each type alone would cost, and the days' lengths."""

from collections import Counter

from commutepool.model.plan import Plan
from commutepool.report import fleet_sentences as fleet
from commutepool.report.charts import Bar, Bars, Figure, Table, number_axis, shares_chart
from commutepool.report.sentences import driven, driven_noun, vehicle_noun
from commutepool.study.itinerary import Itinerary
from commutepool.study.vehicle_days import VehicleDay, vehicle_days
from commutepool.system.wording import counted, kilometers, percent


def mix_figure(itinerary: Itinerary) -> Figure | None:
    """Each type of the vehicle table, used or not."""
    plan = itinerary.plan
    if not plan.rules.vehicles:
        return None
    days: dict[str, list[VehicleDay]] = {kind.name: [] for kind in plan.rules.vehicles}
    for day in vehicle_days(itinerary):
        days[day.kind.name].append(day)
    bars, rows = [], []
    for kind in plan.rules.vehicles:
        own = days[kind.name]
        used = f"{len(own):,}" + ("" if kind.count is None else f" of {kind.count:,}")
        bars.append(Bar(f"{kind.name} ({counted(kind.seats, 'seat')})", [(len(own), "fleet")], used))
        cost = fleet.money(sum(kind.cost(day.distance_m) for day in own))
        rows.append(
            (
                *(kind.name, used, f"{sum(day.trips for day in own):,}"),
                f"{max((day.most_aboard for day in own), default=0)} of {kind.seats}",
                driven(plan.travel, sum(day.distance_m for day in own)),
                *[cost] * plan.rules.has_costs,
            )
        )
    header = "Type", "Vehicles", "Trips", "Most aboard", driven_noun(plan.travel).capitalize()
    return Figure(
        "The mix of vehicles",
        fleet.mix(plan) or "",
        [Bars("", number_axis("Vehicles", max(bar.value for bar in bars), whole=True), bars)],
        Table((*header, *["Cost a day"] * plan.rules.has_costs), rows),
        _cost_note(plan),
    )


def _cost_note(plan: Plan) -> str:
    if not plan.rules.has_costs:
        return ""
    note = "Costs are in the vehicle table's currency."
    if plan.settings.objective != "cost":
        return f"{note} To seek the cheapest mix, and compare it with each type alone, give --objective cost."
    if plan.rules.on_time is not None:
        return f"{note} Fleets of one type are compared only without --on-time."
    return note


def single_types_figure(plan: Plan) -> Figure | None:
    """The plan's cost beside that of each type alone."""
    total, commuters = plan.summary.cost, plan.summary.commuters
    if total is None or fleet.single_types(plan) is None:
        return None
    fleets = [("This plan", plan.summary.vehicles, plan.summary.distance_m, total)]
    fleets += [(f"Only {own.type}", own.vehicles, own.distance_m, own.cost) for own in plan.single_types]
    bars = [
        Bar(f"{name} ({vehicles:,})", [(cost, "solo" if at else "fleet")], fleet.money(cost))
        for at, (name, vehicles, _, cost) in enumerate(fleets)
    ]
    rows = [
        (name, f"{count:,}", driven(plan.travel, distance_m), *map(fleet.money, (cost, cost / commuters)))
        for name, count, distance_m, cost in fleets
    ]
    best = min(plan.single_types, key=lambda own: own.cost)
    saving = f"{percent(1 - total / best.cost)} less than" if total < best.cost else "no less than"
    note = "In parentheses: the vehicles needed. Each fleet is the best that was found, and is not proved."
    found = {own.type for own in plan.single_types}
    if others := [kind.name for kind in plan.rules.vehicles if kind.name not in found]:
        note += f" No plan for everyone was found with only {' or only '.join(others)}."
    return Figure(
        "What one type alone would cost",
        f"This plan costs {saving} the best fleet of one type: {best.vehicles:,} \u00d7 {best.type}.",
        [Bars("", number_axis("Cost a day", max(bar.value for bar in bars)), bars)],
        Table(("Fleet", "Vehicles", driven_noun(plan.travel).capitalize(), "Cost a day", "A commuter"), rows),
        note,
    )


def day_lengths_figure(itinerary: Itinerary) -> Figure | None:
    """How far the vehicles drive, which is the range that electric ones would need."""
    plan, visits = itinerary.plan, itinerary.visits
    if (longest := fleet.longest_day(itinerary)) is None:
        return None
    noun, distances_m = vehicle_noun(plan), visits.sum_by_vehicle(visits.leg_m)
    step_km = int(number_axis("", itinerary.longest_day_m / 1000, whole=True).ticks[1][0])
    bins = Counter((distances_m // (1000 * step_km)).tolist())
    counts = {f"{at * step_km} to {(at + 1) * step_km} km": bins[at] for at in range(max(bins) + 1)}
    chart, table = shares_chart("Distance a day", f"{noun}s", counts)
    return Figure(
        f"Distance for each {noun}",
        f"{longest} The average is {kilometers(distances_m.mean())}.",
        [chart],
        table,
    )
