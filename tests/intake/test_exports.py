"""Tables as scheduling programs, geocoders and offices in other countries save them."""

import pytest

from commutepool.intake.read_community import read_community
from commutepool.intake.traffic import read_traffic
from tests.support.tables import people, refusal, shifts_of

TIMES = {"arrive": ["7:00"] * 2, "depart": ["15:00"] * 2}
DAY = 7, 15


def saved(folder, text):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    return folder / "t.csv"


@pytest.mark.parametrize(
    "header",
    [
        "Personalnummer;Breitengrad;Längengrad;Standort;Arbeitsbeginn;Arbeitsende;Fahrgäste;Rollstuhl",
        "Matricule;Latitude;Longitude;Lieu de travail;Heure d'arrivée;Heure de départ;Passagers;PMR",
        "Legajo;Latitud;Longitud;Sede;Hora de entrada;Hora de salida;Pasajeros;Silla de ruedas",
        "USER_id;Y;X;USER_Site;USER_Shift_Start;USER_Shift_End;USER_Pax;USER_Wheelchair",
        "Emp ID;Lat;Long;Office;Login Time;Logout Time;Pax;Wheelchair",
    ],
)
def test_other_names_of_columns(header, tmp_path):
    (row,) = read_community(saved(tmp_path, f"{header}\n7;48,1;11,5;Plant;7:00;15:00;2;ja\n")).commuters
    assert (row.id, row.home_lat, row.home_lon, row.site) == ("7", 48.1, 11.5, "Plant")
    assert (row.arrive_s, row.depart_s, row.seats, row.needs) == (25_200, 54_000, 2, ("wheelchair",))


def test_a_header_of_unknown_names_is_still_the_header(tmp_path):
    table = saved(tmp_path, "Lista\nOsoba,Szer,Dług,Zakład,Od,Do\n1,52.21,21.01,Plant,7:00,15:00\n")
    assert "Its columns are 'Osoba', 'Szer'" in refusal(table)


@pytest.mark.parametrize(
    ("names", "off"),
    [
        (["Di", "Mi", "Do"], "frei"),
        (["Mardi", "Mercredi", "Jeudi"], "Congé"),
        (["Mar", "Mié", "Jue"], "libre"),
        (["terça-feira", "quarta-feira", "quinta-feira"], "folga"),
        (["di", "wo", "do"], "vrij"),
    ],
)
def test_weekdays_in_other_languages(names, off):
    expected = [("a", "Tue", *DAY), ("a", "Wed", *DAY), ("b", "Wed", *DAY), ("a", "Thu", *DAY)]
    cells = [["7-15", off], ["7-15"] * 2, ["7-15", ""]]
    assert shifts_of(people(**dict(zip(names, cells, strict=True)))) == expected
    assert shifts_of(people(**TIMES, day=[f"{names[0]} - {names[2]}", names[1]])) == expected


def test_days_in_an_unknown_language_get_a_warning():
    ticks = dict.fromkeys(("Pn", "Wt", "Śr", "Cz", "Pt"), ("x", ""))
    assert "which day: 'Pn', 'Wt'" in read_community(people(**TIMES, **ticks)).warnings[0]
    assert "name of one day" in read_community(people(**TIMES, day=["Pn, Wt", "Pn"])).warnings[0]


@pytest.mark.parametrize("cells", [["1-3", "2"], ["1,2,3", "2"], [123, 2]])
def test_days_by_number(cells):
    assert [row[0] + row[1] for row in shifts_of(people(**TIMES, Days=cells))] == ["a1", "a2", "b2", "a3"]


def test_a_column_for_several_days():
    table = people(**{"Monday to Tuesday": ["7-15"], "Wed": ["7-12"]})
    assert shifts_of(table) == [("a", "Mon", *DAY), ("a", "Tue", *DAY), ("a", "Wed", 7, 12)]


@pytest.mark.parametrize("second", ["Mon,Tue", "Mon.1,Tue.1"])
def test_a_second_week_is_not_merged_into_the_first(second, tmp_path):
    table = saved(tmp_path, f"id,lat,lon,site,Mon,Tue,{second}\na,42,-83,Plant,7-15,OFF,16-20,cancelled\n")
    assert shifts_of(table) == [("a", "Week 1 Mon", *DAY), ("a", "Week 2 Mon", 16, 20)]


def test_dates_beside_their_times():
    starts, ends = ["3/16/2026", "3/17/2026"], ["3/16/2026", "3/18/2026"]
    table = people(
        **{"Start Date": starts, "End Date": ends}, arrive=["7:00", "22:00"], depart=["15:00", "6:00"]
    )
    assert shifts_of(table) == [("a", "2026-03-16", *DAY), ("b", "2026-03-17", 22, 30)]
    table[1]["End Date"] = "3/27/2026"
    assert "day=Start Date" in read_community(table).warnings[0]


