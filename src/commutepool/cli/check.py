"""commutepool check"""

from pathlib import Path
from typing import Annotated

from typer import Argument

from commutepool.system.errors import BrokenPlanError


def check(folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")]) -> None:
    """Verify a saved plan, also one edited by hand, and list each broken rule."""
    from commutepool.api.saved_result import inner_plans
    from commutepool.check.check_plan import broken_rules
    from commutepool.report import punctuality, sentences
    from commutepool.store.load_plan import load_plan
    from commutepool.study.replay import breaks_promise
    from commutepool.system.wording import counted

    broken = 0
    for inner, name in (inner_plans(folder) or {"": ""}).items():
        plan = load_plan(folder / inner)
        faults = broken_rules(plan)
        odds = None if faults or plan.rules.on_time is None else punctuality.odds(plan)
        if odds and breaks_promise(plan):
            faults = [odds]
        broken += len(faults)
        valid = ("The plan keeps every rule.", sentences.answer(plan), sentences.unserved(plan), odds)
        for line in faults or [" ".join(filter(None, valid))]:
            print(f"{name}: {line}" if name else line)
    if broken:
        raise BrokenPlanError(
            f"{folder} has {counted(broken, 'broken rule')}. Edit plan.json, or plan again."
        )
