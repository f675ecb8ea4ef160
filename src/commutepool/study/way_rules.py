"""The study's rules as they apply to each way to commute."""

from dataclasses import replace

from commutepool.model.community import Community
from commutepool.model.rules import PAPER_CAPACITY, Rules


def in_own_cars(rules: Rules) -> Rules:
    """Carpools use the commuters' cars and go from door to door, whatever the fleet is."""
    seats = Rules.capacity if rules.vehicles else min(rules.capacity, PAPER_CAPACITY)
    return replace(rules, capacity=seats, vehicles=(), chargers=(), walk=0, stops=())


def at_their_doors(community: Community) -> Community:
    """The community for carpools, in which no row has a walk of its own."""
    if not any(row.walk_m for row in community.commuters):
        return community
    return replace(community, commuters=tuple(replace(row, walk_m=None) for row in community.commuters))


def without_counts(rules: Rules) -> Rules:
    """Zones are planned apart, so they cannot share a type's count. A count of 0 still bars it."""
    return replace(
        rules, vehicles=tuple(replace(kind, count=None) if kind.count else kind for kind in rules.vehicles)
    )
