"""Plans each day of a table, one after another."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.planning.cancel import Cancel
from commutepool.planning.checkpoints import Checkpoints
from commutepool.planning.plan_day import plan_day
from commutepool.planning.progress import Progress
from commutepool.planning.request import Request


def named_days(community: Community) -> dict[str, Community]:
    """Each day's community. A table without days has one, whose name is empty."""
    return {day or "": rows for day, rows in community.by_day().items()} or {"": community}


def plan_each_day(
    days: Mapping[str, Community],
    request: Request,
    progress: Progress,
    cancel: Cancel,
    earlier: Mapping[str, Plan],
    checkpoints: Checkpoints | None = None,
) -> Iterator[tuple[str, Plan]]:
    """Each day's plan. The days share a time limit by their rows.

    Ctrl-C begins no further day. After `cancel.set()`, each that remains gets its quickest plan.
    """
    settings, all_rows = request.settings, sum(len(rows.commuters) for rows in days.values())
    for number, (day, rows) in enumerate(days.items(), 1):
        own = request
        if len(days) > 1:
            limit_s = settings.time_limit and max(0.001, settings.time_limit * len(rows.commuters) / all_rows)
            own = replace(request, settings=replace(settings, time_limit=limit_s))
        if earlier and day not in earlier:
            progress.note(f"The earlier result has no plan for {day}, so that day is planned anew.")
        try:
            if len(days) > 1:
                progress.day(day, number, len(days))
            plan = plan_day(rows, own, progress, cancel, earlier.get(day), checkpoints)
        except KeyboardInterrupt:
            if number == 1:
                raise
            cancel.flag.set()
            return
        yield day, plan
        if cancel.by_ctrl_c:
            return
