"""Finds the faults of every day before any is solved, so that the last day cannot waste the others' time."""

from dataclasses import replace

from commutepool.model.community import Community, Unserved
from commutepool.planning.request import Request
from commutepool.system.errors import Fault, InputError


def screen_days(community: Community, request: Request) -> Community:
    """Raise one error for all days. With --skip-bad-rows, skip each day that has no usable row instead."""
    days = community.by_day()
    troubles: dict[str | None, list[str]] = {}
    faults: list[Fault] = []
    for day, rows in days.items():
        try:
            # The setup is not kept, as a month of them would fill the memory. Its slow lookups are cached.
            request.prepare(rows)
        except InputError as error:
            troubles[day] = error.message.splitlines()
            faults += error.faults
    if not troubles:
        return community
    if not request.skip_bad_rows or len(troubles) == len(days):
        lines = dict.fromkeys(line for told in troubles.values() for line in told)
        message = "\n".join(sorted(lines, key=lambda line: line.endswith("--skip-bad-rows.")))
        raise InputError(message, faults=dict.fromkeys(faults))

    skipped = list(community.skipped)
    for row in community.commuters:
        if told := troubles.get(row.day):
            own = (line for line in told if line.startswith(community.locate(row)))
            reason = next(own, f"No row of {row.day} can be planned. {told[0]}")
            skipped += (Unserved(row.id, trip, reason, row.shift, row.day) for trip in row.trips)
    kept = tuple(row for row in community.commuters if row.day not in troubles)
    return replace(community, commuters=kept, skipped=tuple(skipped))
