"""Proved fleets and distance gaps: python -m benchmarks.bounds --help."""

import argparse
import resource
import statistics
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import load_cases
from commutepool.model.problem import Problem
from commutepool.model.settings import Settings
from commutepool.prepare.setup import prepare
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search import search
from commutepool.solve.search.driver import Search
from commutepool.solve.search_and_prove import prove, solve
from commutepool.solve.task import Solution, Task
from commutepool.system.cores import all_cores

Named = tuple[str, Problem, dict[str, float]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bound", choices=["fleet", "distance"], help="a fleet run ends at its proof")
    parser.add_argument("folder", nargs="?", type=Path, help="cases, or with --city one community")
    parser.add_argument("--city", action="store_true", help="split commuters.csv into neighborhoods of 100")
    parser.add_argument("--cases", nargs="+", default=(), help="names, or the numbers of neighborhoods")
    parser.add_argument("--depot", default="central")
    parser.add_argument("--objective", choices=["fleet", "distance"], default="fleet")
    parser.add_argument("--capacity", type=int, default=cp.Rules().capacity)
    parser.add_argument("--flex", type=float, default=cp.Rules().flex)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--iterations", type=int, help="instead of the time limit")
    parser.add_argument("--cpu-clock", action="store_true", help="for a busy machine, with one worker")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=all_cores())
    options = parser.parse_args()
    if options.city and options.folder is None:
        parser.error("--city needs a folder with commuters.csv, sites.csv and roads.osm.pbf")
    if options.cpu_clock:
        time.monotonic, options.workers = time.process_time, 1
    (fleet_table if options.bound == "fleet" else distance_table)(options)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def problems(options: argparse.Namespace) -> Iterator[Named]:
    """Each problem with its name, and its reference values if those are for the same rules."""
    rules, folder = cp.Rules(capacity=options.capacity, flex=options.flex), options.folder
    if options.city:
        community = cp.read_community(folder / "commuters.csv", sites=folder / "sites.csv")
        settings = Settings(depot=options.depot, neighborhood_size=100)
        setup = prepare(community, rules, settings, cp.Roads(folder / "roads.osm.pbf"))
        for number, part in enumerate(setup.parts, 1):
            if not options.cases or str(number) in options.cases:
                yield str(number), replace(setup.problem, depot=part.depot).part(part.trips), {}
        return
    for case in load_cases(folder, options.cases, options.depot):
        problem = prepare(case.community, rules, Settings(depot=case.depot), case.travel).problem
        yield case.name, problem, case.reference if rules == cp.Rules() else {}


def new_budget(options: argparse.Namespace) -> Budget:
    budget = Budget(iterations=options.iterations, seed=options.seed, workers=options.workers)
    return budget if options.iterations else budget.within(options.time_limit)


def fleet_table(options: argparse.Namespace) -> None:
    print("case          vehicles  bound  reference  seconds")
    times_s = []
    for name, problem, reference in problems(options):
        solution, seconds = run_to_proof(Task(problem), new_budget(options))
        check(name, solution.vehicles_bound, reference.get("vehicles"))
        times_s.append(seconds)
        print(
            f"{name:12}  {len(solution.routes):8}  {solution.vehicles_bound or 0:5}"
            f"  {reference.get('vehicles', float('nan')):9.0f}  {seconds:7.1f}",
            flush=True,
        )
    proved = sum(seconds < float("inf") for seconds in times_s)
    print(f"Proved: {proved} of {len(times_s)}. Median time over all: {statistics.median(times_s):.1f} s")


def run_to_proof(task: Task, budget: Budget) -> tuple[Solution, float]:
    """The default method, stopped once its fleet is proved, and when that was. Never is infinite."""
    began, proved_s = time.monotonic(), [float("inf")]

    def watch(incumbent: Incumbent) -> None:
        while not budget.spent:
            if incumbent.fleet_is_proved:
                proved_s[0] = time.monotonic() - began
                budget.stop.set()
            time.sleep(0.02)

    def lead(running: Search) -> None:
        threading.Thread(target=watch, args=(running.incumbent,), daemon=True).start()
        prove(running, budget)

    solution = search(task, budget, lead)
    budget.stop.set()
    if solution.vehicles_bound == len(solution.routes):
        proved_s[0] = min(proved_s[0], time.monotonic() - began)
    return solution, proved_s[0]


def distance_table(options: argparse.Namespace) -> None:
    print("case          vehicles  bound        km     bound     gap  reference  bottleneck  CPU s")
    gaps = []
    for name, problem, reference in problems(options):
        began_s = time.process_time()
        solution = solve(Task(problem, options.objective), new_budget(options))
        km, bound_km = problem.distance_m(solution.routes) / 1000, (solution.distance_bound_m or 0) / 1000
        known_km = reference.get("fleet_km" if options.objective == "fleet" else "distance_km")
        if options.objective == "distance" or len(solution.routes) >= reference.get("vehicles", 0):
            check(name, bound_km, known_km)
        gaps.append(1 - bound_km / km)
        print(
            f"{name:12}  {len(solution.routes):8}  {solution.vehicles_bound or 0:5}  {km:8.1f}"
            f"  {bound_km:8.1f}  {gaps[-1]:6.2%}  {known_km or float('nan'):9.1f}"
            f"  {len(solution.bottleneck.trips) if solution.bottleneck else 0:10}"
            f"  {time.process_time() - began_s:5.1f}",
            flush=True,
        )
    print(f"Mean gap, as a share of the plan's distance: {statistics.mean(gaps):.2%}")


def check(name: str, bound: float | None, known: float | None) -> None:
    if bound is not None and known is not None and bound > known:
        raise SystemExit(f"{name}: the bound {bound} exceeds a known plan, {known}.")


if __name__ == "__main__":
    main()
