"""Finds the plans in a folder of results, which holds one plan, several days, or a study."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, TypeAdapter
from typing_extensions import TypedDict

from commutepool.api.save_days import write_day_views
from commutepool.api.save_plan import is_anonymous, require_valid, write_views
from commutepool.store.load_plan import load_plan
from commutepool.store.own_files import DAY_FOLDER, PLAN_VIEWS, RUN_FOLDER
from commutepool.store.replay_files import write_replay_again
from commutepool.store.result_folder import draft_for
from commutepool.store.stored_json import read_stored
from commutepool.store.swap import recover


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


def write_views_again(folder: Path, *, anonymous: bool | None = None) -> None:
    """Write the reports and tables anew from what is stored, which stays as it is.

    Unless `anonymous` says otherwise, a report without ids stays so.
    """
    days = inner_plans(folder)
    if anonymous is None:
        anonymous = any(is_anonymous(folder / inner) for inner in days or [""])
    if not days:
        plan = load_plan(folder)
        require_valid(plan)
        with draft_for(folder, replaces=PLAN_VIEWS) as draft:
            write_views(plan, draft, anonymous=anonymous)
            write_replay_again(plan, folder, draft)
    elif not (folder / "days.json").is_file():
        from commutepool.api.study_files import load_study, write_study_views

        study = load_study(folder)
        with draft_for(folder, replaces=()) as draft:
            write_study_views(study, draft)
    else:
        plans = {day: load_plan(folder / inner) for inner, day in days.items()}
        for day, plan in plans.items():
            require_valid(plan, f"The plan for {day}")
        with draft_for(
            folder, replaces=[f"{inner}/{name}" for inner in days for name in PLAN_VIEWS]
        ) as draft:
            write_day_views(plans, {day: inner for inner, day in days.items()}, draft, anonymous=anonymous)
            for inner, day in days.items():
                write_replay_again(plans[day], folder / inner, draft / inner)
