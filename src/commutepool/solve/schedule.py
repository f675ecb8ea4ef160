"""Makes a schedule of each route: its type, its places, its charges and its times."""

from dataclasses import dataclass, replace
from math import ceil, inf

from commutepool._core.search import Duty, dispatch
from commutepool.model.problem import Problem, Route
from commutepool.model.settings import Objective
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.compiled import compile_problem
from commutepool.solve.stop_times import Limits, stop_times


@dataclass(frozen=True)
class Charge:
    """It comes `before` the stop at that position, which may be past the last."""

    before: int
    place: int
    time_s: int
    until_s: int


@dataclass(frozen=True)
class Schedule:
    """One vehicle's day. `stops` are numbered as at the door, and `type` is None without types."""

    stops: Route
    places: list[int]
    times_s: list[int]
    walks_m: list[int]
    depot: int
    distance_m: int
    type: int | None = None
    cost: float = 0
    charges: tuple[Charge, ...] = ()


def schedule(
    problem: Problem,
    routes: list[Route],
    objective: Objective = "fleet",
    *,
    may_wait_to_drop_off: bool = False,
    wished_pickup_s: dict[int, int] | None = None,
    firm_wishes: bool = False,
    must_keep_order: bool = True,
    workers: int = 1,
) -> list[Schedule] | None:
    """A schedule for each route, or None if one has none. The keywords are those of `stop_times`."""
    met, plain = problem.as_met(routes)
    place = met.trips.stop_places
    days = []
    if problem.types:
        duties = dispatch(compile_problem(problem), routes, objective == "cost", with_charges=True)
        if not all(duty.is_valid for duty in duties):
            return None
        days = [
            _Day(met, route, place[route].tolist(), duty) for route, duty in zip(plain, duties, strict=True)
        ]
    times_s = stop_times(
        met,
        plain,
        may_wait_to_drop_off=may_wait_to_drop_off,
        wished_pickup_s=wished_pickup_s,
        firm_wishes=firm_wishes,
        must_keep_order=must_keep_order,
        workers=workers,
        limits=[day.limits() for day in days],
    )
    if times_s is None:
        return None
    schedules = []
    for route, stops in zip(routes, plain, strict=True):
        places, depot = place[stops].tolist(), problem.depot
        distance_m = int(problem.legs.between([depot, *places], [*places, depot])[1].sum())
        schedules.append(
            Schedule(stops, places, times_s[stops].tolist(), problem.walks_m(route), depot, distance_m)
        )
    return [day.finish(own) for day, own in zip(days, schedules, strict=True)] if days else schedules


class _Day:
    """A route with its type and the shortest charges that get it through the day."""

    def __init__(self, problem: Problem, route: Route, places: list[int], duty: Duty) -> None:
        self._problem, self._route, self._duty = problem, route, duty
        self._spec: VehicleSpec = problem.types[duty.type]
        self._depot = problem.depot if self._spec.depot is None else self._spec.depot
        path = [self._depot, *places, self._depot]
        # Way i leads to stop i, and the last one to the depot.
        self._direct_s, self._direct_m = (each.tolist() for each in problem.legs.between(path[:-1], path[1:]))
        gaps = [at for at, stop in enumerate(route) if stop % 2 == 0 and (at == 0 or route[at - 1] % 2)]
        self._charges = {[*gaps, len(route)][charge.gap]: charge for charge in duty.charges}
        self._by_charger = {
            at: [
                each.tolist()
                for each in problem.legs.between([path[at], charge.place], [charge.place, path[at + 1]])
            ]
            for at, charge in self._charges.items()
        }

    def _way_s(self, at: int) -> int:
        direct_s: int = self._direct_s[at]
        return sum(self._by_charger[at][0]) + self._charges[at].seconds if at in self._charges else direct_s

    def limits(self) -> Limits:
        spec, route = self._spec, self._route
        out_s, back_s = self._way_s(0), self._problem.stop_time_s + self._way_s(len(route))
        return Limits(
            -inf if spec.from_s is None else spec.from_s + out_s,
            inf if spec.to_s is None else spec.to_s - back_s,
            inf if spec.max_s is None else spec.max_s - out_s - back_s,
            {route[at]: self._way_s(at) - self._direct_s[at] for at in self._charges if 0 < at < len(route)},
        )

    def finish(self, timed: Schedule) -> Schedule:
        """Between two stops, a charge goes on through the idle time until the battery is full."""
        spec, times_s, charges, used_m = self._spec, timed.times_s, [], 0.0
        for at, direct_m in enumerate(self._direct_m if self._charges else ()):
            if (charge := self._charges.get(at)) is None:
                used_m += direct_m
                continue
            (there_s, onward_s), (there_m, onward_m) = self._by_charger[at]
            seconds, used_m = charge.seconds, used_m + there_m
            start_s = (
                times_s[at - 1] + self._problem.stop_time_s + there_s
                if at
                else times_s[0] - onward_s - seconds
            )
            if 0 < at < len(times_s):
                seconds = min(times_s[at] - onward_s - start_s, ceil(used_m / spec.charge_m_per_s))
            charges.append(Charge(at, charge.place, start_s, start_s + seconds))
            used_m = max(0, used_m - seconds * spec.charge_m_per_s) + onward_m
        distance_m = self._duty.distance_m
        return replace(
            timed,
            depot=self._depot,
            distance_m=distance_m,
            type=self._duty.type,
            cost=spec.cost(distance_m),
            charges=tuple(charges),
        )
