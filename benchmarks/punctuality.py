"""--on-time against the best --slowdown that keeps the same promise: python -m benchmarks.punctuality -h."""

import argparse
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import commutepool as cp
from benchmarks.case_folder import Case, load_cases

FIRST_SLOWDOWN, STEP, MOST_SLOWDOWN = 20.0, 2.5, 100
SHORT_SHARE = 0.05
"""Of the limit, for each run that only finds where the full runs should begin."""
KINDS = {"neighborhoods": ("Thompson", None), "rosters": ("Main", "shifts")}
"""The subfolders of the data, each with its depot and its preset."""


class Slowed(NamedTuple):
    """A plan with a slowdown, and whether it keeps the promise."""

    slowdown: float
    plan: cp.Plan
    is_kept: bool

    @property
    def vehicles(self) -> int:
        return self.plan.summary.vehicles


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help=f"holds {' and '.join(KINDS)}; else generated")
    parser.add_argument("--cases", nargs="+", default=())
    parser.add_argument("--on-time", type=float, default=95)
    parser.add_argument("--time-limit", type=float, default=20, help="seconds for each plan")
    parser.add_argument("--iterations", type=int, help="in place of the time limit, for a run that repeats")
    parser.add_argument("--workers", type=int, default=1, help="for each plan")
    parser.add_argument("--no-preset", action="store_true", help="plan the rosters under the default rules")
    parser.add_argument("--abreast", type=int, default=2, help="how many cases run side by side")
    parser.add_argument("--out", type=Path, help="where to save each case's two plans")
    options = parser.parse_args()
    cases: list[tuple[Case, str | None]] = [(case, None) for case in load_cases(None)]
    if options.folder:
        cases = [
            (case, None if options.no_preset else preset)
            for name, (depot, preset) in KINDS.items()
            for case in load_cases(options.folder / name, depot=depot)
        ]
    cases = [each for each in cases if each[0].name in options.cases or not options.cases]
    if len(cases) < len(set(options.cases)):
        raise SystemExit("--cases names a case that the folder does not hold.")

    cases.sort(key=lambda each: -len(each[0].community.commuters))

    print("case          --on-time  to work   home  worst     km  --slowdown     km  runs (short), * if kept")
    promised = padded = 0
    with ProcessPoolExecutor(options.abreast) as pool:
        for vehicles, rival, line in pool.map(partial(compare, options), *zip(*cases, strict=True)):
            promised, padded = promised + vehicles, padded + rival
            print(line, flush=True)
    print(f"In all, {promised} vehicles against {padded}: {1 - promised / padded:.1%} fewer.")


def compare(options: argparse.Namespace, case: Case, preset: str | None) -> tuple[int, int, str]:
    """Both fleets, and a line about them. Only the promise's plan gives part of its time to a bound."""

    def plan(share: float, **rules: Any) -> cp.Plan:
        limit: dict[str, Any] = {"time_limit": share * options.time_limit}
        if options.iterations:
            limit = {"iterations": math.ceil(share * options.iterations)}
        where: dict[str, Any] = {"travel": case.travel, "depot": case.depot, "preset": preset}
        return cp.plan(case.community, workers=options.workers, **where, **limit, **rules)

    def slowed(share: float, slowdown: float) -> Slowed:
        found = plan(share, slowdown=slowdown, bounds=False)
        return Slowed(slowdown, found, keeps(found, options.on_time))

    own = plan(1, on_time=options.on_time)
    odds = cp.replay(own)
    if not odds.promise_kept or own.unserved:
        raise SystemExit(f"{case.name} breaks the promise, or leaves riders out: {odds}")
    short = bisect(partial(slowed, SHORT_SHARE))
    full = walk(partial(slowed, 1), short)
    rival = fewest([*full, *short]).plan

    if options.out:
        own.save(options.out / case.name / "on-time")
        rival.save(options.out / case.name / "slowdown")
    line = (
        f"{case.name:12}  {own.summary.vehicles:9}  {odds.inbound:7.1f}  {odds.outbound:5.1f}"
        f"  {odds.worst_trip:5.1f}  {own.summary.distance_m / 1000:5.0f}  {rival.summary.vehicles:10}"
        f"  {rival.summary.distance_m / 1000:5.0f}  {listed(full)}  ({listed(short)})"
    )
    return own.summary.vehicles, rival.summary.vehicles, line


def bisect(run: Callable[[float], Slowed]) -> list[Slowed]:
    """Runs that close in on the least slowdown that keeps the promise."""
    runs, fails, works, slowdown = [], -STEP, math.inf, FIRST_SLOWDOWN
    while works - fails > STEP:
        runs.append(within_range(run, slowdown))
        fails, works = (fails, slowdown) if runs[-1].is_kept else (slowdown, works)
        slowdown = STEP * (min(fails + FIRST_SLOWDOWN, (fails + works) / 2) // STEP)
    return runs


def walk(run: Callable[[float], Slowed], short: list[Slowed]) -> list[Slowed]:
    """From the short runs' least slowdown, down while runs keep the promise, or else up until one does."""
    runs = [run(min(each.slowdown for each in short if each.is_kept))]
    if runs[0].is_kept:
        while runs[-1].is_kept and runs[-1].slowdown > 0:
            runs.append(run(runs[-1].slowdown - STEP))
        return runs
    # More slowdown than a run that fails needs no fewer vehicles, so it may have nothing to win.
    while not runs[-1].is_kept and runs[-1].vehicles < fewest(short).vehicles:
        runs.append(within_range(run, runs[-1].slowdown + STEP))
    return runs


def within_range(run: Callable[[float], Slowed], slowdown: float) -> Slowed:
    if slowdown > MOST_SLOWDOWN:
        raise SystemExit(f"No slowdown up to {MOST_SLOWDOWN}% keeps the promise.")
    return run(slowdown)


def fewest(runs: list[Slowed]) -> Slowed:
    """The smallest fleet that keeps the promise."""
    return min((each for each in runs if each.is_kept), key=lambda each: each.vehicles)


def listed(runs: list[Slowed]) -> str:
    ordered = sorted(runs, key=lambda each: each.slowdown)
    return "  ".join(f"{each.slowdown:g}%: {each.vehicles}{'*' * each.is_kept}" for each in ordered)


def keeps(plan: cp.Plan, on_time: float) -> bool:
    """Whether the plan is that punctual when its slowdown is only slack."""
    odds = cp.replay(plan, without_slowdown=True)
    return min(odds.inbound, odds.outbound) >= on_time and odds.worst_trip >= 100 - 3 * (100 - on_time)


if __name__ == "__main__":
    main()
