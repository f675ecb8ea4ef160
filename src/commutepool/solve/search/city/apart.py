"""Runs a job on each piece of a plan, and sends another machine only that piece's trips, places and legs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import Field, dataclass, replace
from typing import Any, ClassVar, Generic, Protocol, TypeVar

import numpy as np

from commutepool.model.route import Route, renumbered, trips_of
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Jobs
from commutepool.solve.search.annealer import Annealer, Excerpt


class HasRoutes(Protocol):
    """A dataclass that names trips only in its routes. If it holds anything by place, it has `at_places`."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    @property
    def routes(self) -> list[Route]:
        """They serve all trips of the piece."""


AnyPiece = TypeVar("AnyPiece", bound=HasRoutes)
Rest = TypeVar("Rest")
Job = Callable[[Annealer, AnyPiece, Budget], tuple[list[Route], Rest]]


def run_apart(
    jobs: Jobs, job: Job[AnyPiece, Rest], annealer: Annealer, pieces: Sequence[AnyPiece], budget: Budget
) -> Iterator[tuple[int, tuple[list[Route], Rest]]]:
    """As `jobs.run`. What a job returns beside its routes must name no trip and no place."""
    return jobs.run(_run, None, [_Here(job, annealer, piece) for piece in pieces], budget)


@dataclass(frozen=True)
class _Here(Generic[AnyPiece, Rest]):
    """A job for a thread, which shares the whole problem. It is cut down only if it is pickled."""

    job: Job[AnyPiece, Rest]
    annealer: Annealer
    piece: AnyPiece

    def __call__(self, budget: Budget) -> tuple[list[Route], Rest]:
        return self.job(self.annealer, self.piece, budget)

    def __reduce__(self) -> tuple[Any, ...]:
        trips = sorted(set(trips_of(self.piece.routes)))
        excerpt, places = self.annealer.excerpt(np.array(trips, dtype=np.int32))
        number = {trip: at for at, trip in enumerate(trips)}
        piece = replace(self.piece, routes=[renumbered(route, number) for route in self.piece.routes])
        if at_places := getattr(piece, "at_places", None):
            piece = at_places(places)
        return _Elsewhere, (self.job, excerpt, piece, trips)


@dataclass(frozen=True)
class _Elsewhere(Generic[AnyPiece, Rest]):
    """The same job on an excerpt. `trips` are the whole problem's numbers for those of the excerpt."""

    job: Job[AnyPiece, Rest]
    excerpt: Excerpt
    piece: AnyPiece
    trips: list[int]

    def __call__(self, budget: Budget) -> tuple[list[Route], Rest]:
        annealer = Annealer(self.excerpt.problem, self.excerpt.by_cost, excerpt=self.excerpt)
        routes, rest = self.job(annealer, self.piece, budget)
        return [renumbered(route, self.trips) for route in routes], rest


def _run(_: None, job: Callable[[Budget], Rest], budget: Budget) -> Rest:
    return job(budget)
