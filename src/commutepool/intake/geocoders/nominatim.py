"""Nominatim, OpenStreetMap's geocoder."""

from collections.abc import Sequence
from typing import Any

from commutepool.intake.geocoders.address import NO_MATCH, Address, Match, matched, too_coarse
from commutepool.system.web import Reply, Service

_DWELLINGS = {("place", "house"), ("place", "farm"), ("place", "isolated_dwelling"), ("landuse", "farmyard")}
_PREMISES = (
    *("amenity", "office", "shop", "craft", "tourism", "leisure", "healthcare", "industrial", "man_made"),
    *("historic", "military", "emergency", "aeroway", "club"),
)
# Things in the street are named after it, or after a town, and so answer for addresses that the map lacks.
_IN_THE_STREET = (
    *(
        "bus_station",
        "taxi",
        "shelter",
        "bench",
        "post_box",
        "telephone",
        "bicycle_rental",
        "bicycle_parking",
    ),
    *("car_sharing", "charging_station", "vending_machine", "recycling", "information", "park", "bridge"),
)
_POINT_RANK = 28
"""Nominatim ranks towns and districts below 26, streets at 26 and 27, and anything smaller at 30."""


def ask_nominatim(service: Service, addresses: Sequence[Address]) -> list[Match]:
    """One match for each address."""
    return [service.request(_match, query={"q": str(a), "format": "jsonv2", "limit": "1"}) for a in addresses]


def _match(reply: Reply) -> Match:
    if (results := reply.json()) == []:
        return Match(None, fault=NO_MATCH)
    best = results[0]
    if not _is_building(best):
        return too_coarse(best["display_name"], _kind(best))
    return matched(best["lat"], best["lon"], best["display_name"])


def _is_building(result: dict[str, Any]) -> bool:
    """The rank alone cannot tell: a bus stop has a building's, and a farm a hamlet's."""
    category, kind = result.get("category") or result.get("class"), result.get("type")
    if category == "building" or (category, kind) in _DWELLINGS:
        return True
    is_small = int(result.get("place_rank", _POINT_RANK)) >= _POINT_RANK  # Old servers give no rank.
    return is_small and (category is None or category in _PREMISES) and kind not in _IN_THE_STREET


def _kind(result: dict[str, Any]) -> str:
    """A town's type is "administrative", and a street's is its class of road."""
    is_plain = result.get("type") == "bus_stop"
    return str(result.get("type") if is_plain else result.get("addresstype") or result.get("type"))
