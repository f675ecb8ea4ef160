"""One run of one solver on one case, judged by the product's checker."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.peers.outside.instance import Instance
from commutepool.check.check_plan import broken_rules
from commutepool.model.plan import Summary, TripName
from commutepool.model.problem import Problem, Route
from commutepool.planning.assemble import assemble
from commutepool.planning.trip_names import trip_names
from commutepool.prepare.setup import Setup
from commutepool.solve.budget import Budget
from commutepool.solve.methods import solve_by
from commutepool.solve.task import Solution, Task
from commutepool.system.errors import BrokenPlanError

OURS = "commutepool"
ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Run:
    """`reached_s` pairs each fleet with the time at which it was first reached. No plan is no vehicles."""

    case: str
    solver: str
    vehicles: int | None
    distance_m: int | None
    reached_s: list[tuple[int, float]]
    used_s: float
    cost: float | None = None
    version: str = ""

    @property
    def rank(self) -> tuple[float, ...]:
        """A key under which the better of two runs is the smaller."""
        if self.vehicles is None or self.distance_m is None:
            return (math.inf,)
        return (self.vehicles, self.distance_m) if self.cost is None else (self.cost,)


def run_ours(case: str, setup: Setup, seconds: float, seed: int) -> Run:
    """One thread, on the wall clock, from the travel times on. The search's own tables are on the clock."""
    reached_s: dict[int, float] = {}
    began = time.perf_counter()
    budget = Budget(
        seed=seed, report=lambda vehicles, _: reached_s.setdefault(vehicles, time.perf_counter() - began)
    )
    task = Task(setup.problem, setup.settings.objective, bounds=False)
    solution = solve_by("search", task, budget.within(seconds))
    used_s = time.perf_counter() - began
    found = assemble(setup, [solution]).summary
    return Run(case, OURS, found.vehicles, found.distance_m, list(reached_s.items()), used_s, found.cost)


def ask_peer(instance: Instance, seconds: float, peer: str, python: Path) -> str:
    """Run a peer with the Python of its environment, and return its record as JSON."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(file := Path(folder, "case.npz"), **vars(instance))
        return run_outside(python, "benchmarks.peers.outside", peer, str(file), str(seconds))


def judged(case: str, setup: Setup, peer: str, record_json: str) -> Run:
    """A peer's record as a run. It raises BrokenPlanError if the plan breaks a rule."""
    record = json.loads(record_json)
    run = Run(case, peer, None, None, record["reached_s"], record["used_s"], version=record["version"])
    if not record["routes"]:
        return run
    found = judge(setup, record["routes"], record["kinds"])
    return replace(run, vehicles=found.vehicles, distance_m=found.distance_m, cost=found.cost)


def judge(setup: Setup, routes: list[Route], kinds: list[int]) -> Summary:
    """The figures of routes with these types of vehicle, if they pass the checker.

    A peer is held to the looser dial-a-ride rules: it may mix pickups and drop-offs, and wait anywhere.
    """
    problem, types = setup.problem, setup.rules.vehicles
    loose = replace(
        setup,
        settings=replace(
            setup.settings, method="darp", objective="fleet", neighborhood_size=len(problem.trips)
        ),
        rules=replace(setup.rules, vehicles=(), capacity=problem.capacity),
        problem=replace(problem, types=()),
    )
    plan = assemble(loose, [Solution(routes)])
    if not types:
        return plan.summary
    # The product gives types only to chains of mini routes, so the peer's own are filled in.
    names = trip_names(setup.community, problem)
    chosen = {names[route[0] // 2]: types[kind] for route, kind in zip(routes, kinds, strict=True)}
    firsts = (vehicle.stops[0] for vehicle in plan.vehicles)
    own = (chosen[TripName(stop.commuter, stop.trip, stop.shift)] for stop in firsts)
    vehicles = tuple(replace(each, type=kind.name) for each, kind in zip(plan.vehicles, own, strict=True))
    cost = sum(
        types[kind].cost(problem.distance_m([route])) for route, kind in zip(routes, kinds, strict=True)
    )
    plan = replace(
        plan, rules=setup.rules, vehicles=vehicles, summary=replace(plan.summary, cost=round(cost, 2))
    )
    if faults := broken_rules(plan):
        raise BrokenPlanError("\n".join(faults[:20]))
    return plan.summary


def as_instance(problem: Problem) -> Instance:
    """The problem with a row of the matrices for each stop."""
    trips, places = problem.trips, np.append(problem.trips.stop_places, problem.depot)
    time_s, distance_m = (legs.astype(np.int64) for legs in problem.legs.between(places[:, None], places))
    time_s[-1] = time_s[:, -1] = 0
    np.fill_diagonal(time_s, 0)
    zero_s = np.int64(trips.earliest_pickup_s.min()) - problem.stop_time_s
    return Instance(
        time_s,
        distance_m,
        np.column_stack([trips.earliest_pickup_s, trips.earliest_dropoff_s]).ravel() - zero_s,
        np.column_stack([trips.latest_pickup_s, trips.latest_dropoff_s]).ravel() - zero_s,
        trips.ride_limit_s.astype(np.int64) + problem.stop_time_s,
        trips.seats.astype(np.int64),
        problem.stop_time_s,
        *_kinds(problem),
    )


def _kinds(problem: Problem) -> list[np.ndarray]:
    """Each type's seats, count and costs. Without types, a vehicle costs more than another can save."""
    trips = problem.trips
    if not problem.types:
        direct_m = problem.legs.between(trips.origin, trips.destination)[1].sum(dtype=np.int64)
        return [np.array([value]) for value in (problem.capacity, len(trips), 2 * direct_m, 1.0)]
    least = min(spec.cost_per_km for spec in problem.types)
    rows = [
        (
            spec.seats,
            len(trips) if spec.count is None else spec.count,
            round(1000 * spec.cost_per_day / least),
            spec.cost_per_km / least,
        )
        for spec in problem.types
    ]
    return [np.array(column) for column in zip(*rows, strict=True)]


def run_outside(python: Path, module: str, *arguments: str) -> str:
    """What a module prints when it is run in the peers' environment, on one thread."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [python, "-m", module, *arguments]
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def peers_python(folder: Path) -> Path:
    """The Python of the peers' environment, which is made in `folder` if need be."""
    python = folder.absolute() / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    requirements = Path(__file__).with_name("requirements.txt")
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", requirements], check=True)
    return python
