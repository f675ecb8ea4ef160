"""The methods, by the name that --method gives them, and the rules that each supports."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from commutepool.model.community import Community
from commutepool.model.rules import PAPER_CAPACITY, Rules
from commutepool.model.settings import SHAPES, Settings
from commutepool.solve.budget import Budget
from commutepool.solve.keep_order import keep_order
from commutepool.solve.paper.relaxed_bounds import with_relaxed_bounds
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search import city
from commutepool.solve.single_types import with_single_types
from commutepool.solve.task import Solution, Task
from commutepool.solve.unservable import without_unservable
from commutepool.system.errors import InputError


@dataclass(frozen=True)
class Feature:
    """A rule that a method must know of. Those that only change windows, ride limits or legs are not."""

    is_used: Callable[[Community, Rules, Settings], bool]
    lack: str
    remedy: str


@dataclass(frozen=True)
class Method:
    """`module` has `solve(task, budget)`, and is imported only when it is used."""

    module: str
    lacks: tuple[Feature, ...] = ()
    reads_relaxation: bool = False
    repairs_start: bool = False
    has_pieces: bool = False


BEYOND_THE_PAPER = (
    Feature(
        lambda _, __, settings: settings.objective == "cost",
        "cannot minimize cost",
        "give --objective fleet or distance",
    ),
    Feature(
        lambda _, rules, __: bool(rules.vehicles),
        "plans one kind of vehicle, with no limit on its number, hours or range",
        "drop --vehicles",
    ),
    Feature(
        lambda _, rules, __: rules.capacity > PAPER_CAPACITY,
        f"plans vehicles of at most {PAPER_CAPACITY} seats",
        "lower --capacity",
    ),
    Feature(lambda _, rules, __: rules.walk > 0, "has no meeting points", "drop --walk"),
    Feature(
        lambda community, _, __: any(row.walk_m for row in community.commuters),
        "has no meeting points",
        "empty the column walk",
    ),
)
METHODS = {
    "search": Method(
        "commutepool.solve.search_and_prove", reads_relaxation=True, repairs_start=True, has_pieces=True
    ),
    "ctspav": Method("commutepool.solve.paper.ctspav", BEYOND_THE_PAPER),
    "darp": Method("commutepool.solve.paper.darp", BEYOND_THE_PAPER),
    "carpool": Method("commutepool.solve.paper.carpool", BEYOND_THE_PAPER),
}


def unsupported(community: Community, rules: Rules, settings: Settings) -> str | None:
    """Why the settings' method cannot plan under these rules, if it cannot. It needs no travel times."""
    used = [each for each in METHODS[settings.method].lacks if each.is_used(community, rules, settings)]
    if not used:
        return None
    lacks = ", and ".join(dict.fromkeys(feature.lack for feature in used))
    remedies = " and ".join(feature.remedy for feature in used)
    return f"--method {settings.method} {lacks}. Use --method search, or {remedies}."


def require_support(community: Community, rules: Rules, settings: Settings) -> None:
    """Raise an InputError if the method lacks a rule."""
    if reason := unsupported(community, rules, settings):
        raise InputError(reason)


def solve_by(method: str, task: Task, budget: Budget, jobs: Jobs | None = None) -> Solution:
    """Solve one task by the named method. With `jobs`, a method that can takes a large one in pieces."""
    known = METHODS[method]
    solve = importlib.import_module(known.module).solve
    if known.has_pieces and jobs is not None and city.is_large(task.problem):
        solve = partial(city.solve, jobs=jobs)
    if not known.reads_relaxation:
        solve = partial(with_relaxed_bounds, solve)
    solve = partial(
        keep_order, partial(without_unservable, solve), shape=SHAPES[method], repairs=known.repairs_start
    )
    solve = partial(with_single_types, solve)
    if task.goal is None:
        return solve(task, budget)
    from commutepool.solve.punctual.keep_promise import keep_promise

    return keep_promise(
        solve, task, budget, goal=task.goal, shape=SHAPES[method], repairs=known.repairs_start
    )
