"""What lateness costs in the annealing, in mean trip lengths. Each trial teaches it."""

import numpy as np

from commutepool.model.arrays import Flags, Floats
from commutepool.solve.punctual.trial import Trial

GENTLE, HARSH = (10, 2.5, 20), (30, 10, 400)
"""Under a promise of 95%: a trip to work that is late every day, a trip home, and odds below the floor."""


class Prices:
    """Harsh ones leave distance nearly out of account, as it is while the size of the fleet is in question.

    Attributes:
        harshness: The price of odds below the floor, as a share of the harsh one.
    """

    def __init__(self, outbound: Flags, allowed: float, *, are_harsh: bool) -> None:
        *late, short = HARSH if are_harsh else GENTLE
        self._way, self._scale = outbound.astype(int), 0.05 / allowed
        self._late = np.array(late, dtype=np.float64)
        self._weights = np.ones(len(outbound))
        self.harshness = short / HARSH[2]

    def by_trip(self) -> Floats:
        """A row for each: the price of being late every day, and that of odds below the floor."""
        short = HARSH[2] * self.harshness * self._weights
        return self._scale * np.column_stack([self._late[self._way], short])

    def learn(self, trial: Trial) -> None:
        """Raise the price of what breaks the promise, and lower that of what has room."""
        steps = np.clip(np.array(trial.lateness) ** 4, 0.6, 2)
        if trial.shortfall:
            steps = np.maximum(steps, 1)
        self._late = np.clip(self._late * steps, 0.1, 1000)
        step = 1.5 if len(trial.weak) else 1 if trial.shortfall else 0.5
        self.harshness = float(np.clip(self.harshness * step, 0.01, 1))
        self._weights = 1 + (self._weights - 1) * 0.9
        self._weights[trial.weak] = np.minimum(self._weights[trial.weak] * 1.5, 20)
