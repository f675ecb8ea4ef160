"""Reads the result that --start-from names."""

from pathlib import Path

from commutepool.api.saved_result import inner_plans
from commutepool.model.plan import Plan
from commutepool.store.load_plan import load_plan
from commutepool.system.errors import InputError


def earlier_plans(folder: Path, days: list[str]) -> dict[str, Plan]:
    """The earlier plan of each day that has one. A single plan serves for every day."""
    inner = inner_plans(folder)
    if not inner or not (folder / "days.json").is_file():
        return dict.fromkeys(days, load_plan(folder))
    if not set(inner.values()) & set(days):
        raise InputError.of_file(
            folder,
            f"holds plans for {', '.join(inner.values())}, and the table has none of those days",
            "Give --start-from one day's folder.",
        )
    return {day: load_plan(folder / name) for name, day in inner.items() if day in days}
