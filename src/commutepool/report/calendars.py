"""Puts each rider's trips into a calendar, and takes out those that a new plan no longer has."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from commutepool.report import trip_steps
from commutepool.store.calendars.events import Event, EventLog, left_over, next_sequence, write_log
from commutepool.store.calendars.ics import Wording, write_calendars
from commutepool.store.calendars.options import CalendarOptions, Occurrence
from commutepool.store.own_files import CALENDARS
from commutepool.study.itinerary import Itinerary
from commutepool.study.rider_trips import rider_trips
from commutepool.system.wording import DAY_S, clock


def write_rider_calendars(
    days: Mapping[str, Itinerary], options: CalendarOptions, earlier: Sequence[EventLog], folder: Path
) -> None:
    """Write calendars.zip and its log. An earlier event on other dates is remembered, and left alone."""
    whens = options.occurrences(list(days))
    events = {event: words for day, when in whens.items() for event, words in _events(days[day], when)}
    first, last = min(when.first for when in whens.values()), max(when.last for when in whens.values())
    dropped = left_over(earlier, events)
    logged = [*events, *dropped]
    events |= {old: _no_ride(old) for old in dropped if old.when.first <= last and first <= old.when.last}
    sequence = next_sequence(earlier)
    write_calendars(events, options.zone, sequence, folder / CALENDARS)
    if any(when.weekdays for when in whens.values()):
        options = replace(options, calendar_from=options.start.isoformat())
    write_log(sequence, options, logged, folder)


def _events(itinerary: Itinerary, when: Occurrence) -> Iterator[tuple[Event, Wording]]:
    plan = itinerary.plan
    caveat = trip_steps.caveats(plan)
    for trip in rider_trips(itinerary):
        steps = trip_steps.steps(trip)
        lines = [f"{clock(step.time_s % DAY_S)} {step.words}" for step in steps]
        place = trip.rider.site if trip.trip == "outbound" else trip.meeting_point or "Home"
        yield (
            Event(trip.rider.id, trip.trip, trip.rider.shift, when, steps[0].time_s, steps[-1].time_s),
            Wording(trip_steps.title(plan, trip), place, "\n".join([*lines, *caveat])),
        )
    # A plan that this one knows nothing of may have served these.
    for missed in plan.unserved:
        row = plan.rows.get((missed.commuter, missed.shift))
        if row and (wish_s := row.arrive_s if missed.trip == "inbound" else row.depart_s) is not None:
            event = Event(row.id, missed.trip, row.shift, when, wish_s, wish_s)
            yield event, _no_ride(event)


def _no_ride(event: Event) -> Wording:
    """The title says it too, for a program that goes on showing a cancelled event."""
    return Wording(f"No ride {trip_steps.WAYS[event.trip]}", cancelled=True)
