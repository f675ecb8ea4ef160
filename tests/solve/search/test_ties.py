"""Apartment blocks and dormitories: many riders with one address and one time."""

import pytest

import commutepool as cp
from commutepool.model.community import Community, Commuter, Site


def blocks(sizes):
    """Addresses 200 m apart and 16 km from work, so that nobody's vehicle has time for a second trip."""
    rows = tuple(
        Commuter(f"r{block}-{rider}", 42.43, -83.73 + 0.0025 * block, "Plant", 28_800, 61_200)
        for block, size in enumerate(sizes)
        for rider in range(size)
    )
    return Community(rows, (Site("Plant", 42.285, -83.73),))


@pytest.mark.parametrize("sizes", [[400], [400] * 5, [41, 42, 45]])
def test_every_vehicle_is_full(sizes):
    # The last case fills its vehicles only if neighbors share: alone they would need 11 + 11 + 12.
    plan = cp.plan(blocks(sizes), iterations=2000, bounds=False, workers=1)
    assert plan.summary.vehicles == sum(sizes) // 4
    assert plan.summary.commuters == sum(sizes)


def test_a_large_plan_with_shared_addresses_keeps_each_persons_own_legs(tmp_path):
    cp.plan(blocks([600, 600]), iterations=1, bounds=False, workers=1).save(tmp_path)
    plan = cp.load_plan(tmp_path)
    assert plan.legs.size == 1201
    assert cp.broken_rules(plan) == []
