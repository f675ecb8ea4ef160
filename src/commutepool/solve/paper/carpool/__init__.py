"""The paper's baseline, in which commuters drive their own cars. See docs/carpool.md."""

import math

from commutepool import _core
from commutepool.model.plan import Statistics
from commutepool.solve.budget import Budget
from commutepool.solve.closure import closure
from commutepool.solve.paper.carpool.carpools import Carpools, Measure
from commutepool.solve.paper.carpool.minimize import Minimizer
from commutepool.solve.task import Solution, Task

_FIRST_ITERATIONS_A_TRIP = 10
_ALL_THAT_IS_LEFT = 10**12
_NO_LIFT = "cannot drive, having no trip the other way or no time between the two, and no driver has room"


def solve(task: Task, budget: Budget) -> Solution:
    """Serve the most trips, then meet the objective. Each route is one car, and has no depot legs.

    The bounds are for plans that serve as many trips as this one.
    """
    carpools, budget = Carpools(task), budget.timed()
    statistics: Statistics = {}
    bounds: dict[Measure, int] = {}
    if len(carpools.drivers):
        carpools.anneal(_FIRST_ITERATIONS_A_TRIP, budget.share(0.3))
        bounds = _minimize_in_turn(carpools, budget, statistics)
        proved = all(bound >= carpools.score[measure] for measure, bound in bounds.items())
        if not proved and math.isfinite(budget.worth_s):
            carpools.anneal(_ALL_THAT_IS_LEFT, budget)
    budget.report(carpools.score.cars, carpools.score.meters)

    served = {stop // 2 for path in carpools.paths for stop in path}
    # Unless no plan serves more, a rival could serve fewer trips here and more in another neighborhood.
    holds = task.bounds and bounds.get(Measure.UNSERVED, 0) >= carpools.score.unserved
    shown = {measure: bound for measure, bound in bounds.items() if holds and bound > 0}
    most = carpools.score.cars if task.objective == "fleet" else None
    return Solution(
        carpools.routes,
        vehicles_bound=shown.get(Measure.CARS),
        distance_bound_m=shown.get(Measure.METERS),
        statistics=statistics | budget.seconds,
        unserved={trip: _NO_LIFT for trip in carpools.lifts.tolist() if trip not in served},
        distance_bounds=((shown[Measure.METERS], most),) if Measure.METERS in shown else (),
    )


def _minimize_in_turn(carpools: Carpools, budget: Budget, statistics: Statistics) -> dict[Measure, int]:
    """Minimize each measure with the earlier ones held, and return the bounds."""
    matrix = carpools.task.problem.matrix
    least = _core.Legs.dense(closure(matrix.time_s), closure(matrix.distance_m))
    shares = {Measure.UNSERVED: 0.3, Measure.CARS: 0.7, Measure.METERS: 0.9}
    if carpools.task.objective == "distance":
        del shares[Measure.CARS]
    bounds: dict[Measure, int] = {}
    for measure, share in shares.items():
        name = measure.name.lower()
        minimizer = Minimizer(carpools, least, measure, held=list(bounds))
        with budget.timing(name):
            minimizer.minimize(budget.timed().share(share))
        bounds[measure] = minimizer.bound
        statistics[f"{name}_iterations"] = minimizer.rounds
    return bounds
