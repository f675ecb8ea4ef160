"""Planning again after a roster change: python -m benchmarks.replan --help."""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import commutepool as cp


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="commuters.csv, sites.csv and any roads.osm.pbf")
    parser.add_argument("--commuters", type=int, default=9000, help="how many to generate without a folder")
    parser.add_argument("--earlier", type=Path, help="a plan of the folder's roster, or else one is made")
    parser.add_argument("--time-limit", type=float, help="for planning again")
    parser.add_argument("--may-move", type=float, help="percent of the riders who stayed")
    parser.add_argument("--seed", type=int, default=0, help="of the change. A repeated one is cached")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch, folder = Path(name), options.folder
        if folder is None:
            folder = scratch
            command("generate", "--commuters", options.commuters, "--out", folder)
        time_roster_change(folder, scratch, options)


def time_roster_change(folder: Path, scratch: Path, options: argparse.Namespace) -> None:
    earlier = options.earlier
    roads = folder / "roads.osm.pbf"
    flags = ["--sites", folder / "sites.csv", *(["--roads", roads] if roads.exists() else [])]
    if earlier is None:
        earlier = scratch / "earlier"
        command("plan", folder / "commuters.csv", *flags, "--time-limit", 60, "--out", earlier)
    replace_commuters(folder / "commuters.csv", scratch / "changed.csv", random.Random(options.seed))
    flags += ["--time-limit", options.time_limit] if options.time_limit else []
    flags += ["--may-move", options.may_move] if options.may_move else []
    began, cpu_s = time.perf_counter(), sum(os.times()[2:4])
    command("plan", scratch / "changed.csv", *flags, "--start-from", earlier, "--out", scratch / "again")
    took_s, cpu_s = time.perf_counter() - began, sum(os.times()[2:4]) - cpu_s
    print(f"The command took {took_s:.1f} s, and {cpu_s:.1f} s of CPU.")

    before, after = cp.load_plan(earlier), cp.load_plan(scratch / "again")
    stayed = len(before.community.home_index.keys() & after.community.home_index.keys())
    moved, far = ({t.commuter for t in after.moved if abs(t.now_s - t.was_s) > most_s} for most_s in (0, 120))
    print(f"Vehicles: {before.summary.vehicles} before, {after.summary.vehicles} after.")
    print(f"Of {stayed:,} riders who stayed, {1 - len(moved) / stayed:.1%} keep their pickups to the second,")
    print(f"and {1 - len(far) / stayed:.1%} to within 2 minutes.")


def replace_commuters(source: Path, target: Path, rng: random.Random) -> None:
    """One in a hundred leaves. Each newcomer lives near one commuter, and works as another does."""
    with source.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for at in rng.sample(range(len(rows)), max(1, len(rows) // 100)):
        neighbor, colleague = rng.choices(rows, k=2)
        home = {
            key: f"{float(neighbor[key]) + rng.uniform(-3e-4, 3e-4):.6f}" for key in ("home_lat", "home_lon")
        }
        rows[at] = {**colleague, **home, "id": f"newcomer-{at}"}
    with target.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def command(*arguments: object) -> None:
    subprocess.run(
        [sys.executable, "-m", "commutepool", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL
    )


if __name__ == "__main__":
    main()
