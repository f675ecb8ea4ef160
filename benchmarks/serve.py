"""Sends many plans to the server at once, and times its status route until all are done.

    python -m benchmarks.serve [--plans N] [--commuters N] [--time-limit S] [--kill]

The commuters are synthetic. With --kill, the server is killed when a quarter are done, and started again.
"""

import argparse
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from commutepool.intake.generate import generate_community, write_community
from tests.support.app_server import AppServer, app_server


def poll(server: AppServer, ids: list[str], wanted: int, times_s: list[float]) -> Counter[str]:
    """Ask for the list and for one plan's status in turn, until `wanted` plans have ended."""

    def timed(path: str) -> list[dict]:
        began = time.perf_counter()
        response = server.client.get(path).raise_for_status()
        times_s.append(time.perf_counter() - began)
        return response.json()

    while True:
        states = Counter(plan["state"] for plan in timed("/api/plans"))
        if states["done"] + states["failed"] >= wanted:
            return states
        if ids:
            timed(f"/api/plans/{ids[len(times_s) // 2 % len(ids)]}")
        time.sleep(0.05)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=20)
    parser.add_argument("--commuters", type=int, default=200)
    parser.add_argument("--time-limit", type=float, default=2)
    parser.add_argument("--kill", action="store_true")
    asked = parser.parse_args()
    ids: list[str] = []
    times_s: list[float] = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(asked.plans) as senders:
        write_community(generate_community(asked.commuters, 0), folder)
        files = {name: (Path(folder) / f"{name}.csv").read_bytes() for name in ("commuters", "sites")}
        with app_server(Path(folder) / "data") as server:
            began = time.perf_counter()

            def send(seed: int) -> None:
                ids.append(server.submit({"time_limit": asked.time_limit, "seed": seed}, **files))

            sending = senders.map(send, range(asked.plans))
            states = poll(server, ids, asked.plans // 4 if asked.kill else asked.plans, times_s)
            list(sending)
            if asked.kill:
                server.process.kill()
                print(f"Killed with {dict(states)}")
        if asked.kill:
            with app_server(Path(folder) / "data") as server:
                server.status(ids[0])  # It prints its address just before it answers.
                states = poll(server, ids, asked.plans, times_s)
    print(f"{dict(states)} after {time.perf_counter() - began:.0f} s")
    print(
        f"{len(times_s)} status requests: median {1000 * statistics.median(times_s):.0f} ms, "
        f"slowest {1000 * max(times_s):.0f} ms"
    )


if __name__ == "__main__":
    main()
