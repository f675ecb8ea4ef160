"""A study's folder: a plan for each piece under runs/, and study.json, which says what each is."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field, TypeAdapter
from typing_extensions import TypedDict

from commutepool.api.save_plan import require_valid, write_stored
from commutepool.check.check_plan import broken_rules
from commutepool.model.plan import Plan
from commutepool.model.rules import PAPER_CAPACITY
from commutepool.model.settings import Objective
from commutepool.planning.rule_options import RULE_NAMES
from commutepool.report.study_names import run_name
from commutepool.report.study_report import write_study_report
from commutepool.store.load_plan import load_plan
from commutepool.store.own_files import RUN_FOLDER, RUNS, STUDY_FILES
from commutepool.store.result_folder import draft_for, require_free
from commutepool.store.stored_json import read_stored
from commutepool.store.study_tables import write_study_tables
from commutepool.study.costs import costs_from
from commutepool.study.outcome import Outcome, Study
from commutepool.study.runs import CARPOOL, Run, Way
from commutepool.system.errors import InputError


class _StoredRun(TypedDict):
    method: str
    objective: Objective
    depot: Literal["central", "local"] | None
    varied: Annotated[str, Field(pattern=f"^({'|'.join(RULE_NAMES)})$")] | None
    given: NotRequired[str]
    day: str | None
    zones: Annotated[dict[str, Annotated[str, Field(pattern=f"^{RUN_FOLDER}$")]], Field(min_length=1)]


class _StoredStudy(TypedDict):
    format: Literal[1, 2]
    folders: dict[str, str]
    costs: dict[str, Any]
    runs: list[_StoredRun]


class RunsFolder:
    """Keeps each finished plan of a study in a folder of its own."""

    def __init__(self, folder: Path) -> None:
        require_free(folder, (*STUDY_FILES, f"{RUNS}/any/plan.json"))
        self._runs = folder / RUNS

    def get(self, key: str) -> Plan | None:
        """The plan under that key. One that is damaged or breaks a rule is made again."""
        with suppress(InputError):
            plan = load_plan(self._runs / key)
            return None if broken_rules(plan) else plan
        return None

    def put(self, key: str, plan: Plan) -> None:
        """Keep a plan, wholly or not at all."""
        require_valid(plan)
        with draft_for(self._runs / key) as draft:
            write_stored(plan, draft)


def save_study(study: Study, folder: Path) -> None:
    """Replace the result in `folder` with a study and its plans, wholly or not at all."""
    plans = {key: outcome.plans[zone] for outcome in study.outcomes for zone, key in outcome.keys.items()}
    names: dict[str, str] = {}
    for outcome in study.outcomes:
        for zone, key in outcome.keys.items():
            names.setdefault(f"{RUNS}/{key}", run_name(outcome.run, outcome.day, zone))
    runs = [
        {"method": way.method, "objective": way.objective, "depot": way.depot}
        | {"varied": outcome.run.varied, "day": outcome.day}
        | ({"given": outcome.run.given} if outcome.run.given else {})
        | {"zones": {zone: f"{RUNS}/{key}" for zone, key in outcome.keys.items()}}
        for outcome in study.outcomes
        for way in [outcome.run.way]
    ]
    document = {
        "format": max(map(_format_of, study.runs)),
        "folders": names,
        "costs": asdict(study.costs),
        "runs": runs,
    }
    with draft_for(folder) as draft:
        for key, plan in plans.items():
            require_valid(plan)
            (draft / RUNS / key).mkdir(parents=True)
            write_stored(plan, draft / RUNS / key)
        (draft / "study.json").write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")
        write_study_views(study, draft)


def _format_of(run: Run) -> int:
    """Release 0.1.0 could not read a study with a later rule, and says so of format 2."""
    return 2 if run.later_rules or run.rules.windows == "shift" or run.rules.capacity > PAPER_CAPACITY else 1


def write_study_views(study: Study, folder: Path) -> None:
    """Write study.csv, costs.csv and report.html. None of them holds an id or a home."""
    write_study_tables(study, folder)
    write_study_report(study, folder / "report.html")


def load_study(folder: Path) -> Study:
    """The study saved in `folder`. Raises BrokenPlanError if one of its plans breaks a rule."""
    path = folder / "study.json"
    document = read_stored(path, TypeAdapter(_StoredStudy), newest=2)
    used = dict.fromkeys(inner for run in document["runs"] for inner in run["zones"].values())
    plans = {inner: load_plan(folder / inner) for inner in used}
    for inner, plan in plans.items():
        require_valid(plan, f"The plan in {folder / inner}")
    outcomes = []
    for stored in document["runs"]:
        zones = {zone: plans[inner] for zone, inner in stored["zones"].items()}
        keys = {zone: inner.removeprefix(f"{RUNS}/") for zone, inner in stored["zones"].items()}
        way = Way(stored["method"], stored["objective"], stored["depot"])
        run = Run(way, next(iter(zones.values())).rules, stored["varied"], stored.get("given"))
        outcomes.append(Outcome(run, stored["day"], zones, keys))
    if not _is_complete(outcomes):
        raise InputError.of_file(
            path, "lacks some of a study's runs", "Run the study again; it keeps its plans."
        )
    return Study(outcomes, costs_from(document["costs"], str(path)))


def _is_complete(outcomes: Iterable[Outcome]) -> bool:
    """Whether every day has the same runs: carpooling first, and a fleet."""
    days: dict[str | None, list[Run]] = {}
    for outcome in outcomes:
        days.setdefault(outcome.day, []).append(outcome.run)
    runs = next(iter(days.values()), [])
    base = [run.way for run in runs if run.varied is None]
    return len(base) > 1 and base[0] == CARPOOL and all(day == runs for day in days.values())
