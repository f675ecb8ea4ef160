"""commutepool study"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from commutepool.cli.options import PlanOptions, with_plan_options

if TYPE_CHECKING:
    from commutepool.study.outcome import Study


@with_plan_options
def study(
    options: PlanOptions,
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
    from commutepool.api.study_files import RunsFolder, save_study
    from commutepool.cli.display import show_progress
    from commutepool.model.rules import require_number
    from commutepool.planning.interruptible import run_interruptibly
    from commutepool.solve.budget import Budget
    from commutepool.solve.runtime.jobs import open_jobs
    from commutepool.study.costs import Costs, read_costs
    from commutepool.study.outcome import Study
    from commutepool.study.run_study import Inputs, run_study
    from commutepool.study.runs import list_runs, read_sweeps, with_paper_sweeps
    from commutepool.system.cores import all_cores

    rules, settings, sweeps = options.rules(), options.settings(), read_sweeps(vary or ())
    prices, shelf = read_costs(costs) if costs else Costs(), RunsFolder(options.out)
    workers = all_cores() if options.workers is None else options.workers
    require_number("--workers", workers, 1, 1024, whole=True)
    budget = Budget(iterations=settings.iterations, seed=settings.seed, workers=workers)
    with show_progress() as progress, open_jobs(options.scheduler) as jobs:
        community = options.community()
        for note in community.notes:
            progress.note(note)
        if paper:
            sweeps = with_paper_sweeps(sweeps, max((row.seats for row in community.commuters), default=1))
        inputs = Inputs(community, rules, settings, options.travel(), options.slowdown, options.skip_bad_rows)
        runs = list_runs(rules, settings, sweeps)
        outcomes = run_interruptibly(
            lambda: run_study(inputs, runs, shelf, budget, jobs, progress), budget.stop
        )
        progress.step("Writing the results")
        found = Study(outcomes, prices)
        save_study(found, options.out)
    _print_summary(found.without_twins())
    print(f"Open {options.out / 'report.html'}")


def _print_summary(found: "Study") -> None:
    from commutepool.report import study_report

    table = study_report.overview(found)
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    for name, *cells in (table.header, *table.rows):
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    print(study_report.answer(found), study_report.comparison(found), *study_report.warnings(found), sep="\n")
