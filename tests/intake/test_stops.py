import zipfile

import pytest

import commutepool as cp
from commutepool.model.meeting_point import MeetingPoint
from tests.support.tables import as_text, write_xlsx

ROWS = [["Elm & Oak", 42.25, -83.7], ["007", 42.26, -83.71]]
FEED = {
    "stops": """stop_id,stop_name,stop_lat,stop_lon,location_type
1,Main,42.25,-83.7,0
2,Main,42.2501,-83.7,
3,Hub,42.26,-83.7,1
4,Stairs,,,3
5,Subway,42.27,-83.7,0
6,Checkpoint,42.28,-83.7,0
7,Mill,42.29,-83.7,0
""",
    "routes": "route_id,route_type\nbus,3\nmetro,1\n",
    "trips": "trip_id,route_id\nb,bus\nm,metro\n",
    "stop_times": "trip_id,stop_id,pickup_type,drop_off_type\nb,1,0,1\nb,6,1,1\nb,7,,\nm,5,0,0\nm,7,0,0\n",
}
BOARDED = (
    MeetingPoint("Main (1)", 42.25, -83.7, "1"),
    MeetingPoint("Main (2)", 42.2501, -83.7, "2"),
    MeetingPoint("Mill", 42.29, -83.7, "7"),
)


@pytest.mark.parametrize(
    "header",
    [["stop", "lat", "lon"], ["Meeting point", "Latitude", "Lng"], ["Stop #", "stop_lat", "stop_lon"]],
)
def test_a_table_in_any_format_and_spelling(tmp_path, header):
    rows = [["Our stops"], header, *ROWS, ROWS[0]]
    (tmp_path / "s.csv").write_text(as_text(rows, delimiter=";"), encoding="utf-16")
    write_xlsx(tmp_path / "s.xlsx", {"Sheet": rows})
    for table in (
        tmp_path / "s.csv",
        tmp_path / "s.xlsx",
        [dict(zip(header, row, strict=True)) for row in ROWS],
    ):
        assert cp.read_stops(table) == tuple(MeetingPoint(*row) for row in ROWS)


def test_names_alone_serve_a_matrix():
    assert cp.read_stops([{"stop": "Elm"}]) == (MeetingPoint("Elm"),)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["stop", "lat", "lon"], *ROWS, ["007", 42.3, -83.7]], "row 4, column stop: '007' is also in row 3"),
        ([["stop", "lat", "lon"], ["Elm", "", ""]], "row 2, column lat: the cell is empty"),
        ([["stop", "lat", "lon"], ["", 42, -83]], "row 2, column stop: the cell is empty"),
        ([["stop", "lat", "lon"], ["Elm", -83.7, 42.2]], "seem to be swapped"),
        ([["stop", "north", "east"], *ROWS], "the column lat is missing"),
    ],
)
def test_a_faulty_table_names_the_place(tmp_path, rows, words):
    (tmp_path / "s.csv").write_text(as_text(rows))
    with pytest.raises(cp.InputError, match=words):
        cp.read_stops(tmp_path / "s.csv")


@pytest.mark.parametrize("folder", ["", "gtfs/"])
def test_a_feed_gives_only_the_stops_where_a_bus_is_boarded(tmp_path, folder):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in FEED.items():
            archive.writestr(f"{folder}{name}.txt", f"\ufeff{text}")
        archive.extractall(tmp_path / "feed")
    assert cp.read_stops(tmp_path / "feed.zip") == cp.read_stops(tmp_path / "feed") == BOARDED


def test_a_folder_that_is_no_feed(tmp_path):
    with pytest.raises(cp.InputError, match=r"has no stops\.txt"):
        cp.read_stops(tmp_path)
