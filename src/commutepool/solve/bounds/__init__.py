"""Lower bounds on the fleet, the distance and the cost. See docs/bounds.md."""

from dataclasses import replace

from commutepool.model.legs import DenseLegs
from commutepool.model.problem import Problem
from commutepool.solve.bounds.fleet import FleetProof
from commutepool.solve.bounds.flow import ITERATIONS_PER_FLOW_STEP, FlowProof
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.relax import as_stated
from commutepool.solve.bounds.shared_cost import shared_cost
from commutepool.solve.bounds.shared_distance import shared_distance_m
from commutepool.solve.bounds.workload import workload_of
from commutepool.solve.bounds.workload.floors import floors_of
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent

ITERATIONS_PER_FLEET_STEP = 300
"""A step takes about as long as this many iterations of the search."""
MOST_PLACES = 2500
LOOKUP_SHARE, AFTER_LOOKUP = 0.3, 0.75
"""The most of a run for looking up every leg, and the least of its own time that pricing then has."""


def unsupported(problem: Problem) -> str | None:
    """Why only `prove_by_sharing` can bound this problem, if that is so."""
    if not isinstance(problem.legs, DenseLegs):
        return "The LPs need the leg between every two places."
    if problem.legs.size > MOST_PLACES:
        return f"The LPs need the shortest way between every two places, which are more than {MOST_PLACES}."
    return None


def prove_by_sharing(incumbent: Incumbent, budget: Budget, *, run: Budget | None = None) -> None:
    """Bound any problem's objective, as if riders shared perfectly.

    Given the budget of the whole `run`, it prices how well they can share. That may take more than `budget`:
    a part of the run to look up legs, and some time to finish a proof.
    """
    task, problem, allowed_s = incumbent.task, _stated(incumbent), budget.remaining_s
    is_dense, by_fleet = isinstance(problem.legs, DenseLegs), task.objective == "fleet"
    if task.objective == "distance" or (by_fleet and is_dense):
        incumbent.prove_distance(shared_distance_m(problem))
    if task.objective == "distance":
        return
    thorough = None
    if run and (is_dense or by_fleet):
        thorough = replace(run.share(LOOKUP_SHARE), iterations=run.iterations_for(LOOKUP_SHARE))
    floors = floors_of(problem, task.other_legs if by_fleet else None, thorough)
    if run and floors.chains:
        budget = run.within(max(budget.remaining_s, AFTER_LOOKUP * allowed_s))
    workload = workload_of(problem, floors, budget)
    bottleneck = workload.bottleneck(budget, run.within(budget.remaining_s + allowed_s) if run else budget)
    if by_fleet:
        incumbent.prove_vehicles(bottleneck.vehicles)
        incumbent.bottleneck = bottleneck
    else:
        incumbent.prove_cost(shared_cost(problem, workload, bottleneck.vehicles))


def prove_fleet(incumbent: Incumbent, budget: Budget) -> None:
    """Raise `vehicles_bound`, find its bottleneck, and offer smaller fleets."""
    if not unsupported(incumbent.task.problem):
        FleetProof(incumbent, _stated(incumbent), Meter(budget, ITERATIONS_PER_FLEET_STEP)).run()


def prove_flow(incumbent: Incumbent, budget: Budget) -> None:
    """Raise the bound on the cost under that objective, or else on the distance, and offer the LP's plans."""
    if not unsupported(incumbent.task.problem):
        meter = Meter(budget, ITERATIONS_PER_FLOW_STEP)
        meter.run(FlowProof(incumbent, _stated(incumbent), meter).run)


def _stated(incumbent: Incumbent) -> Problem:
    """The counts are left out until a plan keeps to them. If none can, any bound would be true."""
    problem = as_stated(incumbent.task.problem)
    if incumbent.excess_vehicles:
        return replace(problem, types=tuple(replace(spec, count=None) for spec in problem.types))
    return problem
