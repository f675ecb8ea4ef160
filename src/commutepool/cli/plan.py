"""commutepool plan"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from commutepool.cli.options import PlanOptions, with_plan_options

if TYPE_CHECKING:
    from commutepool.model.community import Community
    from commutepool.model.plan import Plan


@with_plan_options
def plan(
    options: PlanOptions,
    start_from: Annotated[
        Path | None, Option(metavar="DIR", help="An earlier result, whose pickup times to keep.")
    ] = None,
) -> None:
    """Find the smallest fleet, each rider's schedule, and a proof of how good the plan is."""
    plan_and_save(options, options.community, start_from)


def plan_and_save(
    options: PlanOptions, read: Callable[[], "Community"], start_from: Path | None = None
) -> None:
    """Plan each day of the community that `read` gives, write the results and print the summary."""
    rules, settings, travel = options.rules(), options.settings(), options.travel()

    from commutepool.api.earlier_plans import earlier_plans
    from commutepool.api.save_days import save_days
    from commutepool.api.save_plan import require_writable, save_plan
    from commutepool.cli.ctrl_c import finishing
    from commutepool.cli.display import show_progress
    from commutepool.cli.screen_days import screen_days
    from commutepool.planning.checkpoints import Checkpoints
    from commutepool.planning.interruptible import Interrupted
    from commutepool.planning.plan import plan as make_plan
    from commutepool.store.result_folder import holds_result

    with show_progress() as progress:
        progress.step(f"Reading the commuters{' and their addresses' if options.geocoder else ''}")
        community = read()
        for note in community.notes:
            progress.note(note)
        days = {day or "": rows for day, rows in community.by_day().items()}
        several = len(days) > 1
        require_writable(options.out, days if several else ())
        if several:
            progress.step("Checking every day")
            community = screen_days(community, options, travel)
            days = {day or "": rows for day, rows in community.by_day().items()}
        earlier = {} if start_from is None else earlier_plans(start_from, list(days))
        checkpoints = Checkpoints(options.out)

        plans: dict[str, Plan] = {}
        try:
            for day, rows in days.items():
                if several:
                    progress.note(f"Planning {day}, day {len(plans) + 1} of {len(days)}")
                if earlier and day not in earlier:
                    progress.note(f"{start_from} has no plan for {day}, so that day is planned anew.")
                share = len(rows.commuters) / len(community.commuters)
                limit_s = settings.time_limit and max(0.001, settings.time_limit * share)
                plans[day] = make_plan(
                    rows,
                    rules,
                    travel=travel,
                    slowdown=options.slowdown,
                    workers=options.workers,
                    scheduler=options.scheduler,
                    skip_bad_rows=options.skip_bad_rows,
                    start_from=earlier.get(day),
                    checkpoints=checkpoints,
                    progress=progress,
                    **asdict(replace(settings, time_limit=limit_s)),
                )
        except Interrupted as interruption:
            plans[day] = interruption.plan
        except KeyboardInterrupt:
            if not plans:
                raise

        with finishing(progress.note) as pressed:
            if len(plans) < len(days):
                resume = " Run the same command to resume." if checkpoints.keep() else ""
                if holds_result(options.out):
                    progress.note(
                        f"Not every day is planned, so {options.out} keeps its earlier result.{resume}"
                    )
                    raise KeyboardInterrupt
            progress.step("Writing the results")
            if several:
                save_days(plans, options.out, anonymous=options.anonymous)
            else:
                save_plan(plans[day], options.out, anonymous=options.anonymous)

    from commutepool.report import sentences

    print(*(_days_summary(plans) if several else sentences.summary(plans[day])), sep="\n")
    if unplanned := [day for day in days if day not in plans]:
        print(f"The run was interrupted, so there is no plan for {', '.join(unplanned)}.")
    print(f"Open {options.out / 'report.html'}")
    if unplanned or plans[day].interrupted or pressed.is_set():
        raise KeyboardInterrupt
    checkpoints.discard()


def _days_summary(plans: Mapping[str, "Plan"]) -> list[str]:
    """A line for each day, then the travel times that all of them assume."""
    from commutepool.report import sentences

    topics = (sentences.answer, sentences.fleet_proof, sentences.savings)
    troubles = (sentences.unserved, sentences.interruption)
    lines = [
        " ".join(filter(None, (f"{day}:", *(say(found) for say in (*topics, *troubles)))))
        for day, found in plans.items()
    ]
    return [*lines, *sentences.days_scope(plans), sentences.travel_times(next(iter(plans.values())).travel)]
