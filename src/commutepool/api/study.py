"""A whole study, from a table to its folder."""

from pathlib import Path

from commutepool.api.run import Run
from commutepool.api.study_files import RunsFolder, save_study
from commutepool.planning.interruptible import run_interruptibly
from commutepool.solve.runtime.jobs import open_jobs
from commutepool.study.costs import Costs, read_costs
from commutepool.study.outcome import Study
from commutepool.study.pieces import by_zone
from commutepool.study.run_study import run_study
from commutepool.study.runs import Sweeps, list_runs, with_paper_sweeps


def make_study(
    run: Run, commuters: object, sweeps: Sweeps, *, paper: bool = False, costs: Path | None = None
) -> Study:
    """Make every plan that the folder does not hold yet, and save the study there.

    Raises:
        KeyboardInterrupt: The run was canceled. The same call resumes it.
    """
    request, budget = run.options.request, run.options.request.budget(run.cancel)
    prices, shelf = read_costs(costs) if costs else Costs(), RunsFolder(run.out)
    with open_jobs(request.scheduler) as jobs:
        community = run.read(commuters)
        if paper:
            seats = max((row.seats for row in community.commuters), default=1)
            sweeps = with_paper_sweeps(sweeps, None if request.rules.vehicles else seats)
        runs = list_runs(request.rules, request.settings, sweeps, len(by_zone(community)))
        outcomes = run_interruptibly(
            lambda: run_study(community, request, runs, shelf, budget, jobs, run.progress), budget.stop
        )
    run.progress.step("Writing the results")
    study = Study(outcomes, prices)
    save_study(study, run.out)
    return study
