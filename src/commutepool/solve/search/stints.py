"""What the search tries next. No one style wins on every town, so it draws them at random."""

from dataclasses import replace
from random import Random

from commutepool.model.problem import Route
from commutepool.solve.search.annealer import NEVER, Stint, Style

SQUEEZE = Style((3, 0.3), (300, 300, 300), focus=0.8, stop_when_valid=True)
"""Crowds the trips into fewer vehicles and works the lateness off. An easy vehicle goes at once."""
MELT = replace(SQUEEZE, temperatures=(20, 0.6), focus=0.9)
EJECT = Style((0.15, 0.15), (NEVER, NEVER, NEVER), 4.5, 0.03, focus=0.8, stop_when_valid=True)
"""Stays on time and leaves trips out, each at a price that rises until it pushes another out."""

SHORTEN = Style((0.3, 0.015), (1, 30, 5000))
SHORTEN_ON_TIME = Style((0.3, 0.015), (5000, 5000, 5000), 2, 0.01, focus=0.3)


def shed(routes: list[Route], trips: int, failures: int, random: Random) -> Stint:
    """An attempt at one vehicle fewer. Many short attempts succeed sooner than a long one."""
    if failures == 0:
        style, effort = SQUEEZE, 15.0
    else:
        style, effort = MELT if failures % 4 == 0 else EJECT, 150 * (1 + failures / 40)
    kept = random.sample(routes, len(routes) - 1) if failures > 1 else routes
    return Stint(style, kept, len(routes) - 1, int(effort * trips), random.getrandbits(63), range(trips))


def shorten(routes: list[Route], vehicles: int, by_time: list[int], done: int, random: Random) -> Stint:
    """Anneal one stretch of the day again. Stints grow with the `done` before them at this fleet size."""
    width = min(len(by_time), len(by_time) if done == 0 else random.choice(WIDTHS))
    # Stretches may hang over the ends of the day, so that its first and last trips get their share.
    first = min(max(random.randint(-width // 3, len(by_time) - 2 * width // 3), 0), len(by_time) - width)
    style = SHORTEN_ON_TIME if done > 0 and random.random() < ON_TIME else SHORTEN
    style = replace(style, temperatures=(HOT * 2 ** random.uniform(-1, 1), COLD))
    iterations = int(width * (50 if done == 0 else EFFORT * (1 + done / 20) ** 0.5))
    return Stint(
        style, routes, vehicles, iterations, random.getrandbits(63), seeds=by_time[first : first + width]
    )


WIDTHS, ON_TIME, HOT, COLD, EFFORT = (30, 50, 80), 0.4, 0.3, 0.015, 200
