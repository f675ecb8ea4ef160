"""Keeps geocoders' answers on disk. Whatever is damaged is asked for again."""

import json
import sqlite3
import time
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from typing import TypeVar

from commutepool.intake.geocoders.address import Match
from commutepool.system.cache_folder import cache_folder
from commutepool.system.errors import InputError

Result = TypeVar("Result")

_MISSES_KEPT_S = 86_400
"""Services miss now and then, and their maps improve, so a miss is asked again after a day."""


def recall(queries: Iterable[str]) -> dict[str, Match]:
    """The sound and current matches that the cache has for these queries."""
    select = "SELECT CAST(match AS BLOB), CAST(time_s AS REAL) FROM matches WHERE query = ?"
    wanted, matches = list(queries), {}
    rows = _with_cache(lambda cache: [cache.execute(select, (query,)).fetchone() for query in wanted])
    for query, row in zip(wanted, rows, strict=True):
        with suppress(ValueError, TypeError, LookupError):
            point, found, fault, *checksum = json.loads(row[0])
            match = Match(point and (float(point[0]), float(point[1])), found, fault)
            # Release 0.1.0 stored no checksum, and its answers may have been paid for.
            if checksum in ([], [_checksum(query, match)]) and (
                point or time.time() - row[1] < _MISSES_KEPT_S
            ):
                matches[query] = match
    return matches


def remember(matches: Mapping[str, Match]) -> None:
    """Store each query's match."""
    rows = [(query, json.dumps([*m, _checksum(query, m)]), time.time()) for query, m in matches.items()]
    _with_cache(lambda cache: cache.executemany("REPLACE INTO matches VALUES (?, ?, ?)", rows))


def _checksum(query: str, match: Match) -> int:
    return zlib.crc32(json.dumps([query, *match]).encode())


def _with_cache(use: Callable[[sqlite3.Connection], Result]) -> Result:
    path = cache_folder("geocodes") / "matches.sqlite"

    def attempt() -> Result:
        with closing(sqlite3.connect(path, timeout=60)) as cache, cache:
            cache.execute(
                "CREATE TABLE IF NOT EXISTS matches (query TEXT PRIMARY KEY, match TEXT, time_s REAL)"
            )
            return use(cache)

    try:
        try:
            return attempt()
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
            if code not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
                raise
        path.unlink(missing_ok=True)
        return attempt()
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot use the cache {path}: {error}. Delete it, or set COMMUTEPOOL_CACHE."
        ) from error
