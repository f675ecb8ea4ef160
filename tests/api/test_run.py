"""A run from Python, on any thread and without signals."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import commutepool as cp
from commutepool.api.options import Options
from commutepool.api.run import Run
from commutepool.intake.generate import generate_community
from tests.support.command import run_command

TOWN = generate_community(20, 0)
WEEK = replace(
    TOWN, commuters=tuple(replace(row, day=day) for day in ("Mon", "Tue") for row in TOWN.commuters)
)


class Impatient(cp.Progress):
    def __init__(self):
        self.cancel = cp.Cancel()

    def improved(self, vehicles, distance_m):
        self.cancel.set()


def on_another_thread(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


@pytest.mark.parametrize("method", ["search", "ctspav", "darp"])
def test_a_canceled_run_returns_its_best_plan(method):
    progress = Impatient()
    options = {"method": method, "time_limit": 9000, "progress": progress, "cancel": progress.cancel}
    plan = on_another_thread(lambda: cp.plan(TOWN, **options))
    assert (plan.interrupted, plan.summary.commuters, cp.broken_rules(plan)) == (True, 20, [])


def test_a_canceled_week_has_every_day_and_is_saved_with_its_checkpoints(tmp_path):
    progress = Impatient()
    run = Run(Options.of(time_limit=9000), tmp_path, progress, progress.cancel)
    assert on_another_thread(lambda: run.save(run.plan(WEEK)))
    assert run_command("check", tmp_path) == 0
    assert [cp.load_plan(tmp_path / day).summary.commuters for day in ("Mon", "Tue")] == [20, 20]
    assert len(list(tmp_path.glob("checkpoint-*"))) == 2


def test_days_are_saved_and_may_be_started_from(tmp_path):
    days = cp.plan_days(WEEK, iterations=20, bounds=False)
    days.save(tmp_path / "week")
    loaded = {day: cp.load_plan(tmp_path / "week" / day) for day in days}
    again = cp.plan_days(WEEK, start_from=loaded, iterations=1, seed=1, bounds=False)
    assert [(day, plan.vehicles) for day, plan in again.items()] == [
        (day, loaded[day].vehicles) for day in ("Mon", "Tue")
    ]
    pickle.loads(pickle.dumps(loaded["Mon"])).save(tmp_path / "monday")
    assert cp.load_plan(tmp_path / "monday").summary == days["Mon"].summary


def test_ctrl_c_between_days_gives_those_that_are_done(tmp_path):
    class Pressed(cp.Progress):
        def day(self, name, number, count):
            if number == 2:
                raise KeyboardInterrupt

    with pytest.raises(cp.Interrupted) as raised:
        cp.plan_days(WEEK, iterations=1, bounds=False, progress=Pressed())
    assert (list(raised.value.days), raised.value.days.unplanned) == (["Mon"], ("Tue",))
    raised.value.plan.save(tmp_path)


def test_progress_hears_the_bound_rise_before_the_search_ends():
    heard = []

    class Listener(cp.Progress):
        def bounded(self, vehicles):
            heard.append(vehicles)

    plan = cp.plan(TOWN, iterations=500, progress=Listener())
    assert len(heard) > 1
    assert heard == sorted(heard)
    assert heard[-1] == plan.summary.vehicles_bound
