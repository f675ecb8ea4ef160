"""Nominatim, OpenStreetMap's geocoder."""

from collections.abc import Sequence

from commutepool.intake.geocoders.address import NO_MATCH, Address, Match, matched, too_coarse
from commutepool.system.web import Reply, Service

# Nominatim ranks towns and districts below 26, streets at 26 and 27, and buildings at 30.
_BUILDING_RANK = 28


def ask_nominatim(service: Service, addresses: Sequence[Address]) -> list[Match]:
    """One match for each address."""
    return [service.request(_match, query={"q": str(a), "format": "jsonv2", "limit": "1"}) for a in addresses]


def _match(reply: Reply) -> Match:
    if (results := reply.json()) == []:
        return Match(None, fault=NO_MATCH)
    best = results[0]
    kind, category = best.get("addresstype") or best.get("type"), best.get("category") or best.get("class")
    # Old servers give no rank.
    area = category in ("boundary", "highway") or (category == "place" and kind != "house")
    rank = int(best.get("place_rank", 0 if area else _BUILDING_RANK))
    if rank < _BUILDING_RANK:
        return too_coarse(best["display_name"], kind)
    return matched(best["lat"], best["lon"], best["display_name"])
