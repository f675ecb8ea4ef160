"""Tells the files that commutepool wrote from a user's files of the same name.

Each is known by how it begins, and a workbook by who saved it last. Unlike a list kept in the folder, that
still works after a result is copied, mailed or put under version control.
"""

import json
import re
import zipfile
import zlib
from pathlib import Path

from commutepool.store import assumed_traffic
from commutepool.store.legs_file import MARK

AUTHOR = "commutepool"
WORKBOOK, RUN_SHEETS, SLIPS = "plan.xlsx", "run-sheets.html", "slips.html"
CALENDARS, CALENDAR_LOG = "calendars.zip", "calendars.json"
CALENDAR_INDEX = "commutepool-calendars.csv"
"""The first file in the archive of calendars."""
PLAN_VIEWS = (
    *("riders.csv", "stops.csv", "routes.geojson"),
    *("bottleneck.csv", "unserved.csv", "moved.csv", "report.html", "anonymous.txt"),
    *(WORKBOOK, RUN_SHEETS, SLIPS),
)
PLAN_FILES = ("plan.json", "legs.npz", *PLAN_VIEWS)
REPLAY_FILES = ("replay.json", "replay.csv")
DAYS_FILES = ("days.json", "days.csv", "report.html", SLIPS)
STUDY_FILES = ("study.json", "study.csv", "costs.csv", "report.html")
RUNS = "runs"
RUN_FOLDER = RUNS + r"/[a-z-]+-[0-9a-f]{12}"
DAY_FOLDER = r"[A-Za-z0-9-]+"
"""An index may list only such folders, so that it cannot point outside its result."""

HEADERS = {
    "riders.csv": (
        *("commuter", "trip", "shift", "vehicle", "pickup", "dropoff", "site", "wished"),
        *("ride_min", "direct_min", "pickup_s", "dropoff_s", "estimated"),
    ),
    "stops.csv": (
        *("vehicle", "stop", "time", "action", "commuter", "trip", "shift", "place", "lat", "lon"),
        *("aboard", "leg_m", "time_s", "estimated"),
    ),
    "bottleneck.csv": (
        *("neighborhood", "vehicles_needed", "from", "to", "rank"),
        *("commuter", "trip", "shift", "site", "wished"),
    ),
    "unserved.csv": ("commuter", "trip", "shift", "reason"),
    "moved.csv": ("commuter", "trip", "shift", "was", "now", "moved_min", "was_s", "now_s"),
    "replay.csv": (
        *("commuter", "trip", "shift", "vehicle", "pickup", "dropoff", "on_time_percent"),
        *("pickup_delay_p95_min", "dropoff_delay_p95_min", "late_p95_min"),
    ),
    "days.csv": (
        *("day", "folder", "commuters", "vehicles", "vehicles_bound", "distance_m", "solo_distance_m"),
        *("unserved_trips", "estimated"),
    ),
    # These two go on with columns that depend on the study.
    "study.csv": ("method", "objective", "depot", "capacity", "flex", "detour", "stop_time", "windows"),
    "costs.csv": ("method", "objective", "depot", "zone", "years", "vehicles", "daily_distance_m"),
}
MORE_COLUMNS = {
    "riders.csv": ("type", "meeting_point", "walk_m", "leave_home", "reach_home"),
    "stops.csv": ("type", "walk_m", "until", "until_s", "battery_kwh"),
}
"""Those that follow a table's header, in a plan with vehicle types, meeting points or batteries."""
_BEGINNINGS = {
    "plan.json": rb'\{\s*"format": ?\d+,\s*"summary"',
    "days.json": rb'\{\s*"format": ?\d+,\s*"folders"',
    "study.json": rb'\{\s*"format": ?\d+,\s*"folders"',
    "replay.json": rb'\{\s*"inbound": [\d.]+,\s*"outbound": [\d.]+,\s*"worst_trip"',
    "anonymous.txt": rb"commutepool: ",
    "legs.npz": rb"(?s)PK.{28}" + MARK.encode(),
    "routes.geojson": rb'\{"type":"FeatureCollection","generator":"commutepool"',
    **dict.fromkeys(
        ("report.html", RUN_SHEETS, SLIPS), rb'(?s).*<meta name="generator" content="commutepool">'
    ),
    WORKBOOK: rb"PK",
    CALENDARS: rb"(?s)PK.{28}" + CALENDAR_INDEX.encode(),
    CALENDAR_LOG: rb'\{\s*"format": ?\d+,\s*"sequence"',
    **{
        name: (
            ",".join(header)
            + "".join(f"(,{c})?" for c in (*MORE_COLUMNS.get(name, ()), assumed_traffic.COLUMN))
            + r"[\r\n]"
        ).encode()
        for name, header in HEADERS.items()
    },
    **{name: ",".join(HEADERS[name]).encode() + b"," for name in ("study.csv", "costs.csv")},
}


def is_own(path: Path) -> bool:
    """Whether commutepool wrote this file. A plan.json beside its legs.npz counts however it was edited."""
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        beginning = file.read(400).removeprefix(b"\xef\xbb\xbf")
    if re.match(_BEGINNINGS[path.name], beginning):
        return path.name != WORKBOOK or _was_last_saved_here(path)
    return path.name == "plan.json" and is_own(path.with_name("legs.npz"))


def _was_last_saved_here(workbook: Path) -> bool:
    """One that a spreadsheet program has saved since may hold a dispatcher's notes."""
    try:
        with zipfile.ZipFile(workbook) as archive, archive.open("docProps/core.xml") as properties:
            return f"<cp:lastModifiedBy>{AUTHOR}<".encode() in properties.read(4000)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
        return False


def own_files(folder: Path) -> list[Path]:
    """The files of the result in `folder`, with those of its days or runs, relative to it."""
    found = [Path(name) for name in _BEGINNINGS if is_own(folder / name)]
    runs = [path.relative_to(folder) for path in folder.glob(f"{RUNS}/*")]
    inner = [name for name in runs if re.fullmatch(RUN_FOLDER, name.as_posix())]
    if Path("days.json") in found:
        inner += _day_folders(folder / "days.json")
    files = (*PLAN_FILES, *REPLAY_FILES, CALENDARS, CALENDAR_LOG)
    return found + [name / file for name in inner for file in files if is_own(folder / name / file)]


def _day_folders(index: Path) -> list[Path]:
    try:
        names = json.loads(index.read_bytes())["folders"]
        return [Path(name) for name in names if re.fullmatch(DAY_FOLDER, name)]
    except (ValueError, TypeError):
        return []
