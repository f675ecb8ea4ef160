import math
import time

import pytest

import commutepool as cp
from commutepool.api.results import Interrupted
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.model.settings import Settings
from commutepool.planning.progress import Progress
from commutepool.planning.time_limit import before_assembly, first_plan_s, time_limit_s
from commutepool.prepare import setup
from commutepool.solve.budget import Budget
from commutepool.travel.estimate import Estimate

COMMUNITY = generate_community(40, 0)


class Log(Progress):
    def __init__(self):
        self.events = []

    def improved(self, vehicles, distance_m):
        self.events.append("a plan")

    def note(self, sentence):
        self.events.append(sentence)


@pytest.mark.parametrize("neighborhood_size", [None, 10])
def test_a_limit_that_is_too_short_is_announced_before_the_first_plan(neighborhood_size):
    log = Log()
    found = cp.plan(COMMUNITY, time_limit=0.001, neighborhood_size=neighborhood_size, progress=log)
    assert log.events[0].startswith("A first plan for 80 trips will take about ")
    assert not broken_rules(found)
    assert found.summary.commuters == 40


def test_an_ample_limit_needs_no_warning():
    log = Log()
    cp.plan(COMMUNITY, time_limit=600, iterations=50, bounds=False, progress=log)
    assert set(log.events) == {"a plan"}


def test_the_solvers_leave_time_to_schedule_and_check_the_plan():
    def prepared(**settings):
        return setup.prepare(COMMUNITY, cp.Rules(), Settings(**settings))

    deadline = time.monotonic() + 10
    assert (
        deadline - first_plan_s(prepared())
        < before_assembly(prepared(), Budget(deadline)).deadline
        < deadline
    )
    assert time_limit_s(prepared()) == math.ceil(math.sqrt(40))
    assert time_limit_s(prepared(iterations=5)) == math.inf


def test_ctrl_c_while_the_routes_are_drawn_keeps_the_plan():
    class Pressed(Estimate):
        def shapes(self, legs):
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as interruption:
        cp.plan(COMMUNITY, travel=Pressed(), iterations=50, bounds=False)
    assert interruption.value.plan.summary.commuters == 40
