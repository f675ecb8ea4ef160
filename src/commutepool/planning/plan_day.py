"""Plans one day, from its travel times to its drawn routes."""

import math
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.planning.assemble import with_shapes
from commutepool.planning.cancel import Cancel
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.interruptible import run_interruptibly
from commutepool.planning.progress import Progress
from commutepool.planning.replan import legs_to_replan, replan, require_one_fleet
from commutepool.planning.request import Request
from commutepool.planning.solve_setup import solve_setup
from commutepool.planning.time_limit import overrun_warning, time_limit_s
from commutepool.planning.trip_names import routes_in
from commutepool.solve.runtime.jobs import open_jobs


def plan_day(
    community: Community,
    request: Request,
    progress: Progress,
    cancel: Cancel,
    start_from: Plan | None = None,
    checkpoints: Checkpoints | None = None,
) -> Plan:
    """A checked plan. Once there is a search to end, Ctrl-C sets `cancel` and raises nothing."""
    if start_from is not None:
        require_one_fleet(request.settings)
    elif request.settings.may_move:
        progress.note("--may-move has no effect without an earlier plan. Give one with --start-from.")
    with open_jobs(request.scheduler) as jobs, ExitStack() as stack:
        progress.step("Getting travel times")
        setup = request.prepare(
            community,
            None if start_from is None else partial(legs_to_replan, start_from),
            start_from.vehicles if start_from and start_from.community.stops else (),
        )
        limit_s = time_limit_s(setup, is_replan=start_from is not None)
        for note in setup.community.notes:
            if note not in community.notes:
                progress.note(note)
        budget = replace(
            request.budget(cancel),
            report=lambda fleet, distance_m: progress.improved(fleet, setup.travel.meters(distance_m) or 0),
            report_bound=progress.bounded,
        )
        if start_from is not None:
            work = partial(replan, setup, earlier=start_from)
        elif checkpoints is not None:
            work = partial(solve_setup, setup, start=checkpoints.read(setup, progress), jobs=jobs)
            budget = replace(budget, checkpoint=stack.enter_context(checkpoints.writing(setup, progress)))
        else:
            work = partial(solve_setup, setup, jobs=jobs)
        progress.step("Solving", None if limit_s == math.inf else limit_s)
        if request.settings.time_limit and (warning := overrun_warning(setup, limit_s)):
            progress.note(warning)
        found = run_interruptibly(lambda: work(budget.within(limit_s)), budget.stop)
    if found.summary.vehicles_bound is not None:
        progress.bounded(found.summary.vehicles_bound)
    if checkpoints is not None and start_from is None:
        checkpoints.remember(setup, routes_in(setup, found)[0])
        if cancel.is_set():
            checkpoints.keep()
    found = replace(found, interrupted=cancel.is_set())
    if cancel.by_ctrl_c:
        return found
    try:
        progress.step("Drawing the routes")
        return with_shapes(found, setup, budget.workers)
    except KeyboardInterrupt:
        cancel.flag.set()
        return found
