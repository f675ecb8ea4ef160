"""How long travel times take on a map, and how the steps around the solver grow with the community.

    python -m benchmarks.travel roads FOLDER
    python -m benchmarks.travel scale [--commuters 900 9000 90000]

FOLDER has a commuters.csv, a sites.csv and a roads.osm.pbf. `roads` starts from an empty cache of its own.
`scale` generates commuters and estimates their travel. Each run is a new process, with its imports.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import commutepool as cp
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.model.problem import Route
from commutepool.model.settings import Settings
from commutepool.planning.assemble import assemble
from commutepool.prepare.setup import Setup, prepare
from commutepool.solve.stop_times import stop_times
from commutepool.solve.task import Solution

TRIPS_A_VEHICLE = 12


@contextmanager
def timed(step: str) -> Iterator[None]:
    """Print a step's time, the CPU time that includes its child processes, and the peak memory so far."""
    wall_s, cpu_s = time.perf_counter(), sum(os.times()[:4])
    yield
    wall_s, cpu_s = time.perf_counter() - wall_s, sum(os.times()[:4]) - cpu_s
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"  {step:22}{wall_s:7.2f} s{cpu_s:7.2f} s of CPU{peak_mb:7.0f} MB", flush=True)


def on_roads(folder: Path) -> None:
    community = cp.read_community(folder / "commuters.csv", folder / "sites.csv")
    roads = cp.Roads(folder / "roads.osm.pbf")
    with timed("map"):
        roads.dataset()
    with timed("setup"):
        setup = prepare(community, cp.Rules(), Settings(), roads)
    legs = setup.problem.legs
    print(f"  {legs.time_s.size:,} legs, {legs.time_s.size / legs.size**2:.1%} of all pairs")


def at_size(commuters: int) -> None:
    community = generate_community(commuters, seed=0)
    with timed("setup"):
        setup = prepare(community, cp.Rules(), Settings())
    routes = chained_alone(setup)
    with timed("assembly"):
        plan = assemble(setup, [Solution(routes)])
    with timed("  of which stop times"):
        stop_times(setup.problem, routes, may_wait_to_drop_off=False)
    with timed("  of which the checker"):
        broken_rules(plan)
    del setup, plan
    with timed("setup, neighborhoods"):
        prepare(community, cp.Rules(), Settings(neighborhood_size=100))


def chained_alone(setup: Setup) -> list[Route]:
    """Valid routes without a solver: everyone rides alone, and trips far apart in time share a vehicle."""
    problem, trips = setup.problem, setup.problem.trips
    order = np.argsort(trips.latest_pickup_s, kind="stable")
    count = len(order) // TRIPS_A_VEHICLE + 1
    routes = []
    for chain in (order[first::count] for first in range(count)):
        before, after = chain[:-1], chain[1:]
        drive_s = problem.legs.between(trips.destination[before], trips.origin[after])[0]
        ready_s = trips.latest_dropoff_s[before] + problem.stop_time_s + drive_s
        for piece in np.split(chain, 1 + np.flatnonzero(ready_s > trips.earliest_pickup_s[after])):
            routes.append([2 * trip + end for trip in piece.tolist() for end in (0, 1)])
    return routes


def in_new_process(title: str, run: Callable[..., None], argument: object) -> None:
    print(title, flush=True)
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        process.submit(run, argument).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("roads").add_argument("folder", type=Path)
    commands.add_parser("scale").add_argument("--commuters", type=int, nargs="+", default=[900, 9000, 90_000])
    arguments = parser.parse_args()
    if arguments.command == "scale":
        for commuters in arguments.commuters:
            in_new_process(f"{commuters:,} commuters", at_size, commuters)
        return
    with tempfile.TemporaryDirectory() as cache:
        os.environ["COMMUTEPOOL_CACHE"] = cache
        for title in ("The first time", "From the cache"):
            in_new_process(title, on_roads, arguments.folder)


if __name__ == "__main__":
    main()
