"""The main job in one call."""

import math
import time
from dataclasses import replace

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.model.rules import Rules, require_number
from commutepool.model.settings import Method, Objective, Settings
from commutepool.planning.assemble import with_shapes
from commutepool.planning.interruptible import Interrupted, run_interruptibly
from commutepool.planning.progress import Progress
from commutepool.planning.setup import prepare
from commutepool.planning.solve_setup import default_time_limit_s, solve_setup
from commutepool.solve.budget import Budget, all_cores
from commutepool.solve.jobs import open_jobs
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
    progress: Progress | None = None,
) -> Plan:
    """Plan one day's trips. The options are those of `commutepool plan`, in the same units.

    Without `travel`, times are estimated from coordinates.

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
    progress = progress or Progress()
    with open_jobs(scheduler) as jobs:
        progress.step("Getting travel times")
        setup = prepare(community, rules or Rules(), settings, travel, slowdown, skip_bad_rows=skip_bad_rows)
        limit_s = time_limit or (math.inf if iterations else default_time_limit_s(setup))
        progress.step("Solving", None if limit_s == math.inf else limit_s)
        budget = Budget(
            time.monotonic() + limit_s, iterations, seed, workers or all_cores(), report=progress.improved
        )
        found = run_interruptibly(lambda: solve_setup(setup, budget, None, jobs), budget.stop)
    if budget.stop.is_set():
        raise Interrupted(replace(found, interrupted=True))
    progress.step("Drawing the routes")
    return with_shapes(found, setup)
