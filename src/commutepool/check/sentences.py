"""Puts a violation into words."""

from commutepool.check.violation import Cause, Violation

_NO_LEG = "on a leg whose travel time this plan does not hold"
_SENTENCES = {
    Cause.UNKNOWN_SITE: "Commuter {commuter} works at {name!r}, which is not among the sites",
    Cause.OTHER_LEGS: "The travel times are for another list of sites and commuters",
    Cause.REPEATED_VEHICLE: "is listed twice",
    Cause.UNKNOWN_DEPOT: "starts at {name!r}, which is neither a site nor a commuter",
    Cause.UNKNOWN_TYPE: "has the type {name!r}, which is not among the vehicles under rules",
    Cause.UNKNOWN_TRIP: "stops for {trip}, a trip that nobody asked for",
    Cause.UNKNOWN_CHARGER: "charges at {name!r}, which is not among the sites",
    Cause.UNKNOWN_MEETING_POINT: "meets {trip} at {name!r}, which is not among this plan's meeting points",
    Cause.NO_STOP: "makes no stop",
    Cause.UNKNOWN_DEPOT_LEG: f"drives to or from its depot {_NO_LEG}",
    Cause.UNKNOWN_LEG: f"reaches {{trip}} {_NO_LEG}",
    Cause.TOO_SOON: "is due at {stop} {size} s before it can be there",
    Cause.WAITS_TO_DROP_OFF: "waits {size} s before it drops off {trip}",
    Cause.NOT_ABOARD: "drops off {trip}, who is not aboard",
    Cause.NEVER_DROPPED_OFF: "never drops off {trip}",
    Cause.BROKEN_MINI_ROUTE: "picks up {trip} before it has finished its mini route",
    Cause.MIXED_GROUPS: "picks up {trip} with a rider of another group aboard",
    Cause.TOO_FEW_SEATS: "needs {found} seats once it picks up {trip}, and has {limit}",
    Cause.UNMET_NEED: "lacks the feature {name!r}, which {trip} needs",
    Cause.NOT_A_CARPOOL: "does not make one run each way that starts and ends with its driver, {name}",
    Cause.LONG_RIDE: "keeps {trip} aboard for {found} s, over the limit of {limit} s",
    Cause.EARLY: "{verb} {trip} at {found_time}, and may not before {limit_time}",
    Cause.LATE: "{verb} {trip} at {found_time}, and must by {limit_time}",
    Cause.LONG_WALK: "meets {trip} at {name}, a walk of {found} m, over the limit of {limit} m",
    Cause.UNKNOWN_WALK: "meets {trip} at {name}, which is not among that rider's walks",
    Cause.MEETING_POINT_AT_WORK: "names the meeting point {name} for {stop}, which is at work",
    Cause.LEAVES_EARLY: "leaves its depot at {found_time}, and may not before {limit_time}",
    Cause.RETURNS_LATE: "is back at its depot at {found_time}, and must be by {limit_time}",
    Cause.LONG_DAY: "is out for {found} s, over the limit of {limit} s",
    Cause.LOW_BATTERY: "reaches {name} with {found:.2f} kWh, below its reserve of {limit:.2f} kWh",
    Cause.CANNOT_CHARGE: "charges at {name}, and its type has no battery or no charge_kw",
    Cause.NO_CHARGER: "charges at {name}, where it has no charger",
    Cause.CHARGE_ENDS_FIRST: "ends its charge at {name} {size} s before it begins",
    Cause.CHARGES_WITH_RIDERS: "charges at {name} with riders aboard",
    Cause.ONE_WAY_ONLY: "{name} is served one way only",
    Cause.MISSING_TRIP: "{trip} is neither served nor listed as unserved",
    Cause.SERVED_AND_UNSERVED: "{trip} is both served and listed as unserved",
    Cause.SERVED_TWICE: "{trip} is served more than once",
    Cause.OUT_OF_ORDER: "{trip} is picked up before the end of their earlier trip",
    Cause.WRONG_DEPOT: "starts at {name}, and the fleet's depot is {instead}",
    Cause.WRONG_TYPE_DEPOT: "starts at {name}, and its type's depot is {instead}",
    Cause.WRONG_LOCAL_DEPOT: "starts at {name}, which is not its neighborhood's depot",
    Cause.LARGE_NEIGHBORHOOD: "Neighborhood {name} has {found} commuters, over the limit of {limit}",
    Cause.MIXED_NEIGHBORHOODS: "serves more than one neighborhood",
    Cause.LARGE_FLEET: "The plan uses {found} vehicles, over its limit of {limit}",
    Cause.TOO_MANY_OF_TYPE: "The plan uses {found} vehicles of the type {name}, over its count of {limit}",
    Cause.WRONG_FIGURE: "The summary gives {name} as {found}, and the stops make it {limit}",
    Cause.BOUND_ABOVE_PLAN: "The summary's {name}, {found}, is above the plan's own {limit}",
}
"""Those about a vehicle follow its name."""


def sentence(violation: Violation) -> str:
    """What is wrong and where, for someone who has plan.json open."""
    trip, named = violation.trip, f"its charge at {violation.name}"
    if trip is not None:
        named = f"{trip.commuter} ({trip.trip}{'' if trip.shift == 1 else f', shift {trip.shift}'})"
    text = _SENTENCES[violation.cause].format(
        trip=named,
        commuter=trip and trip.commuter,
        stop=named if trip is None else f"the {violation.action} of {named}",
        verb="picks up" if violation.action == "pickup" else "drops off",
        name=violation.name,
        instead=violation.instead,
        found="null" if violation.found is None else violation.found,
        limit="null" if violation.limit is None else violation.limit,
        size=violation.size,
        found_time=_clock(violation.found),
        limit_time=_clock(violation.limit),
    )
    return f"{text}." if violation.vehicle is None else f"Vehicle {violation.vehicle} {text}."


def _clock(time_s: float | None) -> str:
    minutes, seconds = divmod(abs(round(time_s or 0)), 60)
    return f"{'-' if (time_s or 0) < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
