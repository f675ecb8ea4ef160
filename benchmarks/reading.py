"""How long it takes to read a large commuter table from CSV and from xlsx.

    python -m benchmarks.reading [FOLDER] [--rows N]

FOLDER has a commuters.csv and a sites.csv, whose rows are repeated under new ids. Without it the
commuters are generated.
"""

import argparse
import csv
import datetime as dt
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import openpyxl

from commutepool.intake.generate import generate_community, write_community
from commutepool.intake.read_community import read_community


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--rows", type=int, default=90_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        data = arguments.folder or Path(scratch)
        if arguments.folder is None:
            write_community(generate_community(arguments.rows, seed=0), data)
        for path in write_tables(data / "commuters.csv", arguments.rows, Path(scratch)):
            wall_s, cpu_s = time.perf_counter(), time.process_time()
            rows = len(read_community(path, data / "sites.csv").commuters)
            wall_s, cpu_s = time.perf_counter() - wall_s, time.process_time() - cpu_s
            print(f"{path.suffix:6}{rows:>9,} rows {wall_s:6.2f} s ({cpu_s:.2f} s of CPU)")


if __name__ == "__main__":
    main()
