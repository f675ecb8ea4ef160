"""A study's plans, and the table of their measures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from commutepool.model.plan import Plan, Travel
from commutepool.study.costs import Costs, Usage
from commutepool.study.itinerary import Itinerary
from commutepool.study.measures import Measures, combine, measure, measure_solo
from commutepool.study.pieces import ALL
from commutepool.study.replay import usual_replay
from commutepool.study.runs import SOLO, Run, Way


@dataclass(frozen=True)
class Outcome:
    """One run on one day: each zone's plan, and the key under which that plan is kept."""

    run: Run
    day: str | None
    plans: Mapping[str, Plan]
    keys: Mapping[str, str]


@dataclass(frozen=True)
class Row:
    """The measures of one run on one day, in one zone or in `ALL`."""

    run: Run
    day: str | None
    zone: str
    measures: Measures
    vehicles_bound: int | None = None
    key: str | None = None


class Odds(NamedTuple):
    """Percents of ordinary days on time: the average of each direction's trips, and the least of any."""

    inbound: float
    outbound: float
    worst_trip: float

    @property
    def worse_way(self) -> float:
        """The lower of the two averages."""
        return min(self.inbound, self.outbound)


@dataclass(frozen=True)
class Study:
    """Outcomes in order of day. Each day's first is a base run with a plan for each zone."""

    outcomes: Sequence[Outcome]
    costs: Costs

    @cached_property
    def rows(self) -> list[Row]:
        """For each day, driving alone and then each run: the total, and then its zones."""
        rows: list[Row] = []
        for outcome in self.outcomes:
            run, day, plans = outcome.run, outcome.day, outcome.plans.items()
            if not rows or rows[-1].day != day:
                solo = Run(SOLO, run.rules)
                rows += _with_total(
                    [Row(solo, day, z, measure_solo(p, p.community.commuters)) for z, p in plans]
                )
            rows += _with_total([_row(outcome, zone) for zone in outcome.plans])
        return rows

    @cached_property
    def base(self) -> dict[tuple[Way, str | None, str], Row]:
        """The rows under the study's own rules, by way, day and zone."""
        return {(row.run.way, row.day, row.zone): row for row in self.rows if row.run.varied is None}

    @cached_property
    def usage(self) -> dict[tuple[Way, str], Usage]:
        """By way and zone: the vehicles of the day that needs most, and the mean day's distance."""
        days: dict[tuple[Way, str], list[Measures]] = {}
        for (way, _, zone), row in self.base.items():
            days.setdefault((way, zone), []).append(row.measures)
        return {
            (way, zone): Usage(
                max(day.vehicles for day in measures),
                sum(day.distance_m.total for day in measures) / len(self.days),
                way.is_autonomous,
            )
            for (way, zone), measures in days.items()
        }

    @cached_property
    def runs(self) -> list[Run]:
        """The runs, which are the same on every day."""
        return [outcome.run for outcome in self.outcomes if outcome.day == self.days[0]]

    @cached_property
    def days(self) -> list[str | None]:
        """The days in the table's order. A table without days has one, None."""
        return list(dict.fromkeys(outcome.day for outcome in self.outcomes))

    @cached_property
    def zones(self) -> list[str]:
        """The named zones."""
        return list(dict.fromkeys(zone for _, _, zone in self.base if zone != ALL))

    @property
    def travel(self) -> Travel:
        """Which travel times every plan assumed."""
        return next(iter(self.outcomes[0].plans.values())).travel

    @cached_property
    def ways(self) -> list[Way]:
        """Driving alone, carpooling, and then the fleets."""
        return list(dict.fromkeys(way for way, _, _ in self.base))

    @cached_property
    def busiest_day(self) -> str | None:
        """The day with the most commuters."""
        return max(self.days, key=lambda day: self.base[SOLO, day, ALL].measures.commuters)

    @cached_property
    def smallest(self) -> Way:
        """The autonomous fleet with the fewest vehicles. The paper prefers a central depot, if they tie."""
        usage = {way: self.usage[way, ALL] for way in self.ways if way.is_autonomous}
        return min(usage, key=lambda way: (usage[way].vehicles, way.depot, usage[way].daily_m))

    def without_twins(self) -> "Study":
        """Without a way that only repeats another's plans, as one fleet does for a single neighborhood."""
        firsts = {tuple(outcome.keys.values()): outcome.run.way for outcome in reversed(self.outcomes)}
        distinct = set(firsts.values())
        return Study([outcome for outcome in self.outcomes if outcome.run.way in distinct], self.costs)

    def odds(self, run: Run) -> Odds:
        """How punctual a run is on the busiest day, over all its zones."""
        outcome = next(each for each in self.outcomes if (each.run, each.day) == (run, self.busiest_day))
        trips = [trip for plan in outcome.plans.values() for trip in usual_replay(plan).trips]
        inbound, outbound = (
            round(fmean([trip.on_time for trip in trips if trip.trip == way] or [100]), 1)
            for way in ("inbound", "outbound")
        )
        return Odds(inbound, outbound, min((trip.on_time for trip in trips), default=100))

    def solo(self, row: Row) -> Measures:
        """Driving alone, for the same people as this row."""
        return self.base[SOLO, row.day, row.zone].measures


def _row(outcome: Outcome, zone: str) -> Row:
    """Whoever a plan cannot serve drives alone, as does a one-way rider whom no carpool takes."""
    plan = outcome.plans[zone]
    unserved = {(trip.commuter, trip.shift) for trip in set(plan.unserved) - set(plan.community.skipped)}
    alone = [row for row in plan.community.commuters if (row.id, row.shift) in unserved]
    measures = combine([measure(Itinerary.of(plan)), measure_solo(plan, alone)])
    bound = None if alone else _vehicles_bound(plan)
    return Row(outcome.run, outcome.day, zone, measures, bound, outcome.keys[zone])


def _vehicles_bound(plan: Plan) -> int | None:
    """One neighborhood that ran out of time must not hide the others' proofs: it needs a vehicle at least."""
    parts = plan.neighborhoods
    if plan.summary.vehicles_bound is not None or all(part.vehicles_bound is None for part in parts):
        return plan.summary.vehicles_bound
    return sum(part.vehicles_bound or min(1, part.vehicles) for part in parts)


def _with_total(zones: list[Row]) -> list[Row]:
    first = zones[0]
    if first.zone == ALL:
        return zones
    bounds = [row.vehicles_bound for row in zones if row.vehicles_bound is not None]
    measures = combine([row.measures for row in zones])
    bound = sum(bounds) if len(bounds) == len(zones) else None
    return [Row(first.run, first.day, ALL, measures, bound, first.key if len(zones) == 1 else None), *zones]
