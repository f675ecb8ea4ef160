"""Turns a cover into a plan that serves each trip once (the last paragraph of section 6.3)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from commutepool.model.problem import Route
from commutepool.solve.darp.network import Network


def repair(network: Network, cover: Sequence[Sequence[int]]) -> list[Route]:
    """Valid routes for the trips of `cover`. A trip in several routes stays where it adds least distance."""
    routes = [first_visits(route) for route in cover]
    holders = defaultdict(list)
    for at, route in enumerate(routes):
        for trip in _trips(route):
            holders[trip].append(at)

    for trip, holding in holders.items():
        if len(holding) == 1:
            continue
        without = {at: [stop for stop in routes[at] if stop >> 1 != trip] for at in holding}
        _, _, keeper = min(
            (
                network.core.schedule(rest) is not None,
                network.length(routes[at]) - network.length(rest) if rest else float("inf"),
                at,
            )
            for at, rest in without.items()
        )
        for at in holding:
            if at != keeper:
                routes[at] = without[at]
    return [part for route in routes for part in _valid_parts(network, route)]


def first_visits(route: Sequence[int]) -> Route:
    """The route with only the first ride of each trip."""
    return list(dict.fromkeys(route))


def _valid_parts(network: Network, route: Route) -> Iterator[Route]:
    """Without the triangle inequality, leaving out a stop can make a route late. It is then split."""
    while route and network.core.schedule(route) is None:
        first, *others = _trips(route)
        kept = {first}  # Every trip can be served alone.
        for trip in others:
            if network.core.schedule(_only(route, kept | {trip})) is not None:
                kept.add(trip)
        yield _only(route, kept)
        route = _only(route, set(others) - kept)
    if route:
        yield route


def _trips(route: Route) -> list[int]:
    return [stop >> 1 for stop in route if stop & 1]


def _only(route: Route, trips: Collection[int]) -> Route:
    return [stop for stop in route if stop >> 1 in trips]
