"""Geocodio's batch geocoder."""

from collections.abc import Sequence
from typing import Any

from commutepool.intake.geocoders.address import NO_MATCH, Address, Match, matched, too_coarse
from commutepool.system.web import Reply, Service

_BUILDINGS = ("rooftop", "point", "range_interpolation", "nearest_rooftop_match", "intersection")
_LEAST_ACCURACY = 0.8


def ask_geocodio(service: Service, addresses: Sequence[Address]) -> list[Match]:
    """One match for each address."""
    queries = [str(address.in_the_us()) for address in addresses]

    def read(reply: Reply) -> list[Match]:
        # Each answer repeats its query, which is surer than its position.
        answers = {answer["query"]: answer["response"] for answer in reply.json()["results"]}
        return [_match(answers[query].get("results")) for query in queries]

    return service.request(read, json=queries)


def _match(results: list[dict[str, Any]] | None) -> Match:
    if not results:
        return Match(None, fault=NO_MATCH)
    best = results[0]
    found = str(best["formatted_address"])
    if best["accuracy_type"] not in _BUILDINGS:
        return too_coarse(found, best["accuracy_type"])
    if best["accuracy"] < _LEAST_ACCURACY:
        return Match(None, found, f"matched {found[:80]!r} with an accuracy of only {best['accuracy']}")
    return matched(best["location"]["lat"], best["location"]["lng"], found)
