"""The cheapest flow of vehicles through places and times, in fractions. See docs/bounds.md."""

import copy
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from commutepool._core.bounds import WHOLE, descend, find_rounding_cuts
from commutepool.model.arrays import Flags, Floats, Indices, Ints
from commutepool.model.problem import Problem
from commutepool.model.vehicle_spec import VehicleSpec
from commutepool.solve.bounds.arcs import DEPOT, Arcs
from commutepool.solve.bounds.flow_pricing import Duals, Pricing
from commutepool.solve.bounds.flow_rows import CUT, NEVER_S, SPAN, Rows, Stores
from commutepool.solve.bounds.meter import Meter
from commutepool.solve.bounds.tariffs import carries

BARRED = -1e15
"""The prize of a trip that a type cannot carry."""
CUTS_PER_ROUND = 50
MAX_CUTS = 1500
LEAST_CUT_PRIZE = 0.05
IDLE_ROUNDS = 6
"""A row that has had no dual for this many rounds is dropped."""
ARCS_PER_TRIP = 16
FLEET_PULL, STOCK_PULL, POOLED_PULL, CUT_PULL = 1.0, 1.0, 0.5, 0.5
"""How far a dual moves for each vehicle that its row lacks, beside a trip's."""
SOLVES, STEPS, SWEEPS = 2, 2, 16
IN_USE = 1e-3


@dataclass(frozen=True, eq=False)
class Round:
    """One solve and one pricing.

    Attributes:
        bound: Proved for the plans that keep to `fleet` and the pins, or else minus infinity.
        guess: What it would be if pricing had missed nothing.
        fleet_price: By how much the bound falls for each further vehicle.
        slack: About how much more columns could add to the bound.
        earned: What each trip adds to the bound.
        arcs: Those in use, each as much as `flow` says.
    """

    bound: float
    guess: float
    fleet: float | None
    fleet_price: float
    slack: float
    earned: Floats
    arcs: Arcs
    flow: Floats