@pytest.mark.parametrize(
    ("name", "cells"),
    [("Shift length", [8, "8:30"]), ("Hours", [8, "8,5"]), ("Shift duration (min)", [480, 510])],
)
def test_a_start_and_a_length(name, cells):
    table = people(Start=["7:00", "10 pm"], **{name: cells})
    assert shifts_of(table) == [("a", None, *DAY), ("b", None, 22, 30.5)]
    assert shifts_of(table, columns={"depart": ""})[0] == ("a", None, 7, None)


def test_a_doubtful_length_is_refused():
    assert "could be decimal hours" in refusal(people(Start=["7:00"], Hours=["7.30"]))
    assert "depart is missing" in refusal(people(Start=["7:00"], Hours=[40]))


def test_a_code_may_have_other_times_at_each_site():
    codes = [{"Site": "north", "Shift": 1, "Hours": "6-14"}, {"Site": "South", "Shift": 1, "Hours": "15-23"}]
    table = people(site=["North", "South"], Shift=["1st", "First shift"])
    assert shifts_of(table, shifts=codes) == [("a", None, 6, 14), ("b", None, 15, 23)]
    assert "no times for this row's site" in refusal(people(Shift="1"), shifts=codes)


def test_a_code_may_have_other_times_on_each_day():
    codes = [{"Shift": "A", "Days": "Mon", "Hours": "6-14"}, {"Shift": "A", "Days": "Sat", "Hours": "15-19"}]
    for table in (people(Shift="A"), people(Mon="A", Sat="A")):
        assert shifts_of(table, shifts=codes) == [("a", "Mon", 6, 14), ("a", "Sat", 15, 19)]
    assert "'A' has no times for Tue" in refusal(people(Mon="A", Tue="A"), shifts=codes)


def test_numbers_that_may_count_minutes():
    assert "420 as 4:20" in read_community(people(arrive=[420, 540], depart=[930, 1020])).warnings[0]
    assert not read_community(people(arrive=[600, 900], depart=[1200, 1230])).warnings
    name = "arrive (minutes after 5am)"
    assert "from midnight" in refusal(people(**{name: [120]}, depart=[600]), columns={"arrive": name})


def test_short_stays_are_not_taken_for_shifts():
    table = people(start_time=["6:20", "8:20"], end_time=["7:00", "9:00"])
    assert "seems to be a table of trips" in refusal(table)
    assert shifts_of(table, columns={"arrive": "end_time", "depart": ""})[0] == ("a", None, 7, None)
    assert shifts_of(table, columns={"arrive": "start_time", "depart": "end_time"})[0][3] == 7


@pytest.mark.parametrize("names", [("earliest_departure", "latest_arrival"), ("Pickup", "Appointment Time")])
def test_a_trip_between_two_limits(names):
    ends = {"origin_lat": [42.2], "origin_lon": [-83.7], "dest_lat": [42.3], "dest_lon": [-83.7]}
    bare = dict.fromkeys(("home_lat", "home_lon", "site"))
    assert shifts_of(people(**bare, **ends, **{names[0]: ["6:20"], names[1]: ["7:00"]})) == [
        ("a", None, 7, None)
    ]
    assert "seems to be a table of trips" in refusal(people(**bare, **ends, t0=["6:20"], t1=["7:00"]))


@pytest.mark.parametrize(
    "columns",
    [
        {"class": ["place", "highway"], "type": ["house", "residential"], "osm_id": [1, 2]},
        {"addresstype": ["place", "city"], "place_rank": [30, 16]},
        {"components._type": ["building", "city"], "formatted": "xy"},
        {"FeatureMatchingGeographyType": ["Parcel", "USPSZip"]},
        {"resultType": ["houseNumber", "administrativeArea"]},
        {"type": ["Point Address", "Geography"]},
        {"Geocode result": ["Parcel centroid", "Town centre only"]},
    ],
)
def test_other_geocoders_mark_an_area_too(columns):
    assert refusal(people(**TIMES, **columns)).startswith("the commuter table, row 2, column")


def test_the_order_of_a_list_of_coordinates():
    def read(name, cell):
        return read_community(people(home_lat=None, home_lon=None, Shift=["7-15"], **{name: [cell]}))

    for cell in ("[-83.7, 42.2]", "c(-83.7, 42.2)", "[42.2, -83.7]"):
        assert (read("home", cell).commuters[0].home_lat, read("home", cell).warnings) == (42.2, ())
    assert "add (lon, lat)" in read("home", "[8.5, 47.3]").warnings[0]
    assert read("home (lon, lat)", "[8.5, 47.3]").commuters[0].home_lat == 47.3


