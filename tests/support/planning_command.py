"""Runs `commutepool plan` on a table that a test writes."""

import json

from tests.support.command import run_command
from tests.support.tables import SITE_ROWS, as_text

QUICK = ("--iterations", 200, "--workers", 1)


def run_plan(folder, table, *flags):
    """The exit status. `table` is CSV text or a path, and the results go to `folder`/out."""
    if isinstance(table, str):
        (folder / "staff.csv").write_text(table, encoding="utf-8")
        table = folder / "staff.csv"
    (folder / "sites.csv").write_text(as_text(SITE_ROWS), encoding="utf-8")
    return run_command(
        "plan", table, "--sites", folder / "sites.csv", "--out", folder / "out", *QUICK, *flags
    )


def saved(folder):
    """The plan.json in a folder."""
    return json.loads((folder / "plan.json").read_text(encoding="utf-8"))
