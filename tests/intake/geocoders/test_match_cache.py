import sqlite3
from contextlib import closing

import pytest

from commutepool.intake.geocoders.address import Match
from commutepool.intake.geocoders.match_cache import recall, remember

MATCHES = {"1 Elm St": Match((42.25, -83.75), "1 ELM ST")}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path))
    remember(MATCHES)
    return tmp_path / "geocodes/matches.sqlite"


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"42.25", b"43.25"), (b"[[42", b"\xff[42"), (b"SQLite", b"Spoilt"), (b"time_s", b"tame_s")],
)
def test_a_damaged_answer_is_forgotten_and_can_be_stored_again(stored, old, new):
    stored.write_bytes(stored.read_bytes().replace(old, new))
    assert recall(MATCHES) == {}
    remember(MATCHES)
    assert recall(MATCHES) == MATCHES


def test_the_answers_of_the_first_release_are_still_used(stored):
    with closing(sqlite3.connect(stored)) as cache, cache:
        cache.execute("UPDATE matches SET match = ?", ('[[42.25, -83.75], "1 ELM ST", ""]',))
    assert recall(MATCHES) == MATCHES
