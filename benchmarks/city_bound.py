"""The workload bound by itself, as a run would call it: python -m benchmarks.city_bound FOLDER --help."""

import argparse
import time
from pathlib import Path

import commutepool as cp
from benchmarks.city import add_survey_flags, community_of
from commutepool.model.settings import Settings
from commutepool.planning.other_legs import other_legs_of
from commutepool.prepare.setup import prepare
from commutepool.solve.bounds import prove_by_sharing
from commutepool.solve.budget import Budget
from commutepool.solve.incumbent import Incumbent
from commutepool.solve.search.city import BOUND_SHARE
from commutepool.solve.task import Task


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds commuters.csv, sites.csv and any roads.osm.pbf")
    parser.add_argument("--time-limits", type=float, nargs="+", default=[60, 600], help="of the whole run")
    add_survey_flags(parser)
    options = parser.parse_args()
    roads = options.folder / "roads.osm.pbf"
    setup = prepare(
        community_of(options), cp.Rules(), Settings(), cp.Roads(roads) if roads.exists() else None
    )
    task = Task(setup.problem, other_legs=other_legs_of(setup))
    alone = [[2 * trip, 2 * trip + 1] for trip in range(len(setup.problem.trips))]
    print("limit s  bound  for any leg  whole s  CPU s")
    for limit_s in options.time_limits:
        incumbent = Incumbent(task, alone, lambda vehicles, distance_m: None)
        began, cpu_s, run = time.perf_counter(), time.process_time(), Budget().within(limit_s)
        prove_by_sharing(incumbent, run.share(BOUND_SHARE), run=run)
        assert incumbent.bottleneck is not None
        print(
            f"{limit_s:7g}  {incumbent.vehicles_bound:5}  {incumbent.bottleneck.for_any_leg!s:>11}"
            f"  {time.perf_counter() - began:7.1f}  {time.process_time() - cpu_s:5.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
