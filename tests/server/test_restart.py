"""What becomes of the plans when a run or the server dies."""

import psutil
import pytest

from tests.support.app_server import ENDLESS, app_server, until
from tests.support.command import run_command


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def family(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def test_a_crash_takes_only_its_run(server):
    crashed, following = server.submit(ENDLESS), server.submit()
    server.wait_for_first_plan(crashed)
    max(family(server), key=psutil.Process.create_time).kill()
    assert "ended unexpectedly" in server.wait(crashed)["error"]
    assert server.wait(following)["state"] == "done"


def test_a_killed_server_takes_its_runs_along_and_loses_no_plan(tmp_path):
    with app_server(tmp_path, "--runs", 1) as server:
        finished = server.wait(server.submit())
        running, waiting = server.submit(ENDLESS), server.submit()
        until(lambda: list(tmp_path.glob(f"plans/{running}/result/checkpoint-*")))
        processes = family(server)
        server.process.kill()
        until(lambda: all(map(is_gone, processes)))
    (half_deleted := tmp_path / "plans" / f".{'a' * 16}").mkdir()
    (tmp_path / "plans" / (damaged := "b" * 16)).mkdir()

    with app_server(tmp_path, "--runs", 1, token="") as server:
        assert server.status(finished["id"]) == finished
        assert server.status(damaged)["state"] == "failed"
        assert not half_deleted.exists()
        assert "Resuming from" in " ".join(server.wait_for_first_plan(running)["progress"]["notes"])
        server.client.post(f"/api/plans/{running}/stop")
        assert [server.wait(plan)["state"] for plan in (running, waiting)] == ["done", "done"]

        unfinished = server.submit(ENDLESS)
        server.wait_for_first_plan(unfinished)
        processes = family(server)
        server.process.terminate()
        assert server.process.wait() == 0
        until(lambda: all(map(is_gone, processes)))
    assert '"state":"running"' in (tmp_path / "plans" / unfinished / "record.json").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--roads", "missing.osm.pbf"], "is not a file"),
        (["--router", "osrm"], "--router-url"),
        (["--geocoder", "atlas"], "census"),
        (["--port", "taken"], "Give another --port"),
        (["--port", 0], "in use by another server"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_server_that_cannot_work_says_so_at_the_start(server, flags, words, capsys):
    flags = [server.client.base_url.port if flag == "taken" else flag for flag in flags]
    assert run_command("serve", "--data", server.data, "--no-browser", *flags) == 2
    assert words in capsys.readouterr().err
