"""Mini routes that have a time but no vehicle, and the load that they make."""

from dataclasses import dataclass

import numpy as np

from commutepool._core.level import STEP_S
from commutepool.model.arrays import Floats, Indices, Ints
from commutepool.model.problem import Route


@dataclass(frozen=True, eq=False)
class Pool:
    """`spans` has a row for each mini route: when its vehicle sets out for it, and when it is free again."""

    mini_routes: list[Route]
    spans: Ints

    def take(self, chosen: Indices) -> "Pool":
        """Some of the mini routes."""
        return Pool([self.mini_routes[at] for at in chosen.tolist()], self.spans[chosen])

    def load(self, first_s: int, steps: int) -> Floats:
        """How many vehicles are busy, on average over each step from `first_s` on."""
        step, within_s = np.divmod((self.spans - first_s).clip(0, steps * STEP_S - 1), STEP_S)
        sign = np.array([1, -1])
        change = np.bincount(step.ravel(), (sign * (STEP_S - within_s)).ravel(), steps + 1)
        change += np.bincount(step.ravel() + 1, (sign * within_s).ravel(), steps + 1)
        return np.cumsum(change[:steps], dtype=np.float64) / STEP_S


def mini_routes_of(routes: list[Route]) -> list[Route]:
    """The routes, cut wherever a pickup follows a drop-off."""
    mini_routes = []
    for route in routes:
        cuts = [at for at, stop in enumerate(route) if stop % 2 == 0 and (at == 0 or route[at - 1] % 2)]
        mini_routes += [route[at:end] for at, end in zip(cuts, [*cuts[1:], len(route)], strict=True)]
    return mini_routes
