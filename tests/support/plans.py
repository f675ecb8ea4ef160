"""Small plans of generated commuters, the same on every run."""

from functools import cache

import commutepool as cp
from commutepool.intake.generate import generate_community
from commutepool.model.meeting_point import MeetingPoint


@cache
def small_plan(commuters=20, seed=0, rules=None, **options):
    """A plan with estimated travel. `options` are those of `commutepool.plan`."""
    return cp.plan(
        generate_community(commuters, seed), rules, **{"iterations": 2000, "bounds": False, **options}
    )


def stops_near(community):
    """Two meeting points for each home, about 200 m north and south of it."""
    homes = {row.id: row for row in community.commuters}
    return tuple(
        MeetingPoint(f"{side} of {name}", row.home_lat + step, row.home_lon)
        for name, row in homes.items()
        for side, step in (("North", 0.002), ("South", -0.002))
    )
