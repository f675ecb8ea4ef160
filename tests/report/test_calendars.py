import csv
import datetime as dt
import io
import zipfile
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest
from dateutil.rrule import rrulestr
from icalendar import Calendar

from commutepool.api.save_days import save_days
from commutepool.model.community import Unserved
from commutepool.store.calendars.ics import file_names
from commutepool.system.errors import InputError
from tests.support.command import contents, run_command
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import worked_plan

ZONE = ZoneInfo("America/Detroit")
MONDAY = {"calendar": "2027-03-15", "time_zone": ZONE.key}


def events(folder):
    """Each rider's, by way of the archive's list of files."""
    with zipfile.ZipFile(folder / "calendars.zip") as archive:
        index = csv.DictReader(io.StringIO(archive.read("commutepool-calendars.csv").decode("utf-8-sig")))
        calendars = {row["commuter"]: Calendar.from_ical(archive.read(row["file"])) for row in index}
    assert not [calendar for calendar in calendars.values() if calendar.get_missing_tzids()]
    return {rider: calendar.walk("VEVENT") for rider, calendar in calendars.items()}


def at(day, hour, minute):
    return dt.datetime(2027, 3, day, hour, minute, tzinfo=ZONE)


def test_an_event_runs_from_the_door_to_work(tmp_path):
    fleet_plan().save(tmp_path, calendar=dt.date(2027, 3, 15), time_zone=ZONE)
    [event] = events(tmp_path)["c"]
    assert (event.start, event.end) == (at(15, 7, 50), at(15, 8, 0))
    assert (event["SUMMARY"], event["LOCATION"]) == ("Ride to work in V2 (car)", "Corner")
    assert event["DESCRIPTION"].startswith("7:50 Leave home and walk 300 m, 4 min\n7:54 Pickup at Corner")


def test_a_weekly_trip_after_midnight_falls_on_the_next_weekdays(tmp_path):
    span = {"calendar_from": "2027-03-10", "calendar_until": "2027-03-15"}
    worked_plan(offset_s=30_000).save(tmp_path, calendar="Mon, Fri", time_zone="america/detroit", **span)
    home = events(tmp_path)["a"][1]
    # The clocks change on the Sunday between the two.
    dates = rrulestr(home["RRULE"].to_ical().decode(), dtstart=home.start)
    assert list(dates) == [at(13, 1, 20), at(16, 1, 20)]


def test_planning_again_updates_events_and_cancels_those_that_are_gone(tmp_path):
    worked_plan().save(tmp_path, **MONDAY)
    before = events(tmp_path)
    worked_plan().save(tmp_path)
    assert not (tmp_path / "calendars.zip").exists()
    worked_plan(c="new", offset_s=600).save(tmp_path, **MONDAY)
    after = events(tmp_path)
    for rider, status in (("a", "CONFIRMED"), ("c", "CANCELLED")):
        for old, new in zip(before[rider], after[rider], strict=True):
            assert (new["UID"], new["STATUS"]) == (old["UID"], status)
            assert new["SEQUENCE"] > old["SEQUENCE"]
    assert after["a"][0].start == at(15, 7, 55)
    assert len({event["UID"] for own in after.values() for event in own}) == 6


def test_another_date_cancels_nothing_but_is_remembered(tmp_path):
    worked_plan().save(tmp_path / "first", **MONDAY)
    tuesday = MONDAY | {"calendar": "2027-03-16"}
    worked_plan(c="new").save(tmp_path / "next", **tuesday, start_from=tmp_path / "first")
    assert set(events(tmp_path / "next")) == {"a", "b", "new"}
    assert run_command("report", tmp_path / "next", "--calendar", "2027-03-15") == 0
    assert [event["STATUS"] for event in events(tmp_path / "next")["c"]] == ["CANCELLED"]


