"""The steps from which a punctual plan is found, and the best that they have led to."""

from dataclasses import dataclass, replace
from random import Random

from commutepool.model.problem import Route
from commutepool.model.route import trips_of
from commutepool.model.shape import Shape
from commutepool.solve.budget import Budget
from commutepool.solve.candidate import measure
from commutepool.solve.punctual.goal import Goal
from commutepool.solve.punctual.relief import with_vehicles_for_the_weakest
from commutepool.solve.punctual.steadier import MANY_TRIPS, Steadier, Timed
from commutepool.solve.punctual.trial import Trial, judge
from commutepool.solve.task import Task

LEAST_ROUND_S, MOST_SHARE = 0.15, 0.25
"""A round gets at least so many seconds, but for that no more than this share of the budget."""
NEAR = 1.5
"""A shortfall of so many times one trip's allowed lateness is for polishing."""
TIMING_ITERATIONS_PER_TRIP = 10
"""Enough to set the times of given routes. So little work is done even when the time is up."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """A trial with what is needed to go on from it. `rounds` counts those since it last gained a vehicle."""

    timed: Timed
    trial: Trial
    rounds: int = 1


class Attempts:
    """`best` is the best attempt that keeps the promise."""

    def __init__(self, task: Task, budget: Budget, goal: Goal, shape: Shape) -> None:
        self.task, self.budget, self.goal, self.shape = task, budget, goal, shape
        self.best: Attempt | None = None
        self.trials = 0
        self._random = Random(budget.seed)
        self._gauge, self._total_s, self._used = budget.gauge(), budget.remaining_s, 0.0
        self._worth_s = budget.worth_s
        self._steadier = Steadier(task, goal)
        self._nearest: Trial | None = None

    @property
    def progress(self) -> float:
        """The share of the budget that is used."""
        return 1 if self.budget.spent else self._gauge(round(self._used * (self.budget.iterations or 0)))

    @property
    def result(self) -> Trial:
        """The best trial, or else the nearest to the promise."""
        found = self.best.trial if self.best else self._nearest
        assert found is not None
        return found

    def worthwhile(self, share: float) -> float:
        """That share, or more where judging the result would take longer than the work."""
        return max(share, min(MOST_SHARE, LEAST_ROUND_S / max(self._worth_s, 1e-9)))

    def part(self, share: float) -> Budget:
        """That share of the whole budget, from now on."""
        self._used += share
        iterations = self.budget.iterations_for(share)
        part = self.budget.quiet().within(share * self._total_s)
        return replace(part, iterations=iterations, seed=self._random.getrandbits(53))

    def overtime(self, iterations: int) -> Budget:
        """Work that the deadline does not end, as there is no plan without it."""
        workers, stop = self.budget.workers, self.budget.stop
        return Budget(iterations=iterations, seed=self._random.getrandbits(53), workers=workers, stop=stop)

    def may_be_better(self, routes: list[Route]) -> bool:
        """Whether the routes would beat the best plan in what counts most, if they kept the promise."""
        unserved = len(self.task.problem.trips) - len(trips_of(routes))
        lead = unserved, measure(self.task, routes).rank(self.task)[2]
        return self.best is None or lead < self.best.trial.rank(self.task)[:2]

    def is_near(self, attempt: Attempt) -> bool:
        """Whether its next round should keep the routes' shape. Every third in vain shakes them up again."""
        shortfall = attempt.trial.shortfall / max(1, len(self.task.problem.trips) / MANY_TRIPS)
        return not shortfall or (shortfall < NEAR * (1 - self.goal.promise.share) and attempt.rounds % 3 > 0)

    def time(self, routes: list[Route]) -> Attempt | None:
        """The routes as they are, with times for punctuality. None if they break a rule."""
        if self.shape == "free":  # Riders come and go at any stop, so every pickup is as early as it may be.
            early_s = self.task.problem.trips.earliest_pickup_s.tolist()
            return self._judge([Timed(routes, dict(enumerate(early_s)), [])], 1)
        budget = self.overtime(TIMING_ITERATIONS_PER_TRIP * len(self.task.problem.trips))
        return self._judge(self._steadier.run(routes, budget, changes_routes=False), 1)

    def as_held(self, routes: list[Route]) -> None:
        """Try the routes with the times of the earlier plan."""
        self._judge([Timed(routes, self.goal.held_s, [])], 1)

    def steady(self, start: Attempt | list[Route], budget: Budget, spare_vehicles: int = 0) -> Attempt:
        """One more round of annealing for punctuality, from an attempt or from valid routes."""
        if isinstance(start, Attempt):
            self._steadier.prices.learn(start.trial)
            rounds = 1 if spare_vehicles else start.rounds + 1
            timed = start.timed
            if spare_vehicles:
                timed = replace(
                    timed, routes=with_vehicles_for_the_weakest(self.task, start.trial, spare_vehicles)
                )
                spare_vehicles -= len(timed.routes) - len(start.trial.plan.routes)
            plans = self._steadier.run(timed, budget, spare_vehicles, polishes=self.is_near(start))
            found = self._judge(plans, rounds)
            return found or replace(start, rounds=start.rounds + 1)
        self._steadier.forget()
        found = self._judge(self._steadier.run(start, budget, spare_vehicles), 1) or self.time(start)
        assert found is not None
        return found

    def _judge(self, plans: list[Timed], rounds: int) -> Attempt | None:
        task, found = self.task, []
        for timed in plans:
            self.trials += 1
            seed = 1 + self._random.getrandbits(53)  # The plan's own replay has the seed 0.
            if trial := judge(task, self.goal, self.shape, timed.routes, timed.pickups_s, seed):
                found.append(Attempt(timed, trial, rounds))
        if not found:
            return None
        attempt = min(found, key=lambda each: (each.trial.shortfall, each.trial.rank(task)))
        trial = attempt.trial
        if trial.shortfall == 0 and (self.best is None or trial.rank(task) < self.best.trial.rank(task)):
            self.best = attempt
            self.budget.report(trial.plan.vehicles, trial.plan.distance_m)
            self.budget.checkpoint(trial.plan.routes)
        elif self.best is None and (self._nearest is None or trial.shortfall < self._nearest.shortfall):
            self._nearest = trial
            self.budget.checkpoint(trial.plan.routes)
        return attempt
