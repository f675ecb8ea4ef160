import numpy as np
import pytest

import commutepool as cp
from benchmarks.peers.outside.rounds import alone
from benchmarks.peers.outside.windows import is_on_time, narrowed
from benchmarks.peers.runs import as_instance, judge
from commutepool.intake.generate import generate_community
from commutepool.model.settings import Settings
from commutepool.model.vehicle_type import VehicleType
from commutepool.prepare.setup import prepare
from commutepool.solve.budget import Budget
from commutepool.solve.search import search
from commutepool.solve.task import Task
from commutepool.system.errors import BrokenPlanError

TYPES = (VehicleType("pod", 1, None, None, 10, 0.1), VehicleType("van", 6, None, None, 40, 0.2))


def planned(**rules):
    setup = prepare(generate_community(30, 1), cp.Rules(**rules), Settings())
    return setup, search(Task(setup.problem, bounds=False), Budget(iterations=100)).routes


@pytest.mark.parametrize("preset", [None, "shifts"])
def test_narrowed_windows_imply_the_rules_and_keep_the_plan(preset):
    setup, routes = planned(preset=preset)
    instance, rng = as_instance(setup.problem), np.random.default_rng(0)
    for kept in ([], *[routes] * 5):
        early_s, late_s = windows_s = narrowed(instance, kept, rng)
        assert (early_s >= instance.earliest_s).all()
        assert (late_s <= instance.latest_s).all()
        assert (late_s[1::2] - early_s[::2] <= instance.longest_s).all()
        assert all(is_on_time(instance, route, windows_s) for route in kept or alone(instance))


def test_a_peers_types_are_priced_and_checked():
    setup, routes = planned(preset="shifts", vehicles=TYPES)
    kinds, cost_m = as_instance(setup.problem).priced(routes)
    assert judge(setup, routes, kinds).cost == pytest.approx(0.1 * cost_m / 1000, abs=0.01)
    with pytest.raises(BrokenPlanError, match="seat"):
        judge(setup, routes, [0] * len(routes))