def test_a_trip_that_is_not_served_is_cancelled_without_an_earlier_result(tmp_path):
    plan = worked_plan()
    plan.save(tmp_path / "all", **MONDAY)
    summary = replace(plan.summary, commuters=2, vehicles=1, distance_m=40_000, solo_distance_m=36_000)
    left = (Unserved("c", "inbound", "No room."),)
    replace(plan, summary=summary, vehicles=plan.vehicles[:1], unserved=left).save(
        tmp_path / "some", **MONDAY
    )
    [old], [new] = (events(tmp_path / name)["c"] for name in ("all", "some"))
    assert (new["UID"], new["STATUS"], new["SUMMARY"]) == (old["UID"], "CANCELLED", "No ride to work")


@pytest.mark.parametrize(
    ("days", "when", "weekly"),
    [
        (("Mon", "Wed"), "2027-03-14", False),
        (("2027-03-15", "2027-03-17"), "table", False),
        (("Monday", "wed"), "table", True),
    ],
)
def test_several_days_share_one_file(tmp_path, days, when, weekly):
    save_days({day: worked_plan() for day in days}, tmp_path)
    span = ["--calendar-from", "2027-03-14"] * weekly
    assert run_command("report", tmp_path, "--calendar", when, "--time-zone", ZONE.key, *span) == 0
    assert run_command("report", tmp_path) == 0
    found = [(event.start, "RRULE" in event) for event in events(tmp_path)["c"]]
    assert found == [(at(15, 7, 54), weekly), (at(17, 7, 54), weekly)]
    assert run_command("report", tmp_path, "--anonymous") == 0
    assert not [*tmp_path.glob("*.zip"), *tmp_path.rglob("slips.html")]


def test_plan_starts_from_the_calendars_of_an_earlier_result(tmp_path):
    worked_plan().save(tmp_path / "old", **MONDAY)
    table = tmp_path / "staff.csv"
    table.write_text("id,home_lat,home_lon,site,arrive,depart\na,42.39012,-83.70345,Work,8:00,\n")
    (tmp_path / "sites.csv").write_text("site,lat,lon\nWork,42.3,-83.7\n")
    flags = (
        "--sites",
        tmp_path / "sites.csv",
        "--calendar",
        "2027-03-15",
        "--time-zone",
        ZONE.key,
        "--iterations",
        1,
        "--no-bounds",
    )
    assert (
        run_command("plan", table, *flags, "--start-from", tmp_path / "old", "--out", tmp_path / "new") == 0
    )
    assert [event["STATUS"] for event in events(tmp_path / "new")["a"]] == ["CONFIRMED", "CANCELLED"]


def test_text_cannot_start_a_line(tmp_path):
    site = "Work;,\r\nSTATUS:CANCELLED\x00" + "é" * 60
    worked_plan(site=site).save(tmp_path, **MONDAY)
    home = events(tmp_path)["a"][1]
    assert (home["STATUS"], home["LOCATION"]) == ("CONFIRMED", site.replace("\r", " ").replace("\x00", " "))


def test_file_names_are_safe_and_distinct():
    names = file_names(["c_1", "../up", "Ab", "ab", "CON", "日本", "x" * 300, "a\n"])
    assert [name.split("~")[0] for name in names.values()] == [
        *("c_1.ics", "up", "Ab", "ab", "CON", "rider", "x" * 40, "a")
    ]
    assert len({name.lower() for name in names.values()}) == len(names)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time_zone": None}, "needs a time zone"),
        ({"time_zone": "Detroit"}, "Did you mean America/Detroit"),
        ({"time_zone": "../zone"}, "not a known time zone"),
        ({"calendar": None}, "is only for calendars"),
        ({"calendar": "2027-02-30"}, "Give a date"),
        ({"calendar": "table"}, "finds no day in the table"),
        ({"calendar_until": "2027-04-01"}, "is for weekly events"),
        ({"calendar": "Fri", "calendar_until": "2020-01-01"}, "before the first trip"),
        ({"anonymous": True}, "names riders"),
    ],
)
def test_bad_options_write_nothing(tmp_path, options, words):
    with pytest.raises(InputError, match=words):
        worked_plan().save(tmp_path, **MONDAY | options)
    assert not contents(tmp_path)


def test_days_that_are_only_labels_have_no_place_in_a_calendar(tmp_path):
    with pytest.raises(InputError, match="cannot place the day 'Peak'"):
        save_days({"Mon": worked_plan(), "Peak": worked_plan()}, tmp_path, **MONDAY)
