"""commutepool plan"""

from pathlib import Path
from typing import Annotated

from typer import Option

from commutepool.cli.flags.calendar import CALENDAR_FLAGS
from commutepool.cli.flags.flag import Given, with_flags
from commutepool.cli.flags.rules import RULE_FLAGS
from commutepool.cli.flags.run import RUN_FLAGS, Out
from commutepool.cli.flags.table import TABLE_FLAGS, Commuters
from commutepool.cli.flags.travel import TRAVEL_FLAGS

PLAN_FLAGS = (*TABLE_FLAGS, *TRAVEL_FLAGS, *RULE_FLAGS, *RUN_FLAGS)


@with_flags(*PLAN_FLAGS, *CALENDAR_FLAGS)
def plan(
    given: Given,
    commuters: Commuters,
    out: Out,
    start_from: Annotated[
        Path | None, Option(metavar="DIR", help="An earlier result, whose pickup times to keep.")
    ] = None,
) -> None:
    """Find the smallest fleet, each rider's schedule, and a proof of how good the plan is."""
    plan_and_save(given, commuters, out, start_from)


def plan_and_save(given: Given, commuters: object, out: Path, start_from: Path | None = None) -> None:
    """Plan each day of a table or a Community, write the results and print the summary."""
    from commutepool.api.options import Options
    from commutepool.api.run import Run, summary_lines
    from commutepool.api.saved_result import papers_line
    from commutepool.cli.ctrl_c import finishing
    from commutepool.cli.display import show_progress
    from commutepool.cli.repeated_flags import flag_warnings

    with show_progress() as progress:
        run = Run(Options.of(**given), out, progress, notes=flag_warnings())
        days = run.plan(run.read(commuters), start_from)
        with finishing(progress.note) as pressed:
            saved = run.save(days)
    if saved:
        print(*summary_lines(days), papers_line(out), f"Open {out / 'report.html'}", sep="\n")
    if run.cancel.is_set() or pressed.is_set():
        raise KeyboardInterrupt
