import pytest

from tests.support.loopback import serve, waits  # noqa: F401


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """Tests neither read nor fill the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COMMUTEPOOL_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
