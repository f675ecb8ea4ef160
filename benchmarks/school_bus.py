"""The standard school bus cases against their published fleets: python -m benchmarks.school_bus --help."""

import argparse
import csv
import json
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import commutepool as cp
from commutepool.model.plan import Summary

# The rules under which Bertsimas, Delarue and Martin (2019) published their fleets.
RULES = cp.Rules(capacity=66, flex=0, windows="shift", boarding_time=0)
SPEED_FEET_S = 20 * 5280 / 3600
STOP_S, STUDENT_S, SCHOOL_S = 19, 2.6, 154.4
FOOT_M, DEGREE_M = 0.3048, 111_195


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds best.csv, and a folder for each instance")
    parser.add_argument("--cases", nargs="+", default=(), help="such as RSRB01-2700")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--jobs", type=int, default=1, help="cases side by side")
    parser.add_argument("--no-bounds", action="store_true")
    options = parser.parse_args()
    with (options.folder / "best.csv").open(newline="") as file:
        published = {
            f"{row['instance']}-{row['max_ride_s']}": int(row["best_buses"]) for row in csv.DictReader(file)
        }
    names = options.cases or list(published)
    if unknown := set(names) - set(published):
        raise SystemExit(f"There is no case {min(unknown)}. Choose from: {', '.join(published)}.")

    print("case         published  buses  bound        km")
    buses = {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for name, summary in zip(names, pool.map(partial(solve, options), names), strict=True):
            buses[name] = summary.vehicles
            print(
                f"{name}  {published[name]:9}  {summary.vehicles:5}  {summary.vehicles_bound or 0:5}"
                f"  {summary.distance_m / 1000:8,.0f}",
                flush=True,
            )
    print(f"In all       {sum(published[name] for name in names):9}  {sum(buses.values()):5}")
    above = [name for name in names if buses[name] > published[name]]
    print("Above the published fleet:", ", ".join(above) or "none")


def solve(options: argparse.Namespace, name: str) -> Summary:
    instance, ride_s = name.split("-")
    schools, stops = (read(options.folder / instance / f"{table}.txt") for table in ("Schools", "Stops"))
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder) / "matrix.json"
        matrix.write_text(json.dumps(street_grid(schools + stops)))
        return cp.plan(
            community(schools, stops, int(ride_s)),
            RULES,
            travel=cp.Matrix(matrix),
            time_limit=options.time_limit,
            workers=options.workers,
            bounds=not options.no_bounds,
        ).summary


def read(path: Path) -> list[list[str]]:
    """The rows, which all begin with an id and two coordinates in feet."""
    return [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]


def community(schools: list[list[str]], stops: list[list[str]], ride_s: int) -> cp.Community:
    """A stop is a party. Times are rounded up, so that a valid plan is valid for the instance too."""

    def degrees(feet: str) -> float:
        return 1 + float(feet) * FOOT_M / DEGREE_M

    unloading_s, arrivals = math.ceil(SCHOOL_S), {}
    for school, _, _, first_bell, _ in schools:
        hours, minutes = divmod(int(first_bell), 100)
        minutes, seconds = divmod((60 * hours + minutes) * 60 - unloading_s, 60)
        arrivals[school] = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    sites = [
        {"site": school, "lat": degrees(y), "lon": degrees(x), "stop_time": unloading_s}
        for school, x, y, *_ in schools
    ]
    rows = [
        {
            "id": stop,
            "home_lat": degrees(y),
            "home_lon": degrees(x),
            "site": school,
            "arrive": arrivals[school],
            "depart": "",
            "seats": students,
            "group": school,
            "max_ride": ride_s / 60,
            "stop_time": math.ceil(STOP_S + STUDENT_S * int(students)),
        }
        for stop, x, y, school, students in stops
    ]
    return cp.read_community(rows, sites=sites)


def street_grid(places: list[list[str]]) -> dict:
    points = np.array([row[1:3] for row in places], dtype=float)
    feet = np.abs(points[:, None] - points).sum(axis=2)
    return {
        "ids": [row[0] for row in places],
        "durations": np.ceil(feet / SPEED_FEET_S).astype(int).tolist(),
        "distances": np.rint(feet * FOOT_M).astype(int).tolist(),
    }


if __name__ == "__main__":
    main()
