"""Writes the plans of a table with several days: a folder for each, and an index."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from commutepool.api.save_calendars import Calendars
from commutepool.api.save_plan import require_valid, write_stored, write_views
from commutepool.model.plan import Plan
from commutepool.report.days_report import write_days_report
from commutepool.report.slips import write_slips
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.store.day_folders import day_folders
from commutepool.store.own_files import HEADERS, SLIPS
from commutepool.store.result_folder import draft_for
from commutepool.study.itinerary import Itinerary
from commutepool.system.paused_collector import paused_collector
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import yes_no


@paused_collector()
def save_days(
    plans: Mapping[str, Plan], folder: str | os.PathLike[str], *, anonymous: bool = False, **calendar: Any
) -> None:
    """Check every plan, then replace the result in `folder` with them, wholly or not at all."""
    for day, plan in plans.items():
        require_valid(plan, f"The plan for {day}")
    names, calendars = day_folders(plans), Calendars.of(**calendar)
    calendars.require_possible(plans, Path(folder), anonymous=anonymous)
    with draft_for(Path(folder)) as draft:
        for day, plan in plans.items():
            (draft / names[day]).mkdir()
            write_stored(plan, draft / names[day])
        index = {"format": 1, "folders": {name: day for day, name in names.items()}}
        (draft / "days.json").write_text(json.dumps(index, indent=2) + "\n", encoding="utf-8")
        days = {day: Itinerary.of(plan) for day, plan in plans.items()}
        write_day_views(days, names, draft, anonymous=anonymous)
        calendars.write(days, Path(folder), draft)


def write_day_views(
    days: Mapping[str, Itinerary], names: Mapping[str, str], folder: Path, *, anonymous: bool
) -> None:
    """Write each day's views in the subfolder of that name, then days.csv, the slips and the index page."""
    plans = {day: itinerary.plan for day, itinerary in days.items()}
    for day, itinerary in days.items():
        (folder / names[day]).mkdir(exist_ok=True)
        write_views(itinerary, folder / names[day], anonymous=anonymous)
    if not anonymous:
        write_slips(days.values(), folder / SLIPS)
    mark = assumed_traffic(next(iter(plans.values())).rules)
    rows = (
        (
            *(day, names[day], plan.summary.commuters, plan.summary.vehicles, plan.summary.vehicles_bound),
            *map(plan.travel.meters, (plan.summary.distance_m, plan.summary.solo_distance_m)),
            len(plan.unserved),
            yes_no(plan.travel.estimated),
            *mark.values(),
        )
        for day, plan in plans.items()
    )
    write_csv(folder / "days.csv", (*HEADERS["days.csv"], *mark), rows)
    write_days_report(plans, names, folder / "report.html")
