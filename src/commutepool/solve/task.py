"""What a method is given, and what it returns."""

from dataclasses import dataclass, field
from typing import Protocol

from commutepool.model.arrays import Shorts
from commutepool.model.plan import Statistics
from commutepool.model.problem import Problem, Route
from commutepool.model.settings import Objective
from commutepool.solve.budget import Budget
from commutepool.solve.punctual.goal import Goal


class OtherLegs(Protocol):
    """What a bound can learn about the legs that a problem lacks."""

    @property
    def shortcut_s(self) -> int | None:
        """The most by which a drive can get shorter by way of a third place, if that is certain."""

    def times_s(self, budget: Budget) -> Shorts | None:
        """The time of every leg, cut off at FARTHEST_S, if the budget allows for looking them up."""


@dataclass(frozen=True)
class Task:
    """A problem and what to find. `start` is a valid plan that the result must be no worse than."""

    problem: Problem
    objective: Objective = "fleet"
    start: list[Route] | None = None
    bounds: bool = True
    cold_start: bool = False
    max_vehicles: int | None = None
    as_published: bool = False
    other_legs: OtherLegs | None = None
    goal: Goal | None = None

    @property
    def vehicle_limit(self) -> int | None:
        """The most vehicles that a plan may have, by `max_vehicles` and by the types' counts."""
        counts = [spec.count for spec in self.problem.types]
        on_hand = sum(filter(None, counts)) if counts and None not in counts else None
        return min((limit for limit in (self.max_vehicles, on_hand) if limit is not None), default=None)

    def rank(self, vehicles: int, distance_m: int) -> tuple[int, int, int]:
        """A key under which the better of two plans with vehicles of one kind is the smaller."""
        if self.objective == "fleet":
            return 0, vehicles, distance_m
        return max(0, vehicles - (self.max_vehicles or vehicles)), distance_m, vehicles


@dataclass(frozen=True)
class BottleneckTrips:
    """Trips that are proved to need `vehicles` vehicles by themselves, the most pressing first.

    Unless `for_any_leg`, the proof is only for the plans that drive the problem's own legs.
    """

    vehicles: int
    trips: tuple[int, ...]
    for_any_leg: bool = False


@dataclass(frozen=True)
class Alone:
    """The best plan that was found with one vehicle type alone."""

    vehicles: int
    distance_m: int
    cost: float


@dataclass(frozen=True)
class Solution:
    """Routes and what is proved about them. Stop times are set afterward, in one way for all methods.

    Under the fleet objective, `distance_bound_m` is for plans with no more vehicles than this one.
    `distance_bounds` has each bound that was proved, with the largest fleet that it is for, or None for any.
    `unserved` maps each trip that is in no route to the reason.
    `single_types` has an entry for each type under the cost objective, None if it could not serve everyone.
    `pickups_s` has the times that make the routes punctual, where the task has a goal.
    """

    routes: list[Route]
    vehicles_bound: int | None = None
    distance_bound_m: int | None = None
    bottleneck: BottleneckTrips | None = None
    statistics: Statistics = field(default_factory=dict)
    unserved: dict[int, str] = field(default_factory=dict)
    distance_bounds: tuple[tuple[int, int | None], ...] = ()
    cost_bound: float | None = None
    single_types: tuple[Alone | None, ...] = ()
    pickups_s: dict[int, int] = field(default_factory=dict)

    def distance_bound_for(self, vehicles: int) -> int | None:
        """The highest bound on the distance of the plans with at most so many vehicles."""
        if vehicles <= len(self.routes):
            return self.distance_bound_m
        holding = (bound_m for bound_m, most in self.distance_bounds if most is None or most >= vehicles)
        return max(holding, default=None)
