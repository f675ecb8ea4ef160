"""Describes a finished run for the API and the page."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from commutepool.api.results import Days
from commutepool.api.run import summary_lines
from commutepool.model.plan import Plan
from commutepool.server.record import Figure, Outcome
from commutepool.store.day_folders import day_folders
from commutepool.study.itinerary import Itinerary
from commutepool.study.measures import measure
from commutepool.study.replay import usual_replay
from commutepool.system.atomic_file import write_atomically
from commutepool.system.wording import clock

_MOVED_SHOWN = 1000


def outcome_of(days: Days, result: Path) -> Outcome:
    """Of days that are saved in `result`."""
    folders = day_folders(days) if days.several else dict.fromkeys(days, "")
    summaries = {day: _stored_summary(result / folder) for day, folder in folders.items()}
    busiest = max(days, key=lambda day: days[day].summary.vehicles)
    files = (path.relative_to(result).as_posix() for path in result.rglob("*") if path.is_file())
    return Outcome(
        summary=summaries[busiest],
        sentences=summary_lines(days),
        figures=_figures(days[busiest]),
        days=summaries if days.several else {},
        files=sorted(name for name in files if not name.startswith((".", "checkpoint-"))),
        interrupted=days.interrupted,
    )


def _stored_summary(folder: Path) -> dict[str, Any]:
    return dict(json.loads((folder / "plan.json").read_bytes())["summary"])


def _figures(plan: Plan) -> list[Figure]:
    summary, measures = plan.summary, measure(Itinerary.of(plan))
    distance_m = plan.travel.meters(summary.distance_m)
    types = Counter(vehicle.type for vehicle in plan.vehicles if vehicle.type)
    costs = [] if summary.cost is None else [summary.cost]
    return [
        Figure(name="Vehicles", value=summary.vehicles, better="less"),
        *(Figure(name=f"Of type {name}", value=count) for name, count in sorted(types.items())),
        Figure(name="No plan can use fewer than", value=summary.vehicles_bound),
        *(Figure(name="Cost a day", value=round(cost, 2), better="less") for cost in costs),
        Figure(name="Driving a day", value=distance_m and round(distance_m / 1000), unit="km", better="less"),
        Figure(name="Driven empty", value=round(100 * measures.empty_share), unit="%", better="less"),
        Figure(name="Average ride", value=round(measures.mean_ride_s / 60, 1), unit="min", better="less"),
        Figure(name="On time to work", value=usual_replay(plan).inbound, unit="%", better="more"),
        Figure(name="Commuters served", value=summary.commuters, better="more"),
        Figure(name="Trips not served", value=len(plan.unserved), better="less"),
    ]


def write_moved(days: Days, path: Path) -> None:
    """The largest moves of all days, as the page lists them."""
    moves = [(day, trip) for day, plan in days.items() for trip in plan.moved]
    moves.sort(key=lambda move: -abs(move[1].now_s - move[1].was_s))
    pickups = [
        {
            "day": day,
            "commuter": trip.commuter,
            "trip": trip.trip,
            "was": clock(trip.was_s, seconds=True),
            "now": clock(trip.now_s, seconds=True),
            "change_s": trip.now_s - trip.was_s,
        }
        for day, trip in moves[:_MOVED_SHOWN]
    ]
    write_atomically(path, json.dumps({"count": len(moves), "pickups": pickups}).encode())
