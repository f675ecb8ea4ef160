"""The set-partitioning model of carpooling, over some of the mini routes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from commutepool.model.arrays import Floats
from commutepool.solve.budget import Budget
from commutepool.solve.lp.highs import LEAN_MIP, Entries, Model
from commutepool.solve.paper import Path
from commutepool.solve.paper.carpool.carpools import Carpools, Measure


@dataclass(frozen=True, eq=False)
class Duals:
    """Prices under which any plan costs at least `constant`, plus `per_car` and two paths for each driver.

    A path then costs its own part of the measure, less the `prizes` of its passengers. One that costs under
    `break_even` would improve the relaxation, and drivers are as in `Carpools.drivers`.
    """

    objective: float
    constant: float
    prizes: Floats
    per_car: Floats
    break_even: Floats


class Master:
    """Minimizes one measure, among the plans that are as good as the best one in the `held` measures.

    A variable says whether a commuter drives, whether a lift is unserved, or whether a mini route is made.
    Each trip has two rows. One has it drive, ride or go unserved; the other gives it one path if it drives.
    """

    def __init__(self, carpools: Carpools, measure: Measure, held: list[Measure]) -> None:
        self._carpools = carpools
        self._model = model = Model(**LEAN_MIP)
        self._paths: dict[Path, int] = {}
        self._per_meter = float(measure == Measure.METERS)
        self._trips = trips = len(carpools.other_trip)
        model.add_rows(np.ones(trips), 1)
        model.add_rows(np.zeros(trips), 0)

        drivers, lifts = carpools.drivers, carpools.lifts
        rows = np.hstack([drivers, drivers + trips]).ravel()
        counted = {
            Measure.CARS: model.add_columns(
                np.full(len(drivers), measure == Measure.CARS),
                Entries(4 * np.arange(len(drivers) + 1), rows, np.tile([1, 1, -1, -1], len(drivers))),
            ),
            Measure.UNSERVED: model.add_columns(
                np.full(len(lifts), measure == Measure.UNSERVED), Entries(np.arange(len(lifts) + 1), lifts)
            ),
        }
        self._limits = np.array([carpools.score[kept] for kept in held])
        model.add_rows(-math.inf, self._limits, Entries.of_lists([counted[kept].tolist() for kept in held]))

        problem = carpools.task.problem
        places = problem.trips.stop_places
        self.add(
            {
                path: int(problem.legs.between(places[list(path[:-1])], places[list(path[1:])])[1].sum())
                for path in carpools.paths
            }
        )

    def add(self, distances_m: Mapping[Path, int]) -> int:
        """Add the mini routes that are new, and return how many were."""
        new = [path for path in distances_m if path not in self._paths]
        rows = [
            [self._trips + path[0] // 2, *(stop // 2 for stop in path[1 : len(path) // 2])] for path in new
        ]
        costs = [self._per_meter * distances_m[path] for path in new]
        self._paths.update(
            zip(new, self._model.add_columns(costs, Entries.of_lists(rows)).tolist(), strict=True)
        )
        return len(new)

    def relax(self, budget: Budget) -> Duals | None:
        """The duals at the optimum of the linear relaxation."""
        found = self._model.solve_lp(budget, primal=True)
        if found is None:
            return None
        prizes, per_path, per_limit = np.split(found.duals, [self._trips, 2 * self._trips])
        drivers = self._carpools.drivers
        per_car, per_lift, _ = np.split(
            found.reduced_costs, np.cumsum([len(drivers), len(self._carpools.lifts)])
        )
        constant = (
            prizes.sum() + np.minimum(per_limit * self._limits, 0).sum() + np.minimum(per_lift, 0).sum()
        )
        return Duals(
            found.objective, constant, prizes, per_car - per_path[drivers].sum(axis=1), per_path[drivers]
        )

    def branch(self, budget: Budget) -> float:
        """Solve the MIP from the best plan, offer its result, and return its bound."""
        carpools = self._carpools
        driving = [path[0] // 2 for path in carpools.paths]
        served = [stop // 2 for path in carpools.paths for stop in path]
        start = np.zeros(self._model.columns)
        choices = np.append(np.isin(carpools.drivers[:, 0], driving), ~np.isin(carpools.lifts, served))
        start[: len(choices)] = choices
        start[[self._paths[path] for path in carpools.paths]] = 1
        found = self._model.solve_mip(budget, start=start, absolute_gap=0.9)
        if found.values is not None:
            carpools.offer([path for path, column in self._paths.items() if found.values[column] > 0.5])
        return found.bound
