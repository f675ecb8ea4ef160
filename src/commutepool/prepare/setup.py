"""Everything that comes before solving: the depot, the neighborhoods, the travel times and the trips."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import chain

import numpy as np

from commutepool.model.arrays import Indices
from commutepool.model.community import Community, Place
from commutepool.model.legs import DenseLegs, Legs, SparseLegs
from commutepool.model.plan import Travel, Vehicle
from commutepool.model.problem import Problem
from commutepool.model.rules import Rules, require_number
from commutepool.model.settings import Settings
from commutepool.prepare.build_problem import draft_problem
from commutepool.prepare.depot import bases, place_depot, site_named
from commutepool.prepare.faults import RowFaults, place_faults, unreachable_places
from commutepool.prepare.fleet_faults import misfits, out_of_reach, require_usable_fleet
from commutepool.prepare.fold_stop_times import fold_stop_times
from commutepool.prepare.long_walks import with_long_walks_noted
from commutepool.prepare.meeting.trip_stops import with_meeting_points
from commutepool.prepare.on_clock import with_relaxation
from commutepool.prepare.parts import Part as Part
from commutepool.prepare.parts import part_of, trip_groups
from commutepool.prepare.promise_faults import never_on_time
from commutepool.prepare.shared_homes import SharedHomes
from commutepool.prepare.sketch import with_positions
from commutepool.prepare.work_legs import driven_legs, staying_legs, work_legs
from commutepool.system.cores import all_cores
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate
from commutepool.travel.lookup import Block, Lookup
from commutepool.travel.source import TravelSource

MAX_DENSE_PLACES = 1000
"""Up to this many places, every leg is looked up."""
DENSE_FACTOR_IN_MEMORY = 2.5
"""A source that holds every leg anyway gives all for so many times more places. So do meeting points."""
MAX_HUBS = 100
"""With at most this many sites, every leg to and from a site is looked up."""
ChooseLegs = Callable[[Community, Problem, Lookup], Iterator[Block]]


@dataclass(frozen=True, eq=False)
class Setup:
    """One day's problem, ready to solve.

    Attributes:
        located: The community as `legs` numbers its places. In a large one, neighbors share theirs.
        legs: The true legs. The problem's own include some stop times.
        original: For each place of the problem, its position in `located.places`.
    """

    community: Community
    rules: Rules
    settings: Settings
    source: TravelSource
    travel: Travel
    problem: Problem
    parts: tuple[Part, ...]
    located: Community
    legs: Legs
    original: Indices

    @cached_property
    def place_of(self) -> Indices:
        """The position in `located.places` of each of `community.places`."""
        homes = (self.located.home_index[name] for name in self.community.home_index)
        stops = (self.located.stop_index[name] for name in self.community.stop_index)
        return np.array([*range(len(self.community.sites)), *homes, *stops])

    def place(self, number: int) -> Place:
        """What a place of the problem stands for."""
        return self.located.places[int(self.original[number])]

    def problem_of(self, part: Part) -> Problem:
        """The whole problem, but with a part's depot and its share of the vehicles."""
        types = self.problem.types
        if part.counts is not None:
            types = tuple(replace(spec, count=count) for spec, count in zip(types, part.counts, strict=True))
        return with_relaxation(replace(self.problem, depot=part.depot, types=types))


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
    driven: Sequence[Vehicle] = (),
) -> Setup:
    """Look up travel times and build the trips. A row that no plan could serve is an error, or skipped.

    `choose_legs` replaces the usual choice of legs between homes, where there are too many to look up all.
    The legs that the vehicles in `driven` drive are then looked up too.
    """
    require_number("--slowdown", slowdown, 0, 1000)
    if not community.commuters:
        raise InputError(f"{community.source} has no commuter to plan for. Add a row for each commuter.")
    if len(days := community.by_day()) > 1:
        raise InputError(
            f"{community.source} holds {len(days)} days. Plan each of community.by_day() by itself."
        )
    source = travel or Estimate()
    require_usable_fleet(rules, settings, knows_distance=source.knows_distance)
    asking = _Asking(rules, settings, source, slowdown, workers or all_cores(), choose_legs, driven)
    while True:
        community, depot = place_depot(community, settings.depot, rules)
        try:
            return _set_up(community, depot, asking)
        except RowFaults as faults:
            if not skip_bad_rows:
                raise faults.error(community) from None
            community = faults.skipped_in(community)


@dataclass(frozen=True)
class _Asking:
    """The arguments of `prepare` that stay the same while bad rows are dropped."""

    rules: Rules
    settings: Settings
    source: TravelSource
    slowdown: float
    workers: int
    choose_legs: ChooseLegs | None
    driven: Sequence[Vehicle]


