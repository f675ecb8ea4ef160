"""Weights on the moments of the day, and the share of a vehicle that they prove for each trip."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.solve.bounds.workload.rounds import Rounds
from commutepool.solve.budget import Budget

CELL_S = 120
STEPS, RATE, SMOOTHING = 150, 0.3, 0.03
MOST_STARTS = 12
"""How many starts of a round the ascent tries. Only the choice of weights rests on it, and not the proof."""


@dataclass(frozen=True, eq=False)
class Weights:
    """A weight of 1 in all, spread evenly within cells of `CELL_S` seconds from `start_s` on."""

    start_s: int
    cells: Floats

    @property
    def span_s(self) -> tuple[int, int]:
        """From the first cell's start to the last one's end."""
        return self.start_s, self.start_s + CELL_S * len(self.cells)

    def interval_s(self) -> tuple[int, int]:
        """The interval over which an even weight is most like these: the two share their quartiles."""
        so_far = np.concatenate([[0], np.cumsum(self.cells)]) / self.cells.sum()
        first, last = self.start_s + CELL_S * np.interp([0.25, 0.75], so_far, np.arange(len(so_far)))
        return round(first - (last - first) / 2), round(last + (last - first) / 2)

    def evened(self) -> "Weights":
        """An even weight over the same time. Short rounds with few riders cannot slip between its peaks."""
        start_s, end_s = self.interval_s()
        return Weights(start_s, np.ones(max(1, round((end_s - start_s) / CELL_S))))

    def tapered(self) -> "Weights":
        """Like `evened`, but rising and falling over a fifth of that time at each end."""
        start_s, end_s = self.interval_s()
        margin = 1 + round((end_s - start_s) / CELL_S / 10)
        at = 0.5 + np.arange(2 * margin + round((end_s - start_s) / CELL_S))
        return Weights(start_s - margin * CELL_S, np.minimum(np.minimum(at, at[::-1]), 2 * margin))

    def shares(self, rounds: Rounds) -> Floats:
        """For each trip, the least weight that its round can cover, divided among the round's riders."""
        edges_s = self.start_s + CELL_S * np.arange(len(self.cells) + 1)
        so_far = np.concatenate([[0], np.cumsum(self.cells)]) / self.cells.sum()
        shares = np.full(len(rounds.trips), np.inf)
        for fewest, most in _rider_counts(int(rounds.most_riders.max())):
            at, part = np.flatnonzero(rounds.most_riders >= fewest), rounds.part(most)
            length_s, early_s = rounds.length_s(fewest)[at], rounds.earliest_start_s(fewest)[at]
            late_s, step_s = rounds.latest_start_s[at], -CELL_S
            # The weight covered is linear in the start, except where either end crosses a cell's edge.
            while len(at):
                for offset_s in (0, length_s):
                    start_s = (early_s + step_s + (self.start_s - early_s - offset_s) % CELL_S).clip(
                        early_s, late_s
                    )
                    covered = np.interp(start_s + length_s, edges_s, so_far) - np.interp(
                        start_s, edges_s, so_far
                    )
                    shares[at] = np.minimum(shares[at], covered * part[at])
                going = (early_s + step_s < late_s) & (shares[at] > 0)
                at, length_s, early_s, late_s = at[going], length_s[going], early_s[going], late_s[going]
                step_s += CELL_S
        return shares.clip(0)


def _rider_counts(most: int) -> Iterator[tuple[int, int]]:
    """Ranges that cover 1 to `most`. They are single numbers near `most`, where the least share lies."""
    width = 1.0
    while most > 0:
        yield max(1, most - int(width) + 1), most
        most, width = most - int(width), 1.2 * width


def shares_at_busiest_moment(rounds: Rounds) -> Floats:
    """The shares if one second has all the weight: the rounds that cannot avoid it fill vehicles at best."""
    start_s = rounds.latest_start_s
    end_s = np.minimum(*(rounds.earliest_start_s(k) + rounds.length_s(k) for k in (1, rounds.most_riders)))
    share = (start_s < end_s) * rounds.part(rounds.most_riders)
    times_s = np.concatenate([end_s, start_s])
    order = np.argsort(times_s, kind="stable")
    moment_s = times_s[order[np.concatenate([-share, share])[order].cumsum().argmax()]]
    return np.where((start_s <= moment_s) & (moment_s < end_s), share, 0)


def best_weights(rounds: Rounds, budget: Budget) -> Weights:
    """Weights under which full vehicles' shares add up to the most, by exponentiated gradient ascent.

    Trips of the same times, to the nearest cell, count as one. The least over a round's starts is smoothed.
    """
    riders = rounds.most_riders
    early_s, length_s = rounds.earliest_start_s(riders), rounds.length_s(riders)
    start_s = int(early_s.min())
    table = np.column_stack([early_s - start_s, rounds.latest_start_s - start_s, length_s])
    kinds, kind = np.unique(np.rint(table / CELL_S).astype(np.int64), axis=0, return_inverse=True)
    vehicles = np.bincount(kind.ravel(), rounds.part(riders))
    early, late, length = kinds.T
    starts = np.rint(np.linspace(early, late, min(MOST_STARTS, (late - early).max() + 1))).astype(np.int64)
    ends = starts + np.maximum(1, length)
    size = int(ends.max()) + 1

    def busy(choice: Floats) -> Floats:
        """The vehicles at work in each cell, if the trips choose their starts in these proportions."""
        load = (choice * (vehicles / choice.sum(axis=0))).ravel()
        return np.cumsum(np.bincount(starts.ravel(), load, size) - np.bincount(ends.ravel(), load, size))

    load = busy(np.ones(starts.shape))
    logs, momentum = 5 * load / load.max(), np.zeros(size)
    best, best_cells = -1.0, load
    for cooling in np.geomspace(1, 1 / 30, STEPS):
        cells = np.exp(logs - logs.max())
        cells /= cells.sum()
        so_far = np.cumsum(cells) - cells
        covered = so_far[ends] - so_far[starts]
        least = covered.min(axis=0)
        if (total := float((least * vehicles).sum())) > best:
            best, best_cells = total, cells
        if budget.spent:
            break
        load = busy(np.exp((least - covered) / (SMOOTHING * cooling)))
        momentum = 0.9 * momentum + load / load.max() - 1
        logs += RATE * np.sqrt(cooling) * momentum
    return Weights(start_s, best_cells)
