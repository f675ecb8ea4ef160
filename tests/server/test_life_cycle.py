import io
import json
import os
import stat
import zipfile

import pytest

from tests.support.app_server import ENDLESS, QUICK, roster
from tests.support.command import contents, run_command


def test_a_plan_is_sent_run_read_and_deleted(server, tmp_path):
    sent = server.post({"capacity": 2, "iterations": 200}, texts={"name": "Two seats"})
    assert sent.status_code == 202
    path = sent.headers["location"]
    plan = server.wait(sent.json()["id"])
    assert (plan["state"], plan["error"], plan["name"]) == ("done", None, "Two seats")
    assert [
        (each["id"], each["state"], each["summary"]) for each in server.client.get("/api/plans").json()
    ] == [(plan["id"], "done", plan["summary"])]
    last = plan["progress"]["history"][-1]
    assert (last["vehicles"], last["vehicles_bound"]) == (
        plan["summary"]["vehicles"],
        plan["summary"]["vehicles_bound"],
    )

    files = {name: server.client.get(f"{path}/files/{name}").content for name in plan["files"]}
    stored = json.loads(files["plan.json"])
    assert (stored["summary"], stored["rules"]["capacity"]) == (plan["summary"], 2)
    assert {"report.html", "riders.csv"} <= files.keys()
    assert not [name for name, content in files.items() if str(server.data).encode() in content]
    zipfile.ZipFile(io.BytesIO(server.client.get(f"{path}/archive").content)).extractall(tmp_path)
    assert {name: content for name, content in contents(tmp_path).items() if content is not None} == files
    assert run_command("check", tmp_path) == 0
    assert server.client.get(f"{path}/uploads/commuters").content == roster()
    if os.name == "posix":
        assert not [
            at for at in (server.data, *server.data.rglob("*")) if stat.S_IMODE(at.stat().st_mode) & 0o77
        ]

    assert server.client.delete(path).status_code == 204
    assert contents(server.data).keys() == {"plans", "plans/lock"}
    for method, end in (("GET", ""), ("GET", "/files/plan.json"), ("POST", "/stop"), ("DELETE", "")):
        assert server.client.request(method, path + end).status_code == 404


def test_stopping_keeps_the_best_plan_and_deleting_frees_the_turn(server):
    doomed, stopped, canceled = (server.submit(ENDLESS) for _ in range(3))
    server.wait_for_first_plan(doomed)
    assert server.status(stopped)["state"] == "queued"
    assert server.client.get(f"/api/plans/{doomed}/files/plan.json").status_code == 404
    assert server.client.post(f"/api/plans/{canceled}/stop").json()["state"] == "failed"
    server.client.delete(f"/api/plans/{doomed}").raise_for_status()

    seen = server.wait_for_first_plan(stopped)["progress"]["history"][-1]["vehicles"]
    server.client.post(f"/api/plans/{stopped}/stop").raise_for_status()
    plan = server.wait(stopped)
    assert (plan["state"], plan["interrupted"], plan["summary"]["commuters"]) == ("done", True, 6)
    assert plan["summary"]["vehicles"] <= seen
    assert server.client.post(f"/api/plans/{stopped}/stop").json() == plan
    assert not (server.data / "plans" / doomed).exists()


def test_planning_again_lists_the_moved_pickups_even_if_the_earlier_plan_is_deleted(server):
    earlier = server.wait(server.submit())["id"]
    ahead = server.submit(ENDLESS)
    later = roster().replace(b"7:00,15:00", b"9:00,15:00", 1)
    again = server.submit({**QUICK, "start_from": earlier}, commuters=("later.csv", later))
    for plan_id in (earlier, ahead):
        server.client.delete(f"/api/plans/{plan_id}")
    assert "moved.csv" in server.wait(again)["files"]
    largest = server.client.get(f"/api/plans/{again}/moved").json()["pickups"][0]
    assert (largest["commuter"], largest["trip"]) == ("p0", "inbound")
    assert largest["change_s"] == pytest.approx(2 * 3600, abs=20 * 60)
    assert not (server.data / "plans" / again / "earlier").exists()


def test_several_days_have_a_folder_each_and_the_busiest_gives_the_summary(server):
    header, *rows = roster().decode().splitlines()
    table = [f"{header},day", f"{rows[0]},Mon", *(f"{row},Tue" for row in rows)]
    plan = server.wait(server.submit(commuters=("week.csv", "\n".join(table))))
    assert [day["commuters"] for day in plan["days"].values()] == [1, 6]
    assert plan["summary"] == list(plan["days"].values())[1]
    (name,) = (name for name in plan["files"] if name.startswith("Tue") and name.endswith("/riders.csv"))
    assert "p5" in server.client.get(f"/api/plans/{plan['id']}/files/{name}").text


@pytest.mark.parametrize(
    ("table", "options", "flags"),
    [
        (roster().replace(b"8:00", b"soon", 1), {}, []),
        (b"%PDF-1.4", {}, []),
        (roster(), {"capacity": 0}, ["--capacity", 0]),
        (roster(), {"depot": "Mars"}, ["--depot", "Mars"]),
    ],
    ids=["cell", "file", "number", "depot"],
)
def test_bad_input_gets_the_commands_message(server, table, options, flags, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "staff.csv").write_bytes(table)
    assert run_command("plan", "staff.csv", "--out", "out", *flags) == 2
    response = server.post(options, commuters=("staff.csv", table))
    assert response.status_code == 422
    assert capsys.readouterr().err.endswith(f"Error: {response.json()['detail']}\n")
    assert contents(server.data).keys() == {"plans", "plans/lock"}


def test_the_description_has_the_routes_and_the_options(server):
    paths = server.client.get("/openapi.json").json()["paths"]
    assert {"/api/plans/{id}", "/api/plans/{id}/stop", "/api/plans/{id}/files/{name}"} <= paths.keys()
    form = paths["/api/plans"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    options = form["properties"]["options"]["properties"]
    assert options["capacity"] == {"type": "integer", "default": 4}
    assert "scheduler" not in options


def test_only_the_results_own_files_are_served(server):
    plan = f"/api/plans/{server.wait(server.submit())['id']}"
    for path in (
        *(f"{plan}/files/{name}" for name in ("..%2Frecord.json", "%2E%2E/record.json", "", "%00")),
        f"{plan}/files/{server.data}/plans/lock",
        f"{plan}/uploads/%2E%2E",
        "/api/plans/%2E%2E/files/lock",
        "/static/..%2Fapp.py",
    ):
        assert server.client.get(path).status_code == 404, path
    policy = server.client.get(f"{plan}/files/report.html").headers["content-security-policy"]
    assert policy.startswith("sandbox allow-scripts allow-modals; default-src 'none'")
    assert "script-src 'sha256-" in policy
