"""What a task must know in order to keep a promise."""

from dataclasses import dataclass, field

from commutepool.model.arrays import Ints
from commutepool.model.promise import Promise


@dataclass(frozen=True, eq=False)
class Goal:
    """A promise, and the facts about each trip that a problem may hide.

    Attributes:
        stand_s: A row a trip: the part of the legs after its two stops that is not driving, and never varies.
        deadline_s: The latest drop-off as the rules state it, whatever the problem's windows are narrowed to.
        held_s: The pickup times of an earlier plan, which move only where the promise needs it.
    """

    promise: Promise
    stand_s: Ints
    deadline_s: Ints
    held_s: dict[int, int] = field(default_factory=dict)
