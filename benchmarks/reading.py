"""How long it takes to read a large commuter table from CSV and from xlsx.

    python -m benchmarks.reading [FOLDER] [--rows N] [--beside COMMIT] [--repeats N]

FOLDER has a commuters.csv and a sites.csv, whose rows are repeated under new ids. Without it the
commuters are generated. With --beside, that commit reads the same files in turn. The least time counts.
"""

import argparse
import csv
import datetime as dt
import subprocess
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path

import openpyxl

from benchmarks.compare.build import python_of
from commutepool.intake.generate import generate_community, write_community

READ = """
import hashlib, sys, time
from commutepool import read_community
start_s = time.process_time()
rows = read_community(*sys.argv[1:]).commuters
seconds = time.process_time() - start_s
people = [(row.id, row.home_lat, row.home_lon, row.site, row.arrive_s, row.depart_s) for row in rows]
print(seconds, hashlib.sha256(repr(people).encode()).hexdigest())
"""


def write_tables(source: Path, rows: int, folder: Path) -> list[Path]:
    """The same table as text and as a workbook with typed numbers and times."""
    with source.open(encoding="utf-8-sig", newline="") as file:
        records = [r | {"id": f"c{n}"} for n, r in enumerate(islice(cycle(csv.DictReader(file)), rows))]
    with (folder / "table.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([records[0], *(record.values() for record in records)])

    types = {
        "home_lat": float,
        "home_lon": float,
        "arrive": dt.time.fromisoformat,
        "depart": dt.time.fromisoformat,
    }
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(list(records[0]))
    for record in records:
        sheet.append([types.get(name, str)(text) for name, text in record.items()])
    book.save(folder / "table.xlsx")
    return [folder / "table.csv", folder / "table.xlsx"]


def time_reading(python: Path, table: Path, sites: Path) -> tuple[float, str]:
    """The CPU seconds of one reading in a new process, and a digest of the people that were read."""
    seconds, digest = subprocess.check_output([python, "-P", "-c", READ, table, sites], text=True).split()
    return float(seconds), digest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--rows", type=int, default=90_000)
    parser.add_argument("--beside", metavar="COMMIT", help="a commit, or a Python that has commutepool")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    pythons = {"this tree": Path(sys.executable)}
    if arguments.beside:
        pythons[arguments.beside] = python_of(arguments.beside)
    with tempfile.TemporaryDirectory() as scratch:
        data = arguments.folder or Path(scratch)
        if arguments.folder is None:
            write_community(generate_community(arguments.rows, seed=0), data)
        for path in write_tables(data / "commuters.csv", arguments.rows, Path(scratch)):
            runs = [
                (name, *time_reading(python, path, data / "sites.csv"))
                for _ in range(arguments.repeats)
                for name, python in pythons.items()
            ]
            if len({digest for *_, digest in runs}) > 1:
                raise SystemExit(f"The two read different people from {path.name}.")
            for name in pythons:
                least_s = min(seconds for whose, seconds, _ in runs if whose == name)
                print(f"{path.suffix:6}{arguments.rows:>9,} rows {least_s:6.2f} s of CPU  {name}", flush=True)


if __name__ == "__main__":
    main()
