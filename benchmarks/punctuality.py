"""--on-time against the best --slowdown that keeps the same promise: python -m benchmarks.punctuality -h."""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import Case, load_cases

FIRST_SLOWDOWN, STEP, FINEST_STEP, MOST_SLOWDOWN = 20, 10, 2.5, 100
KINDS = {"neighborhoods": ("Thompson", None), "rosters": ("Main", "shifts")}
"""The subfolders of the data, each with its depot and its preset."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help=f"holds {' and '.join(KINDS)}; else generated")
    parser.add_argument("--cases", nargs="+", default=())
    parser.add_argument("--on-time", type=float, default=95)
    parser.add_argument("--time-limit", type=float, default=20, help="for each plan, on one worker")
    parser.add_argument("--abreast", type=int, default=2, help="how many cases run side by side")
    parser.add_argument("--out", type=Path, help="where to save each case's two plans")
    options = parser.parse_args()
    cases = [(case, None) for case in load_cases(None)]
    if options.folder:
        cases = [
            (case, preset)
            for name, (depot, preset) in KINDS.items()
            for case in load_cases(options.folder / name, depot=depot)
        ]
    cases = [each for each in cases if each[0].name in options.cases or not options.cases]
    if len(cases) < len(set(options.cases)):
        raise SystemExit("--cases names a case that the folder does not hold.")

    print("case          --on-time  to work   home  worst     km  --slowdown     km  tried (* kept)")
    promised = padded = 0
    with ProcessPoolExecutor(options.abreast) as pool:
        for vehicles, rival, line in pool.map(partial(compare, options), *zip(*cases, strict=True)):
            promised, padded = promised + vehicles, padded + rival
            print(line, flush=True)
    print(f"In all, {promised} vehicles against {padded}: {1 - promised / padded:.1%} fewer.")


def compare(options: argparse.Namespace, case: Case, preset: str | None) -> tuple[int, int, str]:
    """Both fleets, and a line about them. Only the promise's plan gives part of its time to a bound."""
    plan = partial(
        cp.plan,
        case.community,
        travel=case.travel,
        depot=case.depot,
        preset=preset,
        time_limit=options.time_limit,
        workers=1,
    )
    own = plan(on_time=options.on_time)
    odds = cp.replay(own)
    if not odds.promise_kept:
        raise SystemExit(f"{case.name} breaks the promise: {odds}")

    # Bisect, until a slowdown that fails has no fewer vehicles than one that works.
    tried: dict[float, cp.Plan] = {}
    kept: list[float] = []
    fails, works, slowdown = -math.inf, math.inf, float(FIRST_SLOWDOWN)
    while works - fails > FINEST_STEP and 0 <= slowdown <= MOST_SLOWDOWN:
        tried[slowdown] = plan(slowdown=slowdown, bounds=False)
        if keeps(tried[slowdown], options.on_time):
            kept.append(works := slowdown)
        else:
            fails = slowdown
        if fails not in tried or works not in tried:
            slowdown += -STEP if kept else STEP
        elif tried[fails].summary.vehicles >= tried[works].summary.vehicles:
            break
        else:
            slowdown = (fails + works) / 2
    if not kept:
        raise SystemExit(f"No slowdown up to {MOST_SLOWDOWN}% keeps the promise for {case.name}.")
    rival = min((tried[slowdown] for slowdown in kept), key=lambda each: each.summary.vehicles)

    if options.out:
        own.save(options.out / case.name / "on-time")
        rival.save(options.out / case.name / "slowdown")
    trials = "  ".join(f"{at:g}%: {tried[at].summary.vehicles}{'*' * (at in kept)}" for at in sorted(tried))
    line = (
        f"{case.name:12}  {own.summary.vehicles:9}  {odds.inbound:7.1f}  {odds.outbound:5.1f}"
        f"  {odds.worst_trip:5.1f}  {own.summary.distance_m / 1000:5.0f}  {rival.summary.vehicles:10}"
        f"  {rival.summary.distance_m / 1000:5.0f}  {trials}"
    )
    return own.summary.vehicles, rival.summary.vehicles, line


def keeps(plan: cp.Plan, on_time: float) -> bool:
    """Whether the plan is that punctual when its slowdown is only slack."""
    odds = cp.replay(plan, without_slowdown=True)
    return min(odds.inbound, odds.outbound) >= on_time and odds.worst_trip >= 100 - 3 * (100 - on_time)


if __name__ == "__main__":
    main()
