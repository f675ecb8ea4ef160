"""Small plans of generated commuters, the same on every run."""

from functools import cache

import commutepool as cp
from commutepool.intake.generate import generate_community


@cache
def small_plan(commuters=20, seed=0, rules=None, **options):
    """A plan with estimated travel. `options` are those of `commutepool.plan`."""
    return cp.plan(
        generate_community(commuters, seed), rules, **{"iterations": 2000, "bounds": False, **options}
    )
