"""commutepool plan"""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING

from commutepool.cli.options import PlanOptions, with_plan_options

if TYPE_CHECKING:
    from commutepool.model.community import Community


@with_plan_options
def plan(options: PlanOptions) -> None:
    """Find the smallest fleet, each rider's schedule, and a proof of how good the plan is."""
    plan_and_save(options, options.community)


def plan_and_save(options: PlanOptions, read: Callable[[], "Community"]) -> None:
    """Plan the community that `read` gives, write the results and print the summary."""
    from commutepool.cli.display import show_progress
    from commutepool.output.save_plan import save_plan
    from commutepool.planning.interruptible import Interrupted
    from commutepool.planning.plan import plan as make_plan

    rules, settings, travel = options.rules(), options.settings(), options.travel()
    with show_progress() as progress:
        try:
            found = make_plan(
                read(),
                rules,
                travel=travel,
                slowdown=options.slowdown,
                workers=options.workers,
                scheduler=options.scheduler,
                progress=progress,
                **asdict(settings),
            )
        except Interrupted as interruption:
            found = interruption.plan
        progress.step("Writing the results")
        save_plan(found, options.out)
    print(found.summary)
    if found.interrupted:
        raise KeyboardInterrupt
