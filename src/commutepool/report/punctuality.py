"""A plan's traffic and its odds of being on time, in words."""

from commutepool.model.plan import Plan
from commutepool.model.promise import GRACE_S, Promise
from commutepool.model.traffic import Traffic
from commutepool.study.replay import Replay, usual_replay
from commutepool.study.trip_odds import Chain, TripOdds
from commutepool.system.wording import clock, counted, figure

_WAYS = {"inbound": "to work", "outbound": "home"}
_OFTEN_LATE = 90


def traffic(profile: Traffic) -> str:
    """Which traffic was assumed."""
    peak = max(profile.factors)
    stretch = (
        f"driving and stopping take up to {peak:g} times as long, "
        f"from {clock(profile.from_s[profile.factors.index(peak)])}"
    )
    if profile.assumed:
        return f"Traffic is the built-in {profile.name} weekday, an assumption and no measurement: {stretch}."
    return f"Traffic is from {profile.name}: {stretch}."


def odds(plan: Plan, found: Replay | None = None) -> str | None:
    """How often trips are on time, and whether that keeps the plan's promise."""
    found = found or usual_replay(plan)
    if not found.trips:
        return None
    ways = {trip.trip for trip in found.trips}
    shares = " and ".join(
        f"{getattr(found, way):g}% of trips {words}" for way, words in _WAYS.items() if way in ways
    )
    text = f"On an ordinary day, {shares} are on time; the worst trip is on {found.worst_trip:g}% of days."
    if (promise := Promise.of(plan.rules)) is None:
        return text
    verb = "keeps" if found.promise_kept else "BREAKS"
    return (
        f"{text} That {verb} the promise of {100 * promise.share:g}% each way and "
        f"{100 * promise.floor:g}% for every trip."
    )


def advice(plan: Plan) -> str | None:
    """What to do about a plan that is often late, and was not asked to be otherwise."""
    found = usual_replay(plan)
    if plan.rules.on_time is not None or min(found.inbound, found.outbound) >= _OFTEN_LATE:
        return None
    return "This plan leaves little slack, so many trips will be late. To plan for delays, give --on-time 95."


def ordinary_days(found: Replay) -> str:
    """What the odds rest on."""
    return (
        f"A trip is on time if its pickup is at most {GRACE_S // 60} minutes late and, on the way to work, "
        f"it meets its deadline. The odds are from {found.days:,} simulated days, on which drives are "
        f"assumed to vary by {found.day_spread:g}% together and by {found.leg_spread:g}% each"
        f"{', around their times without the slowdown' if found.without_slowdown else ''}."
    )


def tile(inbound: float, outbound: float) -> tuple[str, str, str]:
    """A name, a figure and a note, for the worse of the two directions."""
    way = _WAYS["inbound" if inbound <= outbound else "outbound"]
    return "On time", f"{min(inbound, outbound):g}%", f"of trips {way} on an ordinary day"


def weak_trip(trip: TripOdds) -> str:
    """One trip's odds, and how late it is on a bad day."""
    late = f" and arrives {figure(trip.late)} minutes after its deadline" if trip.late else ""
    return (
        f"{trip.commuter}, {_WAYS[trip.trip]} at {clock(trip.pickup_s)} with {trip.vehicle}: on time on "
        f"{trip.on_time:g}% of days. One day in 20 it is picked up {figure(trip.pickup_delay)} minutes "
        f"late{late}."
    )


def chain(found: Chain) -> str:
    """Where delay builds up."""
    return (
        f"{found.vehicle}, {clock(found.from_s)} to {clock(found.to_s + 59)}: "
        f"{counted(found.mini_routes, 'mini route')} in a row, with {figure(found.late_trips)} of "
        f"{counted(found.trips, 'trip')} late on average. One day in 20 it runs "
        f"{figure(found.pickup_delay)} minutes behind."
    )
