"""Replays a plan for a program, and the plans of a folder for the command."""

from pathlib import Path
from typing import Any

from commutepool.api.save_plan import require_valid
from commutepool.api.saved_result import inner_plans
from commutepool.check.check_plan import broken_rules
from commutepool.model.plan import Plan
from commutepool.model.promise import USUAL_DAYS
from commutepool.store.load_plan import load_plan
from commutepool.store.replay_files import write_replay
from commutepool.store.result_folder import draft_for
from commutepool.study import replay as study
from commutepool.study.replay import Replay
from commutepool.system.errors import BrokenPlanError


def replay(
    plan: Plan,
    *,
    days: int = USUAL_DAYS,
    day_spread: float | None = None,
    leg_spread: float | None = None,
    without_slowdown: bool = False,
) -> Replay:
    """The odds that a plan's trips are on time. The options are those of `commutepool replay`.

    Raises:
        InputError: An option is out of its range.
        CommutepoolError: The plan breaks a rule.
    """
    if broken := broken_rules(plan):
        raise BrokenPlanError(f"Only a valid plan can be replayed. {broken[0]}")
    return study.replay(
        plan, days=days, day_spread=day_spread, leg_spread=leg_spread, without_slowdown=without_slowdown
    )


def replay_folder(folder: Path, **options: Any) -> list[tuple[str, Plan, Replay]]:
    """Replay each plan of a result, with the name of its day or run, and write all of their files or none."""
    results, inner = [], inner_plans(folder) or {"": ""}
    for part, name in inner.items():
        plan = load_plan(folder / part)
        require_valid(plan, f"The plan for {name}" if name else "The plan")
        results.append((name, plan, study.replay(plan, **options)))
    with draft_for(folder, replaces=()) as draft:
        for part, (_, plan, found) in zip(inner, results, strict=True):
            (draft / part).mkdir(parents=True, exist_ok=True)
            write_replay(plan, found, draft / part)
    return results
