"""Writes `stored/` with the release that it pins: RELEASE_PYTHON tests/release/write_results.py FOLDER.

The files in `stored/` are those of 19aa41a, and are never written again by later code.
"""

import csv
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "commutepool"]
SITES = "--sites input/sites.csv"
RESULTS = {
    "plan": f"plan input/staff.csv {SITES}",
    "anonymous": f"plan input/staff.csv {SITES} --anonymous",
    "limited": f"plan input/roster.csv {SITES} --max-vehicles 2 --windows arrival --skip-bad-rows",
    "moved": f"plan input/staff.csv {SITES} --start-from plan --slowdown 20",
    "carpool": "plan input/staff.csv --matrix input/matrix.json --method carpool --flex 30",
    "darp": f"plan input/staff.csv {SITES} --method darp --depot local --neighborhood-size 4",
    "days": f"plan input/week.csv {SITES}",
    "study": f"study input/week.csv {SITES} --vary flex=30",
}
KILLED = {
    "one-fleet": f"plan input/commuters.csv {SITES}",
    "neighborhoods": "plan input/monday.csv --matrix input/matrix.json --neighborhood-size 20 --capacity 3 "
    "--flex 15 --windows arrival --objective distance --slowdown 10 --seed 3",
}
KILLED_IN_PYTHON = """
import sys
import commutepool as cp
from commutepool.planning.checkpoints import Checkpoints

community = cp.read_community("input/commuters.csv", "input/sites.csv")
cp.plan(community, time_limit=60, bounds=False, checkpoints=Checkpoints(sys.argv[1]))
"""
DIAL_A_RIDE = """\
2 3 480 3 30
0 0 0 0 0 0 480
1 0 3 3 1 60 75
2 4 3 3 1 60 75
3 -6 -8 3 1 0 480
4 4 6 3 -1 0 480
5 4 0 3 -1 0 480
6 -3 -4 3 -1 70 85
7 0 0 0 0 0 480
"""


def run(words):
    subprocess.run([*COMMAND, *words.split()], check=True)


def read(name):
    with Path("input", name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write(name, rows):
    with Path("input", name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({key: 0 for row in rows for key in row}), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_input():
    run("generate --commuters 40 --seed 1 --out input")
    town = [{key: cell for key, cell in row.items() if key != "zone"} for row in read("commuters.csv")]
    write("staff.csv", town[:8])
    write("monday.csv", [row | {"day": "Mon"} for row in town])
    write(
        "week.csv", [row | {"day": "Mon"} for row in town[:4]] + [row | {"day": "Tue"} for row in town[2:5]]
    )
    oddities = [
        {"id": "Zoë", "seats": 2, "zone": "north"},
        {"id": "=1+1", "depart": ""},
        {"arrive": "22:00", "depart": "06:00", "flex": 5, "max_ride": 60},
        {"group": "lab"},
        {"arrive": "soon"},
        {"arrive": "06:00", "depart": "10:00"},
    ]
    roster = [row | odd for row, odd in zip(town, oddities, strict=False)]
    write("roster.csv", [*roster, roster[-1] | {"arrive": "15:00", "depart": "19:00"}, *town[6:12]])

    points = {row["site"]: (float(row["lat"]), float(row["lon"])) for row in read("sites.csv")}
    points |= {row["id"]: (float(row["home_lat"]), float(row["home_lon"])) for row in town}
    meters = [[round(math.dist(a, b) * 120_000) for b in points.values()] for a in points.values()]
    matrix = {
        "ids": list(points),
        "durations": [[m // 14 for m in row] for row in meters],
        "distances": meters,
    }
    Path("input/matrix.json").write_text(json.dumps(matrix, separators=(",", ":")) + "\n")
    Path("input/dial-a-ride.txt").write_text(DIAL_A_RIDE)


def kill_after_checkpoint(program, out):
    process = subprocess.Popen([*program, out])
    while process.poll() is None and not list(out.glob("checkpoint-*.json")):
        time.sleep(0.1)
    process.kill()
    process.wait()


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    write_input()
    for name, words in RESULTS.items():
        run(f"{words} --iterations 500 --workers 1 --out {name}")
    for name in ("limited", "moved", "carpool", "darp"):
        Path(name, "report.html").unlink()  # It is most of a folder's size, and the others have theirs.
    for name, words in KILLED.items():
        kill_after_checkpoint(
            [*COMMAND, *f"{words} --time-limit 60 --no-bounds --workers 2 --out".split()],
            Path("killed", name),
        )
    kill_after_checkpoint([sys.executable, "-c", KILLED_IN_PYTHON], Path("killed/python"))
    run("darp input/dial-a-ride.txt --out dial-a-ride")
