"""Writes the plans of a table with several days: a folder for each, and an index."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from commutepool.api.save_calendars import Calendars
from commutepool.api.save_plan import require_valid, write_stored, write_views
from commutepool.model.plan import Plan
from commutepool.report import fleet_sentences, punctuality, sentences
from commutepool.report.charts import Bar, Bars, number_axis
from commutepool.report.render import write_page
from commutepool.report.slips import write_slips
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.store.day_folders import day_folders
from commutepool.store.own_files import HEADERS, SLIPS
from commutepool.store.result_folder import draft_for
from commutepool.study.itinerary import Itinerary
from commutepool.study.replay import usual_replay
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import counted, yes_no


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
        write_day_views(plans, names, draft, anonymous=anonymous)
        calendars.write(plans, Path(folder), draft)


def write_day_views(
    plans: Mapping[str, Plan], names: Mapping[str, str], folder: Path, *, anonymous: bool
) -> None:
    """Write each day's views in the subfolder of that name, then days.csv, the slips and the index page."""
    for day, plan in plans.items():
        (folder / names[day]).mkdir(exist_ok=True)
        write_views(plan, folder / names[day], anonymous=anonymous)
    if not anonymous:
        write_slips(map(Itinerary.of, plans.values()), folder / SLIPS)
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

    busiest = max(plans, key=lambda day: plans[day].summary.vehicles)
    fleet, travel = plans[busiest].summary.vehicles, plans[busiest].travel
    traffic = plans[busiest].rules.traffic
    times = sentences.travel_times(travel, traffic)
    topics = (
        *(sentences.answer, fleet_sentences.mix, fleet_sentences.cost, sentences.fleet_proof),
        *(sentences.savings, punctuality.odds),
    )
    noun = sentences.vehicle_noun(plans[busiest])
    bars = [Bar(day, [(p.summary.vehicles, "fleet")], f"{p.summary.vehicles:,}") for day, p in plans.items()]
    cautions = (
        punctuality.advice,
        sentences.interruption,
        fleet_sentences.shortage,
        sentences.unserved,
        fleet_sentences.late_arrivals,
    )
    troubles = ((day, " ".join(filter(None, (say(p) for say in cautions)))) for day, p in plans.items())
    write_page(
        folder / "report.html",
        "days.html",
        answer=f"A fleet of {counted(fleet, noun)} covers {counted(len(plans), 'day')}.",
        lead=" ".join(
            [
                f"No day needs more than {busiest}.",
                sentences.fleet_proof(plans[busiest]),
                *sentences.days_scope(plans),
            ]
        ),
        warnings=[
            *(
                [times]
                if travel.estimated or not travel.knows_distance or (traffic and traffic.assumed)
                else []
            ),
            *(f"{day}: {sentence}" for day, sentence in troubles if sentence),
        ],
        chart=Bars("", number_axis(f"{noun.capitalize()}s", fleet, whole=True), bars),
        days=[
            (day, names[day], " ".join(filter(None, (say(p) for say in topics)))) for day, p in plans.items()
        ],
        assumptions=[
            times,
            sentences.promises(plans.values()),
            punctuality.ordinary_days(usual_replay(plans[busiest])),
        ],
    )
