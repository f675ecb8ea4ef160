"""Each refusal leaves the data folder and the temporary folder untouched."""

import re

import httpx
import pytest

from tests.support.app_server import TOKEN, roster

OVERSIZED = b"x" * 3_000_001


@pytest.fixture
def untouched(server):
    """A folder's time also changes for a file that is made in it and removed again."""

    def state():
        return {path: path.stat().st_mtime_ns for path in server.data.parent.rglob("*")}

    before = state()
    yield
    assert state() == before


pytestmark = pytest.mark.usefixtures("untouched")


@pytest.mark.parametrize(
    "authorization", [None, "Bearer", "Bearer wrong", f"Basic {TOKEN}", TOKEN, b"Bearer \xe9"]
)
def test_every_route_needs_the_token(server, authorization):
    paths = server.client.get("/openapi.json").json()["paths"]
    routes = [(method, re.sub(r"{\w+}", "0" * 16, path)) for path in paths for method in paths[path]]
    assert len(routes) > 10
    for method, path in [*routes, ("get", "/openapi.json"), ("post", "/sign-in"), ("get", "/docs")]:
        request = server.client.build_request(
            method,
            path,
            params={"token": TOKEN},
            files={"commuters": roster()},
            headers={"Authorization": authorization or ""},
        )
        if authorization is None:
            del request.headers["Authorization"]
        assert server.client.send(request).status_code == 401, path


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": "other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "localhost:80@other.example"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server, headers):
    for response in (server.post(headers=headers), server.client.get("/", headers=headers)):
        assert response.status_code == 403
        assert "access-control-allow-origin" not in response.headers


@pytest.mark.parametrize("host", ["localhost:9000", "[::1]:9000", "Planning.Example"])
def test_the_servers_own_names_are_accepted(server, host):
    assert (
        server.client.get("/api/plans", headers={"Host": host, "Origin": f"https://{host}"}).status_code
        == 200
    )


@pytest.mark.parametrize(
    "name", ["../x.csv", "/tmp/x.csv", "a/b.csv", "..\\x.csv", "C:\\a\\x.csv", "..", "x" * 300]
)
def test_a_path_in_a_files_name_is_refused(server, name):
    response = server.post(commuters=(name, roster()))
    assert response.status_code == 422
    assert "name of the file commuters" in response.json()["detail"]


@pytest.mark.parametrize(
    "name",
    [
        *("commuters", "sites", "shifts", "matrix", "roads", "vehicles", "stops", "traffic", "travel"),
        *(
            "start_from",
            "out",
            "checkpoints",
            "router",
            "router_url",
            "geocoder",
            "geocoder_url",
            "scheduler",
        ),
    ],
)
def test_a_path_or_a_url_in_an_option_or_a_field_is_refused(server, name, tmp_path):
    (tmp_path / "table.csv").write_bytes(roster())
    for value in (str(tmp_path / "table.csv"), str(server.client.base_url)):
        for response in (
            server.post({name: value}),
            server.post({name: [value]}),
            server.post(texts={name: value}),
        ):
            assert response.status_code == 422
            assert name in response.json()["detail"]


@pytest.mark.parametrize(
    "options",
    [
        "{",
        "[]",
        '{"flex": NaN}',
        '{"bounds": "no"}',
        '{"columns": ["a"]}',
        '{"depot": "\\ud800"}',
        "[" * 9999,
    ],
    ids=lambda text: text[:20],
)
def test_malformed_options_are_refused(server, options):
    assert server.post(texts={"options": options}).status_code == 422


def test_a_malformed_form_is_refused(server):
    for request in (
        {"json": {"commuters": "staff.csv"}},
        {"files": {"sites": b"site"}},
        {"files": [("commuters", roster())] * 2},
        {"content": b"no parts", "headers": {"Content-Type": "multipart/form-data; boundary=b"}},
    ):
        assert server.client.post("/api/plans", **request).status_code == 422


@pytest.mark.parametrize("path", ["/api/plans", "/api/inspect"])
def test_an_oversized_body_is_refused_whether_or_not_it_says_its_size(server, path):
    assert server.post(path=path, commuters=("big.csv", OVERSIZED)).status_code == 413
    assert server.post(path=path, texts={"options": " " * 200_000}).status_code == 413
    whole = httpx.Request("POST", server.client.base_url, files={"commuters": ("big.csv", OVERSIZED)})
    headers = {"Content-Type": whole.headers["Content-Type"]}
    chunked = server.client.post(path, content=iter([whole.read()]), headers=headers)
    assert chunked.request.headers["Transfer-Encoding"] == "chunked"
    assert chunked.status_code == 413
    assert "3 MB" in chunked.json()["detail"]