def _set_up(people: Community, depot: int, asking: _Asking) -> Setup:
    """Raises RowFaults as soon as a step finds any, so that nothing more is looked up for a bad table."""
    rules, settings, source = asking.rules, asking.settings, asking.source
    RowFaults.raise_any(misfits(people, rules))
    located = _located(people := replace(people, stops=(), walks={}), source)
    RowFaults.raise_any(place_faults(located, source.faults(located.places), rules))
    if rules.walk or rules.stops or any(row.walk_m for row in people.commuters):
        from commutepool.prepare.meeting.offer import with_stops

        located = _located(people := with_stops(people, rules, source, depot, asking.driven), source)
    lookup = Lookup(source, located.places, asking.slowdown, asking.workers)
    legs = _first_legs(located, rules, source, lookup, depot)
    RowFaults.raise_any(unreachable_places(located, legs, depot, source.description, rules))
    problem, bad_rows = draft_problem(located, rules, legs, depot)
    RowFaults.raise_any(bad_rows)
    problem = with_meeting_points(problem, located, rules)

    groups = trip_groups(with_positions(people, source), problem, settings)
    RowFaults.raise_any(never_on_time(problem, located, rules, groups))
    if isinstance(legs, SparseLegs):
        legs = _more_legs(legs, located, problem, groups, lookup, asking)
        problem = replace(problem, legs=legs)
    parts = [part_of(problem, trips, settings) for trips in groups]
    depot_of_trip = np.empty(len(problem.trips), dtype=np.int64)
    for part in parts:
        depot_of_trip[part.trips] = part.depot
    RowFaults.raise_any(out_of_reach(problem, rules, depot_of_trip))

    folded = fold_stop_times(problem, located, rules, (part.depot for part in parts))
    read = [note for kind in rules.vehicles for note in kind.notes]
    if rules.vehicles and rules.capacity != Rules.capacity:
        read.append("The vehicle table gives each type's seats, so the capacity is not used.")
    notes = tuple(dict.fromkeys((*people.notes, *read, *source.notes(people.places))))
    return Setup(
        with_long_walks_noted(replace(people, notes=notes), source),
        rules,
        settings,
        source,
        Travel(source.description, source.estimated, asking.slowdown, source.knows_distance),
        with_relaxation(folded.problem),
        tuple(replace(part, depot=folded.parking.get(part.depot, part.depot)) for part in parts),
        located,
        legs,
        folded.original,
    )


def _located(people: Community, source: TravelSource) -> Community:
    if len(people.places) - len(people.stops) > MAX_DENSE_PLACES and source.goes_by_coordinates:
        return SharedHomes(**{field.name: getattr(people, field.name) for field in fields(people)})
    return people


def hubs_of(community: Community, rules: Rules, depot: int) -> Indices:
    """The sites whose legs to and from every place are known: all, or where many, the depots and chargers."""
    if len(community.sites) <= MAX_HUBS:
        return np.arange(len(community.sites))
    return np.unique([depot, *(site_named(community, name) for name in bases(rules))])


def _first_legs(located: Community, rules: Rules, source: TravelSource, lookup: Lookup, depot: int) -> Legs:
    """Every leg of a small community, and of a large one those that its trips' windows follow from."""
    has_many_homes = lookup.size - len(located.stops) > MAX_DENSE_PLACES and not source.holds_every_leg
    if has_many_homes or lookup.size > MAX_DENSE_PLACES * DENSE_FACTOR_IN_MEMORY:
        return lookup.legs(work_legs(located, lookup, hubs_of(located, rules, depot)))
    everywhere, square = np.arange(lookup.size), (lookup.size, lookup.size)
    found = lookup.legs([lookup.block(everywhere, everywhere)])
    return DenseLegs(found.time_s.reshape(square), found.distance_m.reshape(square))


def _more_legs(
    known: SparseLegs,
    located: Community,
    problem: Problem,
    groups: list[Indices],
    lookup: Lookup,
    asking: _Asking,
) -> SparseLegs:
    """`known`, and the legs of a large community that a route may well drive, given its trips' times."""
    from commutepool.prepare.meeting.stop_legs import stop_legs
    from commutepool.prepare.wanted_legs import legs_that_matter, legs_within

    is_one_fleet, source = asking.settings.group_size is None, asking.source
    wanted = [driven_legs(asking.driven, located, lookup)]
    if asking.choose_legs is not None:
        wanted.append(asking.choose_legs(with_positions(located, source), problem, lookup))
    elif is_one_fleet:
        has_hubs = len(located.sites) <= MAX_HUBS
        wanted.append(legs_that_matter(with_positions(located, source), problem, lookup, has_hubs=has_hubs))
    else:
        wanted.append(legs_within(problem, groups, lookup))
    if asking.rules.boarding_time is not None:
        wanted.append(staying_legs(lookup))
    legs = lookup.legs(chain(*wanted), besides=known)
    if located.stops and is_one_fleet:
        return lookup.legs(stop_legs(located, problem, legs, lookup), besides=legs)
    return legs