class FlowLp:
    """Generates columns and rows. `problem` has the legs of `pricing`, and `guess` is a good plan's cost.

    Under the relaxed rules, `covered` may name the only trips to serve. Each may then be served more than
    once, which keeps its prize from falling below 0.

    There is a row for each trip, one for the fleet and one for each tariff's count. Then come stock rows and
    cuts. The stock row of a store and a time says that no more vehicles have left it before then than have
    become free there. The rows of a pooled store are sums of others, but move all their duals at once.
    """

    def __init__(
        self,
        problem: Problem,
        tariffs: list[VehicleSpec],
        pricing: Pricing,
        meter: Meter,
        guess: float,
        *,
        covered: Flags | None = None,
    ) -> None:
        trips, self._legs, self._depot = problem.trips, problem.matrix, problem.depot
        self.tariffs, self._pricing, self.meter, self._size = tariffs, pricing, meter, len(trips)
        self.problem, self.pinned = problem, np.zeros(self._size, dtype=np.bool_)
        self._wanted = ~self.pinned if covered is None else covered
        self._carried = [carries(tariff, trips) for tariff in tariffs]
        self._places, self._stores = np.unique(trips.destination), Stores(problem.legs.size)
        first_free_s = np.full(problem.legs.size, NEVER_S)
        np.minimum.at(first_free_s, trips.destination, trips.earliest_pickup_s + 2 * problem.stop_time_s)
        self._first_free_s = first_free_s[self._places]
        self._return_m = np.append(self._legs.distance_m[:, problem.depot], 0)
        self._per_day, self._per_m = np.array([(t.cost_per_day, t.cost_per_km / 1000) for t in tariffs]).T
        direct_m = 1 + problem.legs.between(trips.origin, trips.destination)[1]
        self._scale = max(guess, 1) / self._size
        self._counts = np.array([math.inf, *(math.inf if t.count is None else t.count for t in tariffs)])
        self._prizes, self._launches = (
            self._wanted * direct_m / direct_m.sum() * guess,
            np.zeros(len(self._counts)),
        )
        self._least_prize = -math.inf if covered is None else 0
        self._seats = max(tariff.seats for tariff in tariffs)
        self._arcs, self._flow = Arcs.of(np.empty(0, np.int32), [], self._seats), np.empty(0)
        self._rounds, self._cuts = 0, np.empty((0, self._size), np.uint8)
        self._rows = Rows(np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0, np.int32))
        stores = self._stores.at(np.arange(len(tariffs))[:, None], self._places).ravel()
        self._add_rows(stores * SPAN + NEVER_S, STOCK_PULL)

    def copy(self) -> "FlowLp":
        """A second LP that goes on from here. They share arrays, which neither changes in place."""
        return copy.copy(self)

    def pin(self, arcs: Arcs) -> None:
        """Serve the trips of these arcs by their mini routes at their times, after any empty leg."""
        trips = arcs.party[arcs.party >= 0]
        self.pinned = self.pinned | np.isin(np.arange(self._size), trips)
        others = ~np.isin(self._arcs.party, trips).any(axis=1)
        self._keep_arcs(others | np.isin(self._arcs.runs(), arcs.runs()))
        self._add_arcs(replace(arcs, tail=np.full_like(arcs.tail, DEPOT)))

    def advance(self, fleet: float | None, pull: float, *, cut: bool = False) -> Round:
        """Solve for at most `fleet` vehicles, and add the missing columns and rows.

        A trip that nothing serves raises its prize by `pull` times the mean cost of a trip in each step.
        """
        self._counts = np.append(math.inf if fleet is None else fleet, self._counts[1:])
        self._rounds += 1
        for _ in range(SOLVES if len(self._arcs) else 0):
            reduced = self._solve(pull * self._scale)
            used = self._flow > IN_USE
            arcs, flow = self._arcs.take(used), self._flow[used]
            self._prune(reduced)
            for pooled, row_pull in ((False, STOCK_PULL), (True, POOLED_PULL)):
                self._add_rows(self._stores.shortages(self._rows, arcs, flow, pooled=pooled), row_pull)
            most = np.argsort(-flow, kind="stable")[: self._size * 3 // 2]
            self._add_arcs(self._rejoined(arcs.take(most), reduced[used][most]))
        used = self._flow > IN_USE
        arcs, flow = self._arcs.take(used), self._flow[used]
        self.meter.count(0)
        paid, shares, proved = self._price()
        if cut:
            self._add_cuts(arcs, flow)
        guess, earned = (self._prizes + shares).sum() - paid, self._prizes + proved
        fleet_price = 0 if fleet is None else self._launches[0]
        return Round(earned.sum() - paid, guess, fleet, fleet_price, -shares.sum(), earned, arcs, flow)

    def _solve(self, pull: float) -> Floats:
        """Move the flow and the duals toward the optimum. Return the arcs' reduced costs."""
        arcs, rows, size, limits = self._arcs, self._rows, self._size, len(self._counts)
        launched = arcs.tail == DEPOT
        # An arc also pays for the change that it makes in the way back to the depot.
        meters = arcs.distance_m + self._return_m[arcs.head] + self._empty_m(arcs.tail, arcs.first)
        costs = launched * self._per_day[arcs.tariff] + meters * self._per_m[arcs.tariff]
        nowhere, fleet, count = (
            np.zeros_like(arcs.tail),
            np.full_like(arcs.tail, size),
            size + 1 + arcs.tariff,
        )
        ranges = np.column_stack([
            self._stores.ranges(rows, arcs) + size + limits,
            nowhere, nowhere, fleet, fleet + launched, nowhere, nowhere, count, count + launched,
        ]).astype(np.int32)  # fmt: skip
        stocks = np.zeros(len(rows.key) - len(self._cuts))
        least = np.concatenate(
            [self._wanted, -self._counts.clip(max=10 * size), stocks, -_limits(self._cuts)], dtype=np.float64
        )
        floor = np.append(np.full(size, self._least_prize), np.zeros(len(least) - size))
        center = np.concatenate([self._prizes, self._launches, rows.dual])
        pulls = pull * np.concatenate([np.ones(size), np.full(limits, FLEET_PULL), rows.pull])
        weights = np.ascontiguousarray(self._cuts.T)
        self._flow, reduced, duals = descend(
            costs,
            arcs.party,
            ranges,
            weights,
            least,
            floor,
            center,
            pulls,
            self._flow,
            STEPS,
            SWEEPS,
            self._rounds,
        )
        self._prizes, self._launches, others = np.split(duals, [size, size + limits])
        self._rows = replace(rows, dual=others, idle=np.where(others > 0, 0, rows.idle + 1))
        return reduced

    def _empty_m(self, tail: Indices, first: Indices) -> Indices:
        """What an empty leg adds to the way back to the depot."""
        return np.asarray(
            self._legs.distance_m[np.where(tail == DEPOT, self._depot, tail), first] - self._return_m[tail]
        )

    def _rejoined(self, arcs: Arcs, reduced: Floats) -> Arcs:
        """The mini routes of `arcs` after other empty legs: the best for each, and the best from each head.

        Pricing gives each only its best leg, and so sends most of them the same few vehicles.
        """
        rows, stores, found = self._rows, self._stores, []
        before = np.append(0, rows.dual.cumsum())

        def worth(store: Indices, time_s: Ints) -> Floats:
            return np.asarray(before[rows.after(store, NEVER_S)] - before[rows.after(store, time_s)])

        for tariff, per_m in enumerate(self._per_m):
            own = np.flatnonzero(arcs.tariff == tariff)
            if not len(own):
                continue
            mine, pool = arcs.take(own), stores.at(tariff, stores.places)
            launch = self._per_day[tariff] + self._launches[0] + self._launches[1 + tariff]
            held = worth(stores.at(tariff, mine.tail), mine.leave_s) + worth(pool, mine.leave_s)
            rest = (
                reduced[own]
                - per_m * self._empty_m(mine.tail, mine.first)
                - np.where(mine.tail == DEPOT, launch, held)
            )
            ends = np.unique(mine.head.astype(np.int64) * SPAN + mine.free_s // 240, return_index=True)[1]
            head, free_s = mine.head[ends], mine.free_s[ends]
            leave_s = mine.start_s - self._legs.time_s[head][:, mine.first]
            costs = per_m * (self._legs.distance_m[head][:, mine.first] - self._return_m[head, None]) + rest
            costs += worth(stores.at(tariff, head), free_s)[:, None] + worth(pool, mine.start_s)
            costs[leave_s < free_s[:, None]] = math.inf
            end = np.append(np.arange(len(head)), costs.argmin(axis=0))
            route = np.append(costs.argmin(axis=1), np.arange(len(mine)))
            good = costs[end, route] < 0.01 * self._scale
            end, route = end[good], route[good]
            found.append(replace(mine.take(route), tail=head[end], leave_s=leave_s[end, route]))
        return arcs.take(np.empty(0, np.int32)).join(*found)

    def _price(self) -> tuple[float, Floats, Floats]:
        """Add the missing arcs. Return what the limits are paid, and the trips' guessed and proved shares."""
        limited, penalties = np.isfinite(self._counts), self._rows.dual[self._rows.key == CUT]
        launches, cuts = self._launches * limited, penalties > 0
        paid = launches[limited] @ self._counts[limited] + penalties @ _limits(self._cuts)
        weights = np.ascontiguousarray(self._cuts[cuts].T)
        (shares, all_proved), arcs = np.zeros((2, self._size)), []
        for at, tariff in enumerate(self.tariffs):
            own = Duals(
                np.where(self._carried[at] & ~self.pinned, self._prizes, BARRED),
                *self._nodes(at),
                self._per_day[at] + launches[0] + launches[1 + at],
                self._per_m[at],
                tariff.seats,
            )
            least, proved, numbers, mini_routes = self._pricing(own, weights, penalties[cuts])
            shares = np.minimum(shares, least)
            all_proved = np.minimum(all_proved, proved if len(proved) else -math.inf)
            arcs.append(Arcs.of(numbers, mini_routes, self._seats, at))
        self._add_arcs(*arcs)
        return paid, shares, all_proved

    def _nodes(self, tariff: int) -> tuple[Ints, Ints, Floats]:
        """The steps of each place's dual cost over time, from a time before any vehicle is free there."""
        (owner, own_place, own_s), duals = self._stores.split(self._rows.key), self._rows.dual
        rows = np.flatnonzero((duals > 0) & (owner == tariff))
        at, row = np.nonzero(
            ((own_place[rows] == self._places[:, None]) | (own_place[rows] == self._stores.places))
            & (own_s[rows] > self._first_free_s[:, None])
        )
        place = np.concatenate([self._places, self._places[at]], dtype=np.int32)
        time_s = np.concatenate([self._first_free_s, own_s[rows[row]]], dtype=np.int32)
        order = np.lexsort((time_s, place))
        place, time_s = place[order], time_s[order]
        risen = np.concatenate([np.zeros(len(self._places)), duals[rows[row]]])[order].cumsum()
        last = np.searchsorted(place, place, side="right") - 1
        ahead = self._per_m[tariff] * self._return_m[place] - (risen[last] - risen)
        kept = np.append((np.diff(place) != 0) | (np.diff(time_s) != 0), True)
        return place[kept], time_s[kept], ahead[kept]

    def _add_cuts(self, arcs: Arcs, flow: Floats) -> None:
        # An arc could just leave out a trip that pays nothing, and so escape a cut on it.
        pressing = np.append(self._prizes > self._least_prize + LEAST_CUT_PRIZE * self._scale, False)
        lines = np.where(pressing[arcs.party], arcs.party, -1)
        counts = (lines >= 0).any(axis=1)
        parties, flow = (
            [[trip for trip in line if trip >= 0] for line in lines[counts].tolist()],
            flow[counts],
        )
        known = {weights.tobytes() for weights in self._cuts}
        room = min(CUTS_PER_ROUND, MAX_CUTS - len(known))
        cuts = find_rounding_cuts(self._size, parties, flow, room, self._rounds).reshape(-1, self._size)
        cuts = cuts[np.array([weights.tobytes() not in known for weights in cuts], dtype=np.bool_)]
        self._cuts = np.vstack([self._cuts, cuts])
        self._add_rows(np.full(len(cuts), CUT), CUT_PULL)

    def _add_rows(self, keys: Indices, pull: float) -> None:
        self._rows = self._rows.with_more(keys, np.full(len(keys), pull))

    def _add_arcs(self, *more: Arcs) -> None:
        self._arcs = self._arcs.join(*more)
        self._flow = np.append(self._flow, np.zeros(len(self._arcs) - len(self._flow)))
        self._keep_arcs(self._arcs.distinct())

    def _keep_arcs(self, chosen: Indices | Flags) -> None:
        self._arcs, self._flow = self._arcs.take(chosen), self._flow[chosen]

    def _prune(self, reduced: Floats) -> None:
        """Keep the model small."""
        most, rows = ARCS_PER_TRIP * self._size, self._rows
        if len(self._arcs) > most:
            needed = (self._arcs.tail == DEPOT) & self.pinned[self._arcs.party[:, 0]]
            self._keep_arcs((self._flow > 0) | needed | (reduced <= np.sort(reduced)[most * 3 // 4]))
        kept = (rows.idle < SOLVES * IDLE_ROUNDS) | (rows.key % SPAN == NEVER_S)
        self._rows, self._cuts = rows.take(kept), self._cuts[kept[rows.key == CUT]]


def _limits(weights: NDArray[np.uint8]) -> Indices:
    limits: Indices = weights.sum(axis=1, dtype=np.int64) // WHOLE
    return limits
