"""The main job in one call."""

import math
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.model.rules import Rules, require_number
from commutepool.model.settings import Method, Objective, Settings
from commutepool.planning.assemble import with_shapes
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.interruptible import Interrupted, run_interruptibly
from commutepool.planning.progress import Progress
from commutepool.planning.replan import legs_to_replan, replan, require_one_fleet
from commutepool.planning.solve_setup import solve_setup
from commutepool.planning.time_limit import overrun_warning, time_limit_s
from commutepool.planning.trip_names import routes_of
from commutepool.prepare.setup import prepare
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import open_jobs
from commutepool.system.cores import all_cores
from commutepool.travel.source import TravelSource


def plan(
    community: Community,
    rules: Rules | None = None,
    *,
    travel: TravelSource | None = None,
    slowdown: float = 0,
    objective: Objective = "fleet",
    depot: str | tuple[float, float] = "central",
    method: Method = "search",
    neighborhood_size: int | None = None,
    max_vehicles: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    bounds: bool = True,
    cold_start: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    skip_bad_rows: bool = False,
    start_from: Plan | None = None,
    checkpoints: Checkpoints | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Plan one day's trips. The options are those of `commutepool plan`, in the same units.

    Without `travel`, times are estimated from coordinates. `start_from` is an earlier plan, whose pickup
    times are kept where they can be. With `checkpoints`, the same call goes on where a killed one stopped.

    Raises:
        InputError: A row or an option cannot be used.
        ServiceError: A routing server or the cluster failed.
        Interrupted: On Ctrl-C. It is a KeyboardInterrupt that carries the best plan so far.
    """
    settings = Settings(
        method=method,
        objective=objective,
        depot=depot if isinstance(depot, str) else ",".join(map(str, depot)),
        neighborhood_size=neighborhood_size,
        max_vehicles=max_vehicles,
        time_limit=time_limit,
        iterations=iterations,
        bounds=bounds,
        cold_start=cold_start,
        seed=seed,
    )
    if workers is not None:
        require_number("--workers", workers, 1, 1024, whole=True)
    if start_from is not None:
        require_one_fleet(settings)
    progress = progress or Progress()
    with open_jobs(scheduler) as jobs, ExitStack() as stack:
        progress.step("Getting travel times")
        setup = prepare(
            community,
            rules or Rules(),
            settings,
            travel,
            slowdown,
            skip_bad_rows=skip_bad_rows,
            workers=workers,
            choose_legs=None if start_from is None else partial(legs_to_replan, start_from),
        )
        limit_s = time_limit_s(setup, is_replan=start_from is not None)
        for note in setup.community.notes:
            if note not in community.notes:
                progress.note(note)
        budget = Budget(
            iterations=iterations,
            seed=seed,
            workers=workers or all_cores(),
            report=lambda fleet, distance_m: progress.improved(fleet, setup.travel.meters(distance_m) or 0),
        )
        if start_from is not None:
            work = partial(replan, setup, earlier=start_from)
        elif checkpoints is not None:
            work = partial(solve_setup, setup, start=checkpoints.read(setup, progress), jobs=jobs)
            budget = replace(budget, checkpoint=stack.enter_context(checkpoints.writing(setup, progress)))
        else:
            work = partial(solve_setup, setup, jobs=jobs)
        progress.step("Solving", None if limit_s == math.inf else limit_s)
        if time_limit and (warning := overrun_warning(setup, time_limit)):
            progress.note(warning)
        found = run_interruptibly(lambda: work(budget.within(limit_s)), budget.stop)
    if checkpoints is not None and start_from is None:
        checkpoints.remember(setup, routes_of(found, setup.community, setup.problem)[0])
        if budget.stop.is_set():
            checkpoints.keep()
    if budget.stop.is_set():
        raise Interrupted(replace(found, interrupted=True))
    try:
        progress.step("Drawing the routes")
        return with_shapes(found, setup)
    except KeyboardInterrupt:
        raise Interrupted(found) from None
