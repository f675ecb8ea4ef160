"""Everything that comes before solving: the depot, the neighborhoods, the travel times and the trips."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.community import Community
from commutepool.model.geometry import in_space_m
from commutepool.model.legs import DenseLegs, Legs
from commutepool.model.plan import Travel
from commutepool.model.problem import Problem
from commutepool.model.rules import Rules, require_number
from commutepool.model.settings import Settings
from commutepool.prepare.build_problem import build_problem
from commutepool.prepare.depot import place_depot
from commutepool.prepare.faults import Faults, place_faults, unreachable_places
from commutepool.prepare.landmarks import landmark_legs, uses_landmarks
from commutepool.prepare.long_walks import with_long_walks_noted
from commutepool.prepare.shared_homes import SharedHomes
from commutepool.prepare.sketch import with_positions
from commutepool.system.cores import all_cores
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate
from commutepool.travel.lookup import Block, Lookup
from commutepool.travel.source import TravelSource, coordinates

MAX_DENSE_PLACES = 1000
MAX_HUBS = 100
"""With at most this many sites, every leg to and from a site is looked up."""
ChooseLegs = Callable[[Community, Problem, Lookup], Iterator[Block]]


@dataclass(frozen=True, eq=False)
class Part:
    """Trips that are planned together, and the place where their vehicles start."""

    trips: Indices
    depot: int


@dataclass(frozen=True, eq=False)
class Setup:
    """One day's problem, ready to solve.

    Attributes:
        located: The community as the problem numbers its places. In a large one, neighbors share theirs.
    """

    community: Community
    rules: Rules
    settings: Settings
    source: TravelSource
    travel: Travel
    problem: Problem
    parts: tuple[Part, ...]
    located: Community

    @cached_property
    def place_of(self) -> Indices:
        """The problem's place for each of `community.places`."""
        homes = (self.located.home_index[name] for name in self.community.home_index)
        return np.array([*range(len(self.community.sites)), *homes])


def prepare(
    community: Community,
    rules: Rules,
    settings: Settings,
    travel: TravelSource | None = None,
    slowdown: float = 0,
    *,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    choose_legs: ChooseLegs | None = None,
) -> Setup:
    """Look up travel times and build the trips. A row that no plan could serve is an error, or skipped.

    `choose_legs` replaces the usual choice of legs between homes, where there are too many to look up all.
    """
    require_number("--slowdown", slowdown, 0, 1000)
    if not community.commuters:
        raise InputError(f"{community.source} has no commuter to plan for. Add a row for each commuter.")
    if len(days := community.by_day()) > 1:
        raise InputError(
            f"{community.source} holds {len(days)} days. Plan each of community.by_day() by itself."
        )
    source = travel or Estimate()
    while True:
        community, depot = place_depot(community, settings.depot)
        result = _try_to_prepare(
            community, rules, settings, source, slowdown, depot, workers or all_cores(), choose_legs
        )
        if isinstance(result, Setup):
            return result
        community = replace(result, community=community).skip() if skip_bad_rows else result.refuse()


def _try_to_prepare(
    people: Community,
    rules: Rules,
    settings: Settings,
    source: TravelSource,
    slowdown: float,
    depot: int,
    workers: int,
    choose_legs: ChooseLegs | None,
) -> Setup | Faults:
    community = people
    if len(people.places) > MAX_DENSE_PLACES and source.goes_by_coordinates:
        community = SharedHomes(people.commuters, people.sites, source=people.source)
    if faults := place_faults(community, source.faults(community.places)):
        return faults
    lookup = Lookup(source, community.places, slowdown, workers)
    everywhere = np.arange(lookup.size)
    is_dense = lookup.size <= MAX_DENSE_PLACES
    found = lookup.legs(
        [lookup.block(everywhere, everywhere)] if is_dense else _work_legs(community, lookup, depot)
    )
    square = lookup.size, lookup.size
    legs: Legs = (
        DenseLegs(found.time_s.reshape(square), found.distance_m.reshape(square)) if is_dense else found
    )
    if faults := unreachable_places(community, legs, depot, source.description):
        return faults
    problem, bad_rows = build_problem(community, rules, legs, depot)
    if bad_rows:
        return Faults(community, bad_rows)

    groups = _groups(with_positions(people, source), problem, settings)
    if not is_dense:
        from commutepool.prepare.wanted_legs import legs_that_matter, legs_within

        sketch = with_positions(community, source)
        if choose_legs is not None:
            wanted = choose_legs(sketch, problem, lookup)
        elif settings.group_size is None:
            wanted = legs_that_matter(sketch, problem, lookup, has_hubs=len(community.sites) <= MAX_HUBS)
            if uses_landmarks(settings, source):
                wanted = chain(wanted, landmark_legs(community, lookup))
        else:
            wanted = legs_within(problem, groups, lookup)
        problem = replace(problem, legs=lookup.legs(wanted, besides=found))
    parts = tuple(Part(trips, _depot_of(problem, trips, settings)) for trips in groups)
    notes = tuple(dict.fromkeys((*people.notes, *source.notes(people.places))))
    return Setup(
        with_long_walks_noted(replace(people, notes=notes), source),
        rules,
        settings,
        source,
        Travel(source.description, source.estimated, slowdown, source.knows_distance),
        problem,
        parts,
        community,
    )


def _work_legs(community: Community, lookup: Lookup, depot: int) -> Iterator[Block]:
    """The legs between every place and the sites or, where those are many, the depot and its own site."""
    sites = np.arange(len(community.sites))
    hubs = sites if len(sites) <= MAX_HUBS else np.array([depot])
    for places in np.array_split(np.arange(lookup.size), lookup.size // 2000 + 1):
        yield lookup.block(hubs, places)
        yield lookup.block(places, hubs)
    if len(sites) > MAX_HUBS:
        ends = sorted(
            {(community.site_index[row.site], community.home_index[row.id]) for row in community.commuters}
        )
        for chunk in np.array_split(np.array(ends), len(ends) // 40 + 1):
            yield chunk[:, 0] * lookup.size + chunk[:, 1]
            yield chunk[:, 1] * lookup.size + chunk[:, 0]


def _groups(community: Community, problem: Problem, settings: Settings) -> list[Indices]:
    """The trips of each neighborhood."""
    first_home, size = len(community.sites), settings.group_size
    if size is None or len(community.home_index) <= size:
        return [np.arange(len(problem.trips))]
    from commutepool.prepare.neighborhoods import cluster

    home_of_row = np.array([community.home_index[row.id] for row in community.commuters])
    homes = home_of_row[problem.trips.commuter] - first_home
    parts = cluster(in_space_m(coordinates(community.places[first_home:])), size, settings.seed)
    label = np.empty(len(community.home_index), dtype=np.int64)
    for number, part in enumerate(parts):
        label[part] = number
    ends = np.bincount(label[homes]).cumsum()
    return list(np.split(np.argsort(label[homes], kind="stable"), ends[:-1]))


def _depot_of(problem: Problem, trips: Indices, settings: Settings) -> int:
    if settings.depot != "local":
        return problem.depot
    from commutepool.prepare.neighborhoods import local_depot

    return local_depot(problem.legs, np.unique(problem.trips.home[trips]))
