"""What more workers gain on one large fleet, counted in iterations: python -m benchmarks.workers --help."""

import argparse
from pathlib import Path
from unittest.mock import patch

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.solve.search.city import fitting, leveler, rounds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="commuters.csv, sites.csv and roads.osm.pbf")
    parser.add_argument("--commuters", type=int, default=9000, help="how many to generate without a folder")
    parser.add_argument("--iterations", type=int, default=900_000, help="for each of two workers")
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    if folder := options.folder:
        community = cp.read_community(folder / "commuters.csv", sites=folder / "sites.csv")
        travel = cp.Roads(folder / "roads.osm.pbf")
    else:
        community, travel = generate_community(options.commuters, 0), None

    print("| Workers | Iterations each | Vehicles | km |\n|--:|--:|--:|--:|")
    for workers, each in (2, options.iterations), (2, options.iterations // 3), (8, options.iterations // 3):
        # A counted run is cut the same way on any machine. Here it is cut as a timed run on so many would be.
        with (
            patch.object(leveler, "SECTORS_WHEN_COUNTED", workers),
            patch.object(fitting, "ATTEMPTS_WHEN_COUNTED", workers),
            patch.object(rounds, "PIECES_WHEN_COUNTED", workers),
        ):
            found = [
                cp.plan(community, travel=travel, iterations=workers * each, seed=seed, bounds=False).summary
                for seed in range(options.seeds)
            ]
        vehicles = ", ".join(str(summary.vehicles) for summary in found)
        km = sum(summary.distance_m for summary in found) / len(found) / 1000
        print(f"| {workers} | {each:,} | {vehicles} | {km:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
