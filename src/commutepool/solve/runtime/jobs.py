"""Runs jobs side by side, on this machine's threads or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import replace
from typing import Protocol, TypeVar

from commutepool._core import StopFlag
from commutepool.solve.budget import Budget

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")


class Jobs(Protocol):
    """Somewhere to run jobs. For a cluster, the function, its arguments and its result must pickle."""

    def slots(self, budget: Budget) -> int:
        """How many jobs run at once."""

    def run(
        self,
        job: Callable[[Shared, Item, Budget], Result],
        shared: Shared,
        items: Sequence[Item],
        budget: Budget,
    ) -> Iterator[tuple[int, Result]]:
        """Yield each item's position and `job(shared, item, its share of the budget)`, as they finish.

        Every job runs, even once the budget is spent. A job's budget reports to nobody.
        """


class Threads:
    """This machine. The hot loops release the GIL, so threads use all of its cores."""

    def slots(self, budget: Budget) -> int:
        return budget.workers

    def run(
        self,
        job: Callable[[Shared, Item, Budget], Result],
        shared: Shared,
        items: Sequence[Item],
        budget: Budget,
    ) -> Iterator[tuple[int, Result]]:
        slots = max(1, min(budget.workers, len(items)))
        own = replace(budget.quiet(), workers=budget.workers // slots, stop=StopFlag(budget.stop))

        def start(at: int) -> tuple[int, Result]:
            # Time that an earlier job left over goes to the later ones.
            return at, job(shared, items[at], own.share(1 / waves(len(items) - at, slots)))

        with ThreadPoolExecutor(slots) as pool:
            futures = [pool.submit(start, at) for at in range(len(items))]
            try:
                for future in as_completed(futures):
                    yield future.result()
            finally:
                own.stop.set()  # After a failure, the jobs that remain are of no use.
                pool.shutdown(cancel_futures=True)


def waves(jobs: int, slots: int) -> int:
    """How many jobs the busiest slot runs one after another."""
    return -(-jobs // slots)


@contextmanager
def open_jobs(scheduler: str | None) -> Iterator[Jobs]:
    """This machine's threads, or the Dask cluster whose scheduler is at that address."""
    if scheduler is None:
        yield Threads()
    else:
        from commutepool.solve.runtime.cluster import connect

        with connect(scheduler) as cluster:
            yield cluster
