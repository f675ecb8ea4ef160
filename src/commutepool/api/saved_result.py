"""Finds the plans in a folder of results, which holds one plan, several days, or a study."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter
from typing_extensions import TypedDict

from commutepool.api.save_calendars import calendars_again
from commutepool.api.save_days import write_day_views
from commutepool.api.save_plan import is_anonymous, require_valid, write_views
from commutepool.store.load_plan import load_plan
from commutepool.store.own_files import (
    CALENDARS,
    DAY_FOLDER,
    PLAN_VIEWS,
    RUN_FOLDER,
    RUN_SHEETS,
    SLIPS,
    WORKBOOK,
    is_own,
)
from commutepool.store.replay_files import write_replay_again
from commutepool.store.result_folder import draft_for
from commutepool.store.stored_json import read_stored
from commutepool.store.swap import recover
from commutepool.study.itinerary import Itinerary
from commutepool.system.errors import InputError

_VIEWS = (*PLAN_VIEWS, CALENDARS)


class _Index(TypedDict):
    format: Literal[1, 2]
    folders: Annotated[
        dict[Annotated[str, Field(pattern=f"^({DAY_FOLDER}|{RUN_FOLDER})$")], str], Field(min_length=1)
    ]


def inner_plans(folder: Path) -> dict[str, str]:
    """The subfolder and the name of each day or run. Empty where `folder` holds neither."""
    recover(folder)
    for index in (folder / "days.json", folder / "study.json"):
        if index.is_file() and not (folder / "legs.npz").exists():
            return read_stored(index, TypeAdapter(_Index), newest=2)["folders"]
    return {}


def write_views_again(folder: Path, *, anonymous: bool | None = None, **calendar: str) -> None:
    """Write the reports and tables anew from what is stored, which stays as it is.

    Unless `anonymous` says otherwise, a report without ids stays so. Calendars are written again too, with
    the options in `calendar` in place of their own.
    """
    days = inner_plans(folder)
    if anonymous is None:
        anonymous = any(is_anonymous(folder / inner) for inner in days or [""])
    calendars = calendars_again(folder, calendar, anonymous=anonymous)
    if not days:
        plan = load_plan(folder)
        require_valid(plan)
        itineraries = {plan.community.day or "": (itinerary := Itinerary.of(plan))}
        calendars.require_possible(itineraries, folder, anonymous=anonymous)
        with draft_for(folder, replaces=_VIEWS) as draft:
            calendars.write(itineraries, folder, draft)
            write_views(itinerary, draft, anonymous=anonymous)
            write_replay_again(plan, folder, draft)
    elif not (folder / "days.json").is_file():
        from commutepool.api.study_files import load_study, write_study_views

        if calendar:
            raise InputError.of_option("calendar", "is not for a study", "Name one of its runs' folders.")
        study = load_study(folder)
        with draft_for(folder, replaces=()) as draft:
            write_study_views(study, draft)
    else:
        plans = {day: load_plan(folder / inner) for inner, day in days.items()}
        for day, plan in plans.items():
            require_valid(plan, f"The plan for {day}")
        calendars.require_possible(plans, folder, anonymous=anonymous)
        itineraries = {day: Itinerary.of(plan) for day, plan in plans.items()}
        views = [SLIPS, CALENDARS, *(f"{inner}/{name}" for inner in days for name in _VIEWS)]
        with draft_for(folder, replaces=views) as draft:
            calendars.write(itineraries, folder, draft)
            write_day_views(
                itineraries, {day: inner for inner, day in days.items()}, draft, anonymous=anonymous
            )
            for inner, day in days.items():
                write_replay_again(plans[day], folder / inner, draft / inner)


def papers_line(folder: Path) -> str:
    """Which papers a result has, as a sentence. A study has none."""
    names = (WORKBOOK, RUN_SHEETS, SLIPS, CALENDARS)
    found = [name for name in names if is_own(folder / name)]
    if days := inner_plans(folder):
        first = folder / next(iter(days))
        daily = [name for name in names[:2] if is_own(first / name)]
        found += [f"each day's {' and '.join(daily)}"] if daily else []
    return f"To print or pass on: {', '.join(found)}." if found else ""
