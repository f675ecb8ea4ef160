import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

import commutepool as cp
from commutepool.check.check_plan import broken_rules
from commutepool.intake.generate import generate_community
from commutepool.planning.progress import Progress
from commutepool.solve.runtime import cluster
from commutepool.solve.runtime.jobs import Threads
from commutepool.solve.search import city
from commutepool.system.errors import ServiceError
from tests.support.command import run_command

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def dask(folder, *arguments):
    environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder)}
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def address_in(path, scheduler):
    while scheduler.poll() is None:
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.05)
    pytest.fail("The scheduler did not start.")


class KillAtFirstPlan(Progress):
    def __init__(self, process):
        self.process = process

    def improved(self, vehicles, distance_m):
        self.process.kill()


def test_a_cluster_that_loses_a_worker_and_then_the_other_still_gives_the_plan(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    community, done_here = generate_community(80, 0), []
    options = {"iterations": 1500, "bounds": False, "workers": 1}

    class Counted(Threads):
        def run(self, job, shared, items, budget):
            done_here.extend(items)
            return super().run(job, shared, items, budget)

    monkeypatch.setattr(cluster, "Threads", Counted)
    monkeypatch.setattr(cluster, "CONNECT_S", 60)
    with ExitStack() as stack:
        file = tmp_path / "scheduler.json"
        scheduler = stack.enter_context(dask(tmp_path, "scheduler", "--port", "0", "--scheduler-file", file))
        address = address_in(file, scheduler)
        with monkeypatch.context() as patch, distributed.Client(address, timeout=60) as client:
            wait = distributed.Client.wait_for_workers
            patch.setattr(distributed.Client, "wait_for_workers", lambda own, n, timeout: wait(own, n, 0.01))
            with pytest.raises(ServiceError, match="has no worker"):
                cp.plan(community, scheduler=address)
            arguments = "worker", address, "--nthreads", "1", "--no-nanny"
            first, second = (stack.enter_context(dask(tmp_path, *arguments)) for _ in range(2))
            wait(client, 2, timeout=120)

        # The first of eight neighborhoods is back when the worker dies, and the survivor does the rest.
        by_parts = {**options, "neighborhood_size": 10}
        alone = cp.plan(community, **by_parts)
        found = cp.plan(community, scheduler=address, progress=KillAtFirstPlan(first), **by_parts)
        assert first.wait(60) != 0
        assert not broken_rules(found)
        assert found.vehicles == alone.vehicles
        assert not done_here

        with monkeypatch.context() as patch:
            patch.setattr(city, "LARGE_TRIPS", 0)
            assert (
                cp.plan(community, scheduler=address, **options).vehicles
                == cp.plan(community, **options).vehicles
            )
            assert not done_here
            patch.setattr(cluster, "__version__", "99")
            with pytest.raises(ServiceError, match="Install commutepool 99 on its scheduler"):
                cp.plan(community, scheduler=address, **options)

        found = cp.plan(community, scheduler=address, progress=KillAtFirstPlan(second), **by_parts)
        assert found.vehicles == alone.vehicles
        assert done_here


def test_an_unreachable_scheduler_exits_3(tmp_path, capsys, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    assert run_command("generate", "--commuters", 5, "--out", tmp_path) == 0
    tables = tmp_path / "commuters.csv", "--sites", tmp_path / "sites.csv"
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # It is ours, and does not listen.
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert run_command("plan", *tables, "--out", tmp_path / "out", "--scheduler", address) == 3
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_one_machine_needs_no_dask(monkeypatch):
    for name in ("dask", "distributed"):
        monkeypatch.setitem(sys.modules, name, None)
    community = generate_community(12, 0)
    assert cp.plan(community, neighborhood_size=6, iterations=100, bounds=False).summary.commuters == 12
    with pytest.raises(cp.InputError, match="`scheduler` needs Dask"):
        cp.plan(community, scheduler="inproc://none")
