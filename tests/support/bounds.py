"""What the tests of the bounds share."""

from commutepool.intake.generate import generate_community
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare
from commutepool.solve.bounds import prove_by_sharing, prove_fleet, prove_flow
from commutepool.solve.bounds.labeled import labeled_bounds
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.relax import relax
from commutepool.solve.bounds.tariffs import tariffs_of
from commutepool.solve.bounds.workload import workload_of
from commutepool.solve.bounds.workload.floors import floors_of
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.task import Task


def one_vehicle_a_trip(problem, objective="fleet"):
    routes = [[2 * trip, 2 * trip + 1] for trip in range(len(problem.trips))]
    return Incumbent(Task(problem, objective), routes, lambda vehicles, distance_m: None)


def town(commuters, seed=0, **rules):
    return prepare(generate_community(commuters, seed), Rules(**rules), Settings()).problem


def prove(incumbent, budget=None):
    for stage in (prove_by_sharing, prove_fleet, prove_flow):
        stage(incumbent, budget or Budget())
    return incumbent


def workload_bound(problem, budget, other_legs=None):
    return workload_of(problem, floors_of(problem, other_legs, budget), budget).bottleneck(budget, budget)


def labeled_bound(problem, objective, vehicles=None):
    """The best bound that labeling proves, in vehicles, meters or money."""
    unit = {"fleet": 20_000, "distance": 1, "cost": 200}[objective]
    relaxed, tariffs = relax(problem, timed_stops=False), tariffs_of(problem, objective, unit)
    rounds = labeled_bounds(
        relaxed, tariffs, Meter(Budget(), 1), 10_000 * len(problem.trips), lambda: vehicles
    )
    return max(last.bound for last in rounds) / unit
