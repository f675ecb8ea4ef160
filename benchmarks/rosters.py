"""What seats, walks, batteries and mixed fleets do to rosters: python -m benchmarks.rosters --help."""

import argparse
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import commutepool as cp
from benchmarks import judge
from commutepool.intake.generate import generate_community
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.vehicle_type import VehicleType
from commutepool.system.cores import all_cores

GENERATED_ROSTERS, GENERATED_COMMUTERS = 3, 200
GRID_DEGREES = 0.003
"""Between generated stops: about 300 m."""
ELECTRIC = (VehicleType("electric car", 4, battery_kwh=35, kwh_per_km=0.2, charge_kw=40),)
MIX = (
    VehicleType("car", 4, cost_per_day=50, cost_per_km=0.2),
    VehicleType("van", 9, cost_per_day=80, cost_per_km=0.3),
    VehicleType("shuttle", 20, cost_per_day=140, cost_per_km=0.45),
)
Figures = tuple[int, float, float]
"""Vehicles, kilometers and cost."""
Variants = dict[str, dict[str, Any]]
"""The options of each plan to compare, by its name. The first is the reference."""


@dataclass(frozen=True)
class Roster:
    name: str
    community: cp.Community
    travel: cp.Matrix | cp.Roads | None = None


def rosters(folder: Path | None, roads: Path | None) -> Iterator[Roster]:
    if folder is None:
        for seed in range(GENERATED_ROSTERS):
            yield Roster(f"generated-{seed}", generate_community(GENERATED_COMMUTERS, seed))
        return
    for table in sorted(folder.glob("*/commuters.csv")):
        own = table.parent
        travel = cp.Roads(roads) if roads else cp.Matrix(own / "matrix.json")
        yield Roster(own.name, cp.read_community(table, sites=own / "sites.csv"), travel)


def grid_stops(community: cp.Community) -> tuple[MeetingPoint, ...]:
    """The corners of the grid's cells in which someone lives."""
    cells = np.floor(np.array([(row.home_lat, row.home_lon) for row in community.commuters]) / GRID_DEGREES)
    corners = np.unique(np.vstack([cells + step for step in np.ndindex(2, 2)]), axis=0) * GRID_DEGREES
    return tuple(MeetingPoint(f"Corner {at}", *point) for at, point in enumerate(corners.tolist(), 1))


def seat_variants(_: Roster, __: argparse.Namespace) -> Variants:
    return {f"{seats} seats": {"preset": "shifts", "capacity": seats} for seats in (4, 14)}


def walk_variants(roster: Roster, options: argparse.Namespace) -> Variants:
    door = {"preset": "shifts", "capacity": 14}
    walking = door | {"walk": 400}
    variants = {"door": door, "table": walking | {"stops": options.stops or grid_stops(roster.community)}}
    return variants | ({"map": walking} if isinstance(roster.travel, cp.Roads) else {})


def range_variants(_: Roster, options: argparse.Namespace) -> Variants:
    types = cp.read_vehicles(options.vehicles) if options.vehicles else ELECTRIC
    unlimited = tuple(replace(kind, battery_kwh=None, kwh_per_km=None, charge_kw=None) for kind in types)
    return {
        "no limit": {"preset": "shifts", "vehicles": unlimited},
        "electric": {"preset": "shifts", "vehicles": types},
    }


def cost_variants(_: Roster, options: argparse.Namespace) -> Variants:
    """Each single type gets as much time as the mix. One with a count may not serve everyone, so sits out."""
    types = cp.read_vehicles(options.vehicles) if options.vehicles else MIX
    fleets = {"mix": types} | {kind.name: (kind,) for kind in types if kind.count is None}
    return {name: {"preset": "shifts", "objective": "cost", "vehicles": own} for name, own in fleets.items()}


def proof_variants(_: Roster, options: argparse.Namespace) -> Variants:
    types = cp.read_vehicles(options.vehicles) if options.vehicles else MIX
    return {
        "default": {},
        "14 seats": {"preset": "shifts", "capacity": 14},
        "mix": {"preset": "shifts", "objective": "cost", "vehicles": types},
    }


