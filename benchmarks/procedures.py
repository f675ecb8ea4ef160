"""The paper's comparison of its two procedures (section 7.3), and its tables of gaps and times (appendix B).

python -m benchmarks.procedures [FOLDER] [--cases NAME ...] [--time-limit 60] [--with-additions]

Each case is solved by both procedures from a cold start, under both objectives. A case's zone is the part of
its name before the last hyphen.
"""

import argparse
import statistics
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import Case, load_cases

METHODS, OBJECTIVES = ("ctspav", "darp"), ("fleet", "distance")
Figures = dict[str, float | None]


def measure(case: Case, method: str, objective: str, options: argparse.Namespace) -> Figures:
    """One run's value and bound, in vehicles or km, and the work behind them."""
    plan = cp.plan(
        case.community,
        travel=case.travel,
        depot=case.depot,
        method=method,
        objective=objective,
        cold_start=True,
        as_published=not options.with_additions,
        time_limit=options.time_limit,
        workers=options.workers,
    )
    found, tables = plan.summary, [part.statistics for part in plan.neighborhoods]
    value, bound = found.vehicles, found.vehicles_bound
    if objective == "distance":
        value, bound = found.distance_m / 1000, found.distance_bound_m and found.distance_bound_m / 1000
    return {
        "value": value,
        "bound": bound,
        "Gap %": bound and 100 * (value - bound) / value,
        "Columns": sum(table.get("columns", 0) for table in tables),
        "Not converged %": 100 * (not all(table.get("converged") for table in tables)),
        "Generation s": sum(table["master_s"] + table["pricing_s"] for table in tables),
        "MIP s": sum(table["mip_s"] for table in tables),
    }


def mean_cell(values: list[float | None]) -> str:
    """The mean and its standard error, and of how many runs if some have no value."""
    known = [value for value in values if value is not None]
    if not known:
        return "-"
    error = f" ± {statistics.stdev(known) / len(known) ** 0.5:.1f}" if len(known) > 1 else ""
    return f"{statistics.mean(known):.1f}{error}" + (
        f" (of {len(known)})" if len(known) < len(values) else ""
    )


def print_row(cells: Iterable[object], *, is_header: bool = False) -> None:
    texts = [
        "-" if cell is None else f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells
    ]
    print("|", " | ".join(texts), "|" + ("\n" + "|---" * len(texts) + "|") * is_header, flush=True)


def compare(cases: list[Case], objective: str, options: argparse.Namespace) -> None:
    """Print a row for each case, the totals, and then the means of each zone."""
    print(f"\nThe {objective} objective, in {'vehicles' if objective == 'fleet' else 'km'}\n")
    print_row(["Case", *(f"{m.upper()}{part}" for m in METHODS for part in ("", " bound"))], is_header=True)
    zones: dict[tuple[str, str], list[Figures]] = defaultdict(list)
    totals = dict.fromkeys(METHODS, 0)
    for case in cases:
        runs = {method: measure(case, method, objective, options) for method in METHODS}
        print_row([case.name, *(run[key] for run in runs.values() for key in ("value", "bound"))])
        for method, run in runs.items():
            totals[method] += run["value"]
            # A bound over free routes holds for mini routes too. The reverse is false.
            for name, bound in (("Above own bound", run["bound"]), ("Above DARP's", runs["darp"]["bound"])):
                run[name] = bound and run["value"] - bound
            zones[case.name.rpartition("-")[0] or case.name, method].append(run)
    print_row(["All", totals["ctspav"], "", totals["darp"], ""])
    print(f"\nDARP against CTSPAV: {totals['darp'] / totals['ctspav'] - 1:+.0%}\n")
    headings = [key for key in run if key not in ("value", "bound")]
    print_row(["Zone", "Procedure", *headings], is_header=True)
    for (zone, method), runs_there in zones.items():
        print_row([zone, method.upper(), *(mean_cell([run[key] for run in runs_there]) for key in headings)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of cases (generated ones)")
    parser.add_argument("--cases", nargs="+", default=[], help="the names of those to run (all)")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each run (60)")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--depot", default="central")
    parser.add_argument("--with-additions", action="store_true", help="--cold-start, and not --as-published")
    options = parser.parse_args()
    cases = load_cases(options.folder, options.cases, options.depot)
    for objective in OBJECTIVES:
        compare(cases, objective, options)


if __name__ == "__main__":
    main()
