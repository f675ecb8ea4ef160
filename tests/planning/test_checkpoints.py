import json
import subprocess
import sys
import time
from dataclasses import dataclass, replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.problem import MeetingPoints
from commutepool.model.route import MEETING_POINT
from commutepool.model.settings import Settings
from commutepool.planning import checkpoints as module
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.progress import Progress
from commutepool.prepare.setup import prepare
from tests.support.command import contents, run_command
from tests.support.planning_command import saved

ROUTES = [[0, 1, 2, 3], [4, 5]]
EAGER = (
    "from commutepool.planning import checkpoints; checkpoints.WRITE_EVERY_S = 0.05;"
    "from commutepool.cli import main; main()"
)


class Notes(Progress):
    def __init__(self):
        self.notes = []

    def note(self, sentence):
        self.notes.append(sentence)


def setup_of(seed=0, rules=None, **settings):
    return prepare(generate_community(6, seed), rules or cp.Rules(), Settings(**settings))


@pytest.fixture
def written(tmp_path, monkeypatch):
    """The path of a checkpoint of ROUTES."""
    monkeypatch.setattr(module, "WRITE_EVERY_S", 0.001)
    with Checkpoints(tmp_path).writing(setup_of(), Progress()) as offer:
        offer([[0, 1]])
        while not list(tmp_path.glob("checkpoint-*")):
            time.sleep(0.001)
        offer(ROUTES)
    return next(tmp_path.iterdir())


@pytest.mark.parametrize("flags", [(), ("--neighborhood-size", 30)])
def test_a_killed_run_spares_the_earlier_result_and_the_same_command_resumes(tmp_path, capsys, flags):
    out = tmp_path / "out"
    assert run_command("generate", "--commuters", 60, "--out", tmp_path) == 0
    command = "plan", tmp_path / "commuters.csv", "--sites", tmp_path / "sites.csv", "--out", out, *flags
    command += "--no-bounds", "--workers", 1
    assert run_command(*command, "--iterations", 1) == 0
    before, first = contents(out), saved(out)["summary"]

    with subprocess.Popen([sys.executable, "-c", EAGER, *map(str, command), "--time-limit", "9000"]) as run:
        try:
            while run.poll() is None and not list(out.glob("checkpoint-*")):
                time.sleep(0.02)
        finally:
            run.kill()
    assert before.items() <= contents(out).items()
    [checkpoint] = out.glob("checkpoint-*")
    routes = json.loads(checkpoint.read_text())["routes"]

    capsys.readouterr()
    assert run_command(*command, "--iterations", 1) == 0
    assert f"Resuming from {checkpoint}" in capsys.readouterr().err
    assert not checkpoint.exists()
    resumed = saved(out)["summary"]
    assert (resumed["vehicles"], resumed["distance_m"]) < (first["vehicles"], first["distance_m"])
    assert flags or resumed["vehicles"] <= len(routes)


def test_only_the_same_problem_resumes(written):
    def read(setup):
        return Checkpoints(written.parent).read(setup, Progress())

    assert read(setup_of(time_limit=5, bounds=False)) == ROUTES
    for other in (setup_of(1), setup_of(rules=cp.Rules(capacity=2)), setup_of(objective="distance")):
        assert read(other) == []


@pytest.mark.parametrize("routes", ["[[0,1", "[[0,99]]}", "[[]]}", "[[0.0]]}", "[[-1]]}", "7}"])
def test_a_damaged_checkpoint_is_reported_and_passed_over(written, routes):
    written.write_text('{"commutepool_checkpoint":1,"routes":' + routes)
    progress = Notes()
    assert Checkpoints(written.parent).read(setup_of(), progress) == []
    assert progress.notes == [f"{written} is damaged, so the run starts anew."]


def test_a_users_file_of_the_same_name_is_left_alone(written):
    written.write_text("mine")
    checkpoints, progress = Checkpoints(written.parent), Notes()
    assert checkpoints.read(setup_of(), progress) == []
    with checkpoints.writing(setup_of(), progress) as offer:
        offer(ROUTES)
        while not progress.notes:
            time.sleep(0.001)
    checkpoints.discard()
    assert contents(written.parent) == {written.name: b"mine"}
    assert len(progress.notes) == 1
    assert "a file that commutepool did not write is in the way" in progress.notes[0]


def test_a_field_that_is_added_changes_the_name_only_once_it_is_set():
    @dataclass(frozen=True)
    class Rules(cp.Rules):
        later: int = 0

    def name(rules):
        return module._name(replace(setup_of(), rules=rules))

    assert name(Rules()) == name(cp.Rules()) != name(Rules(later=1))


def test_needs_and_meeting_points_change_the_name():
    setup = setup_of()
    problem, ones = setup.problem, np.ones((len(setup.problem.trips), 1), np.int32)
    changes = (
        {},
        {"trips": replace(problem.trips, needs=ones.ravel())},
        {"meeting_points": MeetingPoints(ones, ones)},
        {"meeting_points": MeetingPoints(2 * ones, ones)},
    )
    assert len({module._name(replace(setup, problem=replace(problem, **each))) for each in changes}) == 4


def test_shared_addresses_are_named_as_each_persons_own_place(monkeypatch):
    people = generate_community(6, 0)
    first, *others = people.commuters
    rows = first, replace(first, id="neighbor"), *others
    apart = prepare(replace(people, commuters=rows), cp.Rules(), Settings())
    monkeypatch.setattr("commutepool.prepare.setup.MAX_DENSE_PLACES", 1)
    shared = prepare(replace(people, commuters=rows), cp.Rules(), Settings())
    assert shared.problem.legs.size < apart.problem.legs.size
    assert module._name(shared) == module._name(apart)


def test_a_stop_may_be_at_a_meeting_point_that_its_trip_has():
    problem = setup_of().problem
    ones = np.ones((len(problem.trips), 1), np.int32)
    walking = replace(problem, meeting_points=MeetingPoints(ones, ones))
    assert module._are_known([MEETING_POINT, MEETING_POINT + 1], walking)
    assert not module._are_known([2 * MEETING_POINT], walking)
    assert not module._are_known([MEETING_POINT], problem)


def test_a_short_run_writes_nothing(tmp_path):
    with Checkpoints(tmp_path / "out").writing(setup_of(), Progress()) as offer:
        offer(ROUTES)
    assert not contents(tmp_path)
