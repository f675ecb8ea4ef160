"""commutepool study"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from commutepool.cli.flags.flag import Given, with_flags
from commutepool.cli.flags.run import Out
from commutepool.cli.flags.table import Commuters
from commutepool.cli.plan import PLAN_FLAGS

if TYPE_CHECKING:
    from commutepool.study.outcome import Study


@with_flags(*PLAN_FLAGS)
def study(
    given: Given,
    commuters: Commuters,
    out: Out,
    vary: Annotated[
        list[str] | None, Option(metavar="NAME=V1,V2", help="Try other values of a rule. May be repeated.")
    ] = None,
    paper: Annotated[
        bool, Option("--paper", help="Vary flex, detour and capacity as the paper does.")
    ] = False,
    costs: Annotated[Path | None, Option(metavar="FILE", help="Prices and factors, in TOML.")] = None,
) -> None:
    """Compare driving alone, carpooling and autonomous fleets. --time-limit is for each run.

    The same command resumes an interrupted study.
    """
    from commutepool.api.options import Options
    from commutepool.api.run import Run
    from commutepool.api.study import make_study
    from commutepool.cli.display import show_progress
    from commutepool.cli.repeated_flags import flag_warnings
    from commutepool.study.runs import read_sweeps

    with show_progress() as progress:
        run = Run(Options.of(**given), out, progress, notes=flag_warnings())
        found = make_study(
            run, commuters, read_sweeps(vary or (), run.options.rules), paper=paper, costs=costs
        )
    _print_summary(found.without_twins())
    print(f"Open {out / 'report.html'}")


def _print_summary(found: "Study") -> None:
    from commutepool.report import study_report

    table = study_report.overview(found)
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    for name, *cells in (table.header, *table.rows):
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    print(study_report.answer(found), study_report.comparison(found), *study_report.warnings(found), sep="\n")
