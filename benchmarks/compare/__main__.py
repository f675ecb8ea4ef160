"""Compares the working tree with another commit. Flags after -- go to `commutepool plan` on both sides.

python -m benchmarks.compare COMMIT [PATH ...] [--seeds 3] [--time-limit 5] [-- --method ctspav]
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from benchmarks.compare import table
from benchmarks.compare.build import python_of
from benchmarks.compare.cases import Case, find_cases
from benchmarks.compare.measure import RunError, Side

GENERATED_CASES = 4


def read_options(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("commit", help="or the path of a Python that has commutepool")
    parser.add_argument("paths", nargs="*", type=Path, help="cases or folders of cases (generated ones)")
    parser.add_argument("--cases", nargs="+", default=[], help="the names of those to run (all)")
    parser.add_argument("--seeds", type=int, default=3, help="how many (3)")
    parser.add_argument("--commuters", type=int, default=100, help="in a generated case (100)")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument("--time-limit", type=float, default=5, help="seconds for each run (5)")
    limit.add_argument("--iterations", type=int, help="in place of a time limit")
    end = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:end])
    options.flags = words[end + 1 :]
    if options.seeds < 1:
        parser.error("--seeds must be at least 1.")
    return options


def generate(side: Side, folder: Path, commuters: int, seed: int) -> Path:
    side.run(["generate", "--commuters", str(commuters), "--seed", str(seed)], folder)
    return folder


def compare(sides: tuple[Side, Side], cases: Sequence[Case], options: argparse.Namespace) -> bool:
    """Print the tables, and return whether every run succeeded."""
    limit = ["--time-limit", str(options.time_limit)]
    if options.iterations is not None:
        limit = ["--iterations", str(options.iterations)]
    print(f"Each cell is {sides[0].name} > the working tree, as means over the seeds.\n\n{table.HEADER}")
    # The sides take turns to go first, so that a change in the machine's load falls on both.
    orders, pairs, succeeded = cycle([sides, sides[::-1]]), [], True
    for case in cases:
        own = []
        try:
            for seed in range(options.seeds):
                runs = {side: side.measure(case.words(seed, limit, options.flags)) for side in next(orders)}
                own.append((runs[sides[0]], runs[sides[1]]))
        except RunError as error:
            print(f"{case.name}: {error}", file=sys.stderr)
            print(f"| {case.name} | failed, and left out of the totals |", flush=True)
            succeeded = False
        else:
            print(table.case_row(case.name, own), flush=True)
            pairs += own
    print(f"\n{table.totals(pairs, sides[0].name)}")
    return succeeded


def main() -> None:
    options = read_options(sys.argv[1:])
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        ours = Side("The working tree", Path(sys.executable), work / "our-cache")
        paths = options.paths or [
            generate(ours, work / f"generated-{seed}", options.commuters, seed)
            for seed in range(GENERATED_CASES)
        ]
        cases = find_cases(paths, options.cases)
        other_name = "Other" if Path(options.commit).is_file() else options.commit
        other = Side(other_name, python_of(options.commit), work / "other-cache")
        # A first run also compiles Python's bytecode and reads the libraries from disk.
        small = Case(generate(ours, work / "small", 5, 0))
        for side in (other, ours):
            side.measure(small.words(0, ["--iterations", "10"], []))
        sys.exit(0 if compare((other, ours), cases, options) else 1)


if __name__ == "__main__":
    try:
        main()
    except RunError as error:
        sys.exit(str(error))
