"""A whole run through a geocoder and a routing server, both stand-ins on this machine."""

import json
import logging

import pytest

from tests.support.command import contents, read_table
from tests.support.planning_command import run_plan
from tests.support.tables import ROWS, as_text

KEY = "k3y-that-must-not-leak"
HOMES = {f"{number} Elm St": row[1:3] for number, row in enumerate(ROWS, 1)}
TABLE = as_text(
    [
        ["id", "address", "site", "arrive", "depart"],
        *([row[0], street, *row[3:]] for row, street in zip(ROWS, HOMES, strict=True)),
    ]
)


def answer(request):
    """Geocodio, and a GraphHopper for which every drive takes ten minutes."""
    asked = json.loads(request.body)
    if request.path.endswith("matrix"):
        assert request.query["key"] == KEY
        times = [[600 * (a != b) for b in asked["to_points"]] for a in asked["from_points"]]
        return 200, {"times": times, "distances": times}
    assert request.headers["Authorization"] == f"Bearer {KEY}"
    best = {"formatted_address": "Town", "accuracy": 1, "accuracy_type": "rooftop"}
    found = {q: best | {"location": dict(zip(("lat", "lng"), HOMES[q], strict=True))} for q in asked}
    return 200, {"results": [{"query": q, "response": {"results": [found[q]]}} for q in asked]}


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    for variable in ("GEOCODIO_API_KEY", "GRAPHHOPPER_API_KEY"):
        monkeypatch.setenv(variable, KEY)
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path / "cache"))

    def run(geocoder, router):
        flags = f"--geocoder geocodio --geocoder-url {geocoder.url} "
        flags += f"--router graphhopper --router-url {router.url}"
        return run_plan(tmp_path, TABLE, *flags.split())

    return run


def test_the_keys_reach_no_message_result_or_cache(run, serve, tmp_path, capsys, caplog):
    server = serve(answer)
    assert run(server, server) == 0
    assert {row["direct_min"] for row in read_table(tmp_path / "out/riders.csv")} == {"10.0"}
    printed = capsys.readouterr()
    assert "GraphHopper" in printed.out
    assert KEY not in printed.out + printed.err + caplog.text
    files = contents(tmp_path)
    assert "staff.geocoded.csv" in files
    assert not [name for name, content in files.items() if KEY.encode() in (content or b"")]


@pytest.mark.parametrize("status", [401, 500])
@pytest.mark.parametrize("failing", [0, 1])
def test_a_failing_service_exits_3_and_is_named(failing, status, run, serve, tmp_path, capsys):
    servers = [serve(answer), serve(answer)]
    servers[failing] = serve(lambda _: (status, {"message": f"Bad key {KEY}"}))
    assert run(*servers) == 3
    error = capsys.readouterr().err
    assert f"{servers[failing].url.removeprefix('http://')}: it answered {status}" in error
    assert KEY not in error
    assert not (tmp_path / "out/plan.json").exists()
