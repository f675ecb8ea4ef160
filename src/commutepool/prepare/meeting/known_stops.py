"""The stops that a run can choose from, under names that nothing else has."""

from collections.abc import Sequence
from dataclasses import replace

from commutepool.model.community import Community, Place
from commutepool.model.meeting_point import MeetingPoint
from commutepool.system.errors import InputError
from commutepool.system.wording import counted
from commutepool.travel.source import TravelSource


def known_stops(
    stops: Sequence[MeetingPoint], people: Community, source: TravelSource
) -> tuple[list[Place], list[str]]:
    """The stops as places, and what the user should know about those that were renamed or left out."""
    names = [stop.name for stop in stops]
    if len(set(names)) < len(names):
        twice = next(name for at, name in enumerate(names) if name in names[:at])
        raise InputError(f"--stops has {twice!r} twice. Give each stop its own name.")
    if not source.goes_by_coordinates:
        return _in_matrix(stops, people, source)
    others = {*people.site_index, *people.home_index}
    taken, places, renamed = {*others, *names}, [], []
    for stop in stops:
        name = stop.name
        if name in others:
            while name in taken:
                name += " (stop)"
            taken.add(name)
            renamed.append(f"{stop.name!r} is called {name!r}")
        places.append(Place("stop", name, stop.lat, stop.lon))
    note = f"{counted(len(renamed), 'stop')} had the name of a site or a commuter, so "
    return places, [f"{note}{renamed[0]}{', and so on' if renamed[1:] else ''}."] if renamed else []


def _in_matrix(
    stops: Sequence[MeetingPoint], people: Community, source: TravelSource
) -> tuple[list[Place], list[str]]:
    """A matrix may know a stop by its name or by its id, but must not take it for another place."""
    places, missing = [], []
    for stop in stops:
        place = Place("stop", stop.name, stop.lat, stop.lon)
        spellings = (place, *([replace(place, name=stop.code)] if stop.code else []))
        if known := next(filter(source.knows, spellings), None):
            places.append(known)
        else:
            missing.append(stop.name)
    if not places:
        raise InputError(
            f"--stops names no stop that is among the ids of {source.description}. "
            f"Add the times to and from the stops, such as {missing[0]!r}, to it."
        )
    if causes := source.faults([*people.places, *places]):
        raise InputError(f"--stops cannot be used, as {next(iter(causes.values()))}")
    lacks = f"Warning: {source.description} lacks {counted(len(missing), 'stop')}"
    return places, [f"{lacks}, such as {missing[0]!r}. Nobody is sent to those."] if missing else []
