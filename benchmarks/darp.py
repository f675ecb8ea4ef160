"""Solves dial-a-ride instances and compares each result with its published optimum.

    python -m benchmarks.darp [FOLDER] [--time-limit 60] [--cases a2-16 b8-96]

FOLDER holds NAME.txt in Cordeau's format, and a table of each NAME and its optimum or best known cost.
Without it, instances are generated, and each gap is to the solver's own bound.
"""

import argparse
import csv
import math
import random
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from commutepool.intake.cordeau import DialARide, Node, read_cordeau
from commutepool.solve.budget import Budget
from commutepool.solve.paper.darp.check_dial_a_ride import broken_rules
from commutepool.solve.paper.darp.dial_a_ride import DialARidePlan, solve_dial_a_ride

PRECISION = 0.01
"""The optima are published to two decimals."""


@dataclass(frozen=True)
class Result:
    """One run, and the value that it is compared with."""

    name: str
    plan: DialARidePlan
    reference: float
    seconds: float

    @property
    def gap(self) -> float:
        """The plan's excess over the reference, as a share of the plan."""
        return (self.plan.cost - self.reference) / self.plan.cost


def generated(vehicles: int, requests: int, seed: int) -> DialARide:
    """Points in a square. Half of the requests have a window at the pickup, and half at the drop-off."""
    rng, day = random.Random(seed), 720
    pickups, dropoffs = [], []
    for request in range(requests):
        opens = rng.uniform(60, day - 120)
        windows = [(opens, opens + 15), (0, day)][:: 1 if request % 2 else -1]
        for nodes, load, window in zip((pickups, dropoffs), (1, -1), windows, strict=True):
            nodes.append(Node(rng.uniform(-10, 10), rng.uniform(-10, 10), 3, load, *window))
    depot = Node(0, 0, 0, 0, 0, day)
    return DialARide(vehicles, day, 3, 30, (depot, *pickups, *dropoffs, depot))


def instances(folder: Path | None, table: str) -> Iterator[tuple[str, DialARide, float | None]]:
    """Each instance's name, its data and its published optimum."""
    if folder is None:
        for size in (3, 5, 7):
            yield f"generated-{size}-{8 * size}", generated(size, 8 * size, seed=size), None
        return
    with (folder / table).open(newline="", encoding="utf-8") as file:
        for name, cost in list(csv.reader(file))[1:]:
            yield name, read_cordeau(folder / f"{name}.txt"), float(cost)


def run(name: str, instance: DialARide, optimum: float | None, time_limit_s: float, seed: int) -> Result:
    """Solve one instance, and stop the benchmark if its plan breaks a rule."""
    started = time.monotonic()
    plan = solve_dial_a_ride(instance, Budget(seed=seed).within(time_limit_s))
    seconds = time.monotonic() - started
    if broken := broken_rules(instance, plan.routes, plan.cost):
        raise SystemExit(f"{name}: {broken[0]}")
    return Result(name, plan, optimum or plan.bound or 0.0, seconds)


def summary(results: list[Result]) -> str:
    """The counts and times of all runs."""
    reached = sum(abs(result.plan.cost - result.reference) <= PRECISION for result in results)
    below = [result.name for result in results if result.plan.cost < result.reference - PRECISION]
    above = [result.name for result in results if (result.plan.bound or 0) > result.reference + PRECISION]
    lines = [
        f"{reached} of {len(results)} reach the reference to {PRECISION}, "
        f"and {sum(result.plan.optimal for result in results)} are proved optimal.",
        f"Mean gap: {statistics.mean(result.gap for result in results):.4%}.",
        f"Plans below the reference: {', '.join(below) or 'none'}.",
        f"Bounds above the reference: {', '.join(above) or 'none'}.",
    ]
    for label, times in (
        ("the best plan", [result.plan.found_after_s for result in results]),
        ("the end", [result.seconds for result in results]),
    ):
        lines.append(
            f"Seconds to {label}: median {statistics.median(times):.2f}, "
            f"longest {max(times):.1f}, total {sum(times):.1f}."
        )
    return "\n".join(lines)


def main() -> None:
    """Print a row for each instance, and then the summary."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each instance")
    parser.add_argument("--cases", nargs="+", default=[], help="the instances to run (all)")
    parser.add_argument("--table", default="optima.csv", help="the references' file in the folder")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    known = {name: rest for name, *rest in instances(arguments.folder, arguments.table)}
    if unknown := [name for name in arguments.cases if name not in known]:
        parser.error(f"there is no instance {unknown[0]}. Choose from: {', '.join(known)}.")

    print("| Instance | Reference | Cost | Bound | Found after (s) | Ended after (s) |")
    print("|---|--:|--:|--:|--:|--:|")
    results = []
    for name in arguments.cases or known:
        result = run(name, *known[name], arguments.time_limit, arguments.seed)
        plan = result.plan
        bound = math.nan if plan.bound is None else plan.bound
        numbers = (result.reference, plan.cost, bound, plan.found_after_s, result.seconds)
        print(f"| {name} | {' | '.join(f'{number:.2f}' for number in numbers)} |", flush=True)
        results.append(result)
    print(f"\n{summary(results)}\nProcessor seconds in all: {time.process_time():.1f}.")


if __name__ == "__main__":
    main()
