"""Chooses the legs that a plan keeps, so that it can be checked and edited without a map."""

from itertools import pairwise

import numpy as np

from commutepool.model.legs import NO_LEG, DenseLegs, Legs, SparseLegs
from commutepool.model.plan import Plan
from commutepool.prepare.setup import MAX_DENSE_PLACES, Setup, hubs_of
from commutepool.travel.open_legs import KeyList


def kept_legs(plan: Plan, setup: Setup) -> Legs:
    """A small plan keeps all. A large one keeps those that it drives, and those to and from sites."""
    legs, community = setup.legs, plan.community
    size = len(community.places)
    if isinstance(legs, DenseLegs) and legs.size == size <= MAX_DENSE_PLACES:
        return legs
    pairs = [leg for vehicle in plan.vehicles for leg in pairwise(plan.path(vehicle))]
    ends = [(community.home_index[row.id], community.site_index[row.site]) for row in community.commuters]
    source, target = np.array(pairs + ends + [pair[::-1] for pair in ends], dtype=np.int64).T
    hubs = hubs_of(community, plan.rules, int(setup.original[setup.problem.depot]))[:, None]
    everywhere = np.arange(size)
    to_and_from = (hubs * size + everywhere).ravel(), (everywhere * size + hubs).ravel()
    wanted = KeyList()
    for some in (source * size + target, *to_and_from):
        wanted.extend(some)
    keys = wanted.into_sorted_set()
    time_s, distance_m = legs.between(*(setup.place_of[ends] for ends in np.divmod(keys, size)))
    known = time_s < NO_LEG
    return SparseLegs(size, keys[known], time_s[known], distance_m[known])
