"""One fleet for a whole community on its roads: python -m benchmarks.city FOLDER --help."""

import argparse
import resource
import time
from pathlib import Path

import commutepool as cp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds commuters.csv, sites.csv and roads.osm.pbf")
    parser.add_argument("--time-limits", type=float, nargs="+", default=[60, 600])
    parser.add_argument("--neighborhood-size", type=int)
    parser.add_argument("--depot", default="central")
    parser.add_argument("--out", type=Path, help="where to save each plan, under its time limit")
    options = parser.parse_args()
    folder = options.folder
    community = cp.read_community(folder / "commuters.csv", sites=folder / "sites.csv")
    print("limit s  whole s  vehicles  bound       km  alone km  peak MB")
    for limit_s in options.time_limits:
        began = time.perf_counter()
        plan = cp.plan(
            community,
            travel=cp.Roads(folder / "roads.osm.pbf"),
            time_limit=limit_s,
            neighborhood_size=options.neighborhood_size,
            depot=options.depot,
        )
        whole_s, summary = time.perf_counter() - began, plan.summary
        if options.out:
            plan.save(options.out / f"{limit_s:g}")
        print(
            f"{limit_s:7g}  {whole_s:7.1f}  {summary.vehicles:8}  {summary.vehicles_bound or 0:5}"
            f"  {summary.distance_m / 1000:7,.0f}  {summary.solo_distance_m / 1000:8,.0f}"
            f"  {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:7.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
