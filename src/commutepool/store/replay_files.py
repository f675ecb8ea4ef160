"""replay.json and replay.csv."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from commutepool.model.plan import Plan
from commutepool.store.assumed_traffic import assumed_traffic
from commutepool.store.own_files import HEADERS, is_own
from commutepool.study.replay import Replay, replay
from commutepool.system.spreadsheet_csv import write_csv
from commutepool.system.wording import clock

_OPTIONS = ("days", "day_spread", "leg_spread", "without_slowdown")


def write_replay(plan: Plan, found: Replay, folder: Path) -> None:
    """Write the figures and the chains to one file, and each trip's odds to the other."""
    traffic = plan.rules.traffic
    figures = {
        **{name: getattr(found, name) for name in ("inbound", "outbound", "worst_trip", *_OPTIONS)},
        "vehicles": len(plan.vehicles),
        "on_time": plan.rules.on_time,
        "promise_kept": found.promise_kept,
        "estimated": plan.travel.estimated,
        "traffic": traffic and {"name": traffic.name, "assumed": traffic.assumed},
        "chains": [asdict(chain) for chain in found.chains],
    }
    (folder / "replay.json").write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")
    mark = assumed_traffic(plan.rules)
    rows = (
        (
            *(trip.commuter, trip.trip, trip.shift, trip.vehicle),
            *(clock(trip.pickup_s, seconds=True), clock(trip.dropoff_s, seconds=True), trip.on_time),
            *(trip.pickup_delay, trip.dropoff_delay, trip.late, *mark.values()),
        )
        for trip in found.trips
    )
    write_csv(folder / "replay.csv", (*HEADERS["replay.csv"], *mark), rows)


def write_replay_again(plan: Plan, folder: Path, draft: Path) -> None:
    """If `folder` has a replay, repeat it with its options, as the plan may have been edited since."""
    if not is_own(folder / "replay.json") and not is_own(folder / "replay.csv"):
        return
    try:
        stored: dict[str, Any] = json.loads((folder / "replay.json").read_bytes())
        found = replay(plan, **{name: stored[name] for name in _OPTIONS})
    except (OSError, ValueError, LookupError, TypeError):
        found = replay(plan)
    write_replay(plan, found, draft)