COMPARISONS = {
    "proof": proof_variants,
    "seats": seat_variants,
    "walk": walk_variants,
    "range": range_variants,
    "cost": cost_variants,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("comparison", choices=COMPARISONS)
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        help="a folder a roster, with commuters.csv, sites.csv and matrix.json",
    )
    parser.add_argument("--roads", type=Path, help="a map, in place of the matrices")
    parser.add_argument("--stops", type=Path, help="for walk; a grid by default")
    parser.add_argument("--vehicles", type=Path, help="for range, cost and proof")
    parser.add_argument("--plans", nargs="+", help="only those of these names")
    parser.add_argument("--depot", default="central")
    parser.add_argument(
        "--time-limit", type=float, help="for each plan: 60 for proof, 30 for walk, and else 10"
    )
    parser.add_argument("--iterations", type=int, help="in place of the time limit, and without bounds")
    parser.add_argument("--no-bounds", action="store_true")
    parser.add_argument("--workers", type=int, default=all_cores(), help="for all plans together")
    parser.add_argument("--at-once", type=int, default=1, help="plans side by side, which share the workers")
    parser.add_argument("--judge", type=Path, help=judge.HELP)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, help="where to save each plan, under its roster and its name")
    options = parser.parse_args()
    if options.judge and not options.folder:
        parser.error("--judge needs a folder of rosters")
    runs = [
        (roster, name, rules)
        for roster in rosters(options.folder, options.roads)
        for name, rules in COMPARISONS[options.comparison](roster, options).items()
        if not options.plans or name in options.plans
    ]
    if not runs:
        parser.error(f"{options.folder} holds no roster")

    figures: dict[str, list[Figures]] = {}
    print(f"{'roster':12}  {'plan':12}  vehicles       km      cost  proved")
    with ProcessPoolExecutor(options.at_once) as pool:
        for (roster, name, _), (found, proved) in zip(
            runs, pool.map(partial(_run, options), runs), strict=True
        ):
            figures.setdefault(name, []).append(found)
            print(_line(roster.name, name, *found), proved, sep="  ", flush=True)
    if options.comparison != "proof":
        _print_totals({name: np.array(rows) for name, rows in figures.items()}, options.comparison == "cost")


def _run(options: argparse.Namespace, run: tuple[Roster, str, dict[str, Any]]) -> tuple[Figures, str]:
    roster, name, rules = run
    limit_s = options.time_limit or {"proof": 60, "walk": 30}.get(options.comparison, 10)
    plan = cp.plan(
        roster.community,
        travel=roster.travel,
        depot=options.depot,
        seed=options.seed,
        workers=max(1, options.workers // options.at_once),
        time_limit=None if options.iterations else limit_s,
        iterations=options.iterations,
        bounds=not (options.iterations or options.no_bounds),
        **rules,
    )
    if plan.unserved:
        raise SystemExit(f"The plan {name} of {roster.name} leaves riders out.")
    if options.out:
        plan.save(options.out / roster.name / name)
    if options.judge and roster.travel:
        judge.judge(options.judge, plan, options.folder / roster.name, roster.travel)
    summary, proved = plan.summary, []
    if summary.vehicles_bound:
        proved.append(f"{summary.vehicles_bound} vehicles")
    if summary.distance_bound_m:
        proved.append(f"distance gap {1 - summary.distance_bound_m / summary.distance_m:.2%}")
    if summary.cost_bound and summary.cost:
        proved.append(f"cost gap {1 - summary.cost_bound / summary.cost:.1%}")
    return (summary.vehicles, summary.distance_m / 1000, summary.cost or 0), ", ".join(proved)


def _line(roster: str, name: str, vehicles: float, km: float, cost: float) -> str:
    return f"{roster:12}  {name:12}  {vehicles:8.0f}  {km:7,.0f}  {f'{cost:,.0f}' if cost else '':>8}"


def _print_totals(figures: dict[str, Any], by_cost: bool) -> None:
    first, *others = figures.values()
    for name, rows in figures.items():
        vehicles, km = rows.sum(axis=0)[:2] / first.sum(axis=0)[:2] - 1
        change = "" if rows is first or by_cost else f"  {vehicles:+.1%} vehicles, {km:+.1%} distance"
        print(_line("all", name, *rows.sum(axis=0)) + change)
    if by_cost and others:
        best = np.min([rows[:, 2] for rows in others], axis=0)
        changes = ", ".join(f"{change:+.1%}" for change in first[:, 2] / best - 1)
        print(f"The mix beside each roster's best single type: {changes}")
        print(f"In all: {first[:, 2].sum() / best.sum() - 1:+.1%}")


if __name__ == "__main__":
    main()
