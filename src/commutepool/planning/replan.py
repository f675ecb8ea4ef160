"""Plans again after the roster changes, keeping what it can of an earlier plan. See docs/replanning.md."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from commutepool.model.clock import Clock
from commutepool.model.community import Community, Commuter, Direction, Place
from commutepool.model.plan import Moved, Plan, Vehicle
from commutepool.model.problem import Problem, Route
from commutepool.model.route import trip_of
from commutepool.model.settings import Settings
from commutepool.planning.assemble import assemble
from commutepool.planning.goal_of import goal_of
from commutepool.planning.hold_places import hold_places
from commutepool.planning.other_legs import other_legs_of
from commutepool.planning.solve_setup import solve_parts
from commutepool.planning.time_limit import before_assembly
from commutepool.planning.trip_names import routes_of
from commutepool.prepare.setup import MAX_HUBS, Setup
from commutepool.prepare.wanted_legs import legs_that_matter
from commutepool.solve.bounds import prove_by_sharing, prove_fleet
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.keep_order import narrowed
from commutepool.solve.punctual.keep_promise import keep_promise_again
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search.city import is_large
from commutepool.solve.search.city.leveling import can_level
from commutepool.solve.search.release import release
from commutepool.solve.search.repair import hold_pickups, repair
from commutepool.solve.task import Solution, Task
from commutepool.solve.unservable import without_unservable
from commutepool.system.errors import InputError
from commutepool.travel.lookup import Block, Lookup

PARTNERS = 30
LEGS_IN_BLOCK = 500
Pickups = dict[tuple[str, Direction, int], tuple[str, int]]
"""The vehicle and the time, by commuter, trip and shift."""


def require_one_fleet(settings: Settings) -> None:
    """A changed roster falls into other neighborhoods, so their plans cannot be kept."""
    if settings.group_size is not None:
        raise InputError(
            "--start-from plans one shared fleet. Use it with --method search, "
            "and without --neighborhood-size or --depot local."
        )


def legs_to_replan(earlier: Plan, community: Community, problem: Problem, lookup: Lookup) -> Iterator[Block]:
    """Each trip's legs to its nearest partners, and those of the earlier routes once the leavers are out.

    The earlier run asked for more partners, so nearly all of these are in the cache.
    """
    has_hubs = len(community.sites) <= MAX_HUBS
    yield from legs_that_matter(community, problem, lookup, has_hubs=has_hubs, partners=PARTNERS)
    met, routes = problem.as_met(_kept(earlier, community, problem, community.places.__getitem__)[0])
    place = met.trips.stop_places.tolist()
    driven = [place[one] * lookup.size + place[other] for route in routes for one, other in pairwise(route)]
    yield from np.array_split(np.unique(np.array(driven, dtype=np.int64)), len(driven) // LEGS_IN_BLOCK + 1)


def replan(setup: Setup, budget: Budget, earlier: Plan) -> Plan:
    """A checked plan in which unchanged trips keep their pickup times, or stay within two minutes.

    Only `may_move` and a promise of punctuality move one further.
    """
    routes, held_s = _kept(earlier, setup.community, setup.problem, setup.place)
    stated, places = setup, hold_places(setup.problem, routes)
    setup, routes = replace(setup, problem=places.problem), places.held(routes)
    if not routes:
        raise InputError(
            f"The plan given to --start-from has no trip in common with {setup.community.source}. "
            "Check that the ids are the same, or drop --start-from."
        )
    held_s = dict(zip(held_s, Clock(setup.rules.traffic).reading_s([*held_s.values()]).tolist(), strict=True))
    ordered = narrowed(setup.problem, held_s)
    held = replace(setup, problem=hold_pickups(ordered, held_s), rules=replace(setup.rules, on_time=None))
    solving, most = before_assembly(setup, budget), setup.settings.max_vehicles
    task = Task(held.problem, setup.settings.objective, routes, max_vehicles=most)
    vehicles, share = (
        min(most or len(earlier.vehicles), task.vehicle_limit or 10**7),
        0.5 if task.vehicle_limit else 0.8,
    )
    persists = bool(setup.settings.time_limit or setup.settings.iterations)
    may_move = int(setup.settings.may_move / 100 * len({ordered.trips.commuter[trip] for trip in held_s}))
    releases = may_move > 0 and can_level(task) and task.objective == "fleet"
    solution = without_unservable(
        lambda own, part: repair(own, vehicles, part, persists=persists),
        task,
        solving.share(0.1 if releases else share),
    )
    if releases and len(solution.routes) > vehicles and not solution.unserved:
        problem, fewer = release(
            ordered, held.problem, solution.routes, vehicles, may_move, solving.share(share)
        )
        held, task, solution = replace(held, problem=problem), replace(task, problem=problem), Solution(fewer)
    if has_excess := measure(task, solution.routes).excess:
        unbounded = replace(held, settings=replace(setup.settings, bounds=False))
        [solution] = solve_parts(unbounded, solving, solution.routes, Threads())
    if goal := goal_of(setup, np.arange(len(ordered.trips))):
        task = replace(task, problem=ordered)
        solution = keep_promise_again(task, solution, solving, replace(goal, held_s=held_s))
    if not has_excess and not solution.unserved:
        proved = _with_bound(stated, places.stated(solution.routes), solving)
        solution = replace(proved, routes=solution.routes, pickups_s=solution.pickups_s)
    found = assemble(stated, [solution], held_s, schedule_for=task.problem, workers=budget.workers)
    before, after = _pickups(earlier), _pickups(found)
    return replace(
        found,
        vehicles=_named_as_before(found, before, after),
        moved=_moved(before, after),
        shapes=_shapes_of(earlier, found) if earlier.travel.description == found.travel.description else {},
        interrupted=budget.stop.is_set(),
    )


def _with_bound(setup: Setup, routes: list[Route], budget: Budget) -> Solution:
    """A quick bound. It is for any plan of the new roster, not only those that hold the pickups."""
    problem, objective = setup.problem, setup.settings.objective
    if not setup.settings.bounds:
        return Solution(routes)
    task = Task(problem, objective, other_legs=other_legs_of(setup))
    incumbent = Incumbent(task, routes, lambda vehicles, distance_m: None)
    prove_by_sharing(incumbent, budget)
    if objective != "fleet":
        return replace(incumbent.solution(), routes=routes)
    if not is_large(problem):
        prove_fleet(incumbent, budget)
    return Solution(routes, incumbent.vehicles_bound, bottleneck=incumbent.bottleneck)


def _kept(
    earlier: Plan, community: Community, problem: Problem, place: Callable[[int], Place]
) -> tuple[list[Route], dict[int, int]]:
    """The earlier routes and pickup times of the trips that ask for the same as they did."""
    routes, pickups_s = routes_of(earlier, community, problem, place)
    row_of, outbound = problem.trips.commuter.tolist(), problem.trips.outbound.tolist()
    held_s = {}
    for trip, time_s in pickups_s.items():
        row = community.commuters[row_of[trip]]
        before = earlier.rows.get((row.id, row.shift))
        if before and _request(before, outbound[trip]) == _request(row, outbound[trip]):
            held_s[trip] = time_s
    routes = [[stop for stop in route if trip_of(stop) in held_s] for route in routes]
    return list(filter(None, routes)), held_s


def _request(row: Commuter, outbound: bool) -> tuple[object, ...]:
    return row.home_lat, row.home_lon, row.site, row.depart_s if outbound else row.arrive_s


def _pickups(plan: Plan) -> Pickups:
    return {
        (stop.commuter, stop.trip, stop.shift): (vehicle.id, stop.time_s)
        for vehicle in plan.vehicles
        for stop in vehicle.stops
        if stop.action == "pickup"
    }


def _moved(before: Pickups, after: Pickups) -> tuple[Moved, ...]:
    """The largest moves come first."""
    moved = [
        Moved(name[0], name[1], before[name][1], now_s, name[2])
        for name, (_, now_s) in after.items()
        if name in before and before[name][1] != now_s
    ]
    return tuple(sorted(moved, key=lambda trip: -abs(trip.now_s - trip.was_s)))


def _named_as_before(found: Plan, before: Pickups, after: Pickups) -> tuple[Vehicle, ...]:
    """Each vehicle takes the id of the earlier one with which it has the most trips in common."""
    shared = Counter((now, before[name][0]) for name, (now, _) in after.items() if name in before)
    ids: dict[str, str] = {}
    taken = set()
    for (now, was), _ in shared.most_common():
        if now not in ids and was not in taken:
            ids[now] = was
            taken.add(was)
    free = (f"V{number}" for number in count(1) if f"V{number}" not in taken)
    vehicles = [replace(vehicle, id=ids.get(vehicle.id) or next(free)) for vehicle in found.vehicles]
    return tuple(sorted(vehicles, key=lambda vehicle: (len(vehicle.id), vehicle.id)))


def _shapes_of(earlier: Plan, found: Plan) -> dict[tuple[int, int], str]:
    """The earlier plan's road shapes between the places that are still where they were."""
    number = {place: at for at, place in enumerate(found.community.places)}
    now = [number.get(place, -1) for place in earlier.community.places]
    shapes = {(now[source], now[target]): shape for (source, target), shape in earlier.shapes.items()}
    return {leg: shape for leg, shape in shapes.items() if -1 not in leg}
