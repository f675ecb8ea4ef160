"""The flags for the fields of Settings and RunOptions."""

import operator
from pathlib import Path
from typing import Annotated

from typer import Option

from commutepool.cli.flags.flag import Flag
from commutepool.model.settings import Method, Objective

Out = Annotated[Path, Option(metavar="DIR", help="The folder for the results.")]

RUN_FLAGS = (
    Flag("--objective", Objective, None, "What to make least, before all else."),
    Flag("--depot", str, "WHERE", "central (the busiest site), local, a site, or LAT,LON."),
    Flag("--method", Method, None, "Our search, the paper's procedures, or carpooling."),
    Flag("--neighborhood-size", int, "N", "Keep vehicles within neighborhoods of N."),
    Flag("--max-vehicles", int, "N", "Serve as many commuters as N vehicles can."),
    Flag("--time-limit", float, "SECONDS", "For all solving. Grows with the input."),
    Flag("--iterations", int, "N", "Stop on work done, so a seed repeats its plan."),
    Flag("--no-bounds", bool, None, "Spend all the time on the plan.", "bounds", operator.not_),
    Flag("--may-move", float, "PERCENT", "With --start-from: let so many riders move over 2 minutes."),
    Flag("--cold-start", bool, None, "Seed ctspav or darp as the paper does."),
    Flag("--as-published", bool, None, "Run ctspav or darp with none of our additions."),
    Flag("--seed", int, "N", "The seed of all random choices."),
    Flag("--workers", int, "N", "Threads to use. All cores by default."),
    Flag("--scheduler", str, "ADDRESS", "A Dask scheduler to run the jobs."),
    Flag("--anonymous", bool, None, "No ids or exact homes in the report."),
)
