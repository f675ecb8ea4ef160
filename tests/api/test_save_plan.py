import json
from dataclasses import replace

import pytest

from commutepool.api.save_days import save_days
from commutepool.api.save_plan import save_plan
from commutepool.model.community import Site, Unserved
from commutepool.model.plan import Summary
from commutepool.model.polylines import decode
from commutepool.model.settings import Settings
from commutepool.store.day_folders import day_folders
from tests.support.command import read_table
from tests.support.worked_plan import furnished_plan, worked_plan


def test_plan_json_has_a_stop_to_a_line_and_states_the_proof(tmp_path):
    furnished_plan().save(tmp_path)
    text = (tmp_path / "plan.json").read_text()
    assert '\n      {"commuter": "b", "trip": "inbound", "action": "pickup", "time_s": 28050},\n' in text
    summary = json.loads(text)["summary"]
    assert (summary["proved_smallest"], summary["vehicles_gap"]) == (True, 0)


@pytest.mark.parametrize(("iterations", "timing"), [(None, {"pricing_s": 0.4}), (100, {})])
def test_a_repeatable_run_records_no_timings(tmp_path, iterations, timing):
    plan = worked_plan()
    part = replace(plan.neighborhoods[0], statistics={"pricing_s": 0.4, "gap": float("inf")})
    replace(plan, neighborhoods=(part,), settings=Settings(iterations=iterations)).save(tmp_path)
    stored = json.loads((tmp_path / "plan.json").read_text())["neighborhoods"][0]["statistics"]
    assert stored == timing | {"gap": None}


def test_tables(tmp_path):
    furnished_plan(b="=1+1").save(tmp_path)
    riders, stops, moved, unserved, bottleneck = (
        [",".join(row.values()) for row in read_table(tmp_path / f"{name}.csv")]
        for name in ("riders", "stops", "moved", "unserved", "bottleneck")
    )
    assert (len(riders), len(stops)) == (5, 10)
    assert riders[2] == "'=1+1,inbound,1,V1,07:47:30,07:56:30,Work,08:00:00,8.5,8.0,28050,28590,no"
    assert stops[1] == "V1,2,07:47:30,pickup,'=1+1,inbound,1,home,42.37234,-83.70567,2,2000,28050,no"
    assert moved == ["a,inbound,1,07:47:00,07:45:00,-2.0,28020,27900"]
    assert unserved == ["d,inbound,1,The home of d is far from any road."]
    assert bottleneck[2] == "1,2,07:34:30,08:10:00,3,'=1+1,inbound,1,Work,08:00:00"


@pytest.mark.parametrize(
    ("offset_s", "row", "pickup"), [(-28_200, 0, "23:55:00 (-1 day)"), (28_800, 1, "01:00:00 (+1 day)")]
)
def test_times_on_another_day_are_marked(tmp_path, offset_s, row, pickup):
    worked_plan(offset_s=offset_s).save(tmp_path)
    assert read_table(tmp_path / "riders.csv")[row]["pickup"] == pickup


def test_polylines():
    # The first line is the example in the description of the format.
    points, starts = decode(["_p~iF~ps|U_ulLnnqC_mqNvxq`@", "", "??"])
    assert points.tolist() == [[3850000, -12020000], [4070000, -12095000], [4325200, -12645300], [0, 0]]
    assert starts.tolist() == [0, 3, 3, 4]


def test_geojson_follows_the_roads_where_they_are_known(tmp_path):
    furnished_plan().save(tmp_path)
    first, _, site = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    work, a, b = [-83.7, 42.3], [-83.70345, 42.39012], [-83.70567, 42.37234]
    road = [[-83.72, 42.35], [-83.71, 42.32]]
    assert first["geometry"]["coordinates"] == [work, a, b, *road, work, b, a, work]
    assert (first["properties"]["distance_m"], site["geometry"]["coordinates"]) == (40_000, work)


def test_geojson_invents_no_position_for_a_site(tmp_path):
    plan = worked_plan()
    replace(plan, community=replace(plan.community, sites=(Site("Work"),))).save(tmp_path)
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    assert [len(feature["geometry"]["coordinates"]) for feature in features] == [3, 2]


def test_an_anonymous_report_names_and_locates_nobody(tmp_path):
    plan = furnished_plan(*(f"secret-{n}" for n in "abc"), skipped="secret-d")
    secrets = ["secret-a", "secret-d", "42.39012", "83.70345", plan.shapes[2, 0], "28050", "commuters.csv"]
    for anonymous in (False, True):
        save_plan(plan, tmp_path, anonymous=anonymous)
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        assert [secret for secret in secrets if secret in page] == ([] if anonymous else secrets)


def test_a_plan_that_serves_nobody_is_saved(tmp_path):
    plan = worked_plan()
    unserved = tuple(
        Unserved(row.id, trip, "No car.") for row in plan.community.commuters for trip in row.trips
    )
    replace(plan, vehicles=(), unserved=unserved, summary=Summary(0, 0, 0, 0)).save(tmp_path)
    assert "5 trips of 3 commuters are not served" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_day_folders_are_safe_and_distinct():
    days = ["2026-03-02", "../up", "Mon", "mon", "月", "CON", "Mié 3/4"]
    assert list(day_folders(days).values()) == ["2026-03-02", "up", "Mon", "mon-2", "day", "CON-2", "Mie-3-4"]


def test_days_have_an_index(tmp_path):
    save_days({"3/2": worked_plan(), "<b>": furnished_plan()}, tmp_path)
    rows = [(row["day"], row["folder"], row["vehicles_bound"]) for row in read_table(tmp_path / "days.csv")]
    assert rows == [("3/2", "3-2", ""), ("<b>", "b", "2")]
    assert '<a href="b/report.html">&lt;b&gt;</a>' in (tmp_path / "report.html").read_text(encoding="utf-8")
