"""Splits a day's trips into the parts that are planned apart: its neighborhoods, or one for everyone."""

from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.community import Community
from commutepool.model.geometry import in_space_m
from commutepool.model.problem import Problem
from commutepool.model.settings import Settings
from commutepool.travel.source import coordinates


@dataclass(frozen=True, eq=False)
class Part:
    """Trips that are planned together, and the place where their vehicles start.

    Attributes:
        counts: Its share of each type's count, where the parts have had to divide them.
    """

    trips: Indices
    depot: int
    counts: tuple[int | None, ...] | None = None


def trip_groups(community: Community, problem: Problem, settings: Settings) -> list[Indices]:
    """The trips of each neighborhood."""
    first_home, people, size = len(community.sites), len(community.home_index), settings.group_size
    if size is None or people <= size:
        return [np.arange(len(problem.trips))]
    from commutepool.prepare.neighborhoods import cluster

    home_of_row = np.array([community.home_index[row.id] for row in community.commuters])
    homes = home_of_row[problem.trips.commuter] - first_home
    points_m = in_space_m(coordinates(community.places[first_home : first_home + people]))
    label = np.empty(people, dtype=np.int64)
    for number, part in enumerate(cluster(points_m, size, settings.seed)):
        label[part] = number
    ends = np.bincount(label[homes]).cumsum()
    return list(np.split(np.argsort(label[homes], kind="stable"), ends[:-1]))


def part_of(problem: Problem, trips: Indices, settings: Settings) -> Part:
    """These trips with their depot."""
    if settings.depot != "local":
        return Part(trips, problem.depot)
    from commutepool.prepare.neighborhoods import local_depot

    return Part(trips, local_depot(problem.legs, np.unique(problem.trips.home[trips])))
