from dataclasses import replace

import pytest

from commutepool.model.community import Unserved
from commutepool.model.plan import Travel
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.report import punctuality, sentences
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import furnished_plan, worked_plan


def test_the_whole_summary():
    # 50 km is 22% above 41 km, and the bound of 49 km is 2% below it.
    assert sentences.summary(furnished_plan()) == [
        "2 vehicles carry 3 of 4 commuters.",
        "The fleet is proved smallest: 1 vehicle cannot do it.",
        "The day's driving is 50 km, 22% more than the 41 km of driving alone in 3 cars.",
        "No plan with at most 2 vehicles drives less than 49 km: a gap of 2.0%.",
        "The bounds are for mini routes (a vehicle drops off one group before it picks up the next), "
        "with one fleet for everyone.",
        "At the peak, three trips between 7:34 and 8:10 need two vehicles. See bottleneck.csv.",
        "On an ordinary day, 100% of trips to work and 100% of trips home are on time; the worst trip is on "
        "100% of days.",
        "1 trip of 1 commuter is not served; unserved.csv says why.",
        "1 pickup moved since the earlier plan; see moved.csv.",
        "Travel times are from the matrix road.json, with no slowdown for rush hour.",
    ]


def test_several_days_say_which_plans_their_bounds_are_for():
    plan = furnished_plan()
    [scope] = sentences.days_scope({"Mon": plan, "Tue": plan})
    assert scope.startswith("Each bound is for mini routes")
    split = replace(plan, bound_scope="mini routes, within neighborhoods")
    scopes = sentences.days_scope({"Mon": plan, "Tue": split, "Wed": plan})
    assert [scope.split(" the bound")[0] for scope in scopes] == ["On Mon, Wed,", "On Tue,"]


def test_the_promise_names_the_limits_that_rows_set():
    plan = worked_plan()
    assert "instead" not in sentences.promises([plan])
    a, b, c = plan.community.commuters
    rows = replace(a, flex_s=0, max_ride_s=2700), replace(b, flex_s=1800), c
    assert sentences.promises([replace(plan, community=replace(plan.community, commuters=rows))]).endswith(
        "For 2 commuters, the table's own flex applies instead: 0 to 30 minutes. "
        "For 1 commuter, the table's own longest ride applies instead: 45 minutes."
    )


def test_the_promise_names_a_rows_own_walk():
    plan = fleet_plan()
    a, b, c = plan.community.commuters
    rows = replace(a, walk_m=0), b, replace(c, walk_m=800)
    text = sentences.promises([replace(plan, community=replace(plan.community, commuters=rows))])
    assert text.endswith("For 2 commuters, the table's own longest walk applies: 0 to 800 m.")


def test_a_plan_that_is_often_late_names_the_remedy():
    # Under shift windows c arrives at the very deadline, which is missed on about half of the days.
    assert punctuality.advice(worked_plan()) is None
    tight = replace(worked_plan(), rules=Rules(capacity=2, windows="shift"))
    assert any("--on-time 95" in sentence for sentence in sentences.summary(tight))


@pytest.mark.parametrize(("bound", "words"), [(None, "No lower bound was proved"), (1, "a gap of 1")])
def test_nothing_is_called_proved_unless_it_is(bound, words):
    plan = worked_plan()
    text = " ".join(sentences.summary(replace(plan, summary=replace(plan.summary, vehicles_bound=bound))))
    assert words in text
    assert "proved smallest" not in text


def test_a_proof_for_neighborhoods_says_so():
    plan = furnished_plan()
    plan = replace(plan, neighborhoods=plan.neighborhoods * 2)
    assert "proved smallest within neighborhoods" in sentences.fleet_proof(plan)


def test_a_limited_fleet_claims_nothing_about_a_smaller_one():
    left = (Unserved("c", "inbound", "No room."),)
    plan = replace(worked_plan(), settings=Settings(max_vehicles=2), unserved=left)
    assert sentences.fleet_proof(plan).startswith("The fleet is limited to 2 vehicles")


def test_rounding_never_overstates_a_bound():
    plan = worked_plan()
    text = sentences.distance_proof(replace(plan, summary=replace(plan.summary, distance_bound_m=49_999)))
    assert text.endswith("less than 49.9 km: a gap of 0.1%.")


def test_an_estimate_and_a_slowdown_are_stated():
    text = sentences.travel_times(Travel("a guess", estimated=True, slowdown=20))
    assert text == "Travel times are estimated from coordinates, not measured on roads, lengthened by 20%."
