import pytest

from commutepool.intake.generate import generate_community
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType
from commutepool.study.pieces import by_zone, cut, in_waves
from commutepool.study.runs import CARPOOL, ONE_FLEET, list_runs, read_sweeps, with_paper_sweeps
from commutepool.system.errors import InputError


def test_vary_takes_any_rule_by_its_flag():
    sweeps = read_sweeps(["stop-time=0, 60", "flex=2.5", "windows=arrival", "flex=5"])
    assert sweeps == {"stop_time": [0, 60], "flex": [2.5, 5], "windows": ["arrival"]}


@pytest.mark.parametrize("flag", ["seats=2", "flex", "flex=5,", "capacity=81", "capacity=2.5", "flex=soon"])
def test_a_bad_vary_is_refused(flag):
    with pytest.raises(InputError, match="--vary"):
        read_sweeps([flag])


@pytest.mark.parametrize("settings", [Settings(method="carpool"), Settings(max_vehicles=3)])
def test_flags_that_make_no_sense_for_a_study_are_refused(settings):
    with pytest.raises(InputError, match="Drop"):
        list_runs(Rules(), settings, {})


def test_the_papers_sweeps_change_one_rule_at_a_time():
    # Six base runs, and four ways for each of two flexes, two detours and seven capacities.
    runs = list_runs(Rules(), Settings(), with_paper_sweeps({"flex": [15]}, fewest_seats=1))
    assert len(runs) == len(set(runs)) == 6 + 4 * 11
    assert {run.rules for run in runs if run.varied == "flex"} == {Rules(flex=5), Rules(flex=15)}


def test_the_papers_sweeps_skip_vehicles_too_small_for_a_rider():
    assert with_paper_sweeps({}, fewest_seats=7)["capacity"] == [7, 8]


def test_zones_share_a_runs_time_and_fewer_seats_come_first():
    settings, zones = Settings(time_limit=10), by_zone(generate_community(40, 0))
    runs = list_runs(Rules(), settings, {"capacity": [6, 2]})
    pieces = {run: cut(run, settings, None, zones) for run in runs}
    for own in pieces.values():
        assert sum(piece.settings.time_limit for piece in own) == pytest.approx(10)
    waves = in_waves([piece for own in pieces.values() for piece in own])
    assert [p.rules.capacity for wave in waves for p in wave if p.joins] == [2, 4, 6]


def test_carpools_keep_their_own_cars_and_doors_whatever_the_fleet():
    runs = list_runs(Rules(capacity=14, walk=400), Settings(), {"walk": [0], "capacity": [6, 20]})
    carpools = [(run.rules.capacity, run.rules.walk) for run in runs if run.way == CARPOOL]
    assert carpools == [(8, 0), (6, 0)]
    fleet = [(run.rules.capacity, run.rules.walk) for run in runs if run.way.method == ONE_FLEET]
    assert fleet == [(14, 400), (14, 0), (6, 400), (20, 400)]


def test_among_several_zones_only_the_one_fleet_is_held_to_a_types_count():
    rules = Rules(vehicles=(VehicleType("van", 8, count=2), VehicleType("bus", 40, count=0)))
    runs = list_runs(rules, Settings(), {}, zones=2)
    counts = {run.way.method: [kind.count for kind in run.rules.vehicles] for run in runs}
    assert counts == {"carpool": [], "search": [None, 0], ONE_FLEET: [2, 0]}
    assert all(run.rules == rules for run in list_runs(rules, Settings(), {}) if run.way != CARPOOL)
