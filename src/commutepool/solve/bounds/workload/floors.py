"""Chooses the legs that the bound is for: all of the travel source's where it can, or else the known ones."""

from dataclasses import dataclass

import numpy as np

from commutepool.model.legs import NO_LEG, DenseLegs, SparseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.relax import home_options
from commutepool.solve.bounds.ways import Ways, hubs_of, shortest_ways
from commutepool.solve.bounds.workload.chains import Chains, chains_of, known_times_s
from commutepool.solve.budget import Budget
from commutepool.solve.task import OtherLegs

MOST_PLACES = 14_000
"""Their matrix takes 400 MB."""
MOST_PRICED_SEATS = 8


@dataclass(frozen=True, eq=False)
class Floors:
    """Times that no plan can beat.

    Attributes:
        lost_s: How much of a further rider's two stops the `ways` may already include.
        for_any_leg: Whether that holds also for the plans that drive legs which the problem lacks.
        chains: What pricing needs, if it is to be done.
    """

    ways: Ways
    lost_s: int
    for_any_leg: bool
    chains: Chains | None = None


def floors_of(problem: Problem, other: OtherLegs | None, thorough: Budget | None) -> Floors:
    """Only with a `thorough` budget is a matrix made, or anything looked up."""
    legs, stop_s = problem.legs, problem.stop_time_s
    # Pricing tries every order of stops, and takes each rider from the door.
    can_price = problem.capacity <= MOST_PRICED_SEATS and problem.meeting_points is None
    budget = thorough if legs.size <= MOST_PLACES else None
    if isinstance(legs, DenseLegs):
        chains = chains_of(problem, known_times_s(legs), stop_s, budget) if budget and can_price else None
        return Floors(shortest_ways(problem, legs.time_s), 0, True, chains)

    direct = _direct_floors(problem, legs, other.shortcut_s) if other else None
    if budget and (can_price or not direct):
        time_s = other.times_s(budget) if other else None
        for_any_leg, by_home_s = time_s is not None, stop_s if can_price else 0
        if time_s is None and can_price and not direct:
            time_s = known_times_s(legs)
        if time_s is not None and (chains := chains_of(problem, time_s, by_home_s, budget)):
            if direct:
                return Floors(direct.ways, direct.lost_s, True, chains)
            return Floors(chains.ways(problem), by_home_s, for_any_leg, chains if can_price else None)
    return direct or Floors(shortest_ways(problem, legs.time_s), 0, False)


def _direct_floors(problem: Problem, legs: SparseLegs, shortcut_s: int | None) -> Floors | None:
    """Where no shortcut gains more than its stop takes, the hubs' own legs are the shortest ways."""
    if shortcut_s is None or shortcut_s > problem.stop_time_s:
        return None
    trips, homes = problem.trips, home_options(problem)
    outbound, sites = trips.outbound[:, None], trips.site[:, None]
    empty_s = np.full(homes.shape, NO_LEG)
    for hub in hubs_of(problem):
        time_s, _, known = legs.find(np.where(outbound, homes, hub), np.where(outbound, hub, homes))
        if not known.all():
            return None
        empty_s = np.minimum(empty_s, time_s)
    direct_s, _, known = legs.find(np.where(outbound, sites, homes), np.where(outbound, homes, sites))
    ways = Ways(direct_s.min(axis=1).astype(np.int64), empty_s.min(axis=1))
    return Floors(ways, 2 * shortcut_s, True) if known.all() else None
