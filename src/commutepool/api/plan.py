"""The main job in one call, for one day or for several."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from commutepool.api.options import Options
from commutepool.api.results import Days, Interrupted, Plan
from commutepool.model import plan as model
from commutepool.model.community import Community
from commutepool.model.rules import Rules
from commutepool.planning.cancel import Cancel
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.plan_day import plan_day
from commutepool.planning.plan_days import named_days, plan_each_day
from commutepool.planning.progress import Progress, as_progress
from commutepool.planning.request import Request
from commutepool.planning.screen_days import screen_days
from commutepool.system.errors import KeywordError


def plan(
    community: Community,
    rules: Rules | None = None,
    *,
    start_from: model.Plan | None = None,
    checkpoints: Checkpoints | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Plan:
    """Plan one day's trips.

    Args:
        start_from: An earlier plan, whose pickup times are kept where they can be.
        checkpoints: With them, the same call goes on where a killed one stopped.
        cancel: Once it is set, the best plan so far is returned.
        options: The flags of `commutepool plan` in the same units, such as `time_limit=30`, `capacity=6`
            or `bounds=False`, and `travel`, without which times are estimated from coordinates.

    Raises:
        InputError: A row or an option cannot be used.
        ServiceError: A routing server or the cluster failed.
        Interrupted: On Ctrl-C. It is a KeyboardInterrupt that carries the best plan so far.
    """
    request, cancel = _request(rules, options), cancel or Cancel()
    found = Plan.of(plan_day(community, request, as_progress(progress), cancel, start_from, checkpoints))
    if cancel.by_ctrl_c:
        raise Interrupted(found)
    return found


def plan_days(
    community: Community,
    rules: Rules | None = None,
    *,
    start_from: model.Plan | Mapping[str, model.Plan] | None = None,
    checkpoints: Checkpoints | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Days:
    """Plan each day of a table, as `plan` does one. The days share `time_limit`.

    `start_from` is an earlier plan for every day, or one for each. Once `cancel` is set, each day that
    remains gets its quickest plan.
    """
    cancel = cancel or Cancel()
    days = planned_days(
        community, _request(rules, options), as_progress(progress), cancel, start_from, checkpoints
    )
    if cancel.by_ctrl_c:
        raise Interrupted([*days.values()][-1], days)
    return days


def planned_days(
    community: Community,
    request: Request,
    progress: Progress,
    cancel: Cancel,
    start_from: model.Plan | Mapping[str, model.Plan] | None,
    checkpoints: Checkpoints | None,
) -> Days:
    """The work of `plan_days`. Once there is a plan, Ctrl-C only sets `cancel`."""
    if several := len(community.by_day()) > 1:
        progress.step("Checking every day")
        community = screen_days(community, request)
    days = named_days(community)
    earlier = dict.fromkeys(days, start_from) if isinstance(start_from, model.Plan) else start_from or {}
    found = plan_each_day(days, request, progress, cancel, earlier, checkpoints)
    plans = {day: Plan.of(plan) for day, plan in found}
    return Days(plans, tuple(day for day in days if day not in plans), several)


def _request(rules: Rules | None, keywords: dict[str, Any]) -> Request:
    # The checkpoints that programs left with release 0.1.0 are named for a slowdown of 0, not 0.0.
    options = Options.of(rules, **{"slowdown": 0} | keywords)
    for name in ("anonymous", "calendar"):
        if keywords.get(name):
            raise KeywordError.of_option(name, "is for writing a plan", "Give it to save.")
    for name in (field.name for field in fields(options.table) if field.name != "skip_bad_rows"):
        if keywords.get(name) is not None:
            raise KeywordError.of_option(name, "is for reading a table", "Give it to read_community.")
    return options.request
