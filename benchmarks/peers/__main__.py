"""Run our search, OR-Tools, VROOM and PyVRP on the same cases, one thread each.

    python -m benchmarks.peers [FOLDER] [--depot SITE] [--variants NAME ...] [--jobs N] [--out DIR]

Each peer's plan is kept in DIR as soon as it is known, and the same command goes on from there.
Kept plans are checked again, and our own runs are made again. DIR also gets table.md and plot.svg.
"""

import argparse
import hashlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import numpy as np

import commutepool as cp
from benchmarks.case_folder import Case, load_cases
from benchmarks.peers.comparison import cell, compare, report
from benchmarks.peers.outside import PEERS
from benchmarks.peers.runs import (
    ROOT,
    Run,
    as_instance,
    ask_peer,
    judged,
    peers_python,
    run_ours,
    run_outside,
)
from benchmarks.rosters import MIX
from commutepool.model.settings import Settings
from commutepool.prepare.setup import Setup, prepare
from commutepool.system.atomic_file import write_atomically

VARIANTS = {
    "default": {},
    "shifts": {"preset": "shifts"},
    "mixed": {"preset": "shifts"},
    "no-limit": {"preset": "shifts", "detour": 1000, "extra_ride": 720},
}
"""The rules of each. `mixed` also has vehicle types, and minimizes cost."""


def parse_arguments() -> argparse.Namespace:
    """The command's options."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="without it, the cases are generated")
    parser.add_argument("--cases", nargs="+", default=[])
    parser.add_argument("--depot", default="central")
    parser.add_argument("--variants", nargs="+", choices=list(VARIANTS), default=["default"])
    parser.add_argument("--vehicles", type=Path, help="the mixed fleet's seats, counts and costs")
    parser.add_argument("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--seconds", type=float, default=1, help="for each run of ours")
    parser.add_argument("--seeds", type=int, default=5, help="runs of ours; 0 runs only the peers")
    parser.add_argument("--peer-seconds", type=float, default=60, help="of CPU time for each run of a peer")
    parser.add_argument("--jobs", type=int, default=1, help="runs of peers at once; ours run alone")
    parser.add_argument("--peer-python", type=Path, help="has requirements.txt installed; else one is made")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "peers")
    return parser.parse_args()


def set_up(case: Case, variant: str, options: argparse.Namespace) -> Setup:
    """One case under one variant's rules."""
    types = cp.read_vehicles(options.vehicles) if options.vehicles else MIX
    rules = cp.Rules(**VARIANTS[variant], vehicles=types if variant == "mixed" else ())
    settings = Settings(depot=case.depot, objective="cost" if rules.vehicles else "fleet")
    return prepare(case.community, rules, settings, case.travel)


def kept_or_run(case: str, setup: Setup, peer: str, options: argparse.Namespace) -> Run:
    """A peer's run, from the file of an earlier command if that was for the same problem and time."""
    instance = as_instance(setup.problem)
    digest = hashlib.sha256(b"".join(np.asarray(each).tobytes() for each in vars(instance).values()))
    file = options.out / f"{case}-{digest.hexdigest()[:8]}-{peer}-{options.peer_seconds:g}s.json"
    if not file.exists():
        write_atomically(file, ask_peer(instance, options.peer_seconds, peer, options.peer_python).encode())
    run = judged(case, setup, peer, file.read_text(encoding="utf-8"))
    print(f"{case}, {peer}: {cell(run)}", file=sys.stderr)
    return run


def main() -> None:
    """Run what is missing, then print the table and draw the plot."""
    options = parse_arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    options.peer_python = options.peer_python or peers_python(options.out / "environment")
    setups = {
        f"{case.name}-{variant}".removesuffix("-default"): set_up(case, variant, options)
        for case in load_cases(options.folder, options.cases, options.depot)
        for variant in options.variants
    }
    pairs = [(case, setup, peer) for peer in options.peers for case, setup in setups.items()]
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = list(pool.map(lambda pair: kept_or_run(*pair, options), pairs))
    for case, setup in setups.items():
        runs += [run_ours(case, setup, options.seconds, seed) for seed in range(options.seeds)]
    if not options.seeds:
        return

    table = "\n".join(report(compare(runs), options.seconds, options.peer_seconds))
    print(table)
    write_atomically(options.out / "table.md", f"{table}\n".encode())
    write_atomically(
        all_runs := options.out / "runs.json", json.dumps([asdict(run) for run in runs]).encode()
    )
    run_outside(
        options.peer_python, "benchmarks.peers.outside.plot", str(all_runs), str(options.out / "plot.svg")
    )


if __name__ == "__main__":
    main()
