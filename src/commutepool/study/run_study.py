"""Makes every plan of a study."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from commutepool.model.community import Community
from commutepool.model.plan import Plan
from commutepool.model.settings import Settings
from commutepool.planning.fingerprint import stable_repr
from commutepool.planning.progress import Progress
from commutepool.planning.request import Request
from commutepool.planning.solve_setup import solve_setup
from commutepool.prepare.depot import place_depot
from commutepool.prepare.setup import Setup
from commutepool.solve.budget import Budget
from commutepool.solve.methods import require_support
from commutepool.solve.runtime.jobs import Jobs
from commutepool.study.carry_over import best_of_all, best_start
from commutepool.study.outcome import Outcome
from commutepool.study.pieces import ALL, Piece, by_zone, cut, in_waves
from commutepool.study.runs import CARPOOL, Run, run_settings
from commutepool.study.way_rules import at_their_doors
from commutepool.system.errors import InputError
from commutepool.travel.estimate import Estimate

SMALL_PIECE = 300
"""Pieces of up to this many rows run side by side. A larger one has all the workers to itself."""


class Shelf(Protocol):
    """Keeps finished plans, so that an interrupted study resumes."""

    def get(self, key: str) -> Plan | None:
        """The plan under that key, if there is a valid one."""

    def put(self, key: str, plan: Plan) -> None:
        """Keep a plan."""


def run_study(
    community: Community,
    request: Request,
    runs: list[Run],
    shelf: Shelf,
    budget: Budget,
    jobs: Jobs,
    progress: Progress,
) -> list[Outcome]:
    """An outcome for each day and run. The time limits are those of the settings, not of `budget`.

    Raises:
        KeyboardInterrupt: The budget's stop flag was set. The finished plans are on the shelf.
    """
    for run in runs:
        if run.way != CARPOOL:
            require_support(community, run.rules, run_settings(run, request.settings))
    if len(by_zone(community)) > 1 and any(kind.count for run in runs for kind in run.rules.vehicles):
        progress.note(
            "Zones are planned apart, so the vehicles' counts limit only the one fleet for everyone."
        )
    progress.step("Getting travel times")
    if request.travel is not None and not request.travel.knows_distance:
        raise InputError(
            f"A study compares distances and what they cost, and {request.travel.description} has only "
            "times. Add distances to it, or use `commutepool plan`."
        )
    # The busiest site of the whole table is the depot on every day and for every zone.
    sited, depot = place_depot(community, request.settings.depot)
    settings = replace(request.settings, depot=sited.sites[depot].name)
    planner = _Planner(replace(request, settings=settings), budget, jobs, progress)
    cuts: dict[tuple[str | None, Run], list[Piece]] = {}
    for day, rows in community.by_day().items():
        zones = planner.add_day(day, rows)
        cuts |= {(day, run): cut(run, settings, day, zones) for run in runs}
    keys = {piece: planner.key(piece) for pieces in cuts.values() for piece in pieces}

    plans = {piece: plan for piece, key in keys.items() if (plan := shelf.get(key))}
    if plans:
        progress.note(f"Resuming: {len(plans)} of {len(keys)} plans are kept from before.")
    for wave in in_waves(list(keys)):
        starts = {piece: best_start(piece, plans) for piece in wave if piece not in plans}
        for piece, plan in planner.solve(starts, done=len(plans), total=len(keys)):
            if not plan.interrupted:
                plans[piece] = plan
                shelf.put(keys[piece], plan)
        if budget.stop.is_set():
            progress.note(f"{len(plans)} of {len(keys)} plans are kept. Run the same command to resume.")
            raise KeyboardInterrupt
        plans = {piece: plans[piece] for piece in keys if piece in plans}  # Ties must not go to the quickest.

    progress.step("Comparing the plans")
    best = {piece: best_of_all(piece, plans) for piece in keys}
    return [
        Outcome(run, day, {p.zone: best[p] for p in pieces}, {p.zone: keys[p] for p in pieces})
        for (day, run), pieces in cuts.items()
    ]


class _Planner:
    def __init__(self, request: Request, budget: Budget, jobs: Jobs, progress: Progress) -> None:
        self._request, self._budget, self._jobs, self._progress = request, budget, jobs, progress
        self._communities: dict[tuple[str | None, str], Community] = {}
        self._digests: dict[str | None, str] = {}

    def add_day(self, day: str | None, community: Community) -> dict[str, Community]:
        """The day's zones. Its bad rows are found now, all at once and before any solving."""
        request = self._request
        setup = replace(request, settings=Settings(depot=request.settings.depot)).prepare(community)
        # The table's name and its row numbers do not shape a plan.
        rows = [replace(row, row=None) for row in setup.community.commuters]
        digest = hashlib.sha256(
            stable_repr((rows, setup.community.sites, setup.community.skipped, setup.travel)).encode()
        )
        digest.update(setup.problem.legs.time_s.tobytes())
        digest.update(setup.problem.legs.distance_m.tobytes())
        self._digests[day] = digest.hexdigest()
        # Each run's own rules give its meeting points, its depots and chargers, and the notes on them.
        usable = replace(setup.community, sites=community.sites, stops=(), walks={}, notes=community.notes)
        zones = by_zone(usable)
        self._communities |= {(day, zone): part for zone, part in ({ALL: usable} | zones).items()}
        return zones

    def key(self, piece: Piece) -> str:
        """A name that changes with anything that would change the piece's plan."""
        settings = piece.settings
        depot = "local" if settings.depot == "local" else "central"
        way = "carpool" if settings.method == "carpool" else f"{settings.method}-{settings.objective}-{depot}"
        digest = hashlib.sha256(stable_repr((self._digests[piece.day], piece)).encode())
        return f"{way}-{digest.hexdigest()[:12]}"

    def solve(self, starts: dict[Piece, Plan | None], done: int, total: int) -> Iterator[tuple[Piece, Plan]]:
        """Each piece's plan, as it is finished."""
        sizes = {piece: len(self._communities[piece.day, piece.zone].commuters) for piece in starts}
        small = sorted((piece for piece in starts if sizes[piece] <= SMALL_PIECE), key=lambda p: -sizes[p])
        if small and not self._budget.stop.is_set():
            more = f", and {len(small) - 1} beside it" if len(small) > 1 else ""
            self._progress.step(f"Plan {done + 1} of {total}{more}")
            # All their legs are known by now, and a map or a connection could not be sent to a cluster.
            items = [
                (replace(self._setup(piece, starts[piece]), source=Estimate()), starts[piece])
                for piece in small
            ]
            for at, plan in self._jobs.run(_solve_small, None, items, self._budget):
                yield small[at], plan
        for number, piece in enumerate((p for p in starts if p not in small), done + len(small) + 1):
            if self._budget.stop.is_set():
                return
            self._progress.step(f"Plan {number} of {total}: travel times")
            start, limit_s = starts[piece], piece.settings.time_limit
            setup = self._setup(piece, start)
            self._progress.step(f"Plan {number} of {total}: solving", limit_s)
            budget = replace(self._budget.within(limit_s or math.inf), report=self._progress.improved)
            yield piece, solve_setup(setup, budget, start, self._jobs)

    def _setup(self, piece: Piece, start: Plan | None = None) -> Setup:
        """The legs and meeting points that `start` uses are among those of the setup."""
        community = self._communities[piece.day, piece.zone]
        community = at_their_doors(community) if piece.settings.shape == "carpool" else community
        request = replace(self._request, rules=piece.rules, settings=piece.settings)
        return request.prepare(community, driven=start.vehicles if start else ())


def _solve_small(_: None, item: tuple[Setup, Plan | None], budget: Budget) -> Plan:
    setup, start = item
    return solve_setup(setup, budget.within(setup.settings.time_limit or math.inf), start)
