"""run-sheets.html: each vehicle's day on a page of its own, for its driver or dispatcher."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from commutepool.model.community import Commuter, Place
from commutepool.model.plan import Charge
from commutepool.report import sentences, trip_steps
from commutepool.report.render import write_page
from commutepool.study.energy import Energy, energy_of
from commutepool.study.itinerary import Itinerary
from commutepool.study.vehicle_days import VehicleDay, vehicle_days
from commutepool.system.wording import clock, counted, percent

_BREAK_S = 600
"""After standing this long, a vehicle is told when to set off again."""
_ONE_VISIT_S = 60
"""Stops in a row at one place share a line, unless there is a longer wait between them."""


class _Line(NamedTuple):
    time: str
    action: str
    place: str
    position: str
    details: list[str]
    aboard: int | str = ""


def write_run_sheets(itinerary: Itinerary, path: Path) -> None:
    """A printout starts a page for each vehicle."""
    plan, energy = itinerary.plan, energy_of(itinerary)
    names = [_name(place) for place in plan.community.places]
    positions = [trip_steps.coordinates(place) for place in plan.community.places]
    write_page(
        path,
        "run-sheets.html",
        title=f"Run sheets for {counted(len(plan.vehicles), sentences.vehicle_noun(plan))}",
        day_name=plan.community.day,
        sheets=(
            (day.vehicle.id, _facts(itinerary, day), _lines(itinerary, day, energy, names, positions))
            for day in vehicle_days(itinerary)
        ),
        footer=f"Never leave a pickup early. {sentences.travel_times(plan.travel, plan.rules.traffic)}",
    )


def _facts(itinerary: Itinerary, day: VehicleDay) -> str:
    facts = (
        day.vehicle.type,
        counted(day.kind.seats, "seat"),
        f"{clock(day.leave_s)} to {clock(day.return_s)}",
        counted(day.trips, "trip"),
        sentences.driven(itinerary.plan.travel, day.distance_m),
    )
    return " \u00b7 ".join(filter(None, facts))


def _lines(
    itinerary: Itinerary, day: VehicleDay, energy: Energy | None, names: list[str], positions: list[str]
) -> Iterator[_Line]:
    visits, own = itinerary.visits, slice(day.visits.start, day.visits.stop)
    place, time_s, leg_s, stand_s, aboard = (
        column[own].tolist()
        for column in (visits.place, visits.time_s, visits.leg_s, visits.stand_s, visits.aboard)
    )

    def line(at: int, action: str, details: list[str]) -> _Line:
        return _Line(clock(time_s[at]), action, names[place[at]], positions[place[at]], details, aboard[at])

    open_line = line(0, "Start", [])
    for at, stop in enumerate(day.vehicle.day, 1):
        wait_s = time_s[at] - leg_s[at] - time_s[at - 1] - stand_s[at - 1]
        stays = place[at] == place[at - 1]
        if isinstance(stop, Charge):
            action, detail = "Charge", f"until {clock(stop.until_s)}"
            if energy and day.kind.battery_kwh:
                detail += f", to {percent(energy.leaving_kwh[own.start + at] / day.kind.battery_kwh)}"
        else:
            action = "Pick up" if stop.action == "pickup" else "Drop off"
            detail = _rider(itinerary.plan.rows[stop.commuter, stop.shift])
        if stays and action == open_line.action and wait_s < _ONE_VISIT_S:
            open_line.details.append(detail)
            open_line = open_line._replace(aboard=aboard[at])
            continue
        yield open_line
        if wait_s >= _BREAK_S and not stays:
            pause = "a wait" if aboard[at - 1] else "a break"
            yield _Line(
                clock(time_s[at] - leg_s[at]), "Set off", "", "", [f"after {pause} of {_duration(wait_s)}"]
            )
        open_line = line(at, action, [detail])
    yield open_line
    yield line(-1, "End", [])


def _name(place: Place) -> str:
    return f"Home of {place.name}" if place.kind == "home" else place.name


def _rider(row: Commuter) -> str:
    notes = [*([counted(row.seats, "seat")] if row.seats > 1 else []), *row.needs]
    return f"{row.id} ({', '.join(notes)})" if notes else row.id


def _duration(time_s: int) -> str:
    hours, minutes = divmod(time_s // 60, 60)
    return f"{f'{hours} h ' if hours else ''}{minutes} min"
