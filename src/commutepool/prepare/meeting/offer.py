"""Adds the meeting points on offer to a community."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from commutepool.model.arrays import Flags, Indices
from commutepool.model.community import Community, Place
from commutepool.model.legs import NO_LEG, SparseLegs
from commutepool.model.meeting_point import MeetingPoint
from commutepool.model.plan import Vehicle
from commutepool.model.route import MOST_MEETING_POINTS
from commutepool.model.rules import Rules
from commutepool.prepare.meeting.choice import choose
from commutepool.prepare.meeting.known_stops import known_stops
from commutepool.prepare.meeting.trip_stops import limit_m
from commutepool.prepare.meeting.walks import Walks, find_walks
from commutepool.system.errors import InputError
from commutepool.system.wording import counted
from commutepool.travel.lookup import Lookup
from commutepool.travel.source import TravelSource

STOPS_ON_OFFER = ((40, MOST_MEETING_POINTS), (20_000, 6), (np.inf, 3))
"""Up to so many people, each is offered so many stops."""
ANCHORS = 16
MAX_OFF_ROAD_M = 100
PLACES_IN_BLOCK = 2000


def with_stops(
    people: Community, rules: Rules, source: TravelSource, depot: int, driven: Sequence[Vehicle] = ()
) -> Community:
    """The community with the stops on offer. They include those where `driven` meets a rider."""
    limits_m: dict[str, int] = {}
    for row in people.commuters:
        if own_m := limit_m(row, rules):
            limits_m[row.id] = max(own_m, limits_m.get(row.id, 0))
    if not limits_m:
        unused = rules.stops and not rules.walk
        return _noted(people, "Warning: nobody is sent to a stop without --walk.") if unused else people
    listed = rules.stops or source.meeting_points()
    if listed is None:
        if rules.walk:
            raise InputError(
                "--walk needs stops to walk to. Give --stops FILE, or --roads to find them on the map."
            )
        return _noted(people, "Warning: the column walk has no effect without --stops or --roads.")

    stops, notes = known_stops(listed, people, source)
    homes = [people.places[people.home_index[name]] for name in limits_m]
    walks, how = Walks(*np.empty((3, 0), dtype=np.int64)), ""
    if stops:
        walks, how = find_walks(homes, np.array(list(limits_m.values()), dtype=np.float64), stops, source)
    if len(walks.home):
        walks, more = _offered(people, homes, stops, walks, source, depot, driven)
        notes += more
    if not len(walks.home):
        cause = "no stop is within anyone's walk" if listed else "the map has no named corner and no bus stop"
        return _noted(people, *notes, f"Warning: {cause}, so everyone is met at the door.")

    offers: dict[str, dict[str, int]] = {}
    walks = walks.take(np.lexsort((walks.stop, walks.walk_m, walks.home)))
    for home, stop, walk_m in zip(
        walks.home.tolist(), walks.stop.tolist(), walks.walk_m.tolist(), strict=True
    ):
        offers.setdefault(homes[home].name, {})[stops[stop].name] = walk_m
    used = tuple(MeetingPoint(stops[at].name, stops[at].lat, stops[at].lon) for at in np.unique(walks.stop))
    reach = (
        f"{len(offers):,} of {counted(len(people.home_index), 'commuter')} could walk to a meeting point"
        f"{'' if rules.stops else ' from the map'}, of which {len(used):,} are on offer. A walk is {how}."
    )
    return _noted(replace(people, stops=used, walks=offers), reach, *notes)


def _noted(people: Community, *notes: str) -> Community:
    return replace(people, notes=tuple(dict.fromkeys((*people.notes, *notes))))


def _offered(
    people: Community,
    homes: list[Place],
    stops: list[Place],
    walks: Walks,
    source: TravelSource,
    depot: int,
    driven: Sequence[Vehicle],
) -> tuple[Walks, list[str]]:
    """The walks to the stops that a vehicle can reach, and of those each home's most useful."""
    near, position = np.unique(walks.stop, return_inverse=True)
    places = [*people.places, *(stops[at] for at in near.tolist())]
    home_of = np.array([people.home_index[home.name] for home in homes])
    numbered = Walks(home_of[walks.home], position + len(people.places), walks.walk_m)
    count = next(count for most, count in STOPS_ON_OFFER if len(people.home_index) <= most)
    must_choose = np.bincount(walks.home).max() > count

    site_of = np.full(len(places), depot)
    if must_choose and len(people.sites) <= ANCHORS:
        for row in people.commuters:
            site_of[people.home_index[row.id]] = people.site_index[row.site]
    spread = np.linspace(len(people.sites), len(people.places) - 1, ANCHORS if must_choose else 0)
    anchors = np.unique(spread.astype(np.int64))
    legs = _legs(Lookup(source, places), np.union1d(site_of, anchors), numbered)

    stop = numbered.stop
    usable: Flags = np.maximum(legs.between(depot, stop)[0], legs.between(stop, depot)[0]) < NO_LEG
    usable &= source.walks_m(places)[stop] <= MAX_OFF_ROAD_M
    notes = []
    if len(cut_off := np.unique(walks.stop[~usable])):
        left_out = f"{counted(len(cut_off), 'stop')} that no vehicle can reach"
        notes.append(f"Left out: {left_out}, such as {stops[cut_off[0]].name!r}.")
    walks, numbered = walks.take(usable), numbered.take(usable)
    if not must_choose or not usable.any():
        return walks, notes

    met = {(stop.commuter, stop.stop) for vehicle in driven for stop in vehicle.stops if stop.stop}
    pairs = zip(walks.home.tolist(), walks.stop.tolist(), strict=True)
    kept = np.array([(homes[home].name, stops[stop].name) in met for home, stop in pairs])
    notes.append(f"Each rider is offered up to {count} stops, and the bounds are for the stops on offer.")
    return walks.take(choose(numbered, kept, site_of[numbered.home], anchors, legs, count)), notes


def _legs(lookup: Lookup, hubs: Indices, walks: Walks) -> SparseLegs:
    ends = np.union1d(walks.home, walks.stop)
    chunks = np.array_split(ends, len(ends) // PLACES_IN_BLOCK + 1)
    return lookup.legs(
        block for chunk in chunks for block in (lookup.block(hubs, chunk), lookup.block(chunk, hubs))
    )
