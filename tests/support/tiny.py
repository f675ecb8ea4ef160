"""Seeded cases that are small enough for brute force, and as awkward as real input can be."""

import random

import numpy as np

from commutepool.model.community import Community, Commuter, Site
from commutepool.model.legs import DenseLegs
from commutepool.model.rules import Rules
from commutepool.prepare.build_problem import build_problem


def tiny_case(seed, commuters=3, *, extras=True):
    """A community, its rules and its legs.

    Cases vary in every rule. Some have shared addresses, no stop time, stays so short that the windows
    overlap, or legs that are asymmetric and far from the triangle inequality. With `extras`, some also
    have one-way riders, groups, riders who take two seats, and riders with their own flex.
    """
    rng = random.Random(seed)
    rules = Rules(
        capacity=rng.choice([1, 2, 3, 4, 4, 8]),
        flex=rng.choice([0, 3, 10, 10]),
        detour=rng.choice([0, 50, 50, 100]),
        stop_time=rng.choice([0, 30, 30]),
        windows=rng.choice(["pickup", "pickup", "arrival"]),
    )
    sites = (Site("North", 42.29, -83.74), Site("South", 42.27, -83.74))
    extras = extras and rng.random() < 0.4
    stay_s = rng.choice([600, 2400, 30_000])
    rows = []
    for number in range(commuters):
        arrive_s = 28_800 + 60 * rng.randrange(25)
        depart_s = arrive_s + stay_s + 60 * rng.randrange(10)
        extra = {}
        if extras:
            arrive_s, depart_s = rng.choice([(arrive_s, depart_s)] * 4 + [(None, depart_s), (arrive_s, None)])
            extra = {
                "seats": min(rng.choice([1, 1, 2]), rules.capacity),
                "group": rng.choice([None, None, "nurses"]),
                "flex_s": rng.choice([None, 120, 900]),
            }
        home = 42.2 + rng.random() / 10, -83.8 + rng.random() / 10
        rows.append(Commuter(f"c{number}", *home, rng.choice(sites).name, arrive_s, depart_s, **extra))

    points = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in sites]
    for _ in rows:
        shared = rng.random() < 0.2
        points.append(rng.choice(points) if shared else (rng.uniform(200, 700), rng.uniform(0, 400)))
    straight = np.linalg.norm(np.array(points)[:, None] - np.array(points)[None], axis=2)
    noise = rng.choice([0, 0.1, 0.8])
    time_s, distance_m = (
        np.rint(
            scale
            * straight
            * np.random.default_rng([seed, scale]).uniform(1 - noise, 1 + noise, straight.shape)
        )
        for scale in (1, 12)
    )
    return (
        Community(tuple(rows), sites),
        rules,
        DenseLegs(time_s.astype(np.int32), distance_m.astype(np.int32)),
    )


def tiny_problem(seed, commuters=3, *, extras=True):
    """The problem of `tiny_case`, with its depot at the first site."""
    problem, faults = build_problem(*tiny_case(seed, commuters, extras=extras), depot=0)
    assert not faults
    return problem
