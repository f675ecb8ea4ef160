"""Opens a GTFS feed, as a zip file or a folder, for the stops where a road vehicle takes on riders."""

import csv
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from commutepool.intake.limits import MAX_FILE_BYTES, require_within
from commutepool.system.errors import InputError

Folder = Path | zipfile.Path
_MAX_TIMETABLE_BYTES = 2 * 10**9
_NO_SERVICE = "1"


def is_feed(path: Path) -> bool:
    """Whether this is a folder, or a zip file that is no workbook."""
    if not path.is_file() or not zipfile.is_zipfile(path):
        return path.is_dir()
    try:
        with zipfile.ZipFile(path) as archive:
            return {"content.xml", "xl/workbook.xml"}.isdisjoint(archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


@contextmanager
def open_feed(path: Path) -> Iterator[tuple[Path, set[str]]]:
    """A copy of the feed's stops.txt, and the ids of the stops in its timetable where no bus is boarded."""
    with TemporaryDirectory() as scratch:
        copy = Path(scratch) / "stops.txt"
        try:
            if path.is_dir():
                no_bus = _read(path, path, copy)
            else:
                with zipfile.ZipFile(path) as archive:
                    size = sum(part.file_size for part in archive.infolist())
                    require_within(path.name, size, _MAX_TIMETABLE_BYTES, "bytes when unpacked")
                    no_bus = _read(path, zipfile.Path(archive), copy)
        except (OSError, EOFError, RuntimeError, csv.Error, zipfile.BadZipFile, zlib.error) as error:
            raise InputError.of_file(path, "cannot be read as a GTFS feed", "Download it again.") from error
        yield copy, no_bus


def _read(path: Path, root: Folder, copy: Path) -> set[str]:
    # Feeds are often zipped with their folder.
    folders: list[Folder] = [root, *(child for child in root.iterdir() if child.is_dir())]
    feed = next((folder for folder in folders if (folder / "stops.txt").is_file()), None)
    if feed is None:
        raise InputError.of_file(
            path,
            "has no stops.txt",
            "Give --stops a GTFS feed, or a table with the columns stop, lat and lon.",
        )
    with (feed / "stops.txt").open("rb") as file:
        require_within(path.name, copy.write_bytes(file.read(MAX_FILE_BYTES + 1)), MAX_FILE_BYTES, "bytes")
    off_road = {route for route, kind in _rows(feed, "routes", "route_id", "route_type") if not _is_bus(kind)}
    trains = {trip for trip, route in _rows(feed, "trips", "trip_id", "route_id") if route in off_road}
    listed, boarded = set(), set()
    for trip, stop, *service in _rows(
        feed, "stop_times", "trip_id", "stop_id", "pickup_type", "drop_off_type"
    ):
        listed.add(stop)
        if trip not in trains and service != [_NO_SERVICE, _NO_SERVICE]:
            boarded.add(stop)
    return listed - boarded


def _is_bus(route_type: str) -> bool:
    """A bus or trolleybus or, among the extended types, a coach, bus or trolleybus service or a taxi."""
    return not route_type.isdecimal() or int(route_type) in (3, 11) or int(route_type) // 100 in (2, 7, 8, 15)


def _rows(feed: Folder, name: str, *columns: str) -> Iterator[list[str]]:
    """These columns of a file of the feed, a line at a time, as a timetable may have millions."""
    if not (feed / f"{name}.txt").is_file():
        return
    with (feed / f"{name}.txt").open("rb") as file:
        rows = csv.reader(io.TextIOWrapper(file, "utf-8-sig", errors="replace", newline=""))
        header = [cell.strip() for cell in next(rows, [])]
        positions = [header.index(column) if column in header else len(header) for column in columns]
        for row in rows:
            yield [row[at].strip() if at < len(row) else "" for at in positions]
