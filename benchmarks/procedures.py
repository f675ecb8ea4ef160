"""The paper's comparison of its two procedures (section 7.3), and its tables of gaps and times (appendix B).

python -m benchmarks.procedures [FOLDER] [--depots SITE local] [--time-limit 60] [--commuters N]

Each case is solved by both procedures from a cold start, under both objectives. A case's zone is the part of
its name before the last hyphen.
"""

import argparse
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import Case, load_cases

METHODS, OBJECTIVES = ("ctspav", "darp"), ("fleet", "distance")
Figures = dict[str, float | None]
Pair = dict[str, Figures]
"""One case's run of each method."""


def measure(case: Case, depot: str, method: str, objective: str, options: argparse.Namespace) -> Figures:
    """One run's value and bound, in vehicles or km, and its statistics."""
    commuters = case.community.commuters[: options.commuters]
    plan = cp.plan(
        replace(case.community, commuters=commuters),
        travel=case.travel,
        depot=depot,
        neighborhood_size=len(commuters),
        method=method,
        objective=objective,
        cold_start=True,
        as_published=not options.with_additions,
        time_limit=options.time_limit,
        workers=options.workers,
    )
    found = plan.summary
    value, bound = found.vehicles, found.vehicles_bound
    if objective == "distance":
        value, bound = found.distance_m / 1000, found.distance_bound_m and found.distance_bound_m / 1000
    return {**plan.neighborhoods[0].statistics, "value": value, "bound": bound}


def appendix_row(pair: Pair, method: str, objective: str) -> dict[str, float | None]:
    """One case's part in each column of the paper's table for that method and objective."""
    run, by_fleet = pair[method], objective == "fleet"
    other = next(name for name in METHODS if name != method)
    value, others_bound = run["value"], pair[other]["bound"]
    row = {"Vehicle gap": run["bound"] and value - run["bound"]} if by_fleet else {}
    if by_fleet and method == "ctspav":
        row["To DARP's bound"] = others_bound and value - others_bound
    row["Gap %"] = None if run.get("gap") is None else 100 * run["gap"]
    if not by_fleet and method == "darp":
        row["To CTSPAV's bound %"] = others_bound and 100 * (1 - others_bound / value)
    row["Columns"] = run.get("columns")
    if method == "ctspav":
        row["Generation s"] = run["master_s"] + run["pricing_s"] if run.get("converged") else None
    has_two_stages = by_fleet and method == "darp"
    for step, key in (("Generation", "converged"), ("MIP", "mip_finished")):
        if has_two_stages:
            row[f"{step} for the fleet cut off %"] = 100 * (not run.get(key))
        row[f"{step} cut off %"] = 100 * (not run.get(f"distance_{key}" if has_two_stages else key))
    return row


def mean_cell(heading: str, values: list[float | None]) -> str:
    """The mean and its standard error, and of how many runs if some have no value."""
    known = [value for value in values if value is not None]
    if not known:
        return "-"
    digits = 0 if heading == "Columns" or "cut off" in heading else 1
    text = f"{statistics.mean(known):,.{digits}f}"
    if len(known) > 1 and "cut off" not in heading:
        text += f" ± {statistics.stdev(known) / len(known) ** 0.5:,.{digits}f}"
    return text + (f" (of {len(known)})" if len(known) < len(values) else "")


def print_row(cells: Iterable[object], *, is_header: bool = False) -> None:
    texts = [
        "-" if cell is None else f"{cell:,.0f}" if isinstance(cell, float) else str(cell) for cell in cells
    ]
    print("|", " | ".join(texts), "|" + ("\n" + "|---" * len(texts) + "|") * is_header, flush=True)


def compare(cases: list[Case], objective: str, options: argparse.Namespace) -> None:
    """Print a row for each case, the totals of each zone, and then each method's table of appendix B."""
    print(f"\nThe {objective} objective, in {'vehicles' if objective == 'fleet' else 'km'}\n")
    headings = [f"{method.upper()}{part}" for method in METHODS for part in ("", " bound")]
    print_row(["Case", "Depot", *headings], is_header=True)
    zones: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    for depot in options.depots:
        for case in cases:
            pair = {method: measure(case, depot, method, objective, options) for method in METHODS}
            print_row([case.name, depot, *(run[key] for run in pair.values() for key in ("value", "bound"))])
            zones[case.name.rpartition("-")[0] or case.name, depot].append(pair)
        zones["All", depot] = [pair for (_, own), pairs in zones.items() if own == depot for pair in pairs]

    print()
    print_row(["Zone", "Depot", "CTSPAV", "DARP", "Difference"], is_header=True)
    for zone, pairs in zones.items():
        ctspav, darp = (sum(pair[method]["value"] for pair in pairs) for method in METHODS)
        print_row([*zone, ctspav, darp, f"{darp / ctspav - 1:+.1%}"])
    for method in METHODS:
        print(f"\n{method.upper()} under the {objective} objective\n")
        for number, (zone, pairs) in enumerate(zones.items()):
            rows = [appendix_row(pair, method, objective) for pair in pairs]
            if not number:
                print_row(["Zone", "Depot", *rows[0]], is_header=True)
            print_row([*zone, *(mean_cell(key, [row[key] for row in rows]) for key in rows[0])])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of cases (generated ones)")
    parser.add_argument("--cases", nargs="+", default=[], help="the names of those to run (all)")
    parser.add_argument("--commuters", type=int, help="take only the first so many of each case (all)")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each run (60)")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--depots", nargs="+", default=["central", "local"], help="(central and local)")
    parser.add_argument("--with-additions", action="store_true", help="--cold-start, and not --as-published")
    options = parser.parse_args()
    cases = load_cases(options.folder, options.cases)
    for objective in OBJECTIVES:
        compare(cases, objective, options)


if __name__ == "__main__":
    main()
