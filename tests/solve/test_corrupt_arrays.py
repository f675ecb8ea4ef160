"""Every compiled function that takes arrays survives corrupt ones.

Each method solves a small case while its calls are recorded. The calls are then repeated with one argument
spoiled. A crash ends the test run, and the sanitizers also catch a bad access that does not crash.
"""

import importlib
import inspect
import math
import pkgutil
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from commutepool import _core, plan, solve
from commutepool.intake.generate import generate_community
from commutepool.model.legs import SparseLegs
from commutepool.model.polylines import encode
from commutepool.model.problem import MeetingPoints
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.prepare.point_tree import PointTree
from commutepool.solve.budget import Budget
from commutepool.solve.methods import METHODS, solve_by
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search import city
from commutepool.solve.search.annealer import Annealer
from commutepool.solve.search.release import release
from commutepool.solve.search.repair import hold_pickups
from commutepool.solve.task import Task
from tests.support.bounds import labeled_bound, workload_bound
from tests.support.routes import town_problem

LARGEST = 2**31 - 1


def compiled_functions():
    """The name, owner and attribute of each function, method or constructor that takes an array or a list."""
    for module in (_core, *filter(inspect.ismodule, vars(_core).values())):
        for name, item in vars(module).items():
            members = vars(item).items() if inspect.isclass(item) else [("__init__", item)]
            for attribute, member in members:
                signatures = str(getattr(member, "__nb_signature__", "")).partition("->")[0]
                if "ndarray" in signatures or "Sequence" in signatures:
                    owner, attribute = (module, name) if attribute == "__init__" else (item, attribute)
                    yield f"{owner.__name__}.{attribute}".removeprefix("commutepool."), owner, attribute


FUNCTIONS = {name: (owner, attribute) for name, owner, attribute in compiled_functions()}
del FUNCTIONS["_core.VehicleType"]  # It only holds its values, which Instance.set_types checks.


def solve_in_every_way(recorded):
    problem = town_problem(12)
    for method in METHODS:
        solve_by(method, Task(problem), Budget(iterations=200))
    homes = np.roll(problem.trips.home, 2)[:, None]
    types = VehicleSpec(2), VehicleSpec(4, count=1, range_m=150_000, charge_m_per_s=50)
    varied = replace(problem, types=types, meeting_points=MeetingPoints(homes, np.full_like(homes, 100)))
    solve_by("search", Task(varied, bounds=False), Budget(iterations=200))
    problem = town_problem(60)
    legs = problem.legs
    sparse = SparseLegs(legs.size, np.arange(legs.size**2), legs.time_s.ravel(), legs.distance_m.ravel())
    city.solve(Task(replace(problem, legs=sparse)), Budget(iterations=2000), Threads())
    held = hold_pickups(problem, dict(enumerate(problem.trips.latest_pickup_s.tolist())))
    release(problem, held, Annealer(held).complete([], 0), 1, 10, Budget(iterations=300))
    excerpt, _ = Annealer(problem).excerpt(np.arange(20, dtype=np.int32))
    Annealer(excerpt.problem, excerpt=excerpt)
    workload_bound(replace(problem, legs=sparse), Budget(iterations=50_000))
    labeled_bound(town_problem(6), "distance")
    plan(generate_community(6, 0), on_time=90, iterations=100, bounds=False, workers=1)

    PointTree(points := np.arange(200.0).reshape(-1, 2)).nearest(points, 5)
    encode([points, points**2], 1)

    # The methods above need these only on other cases.
    network, stop = recorded["Network.price"][0], _core.StopFlag()
    search = partial(network.search, heat=1, iterations=20, seed=0, stop=stop, seconds=math.inf)
    network.schedule(max(search(search([[]] * 12).best).best, key=len))
    instance, other_trip, start = (recorded["_core.carpool.anneal"][at] for at in range(3))
    _core.carpool.remove_cars(
        instance, other_trip, start, enough=1, iterations=50, seed=0, stop=stop, seconds=math.inf
    )


@pytest.fixture(scope="module")
def calls():
    """The arguments of each function's last call."""
    modules = [
        importlib.import_module(m.name) for m in pkgutil.walk_packages(solve.__path__, f"{solve.__name__}.")
    ]
    recorded = {}

    def recording(name, function):
        def call(*arguments, **keywords):
            recorded[name] = {**dict(enumerate(arguments)), **keywords}
            return function(*arguments, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name, (owner, attribute) in FUNCTIONS.items():
            function = getattr(owner, attribute)
            for holder in (owner, *modules):
                if getattr(holder, attribute, None) is function:
                    patch.setattr(holder, attribute, recording(name, function))
        solve_in_every_way(recorded)
    return recorded


def spoiled(value):
    """Versions of an array or a list with the wrong size, or with a wild entry."""
    if isinstance(value, np.ndarray):
        for axis in range(value.ndim):
            yield from (np.take(value, range(size), axis) for size in (0, max(0, value.shape[axis] - 1)))
            yield np.concatenate([value, value], axis)
        wild = [math.nan, math.inf, -1e300] if value.dtype.kind == "f" else [-2, 30_000, LARGEST]
        # The start of a table holds one entry of each of its first columns.
        for at in {*range(min(value.size, 12 if value.ndim > 1 else 1)), value.size - 1} - {-1}:
            for entry in wild:
                copy = value.copy()
                with np.errstate(over="ignore"):
                    copy.flat[at] = np.array(entry).astype(value.dtype)
                yield copy
    elif isinstance(value, list | tuple | range):
        items = list(value)
        yield from ([], items[:-1], items[::-1], items + items)
        if items and isinstance(items[0], list | tuple):
            yield from ([first, *items[1:]] for first in spoiled(items[0]))
        else:
            yield from ([entry, *items[1:]] for entry in (-2, 30_000, LARGEST, math.nan))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_corrupt_arrays_raise_or_do_no_harm(name, calls):
    assert name in calls, "No solver called it. Add a case to solve_in_every_way, or remove the function."
    function, refused = getattr(*FUNCTIONS[name]), 0
    valid = {
        key: _core.StopFlag() if isinstance(value, _core.StopFlag) else value
        for key, value in calls[name].items()
    }
    for key, value in valid.items():
        for number, wrong in enumerate(spoiled(value)):
            print("Spoiling argument", key, "in way", number, file=sys.stderr)
            keywords = valid | {key: wrong}
            positional = [keywords.pop(at) for at in valid if isinstance(at, int)]
            try:
                function(*positional, **keywords)
            except TypeError:
                continue  # The bindings refuse it before any of our code runs.
            except ValueError:
                refused += 1
    assert refused
