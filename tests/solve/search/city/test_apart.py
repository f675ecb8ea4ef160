"""What a cluster's workers are sent for one large fleet."""

import io
import pickle
from dataclasses import replace

import numpy as np
import pytest

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.legs import DenseLegs, SparseLegs
from commutepool.model.problem import MeetingPoints
from commutepool.model.route import trips_of
from commutepool.model.settings import Settings
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.prepare import setup
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search import city
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.city.apart import run_apart
from commutepool.solve.search.city.piece import Piece, work_on
from commutepool.solve.task import Task


class Mailed(Threads):
    """Pickles each job as a cluster does, and notes its bytes and every table of legs among them."""

    def __init__(self):
        self.sent, self.kinds = [], set()

    def run(self, job, shared, items, budget):
        return super().run(job, self.mail(shared)[0], [self.keep(*self.mail(item)) for item in items], budget)

    def keep(self, item, size, tables):
        self.sent.append((size, tables))
        self.kinds.add(type(item.piece).__name__)
        return item

    def mail(self, value):
        tables, file = [], io.BytesIO()

        class Watching(pickle.Pickler):
            def reducer_override(self, part):
                if isinstance(part, SparseLegs | DenseLegs):
                    tables.append(part)
                return NotImplemented

        Watching(file).dump(value)
        return pickle.loads(file.getvalue()), file.tell(), tables


@pytest.fixture
def problem(monkeypatch):
    monkeypatch.setattr(setup, "MAX_DENSE_PLACES", 10)
    return setup.prepare(generate_community(240, 0), cp.Rules(), Settings(bounds=False)).problem


def quarters(annealer):
    """Pieces of homes near each other, as their numbers are."""
    parts = np.array_split(np.argsort(annealer.problem.trips.home, kind="stable"), 4)
    plans = [annealer.complete([], 0, part.tolist()) for part in parts]
    return [Piece(routes, len(routes) - 1, 1, (1, 0.1), seed) for seed, routes in enumerate(plans)]


def test_a_worker_is_sent_just_the_legs_among_its_own_places(problem):
    annealer, jobs, legs = Annealer(problem), Mailed(), problem.legs
    pieces = quarters(annealer)
    list(run_apart(jobs, work_on, annealer, pieces, Budget(iterations=10)))
    sources, targets = np.divmod(legs.keys, legs.size)
    for piece, (size, [sent]) in zip(pieces, jobs.sent, strict=True):
        own = trips_of(piece.routes)
        places = [*problem.trips.origin[own], *problem.trips.destination[own], problem.depot]
        among = np.isin(sources, places) & np.isin(targets, places)
        assert np.array_equal([sent.time_s, sent.distance_m], [legs.time_s[among], legs.distance_m[among]])
        assert size < len(pickle.dumps(legs)) / 4


@pytest.mark.parametrize("varied", [False, True])
def test_a_piece_ends_the_same_on_a_worker_as_on_a_thread(problem, varied):
    if varied:
        homes = np.roll(problem.trips.home, 2)[:, None]
        types = (
            VehicleSpec(2, cost_per_day=5, cost_per_km=1),
            VehicleSpec(4, depot=3, cost_per_day=9, cost_per_km=1),
        )
        problem = replace(problem, types=types, meeting_points=MeetingPoints(homes, np.full_like(homes, 9)))
    annealer = Annealer(problem, by_cost=varied)
    pieces, budget = quarters(annealer), Budget(iterations=300)
    here, there = (dict(run_apart(jobs, work_on, annealer, pieces, budget)) for jobs in (Threads(), Mailed()))
    assert here == there
    assert all(here[at][0] != piece.routes for at, piece in enumerate(pieces))


def test_the_whole_search_sends_each_job_one_table_and_gives_the_same_plan(problem):
    task, jobs = Task(problem, bounds=False), Mailed()
    here, there = (city.solve(task, Budget(iterations=1500), own) for own in (Threads(), jobs))
    assert here.routes == there.routes
    assert {len(tables) for _, tables in jobs.sent} == {1}
    assert jobs.kinds == {"Sector", "Piece"}
