"""Run our search, OR-Tools, VROOM and PyVRP on the same cases, one thread each.

    python -m benchmarks.peers [FOLDER] [--depot SITE] [--jobs N] [--out DIR]

Each peer's result is kept in DIR as soon as it is known, and the same command goes on from there.
Our own runs are always made again. DIR also gets table.md and plot.svg.
"""

import argparse
import hashlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import commutepool as cp
from benchmarks.case_folder import load_cases
from benchmarks.peers.comparison import compare, report
from benchmarks.peers.outside import PEERS
from benchmarks.peers.runs import ROOT, Run, as_instance, peers_python, run_ours, run_outside, run_peer
from commutepool.model.settings import Settings
from commutepool.prepare.setup import Setup, prepare
from commutepool.system.atomic_file import write_atomically


def parse_arguments() -> argparse.Namespace:
    """The command's options."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="without it, the cases are generated")
    parser.add_argument("--cases", nargs="+", default=[])
    parser.add_argument("--depot", default="central")
    parser.add_argument("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--seconds", type=float, default=1, help="for each run of ours")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peer-seconds", type=float, default=60, help="of CPU time for each run of a peer")
    parser.add_argument("--jobs", type=int, default=1, help="runs of peers at once; ours run alone")
    parser.add_argument("--peer-python", type=Path, help="has requirements.txt installed; else one is made")
    parser.add_argument("--out", type=Path, default=ROOT / "build" / "peers")
    return parser.parse_args()


def kept_or_run(case: str, setup: Setup, peer: str, options: argparse.Namespace) -> Run:
    """A peer's run, from the file of an earlier command if that was for the same problem and time."""
    numbers = json.dumps(vars(as_instance(setup.problem)), default=lambda array: array.tolist())
    digest = hashlib.sha256(numbers.encode()).hexdigest()[:8]
    file = options.out / f"{case}-{digest}-{peer}-{options.peer_seconds:g}s.json"
    if file.exists():
        return Run(**json.loads(file.read_bytes()))
    run = run_peer(case, setup, options.peer_seconds, peer, options.peer_python)
    write_atomically(file, json.dumps(asdict(run)).encode())
    print(f"{case}: {peer} needs {run.vehicles} vehicles", file=sys.stderr)
    return run


def main() -> None:
    """Run what is missing, then print the table and draw the plot."""
    options = parse_arguments()
    options.out.mkdir(parents=True, exist_ok=True)
    options.peer_python = options.peer_python or peers_python(options.out / "environment")
    setups = {
        case.name: prepare(case.community, cp.Rules(), Settings(depot=case.depot), case.travel)
        for case in load_cases(options.folder, options.cases, options.depot)
    }
    pairs = [(case, setup, peer) for peer in options.peers for case, setup in setups.items()]
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = list(pool.map(lambda pair: kept_or_run(*pair, options), pairs))
    for case, setup in setups.items():
        runs += [run_ours(case, setup, options.seconds, seed) for seed in range(options.seeds)]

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
