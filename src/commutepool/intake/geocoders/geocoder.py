"""Chooses a geocoding service, and asks it only for what the cache lacks."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from commutepool.intake.geocoders.address import Address, Match
from commutepool.intake.geocoders.census import ask_census
from commutepool.intake.geocoders.geocodio import ask_geocodio
from commutepool.intake.geocoders.match_cache import recall, remember
from commutepool.intake.geocoders.nominatim import ask_nominatim
from commutepool.model.rules import require_choice
from commutepool.system.errors import InputError
from commutepool.system.web import Key, Service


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
    provider = _PROVIDERS[geocoder.name]
    with closing(_service(geocoder)) as service:
        queries = {address: f"{service.identity} {str(address).casefold()}" for address in addresses}
        matches = recall(queries.values())
        unknown = [address for address, query in queries.items() if query not in matches]
        for start in range(0, len(unknown), provider.batch):
            batch = unknown[start : start + provider.batch]
            fresh = dict(zip(map(queries.__getitem__, batch), provider.ask(service, batch), strict=True))
            remember(fresh)
            matches |= fresh
    return {address: matches[query] for address, query in queries.items()}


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
