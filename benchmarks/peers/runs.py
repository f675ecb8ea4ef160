"""One run of one solver on one case, judged by the product's checker."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.peers.outside.instance import Instance
from commutepool.model.problem import Problem, Route
from commutepool.planning.assemble import assemble
from commutepool.prepare.setup import Setup
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Solution, Task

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
    version: str = ""

    def time_to_s(self, vehicles: int) -> float | None:
        """When the run first had at most that many vehicles."""
        return min((seconds for fleet, seconds in self.reached_s if fleet <= vehicles), default=None)


def run_ours(case: str, setup: Setup, seconds: float, seed: int) -> Run:
    """One thread, on the wall clock, from the travel times on. The search's own tables are on the clock."""
    reached_s: dict[int, float] = {}
    began = time.perf_counter()
    budget = Budget(
        seed=seed, report=lambda vehicles, _: reached_s.setdefault(vehicles, time.perf_counter() - began)
    )
    solution = search(Task(setup.problem, bounds=False), budget.within(seconds))
    used_s = time.perf_counter() - began
    summary = assemble(setup, [solution]).summary
    return Run(case, OURS, summary.vehicles, summary.distance_m, list(reached_s.items()), used_s)


def run_peer(case: str, setup: Setup, seconds: float, peer: str, python: Path) -> Run:
    """Run a peer with the Python of its environment."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(file := Path(folder, "case.npz"), **vars(as_instance(setup.problem)))
        record = json.loads(run_outside(python, "benchmarks.peers.outside", peer, str(file), str(seconds)))
    figures = judge(setup, record["routes"]) if record["routes"] else (None, None)
    return Run(case, peer, *figures, record["reached_s"], record["used_s"], record["version"])


def judge(setup: Setup, routes: list[Route]) -> tuple[int, int]:
    """The vehicles and meters of a peer's routes. It raises BrokenPlanError if they break a rule.

    A peer is held to the looser dial-a-ride rules: it may mix pickups and drop-offs, and wait anywhere.
    """
    loose = replace(setup, settings=replace(setup.settings, method="darp"))
    summary = assemble(loose, [Solution(routes)]).summary
    return summary.vehicles, summary.distance_m


def as_instance(problem: Problem) -> Instance:
    """The problem with a row of the matrices for each stop."""
    trips, places = problem.trips, np.append(problem.trips.stop_places, problem.depot)
    time_s, distance_m = (legs.astype(np.int64) for legs in problem.legs.between(places[:, None], places))
    time_s[-1] = time_s[:, -1] = 0
    zero_s = np.int64(trips.earliest_pickup_s.min()) - problem.stop_time_s
    return Instance(
        time_s,
        distance_m,
        np.column_stack([trips.earliest_pickup_s, trips.earliest_dropoff_s]).ravel() - zero_s,
        np.column_stack([trips.latest_pickup_s, trips.latest_dropoff_s]).ravel() - zero_s,
        trips.ride_limit_s.astype(np.int64) + problem.stop_time_s,
        trips.seats.astype(np.int64),
        problem.capacity,
        problem.stop_time_s,
    )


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
