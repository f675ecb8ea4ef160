"""One fleet for a whole community on its roads: python -m benchmarks.city FOLDER --help."""

import argparse
import time
from pathlib import Path
from typing import Any

import commutepool as cp
from benchmarks import judge
from benchmarks.memory import PeakMemory
from commutepool.model.vehicle_type import VehicleType


def rules_of(options: argparse.Namespace, community: cp.Community) -> dict[str, Any]:
    rules: dict[str, Any] = {"preset": options.preset, "walk": options.walk, "stops": options.stops}
    if not options.electric:
        return rules | {"capacity": options.capacity}
    kind = VehicleType("electric", options.capacity, battery_kwh=60, kwh_per_km=0.17, charge_kw=50)
    return rules | {"vehicles": (kind,), "chargers": tuple(community.site_index)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds commuters.csv, sites.csv and roads.osm.pbf")
    parser.add_argument("--time-limits", type=float, nargs="+", default=[60, 600])
    parser.add_argument("--neighborhood-size", type=int)
    parser.add_argument("--depot", default="central")
    parser.add_argument("--preset", choices=["shifts"])
    parser.add_argument("--capacity", type=int, default=4)
    parser.add_argument("--walk", type=float, default=0)
    parser.add_argument("--stops", type=Path, help="without it, they are chosen from the map")
    parser.add_argument("--electric", action="store_true", help="60 kWh, 0.17 kWh a km, 50 kW at every site")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--judge", type=Path, help=judge.HELP)
    parser.add_argument("--out", type=Path, help="where to save each plan, under its time limit")
    options = parser.parse_args()
    folder = options.folder
    community = cp.read_community(folder / "commuters.csv", sites=folder / "sites.csv")
    print("limit s  whole s  vehicles  bound       km  alone km  peak MB")
    for limit_s in options.time_limits:
        began, roads = time.perf_counter(), cp.Roads(folder / "roads.osm.pbf")
        with PeakMemory() as peak:
            plan = cp.plan(
                community,
                travel=roads,
                time_limit=limit_s,
                neighborhood_size=options.neighborhood_size,
                depot=options.depot,
                workers=options.workers,
                **rules_of(options, community),
            )
        whole_s, summary = time.perf_counter() - began, plan.summary
        if options.out:
            plan.save(options.out / f"{limit_s:g}")
        print(
            f"{limit_s:7g}  {whole_s:7.1f}  {summary.vehicles:8}  {summary.vehicles_bound or 0:5}"
            f"  {summary.distance_m / 1000:7,.0f}  {summary.solo_distance_m / 1000:8,.0f}"
            f"  {peak.mb:7.0f}",
            flush=True,
        )
        if options.judge:
            judge.judge(options.judge, plan, folder, roads)


if __name__ == "__main__":
    main()
