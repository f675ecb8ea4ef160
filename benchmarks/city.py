"""One fleet for a whole community on its roads: python -m benchmarks.city FOLDER --help."""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.cluster.vq import kmeans2

import commutepool as cp
from benchmarks import judge
from benchmarks.memory import PeakMemory
from commutepool.model.geometry import in_space_m
from commutepool.model.vehicle_type import VehicleType


def rules_of(options: argparse.Namespace, community: cp.Community) -> dict[str, Any]:
    rules: dict[str, Any] = {"preset": options.preset, "walk": options.walk, "stops": options.stops}
    if not options.electric:
        return rules | {"capacity": options.capacity}
    kind = VehicleType("electric", options.capacity, battery_kwh=60, kwh_per_km=0.17, charge_kw=50)
    return rules | {"vehicles": (kind,), "chargers": tuple(community.site_index)}


def in_areas(community: cp.Community, areas: int) -> cp.Community:
    """The community as a survey would give it: each home at the center of its area, by k-means."""
    homes = np.array([(row.home_lat, row.home_lon) for row in community.commuters])
    area = kmeans2(in_space_m(homes), areas, iter=50, minit="++", seed=0)[1]
    centers = {at: homes[area == at].mean(axis=0).round(6).tolist() for at in np.unique(area)}
    rows = zip(community.commuters, map(centers.__getitem__, area), strict=True)
    return replace(
        community, commuters=tuple(replace(row, home_lat=lat, home_lon=lon) for row, (lat, lon) in rows)
    )


def on_the_clock(community: cp.Community, minutes: int) -> cp.Community:
    """The community with its times rounded to so many minutes. A stay keeps at least that length."""
    step_s, rows = 60 * minutes, []
    for row in community.commuters:
        arrive_s, depart_s = (
            time_s and (time_s + step_s // 2) // step_s * step_s for time_s in (row.arrive_s, row.depart_s)
        )
        if arrive_s and depart_s:
            depart_s = max(depart_s, arrive_s + step_s)
        rows.append(replace(row, arrive_s=arrive_s, depart_s=depart_s))
    return replace(community, commuters=tuple(rows))


def add_survey_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--areas", type=int, help="move the homes to the centers of so many areas")
    parser.add_argument("--round-to", type=int, metavar="MINUTES", help="round the times of work")


def community_of(options: argparse.Namespace) -> cp.Community:
    community = cp.read_community(options.folder / "commuters.csv", sites=options.folder / "sites.csv")
    if options.areas:
        community = in_areas(community, options.areas)
    return on_the_clock(community, options.round_to) if options.round_to else community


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
    add_survey_flags(parser)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--judge", type=Path, help=judge.HELP)
    parser.add_argument("--out", type=Path, help="where to save each plan, under its time limit")
    options = parser.parse_args()
    if options.judge and (options.areas or options.round_to):
        parser.error("--judge reads the folder's own roster, so it cannot go with --areas or --round-to")
    folder, community = options.folder, community_of(options)
    print("limit s  whole s  vehicles  bound       km  alone km  peak MB  the bound is for")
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
            f"  {peak.mb:7.0f}  {plan.bound_scope}",
            flush=True,
        )
        if options.judge:
            judge.judge(options.judge, plan, folder, roads)


if __name__ == "__main__":
    main()
