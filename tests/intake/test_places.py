"""Points in one cell, coordinates named for a site, geocoders' exports, and tables of trips."""

import pytest

from commutepool.intake.read_community import read_community
from commutepool.model.community import Site
from tests.support.tables import people, refusal, shifts_of

TIMES = {"arrive": ["7:00"], "depart": ["15:00"]}
NO_HOME = {"home_lat": None, "home_lon": None}


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Home", "42.25, -83.75"),
        ("Home location", "(42.25 -83.75)"),
        ("Lat/Long", "42,25; -83,75"),
        ("lon,lat", "-83.75,42.25"),
        ("Address", "42°15'00.0\"N 83°45'00.0\"W"),
        ("GPS", "83.75W 42.25N"),
        ("geometry", "POINT (-83.75 42.25)"),
        ("geometry", {"type": "Point", "coordinates": [-83.75, 42.25]}),
        ("Where do you live?", "https://maps.example/place/x/@40.1,-80.1,15z/data=!3d42.25!4d-83.75"),
        ("Pin", "geo:42.25,-83.75"),
    ],
)
def test_a_home_in_one_cell(name, cell):
    (row,) = read_community(people(**TIMES, **NO_HOME, **{name: [cell]})).commuters
    assert (row.home_lat, row.home_lon) == (42.25, -83.75)


@pytest.mark.parametrize(
    ("cell", "message"), [("42,25", "is not a latitude and"), ("-83.7, 42.2", "swapped"), ("", "empty")]
)
def test_a_bad_point_names_its_column(cell, message):
    found = refusal(people(Shift=["7-15"] * 2, **NO_HOME, Home=["42.2, -83.7", cell]))
    assert "row 2, column 'Home'" in found
    assert message in found


def test_a_site_in_one_cell():
    plant = (Site("Plant", 42.3, -83.8),)
    assert read_community(people(**TIMES, **{"Work location (lat, lon)": ["42.3, -83.8"]})).sites == plant
    assert read_community(people(**TIMES), [{"Site": "Plant", "Coordinates": "42.3, -83.8"}]).sites == plant
    assert read_community(people(**TIMES, site=["42.3, -83.8"])).sites[0].lat == 42.3


@pytest.mark.parametrize(
    "names",
    [
        "Latitude,Longitude,School,School Latitude,School Longitude",
        "student_lat,student_lng,Plant Name,plant_lat,plant_lng",
        "home_y,home_x,Employer,Lat (employer),Lon (employer)",
        "lat,lon,Quarry,Quarry Lat,Quarry Lon",
    ],
)
def test_coordinates_that_are_named_for_the_site(names):
    columns = dict(zip(names.split(","), ([42.2], [-83.7], ["North"], [42.3], [-83.8]), strict=True))
    community = read_community(people(**TIMES, **NO_HOME, site=None, **columns))
    assert (community.commuters[0].home_lat, community.sites) == (42.2, (Site("North", 42.3, -83.8),))


def test_other_coordinates_are_not_the_site():
    table = people(**TIMES, Stop=["5th Ave"], **{"Stop Lat": [42.3], "Stop Lon": [-83.8]})
    assert read_community(table).sites == (Site("Plant"),)


@pytest.mark.parametrize(
    ("name", "fine", "coarse"),
    [
        ("Accuracy Type", "rooftop", "place"),
        ("location_type", "RANGE_INTERPOLATED", "APPROXIMATE"),
        ("Addr_type", "PointAddress", "Postal"),
        ("Geocode quality", "ADDRESS", "CITY"),
        ("precision", "building", "zip centroid"),
        ("Accuracy Score", 1, 0.33),
        ("Match score", 98, 61),
    ],
)
def test_the_center_of_a_town_is_no_home(name, fine, coarse):
    table = people(Shift=["7-15"] * 3, **{name: [fine, coarse, ""]})
    assert refusal(table).startswith(f"the commuter table, row 2, column {name!r}")
    assert [c.id for c in read_community(table, skip_bad_rows=True).commuters] == ["a", "c"]


@pytest.mark.parametrize(
    "column", [{"Area type": ["city", "village"]}, {"Accuracy": [4.5, 0.5]}, {"Score": [1, 0.2]}]
)
def test_other_columns_are_no_accuracy(column):
    assert len(read_community(people(Shift=["7-15"] * 2, **column)).commuters) == 2


def test_a_matrix_needs_no_coordinates():
    assert read_community(people(**TIMES, **NO_HOME)).commuters[0].home_lat is None
    assert "home_lat is missing" in refusal(people(**TIMES, **NO_HOME), coordinates=True)
    addressed = people(**TIMES, **NO_HOME, address=["1 Main St"])
    assert "look up addresses" in refusal(addressed)
    assert read_community(addressed, [{"site": "Plant"}], coordinates=False).sites == (Site("Plant"),)


def trips(names, *rows):
    return [dict(zip(names.split(","), row, strict=True)) for row in rows]


OUT = [42.2, -83.7, 42.3, -83.8]


@pytest.mark.parametrize(
    "names",
    [
        "id,origin_lat,origin_lon,destination_lat,destination_lon,start_time,end_time",
        "id,From Lat,From Lng,To Lat,To Lng,Departure Time,Arrival Time",
        "Trip ID,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_datetime,dropoff_datetime",
        "ride_id,start_lat,start_lng,end_lat,end_lng,started_at,ended_at",
        "id,o_lat,o_lon,d_lat,d_lon,begin,finish",
    ],
)
def test_a_table_of_trips_is_planned_one_way(names):
    table = trips(names, ["a", *OUT, "06:20", "07:00"], ["b", *OUT, "23:40", "00:30"])
    assert shifts_of(table) == [("a", None, 7, None), ("b", None, 0.5, None)]
    assert "Each row was read as one trip" in read_community(table).warnings[0]


def test_a_trip_back_is_the_ride_home():
    rows = (
        ["a", "42.3,-83.8", "42.2,-83.7", "17:00", "17:40"],
        ["a", "42.2,-83.7", "42.3,-83.8", "6:20", "7:00"],
    )
    table = trips(
        "id,Origin,Destination,Start,End", *rows, ["a", "42.1,-83.6", "42.3,-83.8", "19:30", "20:00"]
    )
    assert shifts_of(table) == [("a", None, 7, 17), ("a (2)", None, 20, None)]


def test_origins_and_destinations_with_shifts_stay_shifts():
    names = "id,origin_lat,origin_lon,dest_lat,dest_lon,"
    assert shifts_of(trips(names + "start,end", ["a", *OUT, "7:00", "15:00"])) == [("a", None, 7, 15)]
    assert shifts_of(trips(names + "arrive,depart", ["a", *OUT, "7:00", "8:00"])) == [("a", None, 7, 8)]
    short = trips(names + "start,end", ["a", *OUT, "7:00", "8:00"])
    assert shifts_of(short, columns={"arrive": "start"}) == [("a", None, 7, 8)]


def test_what_may_be_trips_is_told_with_the_flags_that_read_them():
    backward = people(Departure=["6:20", "7:20"], Arrival=["7:00", "8:00"])
    assert "table of trips" in refusal(backward)
    assert shifts_of(backward, columns={"arrive": "Arrival", "depart": ""})[0] == ("a", None, 7, None)
    short = read_community(people(Start=["6:20"], End=["7:40"]))
    assert short.warnings[0].endswith("If each row is one trip, give --column arrive=End --column depart=.")
