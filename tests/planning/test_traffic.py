"""Whole runs in traffic that changes with the hour."""

from dataclasses import replace

import pytest

import commutepool as cp
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.model.community import Community, Commuter, Site
from commutepool.travel.source import TravelSource, coordinates, whole

QUICK = {"iterations": 200, "workers": 1, "bounds": False}
TOWN = generate_community(8, seed=2)
ONES = [{"from": "00:00", "factor": 1}, {"from": "07:13", "factor": 1}]


class TwentyMinutes(TravelSource):
    """Between any two places."""

    estimated = False
    description = "a test"

    def table(self, sources, targets):
        apart = (coordinates(sources)[:, None] != coordinates(targets)).any(axis=2)
        return whole(1200.0 * apart), whole(9000.0 * apart)


def lone_trip(factors, arrive_s=None, depart_s=None, **options):
    """The pickup and the drop-off of one rider who allows no flex and no detour."""
    community = Community(
        (Commuter("a", 42.2, -83.7, "Work", arrive_s, depart_s),), (Site("Work", 42.3, -83.7),)
    )
    traffic = [{"from": time, "factor": factor} for time, factor in factors.items()]
    plan = cp.plan(community, travel=TwentyMinutes(), traffic=traffic, flex=0, detour=0, **QUICK, **options)
    return [stop.time_s for stop in plan.vehicles[0].stops]


def at(hour, minute, second=0):
    return 3600 * hour + 60 * minute + second


@pytest.mark.parametrize("windows", ["pickup", "arrival", "shift"])
def test_a_trip_is_split_where_the_factor_changes(windows):
    assert lone_trip({"00:00": 1, "07:50": 2}, at(8, 0), windows=windows) == [at(7, 34, 30), at(8, 0)]


def test_a_trip_past_midnight_meets_the_mornings_factor():
    # Five free-flow minutes before midnight, and the other 930 s at 1.5.
    assert lone_trip({"00:00": 1.5, "22:00": 2}, depart_s=at(23, 50)) == [at(23, 50), at(24, 23, 15)]


def test_a_trip_that_begins_the_day_before_meets_the_evenings_factor():
    assert lone_trip({"00:00": 1, "22:00": 2}, at(0, 10)) == [-2 * 630, at(0, 10)]


def test_the_last_factor_lasts_until_the_first_row_of_the_next_day():
    assert lone_trip({"06:00": 1, "22:00": 2}, depart_s=at(26, 0)) == [at(26, 0), at(26, 41)]


def test_a_slowdown_lengthens_the_drive_and_traffic_stretches_that_and_the_stop():
    pickup_s, dropoff_s = lone_trip({"00:00": 2}, depart_s=at(17, 0), slowdown=10)
    assert dropoff_s - pickup_s == 2 * (30 + 1320)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"windows": "arrival"},
        {"preset": "shifts"},
        {"on_time": 90},
        {"method": "carpool", "iterations": 10},
    ],
    ids=lambda options: " ".join(options),
)
def test_a_profile_of_all_ones_changes_nothing(options):
    plain, ones = (cp.plan(TOWN, traffic=traffic, **QUICK | options) for traffic in (None, ONES))
    assert (ones.vehicles, ones.summary) == (plain.vehicles, plain.summary)
    assert cp.replay(ones, days=100).trips == cp.replay(plain, days=100).trips


def test_the_checker_refuses_a_free_flow_plan_in_the_rush_hour():
    plan = cp.plan(TOWN, **QUICK)
    assert broken_rules(replace(plan, rules=replace(plan.rules, traffic=cp.read_traffic("rush-hour"))))