@pytest.mark.parametrize(
    ("name", "cells", "what"),
    [
        ("PM Rider", "YN", "who rides one way"),
        ("Children", [2, 1], "a number of people"),
        ("Population", [20, 135], "a number of people"),
        ("Handicapped", "YN", "a need for a wheelchair"),
        ("Guests", [0, 1], "others who ride along"),
        ("Pay Code", ["REG", "PTO"], "who needs no ride"),
        ("Notes", ["", "uses a wheelchair"], "what a vehicle must offer"),
        ("Accuracy (m)", [10, 5000], "how far a home may be"),
        ("Week", [1, 2], "in which week"),
        ("Evening", ["17:00-19:00", ""], "a second shift"),
    ],
)
def test_more_columns_that_may_change_the_plan(name, cells, what):
    (warning,) = read_community(people(**TIMES, **{name: cells})).warnings
    assert what in warning


def test_the_usual_columns_of_a_staff_list_get_no_warning():
    others = {
        "MI": "AB",
        "DO": ["x", ""],
        "Timestamp": ["2026-03-01 10:00", "2026-03-02 11:00"],
        "Hire date": ["2026-03-01", "2026-03-02"],
        "Lunch": ["12:00-12:30", "12:30-13:00"],
        "Hours": [8, 6],
        "Datum": ["1.3.2026"] * 2,
    }
    community = read_community(people(**TIMES, **others))
    assert (community.commuters, community.warnings) == (read_community(people(**TIMES)).commuters, ())


@pytest.mark.parametrize("name", ["is_{}", "Days [{}]", "Rides {}?"])
def test_ticks_under_the_names_that_forms_and_programs_give(name):
    ticks = {name.format("Monday"): [1, 0], name.format("Tuesday"): [0, 1]}
    assert shifts_of(people(**TIMES, **ticks)) == [("a", "Monday", *DAY), ("b", "Tuesday", *DAY)]


def test_ticks_for_days_off_are_not_days_at_work():
    community = read_community(people(**TIMES, **{"Days off [Mon]": [1, 0], "Days off [Tue]": [0, 1]}))
    assert [row.day for row in community.commuters] == [None, None]
    assert "which day" in community.warnings[0]


@pytest.mark.parametrize("name", ["Shift", "Crew", "Team No"])
def test_a_numbered_code_may_have_gained_or_lost_zeros(name):
    codes = [{name: "01", "Start": "7:00", "End": "15:00"}, {name: "10", "Start": "9:00", "End": "17:00"}]
    found = shifts_of(people(**{name: ["1", "10.0"]}), shifts=codes)
    assert found == [("a", None, *DAY), ("b", None, 9, 17)]


def test_a_number_of_people_may_say_so():
    party = read_community(people(**TIMES, Party=["2 pax", "1 person"]))
    assert [row.seats for row in party.commuters] == [2, 1]
    assert len(read_community(people(**TIMES, num_emp=["3 people", "1"])).commuters) == 4


def test_short_stays_between_an_origin_and_a_destination_get_a_warning():
    times = {"Time In": ["7:30"] * 2, "Time Out": ["7:50"] * 2}
    assert (
        "If each row is one trip" in read_community(people(**times, site=None, destination="PP")).warnings[0]
    )
    assert read_community(people(**times)).warnings == ()


def test_a_teacher_is_one_person_however_many_students_they_have():
    table = people(**TIMES, id=None, Students=[25, 30], **{"Employee ID": "ab"})
    community = read_community(table)
    assert len(community.commuters) == 2
    assert "--column count=Students" in community.warnings[0]


def test_traffic_factors_in_a_spreadsheets_scientific_format():
    rows = [{"from": "0:00", "factor": "1E+00"}, {"from": "7:00", "factor": "1,35E+00"}]
    assert read_traffic(rows).factors == (1, 1.35)


@pytest.mark.parametrize(
    ("name", "cells", "days"),
    [
        ("Dates", ["3/9/2026-3/10/2026", "3/10/2026"], ["2026-03-09", "2026-03-10"]),
        ("Date", ["3/9, 3/10", "03/10"], ["3/9", "3/10"]),
        ("Work dates", ["9 Mar; 10 Mar", "10 mar"], ["9 Mar", "10 Mar"]),
    ],
)
def test_several_dates_with_or_without_their_year(name, cells, days):
    expected = [("a", days[0], *DAY), ("a", days[1], *DAY), ("b", days[1], *DAY)]
    assert shifts_of(people(**TIMES, **{name: cells})) == expected


@pytest.mark.parametrize("name", ["Date", "Dates"])
def test_a_range_of_dates_without_a_year_gets_a_warning(name):
    assert "day" in read_community(people(**TIMES, **{name: ["3/16-3/18", "3/17"]})).warnings[0]


def test_a_note_with_a_date_in_it_is_no_day():
    notes = ["changed on 2026-01-05", "changed on 2026-01-06"]
    assert shifts_of(people(**TIMES, Schedule=notes)) == [("a", None, *DAY), ("b", None, *DAY)]
