import pytest

from tests.support.app_server import app_server


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory, private_cache):
    """It runs one plan at a time, and takes requests of up to 3 MB."""
    folder = tmp_path_factory.mktemp("server")
    (folder / "temporary").mkdir()
    flags = ("--runs", 1, "--max-upload", 3, "--allow-host", "planning.example")
    with app_server(folder / "data", *flags, environment={"TMPDIR": str(folder / "temporary")}) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """A server with no plans."""
    yield shared_server
    for plan in shared_server.client.get("/api/plans").json():
        shared_server.client.delete(f"/api/plans/{plan['id']}")
