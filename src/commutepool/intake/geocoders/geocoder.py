"""Chooses a geocoding service, and asks it only for what the cache lacks."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from commutepool.cache_folder import cache_folder
from commutepool.errors import InputError
from commutepool.intake.geocoders.address import Address, Match
from commutepool.intake.geocoders.census import ask_census
from commutepool.intake.geocoders.geocodio import ask_geocodio
from commutepool.intake.geocoders.nominatim import ask_nominatim
from commutepool.model.rules import require_choice
from commutepool.web import Key, Service

_MISSES_KEPT_S = 86_400
"""Services miss now and then, and their maps improve, so a miss is asked again after a day."""


class _Provider(NamedTuple):
    ask: Callable[[Service, Sequence[Address]], list[Match]]
    url: str | None
    path: str
    batch: int
    timeout_s: float
    key: Key | None = None
    interval_s: float = 0


# Batches are far below the services' limit of 10,000, so that a failure loses little.
_PROVIDERS = {
    "census": _Provider(
        ask_census, "https://geocoding.geo.census.gov", "/geocoder/locations/addressbatch", 500, 180
    ),
    "geocodio": _Provider(
        ask_geocodio, "https://api.geocod.io", "/v2/geocode", 500, 180, Key("GEOCODIO_API_KEY", required=True)
    ),
    "nominatim": _Provider(ask_nominatim, None, "/search", 1, 30, interval_s=1),
}


@dataclass(frozen=True)
class Geocoder:
    """A service to which addresses may be sent.

    Attributes:
        name: `census`, `geocodio` (with its key in GEOCODIO_API_KEY) or `nominatim`.
        url: The service's address, in place of the public one. Nominatim needs it.
    """

    name: str
    url: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_choice("--geocoder", self.name, tuple(_PROVIDERS))
        _service(self)


def look_up(geocoder: Geocoder, addresses: Iterable[Address]) -> dict[Address, Match]:
    """A match for each address. Each batch is cached as it comes, so a failed run loses none."""
    provider, matches, unknown = _PROVIDERS[geocoder.name], {}, []
    path = cache_folder("geocodes") / "matches.sqlite"
    try:
        with closing(sqlite3.connect(path, timeout=60)) as cache, closing(_service(geocoder)) as service:
            cache.execute(
                "CREATE TABLE IF NOT EXISTS matches (query TEXT PRIMARY KEY, match TEXT, time_s REAL)"
            )

            def query(address: Address) -> str:
                return f"{service.identity} {str(address).casefold()}"

            for address in dict.fromkeys(addresses):
                if match := _recall(cache, query(address)):
                    matches[address] = match
                else:
                    unknown.append(address)
            for start in range(0, len(unknown), provider.batch):
                batch = unknown[start : start + provider.batch]
                matches.update(zip(batch, provider.ask(service, batch), strict=True))
                with cache:
                    rows = [(query(address), json.dumps(matches[address]), time.time()) for address in batch]
                    cache.executemany("REPLACE INTO matches VALUES (?, ?, ?)", rows)
    except sqlite3.Error as error:
        raise InputError(
            f"Cannot use the cache {path}: {error}. Delete it, or set COMMUTEPOOL_CACHE."
        ) from error
    return matches


def _service(geocoder: Geocoder) -> Service:
    provider = _PROVIDERS[geocoder.name]
    url = geocoder.url or provider.url
    if url is None:
        raise InputError(
            f"--geocoder {geocoder.name} needs --geocoder-url, as the public server is not for bulk use. "
            "Give the address of a server that you may use."
        )
    return Service(
        f"{geocoder.name} geocoder", "--geocoder-url", url, provider.path,
        key=provider.key, timeout_s=provider.timeout_s, interval_s=provider.interval_s,
    )  # fmt: skip


def _recall(cache: sqlite3.Connection, query: str) -> Match | None:
    for stored, time_s in cache.execute("SELECT match, time_s FROM matches WHERE query = ?", (query,)):
        point, found, fault = json.loads(stored)
        if point or time.time() - time_s < _MISSES_KEPT_S:
            return Match(point and (point[0], point[1]), found, fault)
    return None
