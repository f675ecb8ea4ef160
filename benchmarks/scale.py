"""Time, memory and vehicles as the generated community grows: python -m benchmarks.scale --help."""

import argparse
import multiprocessing
import os
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import commutepool as cp
from commutepool.intake.generate import generate_community


class Moment(NamedTuple):
    wall_s: float
    cpu_s: float

    @classmethod
    def now(cls) -> "Moment":
        return cls(time.perf_counter(), time.process_time())

    def since(self, earlier: "Moment") -> "Moment":
        return Moment(self.wall_s - earlier.wall_s, self.cpu_s - earlier.cpu_s)

    def __str__(self) -> str:
        return f"{self.wall_s:.2f} ({self.cpu_s:.2f})"


class Figures(NamedTuple):
    first_plan: Moment
    planning: Moment
    saving: Moment | None
    peak_mb: float
    vehicles: int
    bound: int | None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commuters", type=int, nargs="+", default=[900, 9000, 90_000])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--out", type=Path, help="where to save each plan, under its number of commuters")
    options = parser.parse_args()
    print("Times are seconds on the clock, and in brackets of CPU. A ratio is to the row above.")
    row = "{:>9}  {:>16}  {:>11}  {:>16}  {:>16}  {:>7}  {:>8}  {:>6}  {:>4}".format
    print(
        row(
            "commuters", "first plan", "ratio", "whole call", "saving", "peak MB", "vehicles", "bound", "load"
        )
    )
    before = None
    for commuters in options.commuters:
        # Each size gets a new process, as peak memory never goes down.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            own = process.submit(measure, commuters, options).result()
        ratios = before and [now / then for now, then in zip(own.first_plan, before, strict=True)]
        times = (
            own.first_plan,
            "{:.1f} ({:.1f})".format(*ratios) if ratios else "",
            own.planning,
            own.saving or "",
        )
        sizes = round(own.peak_mb), own.vehicles, own.bound or ""
        print(row(commuters, *map(str, times), *sizes, f"{os.getloadavg()[0]:.1f}"), flush=True)
        before = own.first_plan


def measure(commuters: int, options: argparse.Namespace) -> Figures:
    """The peak is in millions of bytes, and includes the generated table."""
    community, plans = generate_community(commuters, 0), []

    class Clock(cp.Progress):
        def improved(self, vehicles: int, distance_m: int) -> None:
            plans.append(Moment.now())

    cp.plan(generate_community(1100, 0), iterations=1)  # So that no size pays for the imports.
    began = Moment.now()
    plan = cp.plan(community, time_limit=options.time_limit, workers=options.workers, progress=Clock())
    ended, saving = Moment.now(), None
    if options.out:
        plan.save(options.out / str(commuters))
        saving = Moment.now().since(ended)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    summary = plan.summary
    return Figures(
        plans[0].since(began), ended.since(began), saving, peak_mb, summary.vehicles, summary.vehicles_bound
    )


if __name__ == "__main__":
    main()
