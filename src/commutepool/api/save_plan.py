"""Writes a plan's folder."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from commutepool.api.save_calendars import Calendars
from commutepool.check.check_plan import broken_rules
from commutepool.model.plan import Plan
from commutepool.report import sentences
from commutepool.report.plan_report import write_plan_report
from commutepool.report.run_sheets import write_run_sheets
from commutepool.report.slips import write_slips
from commutepool.store.day_folders import day_folders
from commutepool.store.geojson import write_geojson
from commutepool.store.legs_file import write_legs
from commutepool.store.own_files import DAYS_FILES, PLAN_FILES, RUN_SHEETS, SLIPS, WORKBOOK, is_own
from commutepool.store.plan_json import write_plan_json
from commutepool.store.result_folder import draft_for, require_free
from commutepool.store.tables import write_tables
from commutepool.store.workbook import write_workbook
from commutepool.study.itinerary import Itinerary
from commutepool.system.errors import BrokenPlanError
from commutepool.system.paused_collector import paused_collector

_RULES_SHOWN = 10
_ANONYMOUS = (
    "commutepool: report.html and plan.xlsx hold no ids and no exact homes, and there are no run sheets, "
    "slips or calendars. The other files still name everyone.\n"
    "`commutepool report` keeps it so, unless you add --no-anonymous.\n"
)


@paused_collector()
def save_plan(
    plan: Plan, folder: str | os.PathLike[str], *, anonymous: bool = False, **calendar: Any
) -> None:
    """Check the plan, then replace the result in `folder` with it, wholly or not at all.

    Args:
        anonymous: Leave ids out of report.html and plan.xlsx, blur the homes, and write no other papers.
        calendar: The fields of CalendarOptions, and `start_from`, another result whose calendars to update.

    Raises:
        BrokenPlanError: The plan breaks a rule.
        InputError: The folder cannot be written, or a file of the user's is in the way.
    """
    require_valid(plan)
    calendars, day = Calendars.of(**calendar), plan.community.day or ""
    days = {day: Itinerary.of(plan)}
    calendars.require_possible(days, Path(folder), anonymous=anonymous)
    with draft_for(Path(folder)) as draft:
        write_stored(plan, draft)
        write_views(days[day], draft, anonymous=anonymous)
        calendars.write(days, Path(folder), draft)


def require_writable(folder: str | os.PathLike[str], days: Iterable[str] = ()) -> None:
    """Raise now the InputError that saving a plan, or one for each of `days`, would raise later."""
    inner = [f"{day}/{name}" for day in day_folders(days).values() for name in PLAN_FILES]
    require_free(Path(folder), (*DAYS_FILES, *inner) if inner else PLAN_FILES)


def require_valid(plan: Plan, name: str = "The plan") -> None:
    """Raise a BrokenPlanError that lists the first rules that the plan breaks, if any."""
    if broken := broken_rules(plan):
        more = [f"and {len(broken) - _RULES_SHOWN:,} more"] if len(broken) > _RULES_SHOWN else []
        lines = [f"{name} breaks these rules, so nothing was written:", *broken[:_RULES_SHOWN], *more]
        raise BrokenPlanError("\n  ".join(lines))


def write_stored(plan: Plan, folder: Path) -> None:
    """Write the two files that `load_plan` reads."""
    write_plan_json(plan, folder / "plan.json")
    write_legs(plan, folder / "legs.npz")


def write_views(itinerary: Itinerary, folder: Path, *, anonymous: bool) -> None:
    """Write the files that follow from the stored plan: its tables, GeoJSON, report and papers."""
    plan = itinerary.plan
    write_tables(itinerary, folder)
    write_geojson(itinerary, folder / "routes.geojson")
    write_plan_report(itinerary, folder / "report.html", anonymous=anonymous)
    remarks = [
        *sentences.summary(plan),
        sentences.promises([plan]),
        *(() if anonymous else plan.community.warnings),
    ]
    write_workbook(itinerary, remarks, folder / WORKBOOK, anonymous=anonymous)
    if anonymous:
        (folder / "anonymous.txt").write_text(_ANONYMOUS, encoding="utf-8")
    else:
        write_run_sheets(itinerary, folder / RUN_SHEETS)
        write_slips([itinerary], folder / SLIPS)


def is_anonymous(folder: Path) -> bool:
    """Whether a plan's report was last written without ids. Release 0.1.0 said so only in the report."""
    report = folder / "report.html"
    return is_own(folder / "anonymous.txt") or (
        is_own(report) and b"Ids are left out, and each home is moved" in report.read_bytes()
    )
