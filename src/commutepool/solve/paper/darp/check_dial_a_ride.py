"""Checks a plan against its instance as the file gives it. It shares no code with the solver."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from commutepool.intake.cordeau import DialARide, Node

TOLERANCE = 1e-6
TimedRoute = Sequence[tuple[int, float]]


def broken_rules(instance: DialARide, routes: Sequence[TimedRoute], cost: float) -> list[str]:
    """A sentence for each rule that the routes break."""
    if sorted(node for route in routes for node, _ in route) != list(range(1, 2 * instance.requests + 1)):
        return ["The routes do not visit each pickup and each drop-off exactly once."]
    used = [route for route in routes if route]
    broken = [sentence for route in used for sentence in _broken_by_route(instance, route)]
    if len(used) > instance.vehicles:
        broken.append(f"It has {len(used)} routes for {instance.vehicles} vehicles.")
    nodes = instance.nodes
    paths = ([nodes[0], *(nodes[node] for node, _ in route), nodes[-1]] for route in used)
    length = sum(_leg(*pair) for path in paths for pair in pairwise(path))
    if not math.isclose(length, cost, abs_tol=TOLERANCE):
        broken.append(f"Its cost is {length}, not {cost}.")
    return broken


def _broken_by_route(instance: DialARide, route: TimedRoute) -> Iterator[str]:
    nodes, requests = instance.nodes, instance.requests
    load, boarded = 0.0, {}
    for number, time in route:
        node = nodes[number]
        if not node.earliest - TOLERANCE <= time <= node.latest + TOLERANCE:
            yield f"Node {number} is served outside its window."
        load += node.load
        if load > instance.capacity:
            yield f"The vehicle is over its capacity at node {number}."
        if number <= requests:
            boarded[number] = time + node.service
        elif number - requests not in boarded:
            yield f"Node {number} does not follow its pickup."
        elif time - boarded[number - requests] > instance.longest_ride + TOLERANCE:
            yield f"The ride to node {number} is too long."
    for (one, one_time), (other, other_time) in pairwise(route):
        if one_time + nodes[one].service + _leg(nodes[one], nodes[other]) > other_time + TOLERANCE:
            yield f"Node {other} cannot be reached in time."

    (first, first_time), (last, last_time), start, end = route[0], route[-1], nodes[0], nodes[-1]
    leaves = min(first_time - _leg(start, nodes[first]), start.latest + start.service)
    returns = max(last_time + nodes[last].service + _leg(nodes[last], end), end.earliest)
    if leaves < start.earliest + start.service - TOLERANCE or returns > end.latest + TOLERANCE:
        yield f"The route through node {first} is outside the depot's window."
    if returns - leaves > instance.longest_route + TOLERANCE:
        yield f"The route through node {first} lasts too long."


def _leg(one: Node, other: Node) -> float:
    return math.dist((one.x, one.y), (other.x, other.y))
