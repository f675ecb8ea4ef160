"""Plan quality and speed on a folder of cases: python -m benchmarks.cases [FOLDER] --help."""

import argparse
import resource
import statistics
import time
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import Case, load_cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="without it, cases are generated")
    parser.add_argument("--cases", nargs="+", default=())
    parser.add_argument("--depot", default="central")
    parser.add_argument("--objective", choices=["fleet", "distance"], default="fleet")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--no-bounds", action="store_true")
    parser.add_argument("--out", type=Path, help="where to save each case's first plan")
    options = parser.parse_args()

    print("case          fleets           km  reference     gap  proved  iterations/s")
    gaps, matched = [], 0
    cases = load_cases(options.folder, options.cases, options.depot)
    for case in cases:
        runs = [run(case, seed, options) for seed in range(options.seeds)]
        summaries = [plan.summary for plan, _ in runs]
        vehicles = statistics.median_high(summary.vehicles for summary in summaries)
        by_fleet = options.objective == "fleet"
        km = statistics.mean(s.distance_m / 1000 for s in summaries if s.vehicles == vehicles or not by_fleet)
        known_vehicles = case.reference.get("vehicles", vehicles)
        known_km = case.reference.get("fleet_km" if by_fleet else "distance_km", km)
        matched += vehicles <= known_vehicles
        if vehicles == known_vehicles or not by_fleet:
            gaps.append(km / known_km - 1)
        print(
            f"{case.name:12}  {' '.join(str(summary.vehicles) for summary in summaries):14} {km:7.1f}"
            f"  {known_vehicles:2.0f} {known_km:6.1f} {km / known_km - 1:7.2%}"
            f"  {sum(summary.vehicles == summary.vehicles_bound for summary in summaries):6}"
            f"  {statistics.median(rate for _, rate in runs):12,.0f}",
            flush=True,
        )
        if options.out:
            runs[0][0].save(options.out / case.name)
    if options.objective == "fleet":
        print(f"The median fleet is no larger than the reference on {matched} of {len(cases)}.")
    print(f"Mean distance gap, where comparable: {statistics.mean(gaps or [float('nan')]):.2%}")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def run(case: Case, seed: int, options: argparse.Namespace) -> tuple[cp.Plan, float]:
    """A plan, and the search's iterations for each second of the whole call."""
    began = time.perf_counter()
    plan = cp.plan(
        case.community,
        travel=case.travel,
        depot=case.depot,
        objective=options.objective,
        time_limit=options.time_limit,
        bounds=not options.no_bounds,
        seed=seed,
        workers=options.workers,
    )
    iterations = sum(part.statistics.get("search_iterations", 0) for part in plan.neighborhoods)
    return plan, iterations / (time.perf_counter() - began)


if __name__ == "__main__":
    main()
