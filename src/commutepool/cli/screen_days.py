"""Finds the faults of every day before any is solved, so that the last day cannot waste the others' time."""

from dataclasses import replace

from commutepool.cli.options import PlanOptions
from commutepool.model.community import Community, Unserved
from commutepool.prepare.setup import prepare
from commutepool.system.errors import InputError
from commutepool.travel.source import TravelSource


def screen_days(community: Community, options: PlanOptions, travel: TravelSource | None) -> Community:
    """Raise one error for all days. With --skip-bad-rows, skip each day that has no usable row instead."""
    rules, settings, days = options.rules(), options.settings(), community.by_day()
    troubles: dict[str | None, list[str]] = {}
    for day, rows in days.items():
        try:
            # The setup is not kept, as a month of them would fill the memory. Its slow lookups are cached.
            prepare(rows, rules, settings, travel, options.slowdown, skip_bad_rows=options.skip_bad_rows)
        except InputError as error:
            troubles[day] = str(error).splitlines()
    if not troubles:
        return community
    if not options.skip_bad_rows or len(troubles) == len(days):
        lines = dict.fromkeys(line for told in troubles.values() for line in told)
        raise InputError("\n".join(sorted(lines, key=lambda line: line.endswith("--skip-bad-rows."))))

    skipped = list(community.skipped)
    for row in community.commuters:
        if told := troubles.get(row.day):
            own = (line for line in told if line.startswith(community.locate(row)))
            reason = next(own, f"No row of {row.day} can be planned. {told[0]}")
            skipped += (Unserved(row.id, trip, reason, row.shift, row.day) for trip in row.trips)
    kept = tuple(row for row in community.commuters if row.day not in troubles)
    return replace(community, commuters=kept, skipped=tuple(skipped))
