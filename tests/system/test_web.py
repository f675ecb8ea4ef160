import logging
import socket
import time
import traceback
from contextlib import closing
from email.utils import formatdate

import pytest

from commutepool.system.errors import InputError, ServiceError
from commutepool.system.web import Key, Reply, Service
from tests.support.loopback import MISHAPS


def fine(_):
    return 200, {"answer": 42, "padding": " " * 1000}


def ask(url, path="/ask", **options):
    with closing(Service("test service", "--url", url, path, **options)) as service:
        return service.request(lambda reply: reply.json()["answer"])


def test_every_mishap_is_tried_again_with_growing_pauses(serve, waits):
    assert ask(serve(fine, MISHAPS).url) == 42
    assert waits == [7, 0.5, 1, 2, 4]


@pytest.mark.parametrize(
    "header",
    [
        lambda: {"X-RateLimit-Reset": "60"},
        lambda: {"X-RateLimit-Period": "60", "X-RateLimit-Remaining": "0"},
        lambda: {"X-RateLimit-Reset": str(int(time.time()) + 60)},
        lambda: {"Retry-After": formatdate(time.time() + 60, usegmt=True)},
    ],
)
def test_a_rate_limit_is_waited_out(header, serve, waits):
    assert ask(serve(fine, [(429, "", header())]).url) == 42
    assert waits == [pytest.approx(60, abs=10)]


def test_the_daily_reset_is_not_awaited_while_credits_are_left(serve, waits):
    refusal = 429, "", {"X-RateLimit-Reset": "40000", "X-RateLimit-Remaining": "470"}
    assert ask(serve(fine, [refusal] * 5).url) == 42
    assert sum(waits) == pytest.approx(60, abs=1)


@pytest.mark.parametrize(
    ("mishaps", "message"),
    [
        ([(429, "", {"Retry-After": "7200"})], "asks to wait 120 minutes"),
        (
            [(429, "", {"X-RateLimit-Reset": "7200", "X-RateLimit-Remaining": "0"})],
            "asks to wait 120 minutes",
        ),
        ([(503, "")] * 6, "503 Service Unavailable, after 6 tries"),
        (["hang", "trickle", "hang"], "did not answer within 1 s, after 3 tries"),
        ([(404, {"message": "No such page"})], "404 .'No such page'.. Check `url`"),
        ([(302, "", {"Location": "/elsewhere"})], "Redirects are not followed"),
    ],
)
def test_a_lasting_failure_names_its_cause(mishaps, message, serve):
    server = serve(fine, mishaps)
    with pytest.raises(ServiceError, match=message):
        ask(server.url)
    assert len(server.requests) == len(mishaps)


def test_a_server_that_is_down_is_named(waits):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ServiceError, match=f"test service at {host}"):
            ask(f"http://{host}", timeout_s=2)


def test_keys_reach_the_service_and_nothing_else(serve, monkeypatch, caplog):
    monkeypatch.setenv("TEST_KEY", "secret-1\n")
    server = serve(lambda request: (401, {"message": f"Wrong credentials: {request.query}"}))
    url = server.url.replace("//", "//user:secret-2@") + "/secret-3?token=secret-4"
    with caplog.at_level(logging.DEBUG), pytest.raises(ServiceError, match="TEST_KEY") as caught:
        ask(url, key=Key("TEST_KEY", "key"))
    assert server.requests[0].query == {"token": "secret-4", "key": "secret-1"}
    assert server.requests[0].headers["Authorization"].startswith("Basic")
    assert "secret-" not in caplog.text + "".join(traceback.format_exception(caught.value))


def test_a_local_service_is_not_reached_through_a_proxy(serve, monkeypatch):
    proxy = serve(fine)
    monkeypatch.setenv("http_proxy", proxy.url)
    monkeypatch.setenv("no_proxy", "")
    assert ask(serve(fine).url) == 42
    assert not proxy.requests


def test_requests_keep_their_distance(serve, waits):
    with closing(Service("test service", "--url", serve(fine).url, "/ask")) as service:
        service._interval_s = 100  # which the constructor waives on this machine
        service.request(Reply.text)
        service.request(Reply.text)
    assert waits == [pytest.approx(100, abs=10)]


@pytest.mark.parametrize(
    ("given", "usual", "asked"),
    [
        ("/", "/table/v1/driving", "/table/v1/driving"),
        ("/osrm", "/table/v1/driving", "/osrm/table/v1/driving"),
        ("/table/v1/car/", "/table/v1/driving", "/table/v1/car"),
        ("/api/1", "/api/1/matrix", "/api/1/matrix"),
        ("/v1.9", "/v2/geocode", "/v1.9/geocode"),
        ("/v1.9/geocode", "/v2/geocode", "/v1.9/geocode"),
        ("/search.php", "/search", "/search.php"),
    ],
)
def test_a_url_may_hold_any_part_of_the_path(given, usual, asked, serve):
    server = serve(fine)
    ask(server.url + given, usual)
    assert server.requests[0].path == asked


@pytest.mark.parametrize("url", ["localhost:5000", "file:///table", "http://", "http://localhost:port", None])
def test_a_bad_url_is_bad_input(url):
    with pytest.raises(InputError, match="`url` is not a web address"):
        Service("test service", "--url", url, "/ask")
