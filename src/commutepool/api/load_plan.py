"""Reads a saved plan for a program."""

from commutepool.api.results import Folder, Plan
from commutepool.store import load_plan as store


def load_plan(folder: Folder) -> Plan:
    """The plan that is saved in `folder`. Raises an InputError if it is missing or damaged."""
    return Plan.of(store.load_plan(folder))
