"""The run sheets, the slips, and the pages of several days."""

import html
import re
from dataclasses import replace

from commutepool.api.save_days import save_days
from commutepool.api.save_plan import save_plan
from commutepool.report.run_sheets import write_run_sheets
from commutepool.study.itinerary import Itinerary
from tests.support.command import run_command
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import furnished_plan, worked_plan


def papers(path):
    """Each paper's words, by its heading."""
    found = re.findall(r"<article>\s*<h2>(.*?)</h2>(.*?)</article>", path.read_text(encoding="utf-8"), re.S)
    return {html.unescape(name): " ".join(re.sub(r"<.*?>", " ", body).split()) for name, body in found}


def test_a_run_sheet_has_each_visit_charge_and_need(tmp_path):
    save_plan(fleet_plan(), tmp_path)
    sheets = papers(tmp_path / "run-sheets.html")
    assert "7:45 Pick up Home of a 42.39012, -83.70345 a (wheelchair) 1" in sheets["V1"]
    assert "7:56 Drop off Work 42.30000, -83.70000 a (wheelchair), b 0" in sheets["V1"]
    assert "7:57 Charge Work 42.30000, -83.70000 until 8:27, to 90% 0" in sheets["V1"]
    assert "7:54 Pick up Corner" in sheets["V2"]


def test_standing_with_a_rider_aboard_is_no_break(tmp_path):
    plan = worked_plan()
    first, *others = plan.vehicles[0].stops
    early = replace(plan.vehicles[0], stops=(replace(first, time_s=first.time_s - 900), *others))
    write_run_sheets(
        Itinerary.of(replace(plan, vehicles=(early, plan.vehicles[1]))), tmp_path / "sheets.html"
    )
    assert "7:45 Set off after a wait of 15 min" in papers(tmp_path / "sheets.html")["V1"]


def test_a_slip_gives_the_stop_the_walk_and_when_to_leave(tmp_path):
    save_plan(fleet_plan(), tmp_path)
    assert papers(tmp_path / "slips.html")["c"].startswith(
        "Ride to work in V2 (car) 7:50 Leave home and walk 300 m, 4 min "
        "7:54 Pickup at Corner (42.34400, -83.70189) 8:00 Arrive at Work On time on about 99 days in 100."
    )


def test_a_slip_names_nobody_else_and_gives_no_reason(tmp_path):
    names = ["rider-a", "rider-b", "<b>rider-c", "rider-d"]
    save_plan(furnished_plan(*names[:3], skipped=names[3]), tmp_path)
    slips = papers(tmp_path / "slips.html")
    assert list(slips) == names
    assert not any("rider-" in words or "far from" in words for words in slips.values())
    assert slips["rider-d"].startswith("No ride to work is planned")
    assert "<b>rider" not in (tmp_path / "run-sheets.html").read_text(encoding="utf-8")


def test_a_time_after_midnight_is_marked(tmp_path):
    save_plan(worked_plan(offset_s=8 * 3600), tmp_path)
    assert "1:00 (+1 day) Pickup at Work" in papers(tmp_path / "slips.html")["a"]
    assert "1:00 (+1 day) Pick up Work" in papers(tmp_path / "run-sheets.html")["V1"]


def on_days(**plans):
    def moved(day, community):
        return replace(community, commuters=tuple(replace(row, day=day) for row in community.commuters))

    return {day: replace(plan, community=moved(day, plan.community)) for day, plan in plans.items()}


def test_one_slip_has_all_of_a_riders_days(tmp_path):
    save_days(on_days(Mon=worked_plan(), Tue=worked_plan(c="e", offset_s=3600)), tmp_path)
    slips = papers(tmp_path / "slips.html")
    assert re.findall(r"(\w+) Ride to work in V1 (\S+)", slips["a"]) == [("Mon", "7:45"), ("Tue", "8:45")]
    assert "Tue" not in slips["c"]


def test_the_fleet_for_several_days_has_the_most_of_each_type(tmp_path):
    mixed = fleet_plan()
    van, car = mixed.rules.vehicles
    renamed = replace(
        mixed,
        rules=replace(mixed.rules, vehicles=(van, replace(car, name="cab"))),
        vehicles=(mixed.vehicles[0], replace(mixed.vehicles[1], type="cab")),
    )
    save_days(on_days(Mon=mixed, Tue=renamed), tmp_path)
    assert "A fleet of 3 vehicles covers 2 days." in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_report_keeps_several_days_anonymous_until_told(tmp_path):
    plan = worked_plan("rider-a")
    plan = replace(plan, community=replace(plan.community, notes=("Warning: rider-a lives far away.",)))
    save_days(on_days(Mon=plan, Tue=plan), tmp_path, anonymous=True)

    def naming(*flags):
        assert run_command("report", tmp_path, *flags) == 0
        return {page.name for page in tmp_path.rglob("*.html") if b"rider-a" in page.read_bytes().lower()}

    assert naming() == set()
    assert naming("--no-anonymous") == {"report.html", "run-sheets.html", "slips.html"}
    assert naming("--anonymous") == set()
