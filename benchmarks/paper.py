"""The figures of docs/paper.md and docs/carpool.md: one run of a method on each case, as a table.

python -m benchmarks.paper [FOLDER] --method ctspav --objective distance --cold-start --time-limit 60
"""

import argparse
import resource
import time
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import Case, load_cases


def main() -> None:
    """Run the cases one after another, each with one worker."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="cases and reference.csv (default: generated)")
    parser.add_argument("--cases", nargs="+", default=[])
    parser.add_argument("--method", choices=["ctspav", "carpool"], default="ctspav")
    parser.add_argument("--objective", choices=["fleet", "distance"], default="fleet")
    parser.add_argument("--cold-start", action="store_true")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--depot", default="central")
    parser.add_argument("--out", type=Path, help="save each plan in a folder here")
    options = parser.parse_args()
    for number, case in enumerate(load_cases(options.folder, options.cases, options.depot)):
        row = measure(case, options)
        if not number:
            print("|", " | ".join(row), "|\n" + "|---" * len(row) + "|")
        print("|", " | ".join(row.values()), "|", flush=True)
    usage = resource.getrusage(resource.RUSAGE_SELF)
    print(f"\nPeak memory {usage.ru_maxrss / 1024:.0f} MB, CPU time {usage.ru_utime + usage.ru_stime:.0f} s")


def measure(case: Case, options: argparse.Namespace) -> dict[str, str]:
    """The cells of one case, by their headings. Seconds include reading the matrix and checking the plan."""
    began = time.monotonic()
    plan = cp.plan(
        case.community,
        travel=case.travel,
        depot=case.depot,
        method=options.method,
        objective=options.objective,
        cold_start=options.cold_start,
        time_limit=options.time_limit,
        workers=1,
    )
    seconds, summary = time.monotonic() - began, plan.summary
    if options.out:
        plan.save(options.out / case.name)
    bound_m = summary.distance_bound_m
    row = {
        "Case": case.name,
        "Vehicles": str(summary.vehicles),
        "Bound": str(summary.vehicles_bound or "-"),
        "km": f"{summary.distance_m / 1000:.1f}",
        "Gap": f"{1 - bound_m / summary.distance_m:.2%}" if bound_m else "-",
    }
    if options.method == "ctspav":
        tables = [neighborhood.statistics for neighborhood in plan.neighborhoods]
        known_km = case.reference.get(f"{options.objective}_km")
        row["Above best known"] = f"{summary.distance_m / 1000 / known_km - 1:+.2%}" if known_km else "-"
        for count in ("edges", "columns", "iterations"):
            row[count.title()] = str(sum(table.get(count, 0) for table in tables))
        row["Converged"] = "yes" if all(table.get("converged") for table in tables) else "no"
        row["Generation s"] = f"{sum(table['master_s'] + table['pricing_s'] for table in tables):.1f}"
    return row | {"Total s": f"{seconds:.1f}"}


if __name__ == "__main__":
    main()
