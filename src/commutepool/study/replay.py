"""How punctual a plan is on ordinary days. See docs/traffic.md."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from commutepool.model.clock import Clock
from commutepool.model.plan import Plan
from commutepool.model.promise import GRACE_S, USUAL_DAYS, Promise, Variation
from commutepool.model.rules import require_number
from commutepool.solve.punctual.simulate import Timetable, simulate
from commutepool.study.itinerary import Itinerary, Longs
from commutepool.study.trip_odds import Chain, TripOdds, chains_of

MOST_DAYS = 100_000
BAD_DAY = 0.95
_usual: "WeakKeyDictionary[Plan, Replay]" = WeakKeyDictionary()


@dataclass(frozen=True)
class Replay:
    """A plan's odds, in percent of days. A direction without trips counts as 100.

    Attributes:
        inbound, outbound: The average over that direction's trips.
        promise_kept: Whether the figures meet the plan's `on_time`, if it has one.
        trips: In the order of the commuter table.
        chains: Those in which delay builds up, the one with the most late trips first.
    """

    inbound: float
    outbound: float
    worst_trip: float
    days: int
    day_spread: float
    leg_spread: float
    without_slowdown: bool
    promise_kept: bool | None
    trips: tuple[TripOdds, ...]
    chains: tuple[Chain, ...]

    def __repr__(self) -> str:
        return f"Replay(inbound={self.inbound}, outbound={self.outbound}, worst_trip={self.worst_trip})"


def usual_replay(plan: Plan) -> Replay:
    """`replay` with its defaults, done once for all the outputs of a plan."""
    if plan not in _usual:
        _usual[plan] = replay(plan)
    return _usual[plan]


def breaks_promise(plan: Plan) -> bool:
    """Whether a valid plan is less often on time than its rules promise."""
    return plan.rules.on_time is not None and not usual_replay(plan).promise_kept


def replay(
    plan: Plan,
    *,
    days: int = USUAL_DAYS,
    day_spread: float | None = None,
    leg_spread: float | None = None,
    without_slowdown: bool = False,
) -> Replay:
    """Drive a valid plan on many ordinary days. The same call always gives the same figures.

    Args:
        day_spread, leg_spread: In percent, in place of those of the plan's rules.
        without_slowdown: Take the plan's slowdown as slack, so that drives are on average as on the map.
    """
    require_number("--days", days, 100, MOST_DAYS, whole=True)
    spreads = {"day_spread": day_spread, "leg_spread": leg_spread}
    given: dict[str, float] = {name: spread for name, spread in spreads.items() if spread is not None}
    rules = replace(plan.rules, **given)  # type: ignore[arg-type]
    days, itinerary, clock = int(days), Itinerary.of(plan), Clock(rules.traffic)
    visits, rides = itinerary.visits, itinerary.rides
    deadline_s = _deadlines_s(itinerary)
    timetable = _timetable(itinerary, clock, deadline_s, without_slowdown=without_slowdown)

    odds, delays_s = np.empty(len(deadline_s)), np.empty((2, len(deadline_s)))
    rank = round(BAD_DAY * days) - 1
    for trips, shares, *ends_s in simulate(timetable, Variation.of(rules), days, seed=0):
        odds[trips] = shares
        for end, delay_s in enumerate(ends_s):
            delay_s.partition(rank, axis=1)
            delays_s[end, trips] = delay_s[:, rank]
    planned_s = visits.time_s[np.array([rides.pickup, rides.dropoff])]
    bad_day_s = clock.real(clock.free(planned_s) + delays_s)
    late_min = (np.maximum(0, [*(bad_day_s - planned_s), bad_day_s[1] - deadline_s]) / 60).round(1)

    outbound, rows = visits.outbound[rides.pickup], plan.community.commuters
    columns = visits.row[rides.pickup], outbound, visits.vehicle[rides.pickup], *planned_s, *late_min
    found = tuple(
        TripOdds(
            rows[row].id,
            "outbound" if home else "inbound",
            rows[row].shift,
            plan.vehicles[vehicle].id,
            pickup_s,
            dropoff_s,
            pickup_delay,
            dropoff_delay,
            None if home else late,
            on_time,
        )
        for row, home, vehicle, pickup_s, dropoff_s, pickup_delay, dropoff_delay, late, on_time in zip(
            *(column.tolist() for column in (*columns, (100 * odds).round(1))), strict=True
        )
    )
    shares_by_way = [float(odds[way].mean()) if way.any() else 1.0 for way in (~outbound, outbound)]
    worst, promise = float(odds.min(initial=1)), Promise.of(rules)
    return Replay(
        round(100 * shares_by_way[0], 1),
        round(100 * shares_by_way[1], 1),
        round(100 * worst, 1),
        days,
        rules.day_spread,
        rules.leg_spread,
        without_slowdown,
        None if promise is None else min(shares_by_way) >= promise.share and worst >= promise.floor,
        found,
        chains_of(itinerary, found),
    )


def _deadlines_s(itinerary: Itinerary) -> Longs:
    """The latest time at which each trip to work may arrive."""
    rules, rides = itinerary.plan.rules, itinerary.rides
    if rules.windows == "shift":
        return rides.wish_s
    rows = itinerary.plan.community.commuters
    flex_s = np.array([round(rules.flex * 60) if row.flex_s is None else row.flex_s for row in rows])
    return np.asarray(rides.wish_s + flex_s[itinerary.visits.row[rides.pickup]])


def _timetable(itinerary: Itinerary, clock: Clock, deadline_s: Longs, *, without_slowdown: bool) -> Timetable:
    plan, visits, rides = itinerary.plan, itinerary.visits, itinerary.rides
    drive_s = plan.legs.between(np.roll(visits.place, 1), visits.place)[0].astype(np.float64)
    if without_slowdown:
        drive_s /= 1 + plan.travel.slowdown / 100
    begins_s, ends_s = clock.reading_s(visits.time_s), clock.reading_s(visits.time_s + visits.stand_s)
    kept = (visits.row >= 0) | visits.is_charge
    number = np.concatenate([[0], np.cumsum(kept)])
    return Timetable(
        starts=number[visits.starts],
        drive_s=drive_s[kept],
        spare_s=(begins_s - np.roll(ends_s, 1) - drive_s)[kept],
        pickup=number[rides.pickup],
        dropoff=number[rides.dropoff],
        grace_s=clock.free(visits.time_s[rides.pickup] + GRACE_S) - clock.free(visits.time_s[rides.pickup]),
        margin_s=np.where(
            visits.outbound[rides.pickup], np.inf, clock.reading_s(deadline_s) - begins_s[rides.dropoff]
        ),
    )
