"""The figures of what a plan means for its riders: their odds, their extra ride time and their walks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from commutepool.report import fleet_sentences as fleet
from commutepool.report.charts import Figure, number_axis, shares_chart
from commutepool.study.itinerary import Itinerary
from commutepool.study.replay import usual_replay
from commutepool.system.wording import counted, figure

_ODDS = (80, 90, 95, 99)
_EXTRA_RIDE_MINUTES = (1, 5, 10, 15, 20)


def odds_figure(itinerary: Itinerary) -> Figure:
    """How the odds of being on time are spread over the trips."""
    plan = itinerary.plan
    odds = [trip.on_time for trip in usual_replay(plan).trips]
    chart, table = shares_chart("Days on time", "trips", dict(reversed(_binned(odds, _ODDS, "%").items())))
    weekly = sum(share < _ODDS[0] for share in odds)
    which = f"{weekly:,} of {counted(len(odds), 'trip')}" if weekly else "No trip"
    return Figure(
        "Days on which a trip is on time",
        f"{which} {'are' if weekly > 1 else 'is'} late on more than one day in five.",
        [chart],
        table,
        "" if plan.rules.on_time else "To plan for a promise of punctuality, give --on-time 95.",
    )


def rides_figure(itinerary: Itinerary) -> Figure:
    """What sharing costs the riders."""
    rides = itinerary.rides
    counts = _binned(((rides.ride_s - rides.direct_s) / 60).tolist(), _EXTRA_RIDE_MINUTES, " min")
    while not counts[last := next(reversed(counts))]:
        del counts[last]
    chart, table = shares_chart("Extra ride time", "trips", counts)
    return Figure(
        "Extra ride time over the direct trip",
        f"The average ride takes {figure(rides.ride_s.mean() / 60)} minutes, against "
        f"{figure(rides.direct_s.mean() / 60)} alone, and is "
        f"{figure(np.abs(rides.shift_s).mean() / 60)} minutes off its wished time.",
        [chart],
        table,
    )


def walks_figure(itinerary: Itinerary) -> Figure | None:
    """How far riders walk, if any does."""
    if (finding := fleet.walks(itinerary.plan)) is None:
        return None
    walks_m = itinerary.visits.walk_m[itinerary.rides.home_end]
    edges = [int(tick) for tick, _ in number_axis("", int(walks_m.max()), whole=True).ticks]
    counts = {"No walk": int((walks_m == 0).sum())}
    for low, high in pairwise(edges):
        counts[f"{low + 1:,} to {high:,} m"] = int(((low < walks_m) & (walks_m <= high)).sum())
    chart, table = shares_chart("Walk", "trips", counts)

    return Figure("Walks to meeting points", finding, [chart], table)


def _binned(values: Sequence[float], edges: Sequence[int], unit: str) -> dict[str, int]:
    """A value on an edge counts above it."""
    labels = (
        f"Under {edges[0]}{unit}",
        *(f"{low} to {high}{unit}" for low, high in pairwise(edges)),
        f"{edges[-1]}{unit} or more",
    )
    counts = np.bincount(np.digitize(values, edges), minlength=len(labels))
    return dict(zip(labels, counts.tolist(), strict=True))
