"""Runs jobs on a Dask cluster."""

import logging
import pickle
import time
import uuid
from asyncio import CancelledError
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from commutepool import __version__
from commutepool.solve.budget import Budget
from commutepool.solve.runtime.jobs import Item, Result, Shared, Threads, waves
from commutepool.system.errors import InputError, ServiceError

CONNECT_S = 5
POLL_S = 0.02
GRACE_S = 1
"""How long past the deadline to wait for a worker, before its job is finished on this machine."""


class Cluster:
    """Dask runs a lost worker's jobs again elsewhere. What the cluster cannot finish is finished here."""

    def __init__(self, client: Any) -> None:
        self._client = client
        # Machines' clocks differ, but each worker knows its own against the scheduler's.
        self._to_scheduler_clock_s: float = client.run_on_scheduler(time.time) - time.monotonic()
        self._shared: tuple[object, Any] = (None, None)

    def slots(self, budget: Budget) -> int:
        return self._threads() or budget.workers

    def run(
        self,
        job: Callable[[Shared, Item, Budget], Result],
        shared: Shared,
        items: Sequence[Item],
        budget: Budget,
    ) -> Iterator[tuple[int, Result]]:
        left, running, retried = dict(enumerate(items)), dict[int, Any](), set[int]()
        queue, slots, counted_at = list(left), self._threads(), time.monotonic()
        while left and slots and not budget.stop.is_set() and time.monotonic() < budget.deadline + GRACE_S:
            while queue and len(running) < slots and not budget.spent and self._client.status == "running":
                seconds = budget.remaining_s / waves(len(queue), slots)
                at = queue.pop(0)
                limits = seconds, budget.deadline + self._to_scheduler_clock_s, budget.iterations, budget.seed
                arguments = job, self._share(shared), pickle.dumps(left[at]), *limits
                running[at] = self._client.submit(_work, *arguments, pure=False)
            if not running:
                break
            for at, future in [pair for pair in running.items() if pair[1].done()]:
                del running[at]
                try:
                    result = future.result(timeout=CONNECT_S)
                except (Exception, CancelledError):
                    # Its worker died with the result, or the job is at fault and will raise again here.
                    if at not in retried:
                        retried.add(at)
                        queue.append(at)
                    continue
                del left[at]
                yield at, result
            time.sleep(POLL_S)
            if time.monotonic() > counted_at + 1:
                slots, counted_at = self._threads(), time.monotonic()
        positions = list(left)
        for at, result in Threads().run(job, shared, list(left.values()), budget):
            yield positions[at], result

    def _threads(self) -> int:
        try:
            return sum(self._client.nthreads().values()) if self._client.status == "running" else 0
        except (OSError, RuntimeError):
            return 0

    def _share(self, shared: object) -> Any:
        """Send what all jobs share once. As a task, unlike scattered data, it outlives a worker."""
        if self._shared[1] is None or self._shared[0] is not shared:
            key = f"commutepool-{uuid.uuid4().hex}"
            self._shared = shared, self._client.submit(pickle.loads, pickle.dumps(shared), key=key)
        return self._shared[1]


def _work(
    job: Callable[[Shared, Any, Budget], Result],
    shared: Shared,
    item: bytes,
    seconds: float,
    deadline: float,
    iterations: int | None,
    seed: int,
) -> Result:
    from distributed import get_worker

    # A job that starts late, as a lost worker's does, must not hold up the jobs behind it.
    seconds = min(seconds, deadline - time.time() - get_worker().scheduler_delay)
    # The item comes pickled because Dask would otherwise walk through every list in it.
    return job(shared, pickle.loads(item), Budget(iterations=iterations, seed=seed).within(seconds))


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """The cluster at `address`, which must have a worker."""
    try:
        import dask
        from distributed import Client
    except ImportError as error:
        remedy = "Install commutepool with its extra named cluster."
        raise InputError.of_option("scheduler", "needs Dask", remedy) from error
    open_client: Any = Client
    try:
        client = open_client(address, timeout=CONNECT_S, set_as_default=False)
    except ValueError as error:
        remedy = "Give an address such as tcp://HOST:8786."
        raise InputError.of_option("scheduler", f"is {address!r}", remedy) from error
    except (OSError, RuntimeError) as error:
        raise ServiceError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or drop --scheduler."
        ) from error
    with _quiet(), client, dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"}):
        try:
            client.wait_for_workers(1, timeout=CONNECT_S)
        except TimeoutError as error:
            raise ServiceError(
                f"The Dask scheduler at {address} has no worker. Start one with `dask worker`."
            ) from error
        _require_same_version(client, address)
        yield Cluster(client)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for a lost scheduler, which the run survives."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _require_same_version(client: Any, address: str) -> None:
    """Otherwise every job would fail there, and quietly run here. The scheduler reads the jobs too."""
    remedy = f"Install commutepool {__version__} on its scheduler and on every worker."
    try:
        found = {client.run_on_scheduler(_version), *client.run(_version).values()}
    except Exception as error:  # It is whatever the other process raised.
        raise ServiceError(f"The cluster at {address} cannot run commutepool: {error}. {remedy}") from error
    if others := found - {__version__}:
        raise ServiceError(f"The cluster at {address} runs commutepool {', '.join(sorted(others))}. {remedy}")


def _version() -> str:
    return __version__
