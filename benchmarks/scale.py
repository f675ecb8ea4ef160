"""Time, memory and vehicles as the generated community grows: python -m benchmarks.scale --help."""

import argparse
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import commutepool as cp
from commutepool.intake.generate import generate_community


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commuters", type=int, nargs="+", default=[900, 9000, 90_000])
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    print("commuters  first plan s  ratio  solving s  whole s  peak MB  ratio  vehicles  bound  per commuter")
    before = None
    for commuters in options.commuters:
        # Each size gets a new process, as peak memory never goes down.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            summary, first_s, solving_s, whole_s, peak_mb = process.submit(
                measure, commuters, options.time_limit
            ).result()
        before = before or (first_s, peak_mb)
        print(
            f"{commuters:9,}  {first_s:12.2f}  {first_s / before[0]:5.1f}  {solving_s:9.1f}  {whole_s:7.1f}"
            f"  {peak_mb:7.0f}  {peak_mb / before[1]:5.1f}  {summary.vehicles:8,}"
            f"  {summary.vehicles_bound or 0:5}"
            f"  {summary.vehicles / commuters:12.4f}",
            flush=True,
        )
        before = first_s, peak_mb


def measure(commuters: int, time_limit: float) -> tuple:
    """The summary, the seconds to a first valid plan, in solving and in all, and the peak megabytes."""
    community, moments = generate_community(commuters, 0), {}

    class Clock(cp.Progress):
        def step(self, name: str, seconds: float | None = None) -> None:
            moments[name] = time.perf_counter()

        def improved(self, vehicles: int, distance_m: int) -> None:
            moments.setdefault("first plan", time.perf_counter())

    cp.plan(generate_community(30, 0), iterations=1)  # So that no size pays for the imports.
    began = time.perf_counter()
    plan = cp.plan(community, time_limit=time_limit, progress=Clock())
    ended = time.perf_counter()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return plan.summary, moments["first plan"] - began, ended - moments["Solving"], ended - began, peak_mb


if __name__ == "__main__":
    main()
