"""The report's figures, on the plan that tests/support/fleet_plan.py works out."""

from dataclasses import replace

import pytest

from commutepool.api.save_plan import save_plan
from commutepool.model.community import Unserved
from commutepool.model.plan import SingleType
from commutepool.model.rules import Rules
from commutepool.report.charts import loads, time_axis
from commutepool.report.energy_figures import energy_figures
from commutepool.report.fleet_figures import day_lengths_figure, mix_figure, single_types_figure
from commutepool.report.plan_figures import unserved_table
from commutepool.report.rider_figures import odds_figure, walks_figure
from commutepool.study.itinerary import Itinerary
from commutepool.study.replay import usual_replay
from tests.support.fleet_plan import fleet_plan
from tests.support.plans import small_plan
from tests.support.worked_plan import worked_plan

FLEET, PLAIN = Itinerary.of(fleet_plan()), Itinerary.of(worked_plan())
HOURS = time_axis(7 * 3600, 17 * 3600)


def test_the_mix_has_each_types_share_of_the_work_and_of_the_cost():
    figure = mix_figure(FLEET)
    assert figure.table.rows == [
        ("van", "1 of 1", "4", "2 of 2", "40 km", "90.00"),
        ("car", "1", "1", "1 of 1", "9.4 km", "50.00"),
    ]
    assert figure.finding == "The fleet is 1 \u00d7 van (2 seats), 1 \u00d7 car (1 seat)."


def test_the_report_opens_with_the_cost_and_the_odds(tmp_path):
    save_plan(FLEET.plan, tmp_path)
    header = (tmp_path / "report.html").read_text(encoding="utf-8").split("</header>")[0]
    assert '<dt>Cost a day</dt><dd class="value">140.00</dd><dd>46.67 a commuter' in header
    assert '<dt>On time</dt><dd class="value">100%' in header


def test_single_types_are_set_against_the_plan_and_a_missing_one_is_named():
    figure = single_types_figure(FLEET.plan)
    assert figure.finding == "This plan costs 19% less than the best fleet of one type: 2 \u00d7 van."
    assert figure.table.rows[1] == ("Only van", "2", "49.4 km", "172.35", "57.45")
    assert figure.note.endswith("No plan for everyone was found with only car.")
    tie = replace(FLEET.plan, single_types=(SingleType("van", 2, 49_400, 140),))
    assert "no less than" in single_types_figure(tie).finding


def test_a_battery_falls_on_the_road_and_rises_at_the_plug():
    batteries, plugs = energy_figures(FLEET, ["V1", "V2"], HOURS)
    (strip,) = batteries.charts[0].strips
    levels = dict(strip.points)
    assert [levels[at] for at in (HOURS.low, 28_620, 30_420, HOURS.high)] == pytest.approx([1, 0.2, 0.9, 0.1])
    assert strip.spans == [(28_620, 30_420)]
    assert batteries.table.rows == [("V1", "van", "40 km", "8", "1", "10%")]
    assert plugs.table.rows == [("Work", "1", "7", "1", "3.5")]


def test_a_plain_plan_has_its_longest_day_and_none_of_the_other_figures():
    assert (
        day_lengths_figure(PLAIN).finding == "The longest day of any vehicle is 40 km. The average is 25 km."
    )
    assert energy_figures(PLAIN, ["V1", "V2"], HOURS) == []
    assert (mix_figure(PLAIN), single_types_figure(PLAIN.plan), walks_figure(PLAIN)) == (None, None, None)


def test_every_trip_is_in_one_class_of_walks():
    rows = walks_figure(FLEET).table.rows
    assert [row for row in rows if row[1] != "0"] == [("No walk", "4", "80%"), ("201 to 300 m", "1", "20%")]


def test_the_odds_figure_counts_the_trips_that_are_late_weekly():
    plan = small_plan(rules=Rules(leg_spread=80))
    weak = sum(trip.on_time < 80 for trip in usual_replay(plan).trips)
    figure = odds_figure(Itinerary.of(plan))
    assert figure.finding == f"{weak} of 40 trips are late on more than one day in five."
    assert figure.table.rows[-1][:2] == ("Under 80%", str(weak))


@pytest.mark.parametrize("most", [1, 4, 8, 9, 14, 80])
def test_every_load_of_a_bus_has_a_color(most):
    assert [riders for load in loads(most) for riders in load.riders] == list(range(1, most + 1))
    assert {load.color for load in loads(most)} <= {f"riders-{blue}" for blue in range(1, 9)}


def test_a_reason_is_given_once_for_both_trips_and_never_in_an_anonymous_report():
    left = tuple(Unserved("d", trip, "No room.") for trip in ("inbound", "outbound"))
    plan = replace(worked_plan(), unserved=left)
    assert unserved_table(plan, anonymous=False)[1].rows == [("d", "inbound and outbound", "No room.")]
    assert unserved_table(plan, anonymous=True) is None


def test_the_report_warns_of_late_arrivals_and_names_the_preset(tmp_path):
    save_plan(small_plan(), tmp_path)
    header = (tmp_path / "report.html").read_text(encoding="utf-8").split("</header>")[0]
    assert "With --preset shifts nobody does." in header
