"""Reads a dial-a-ride instance in Cordeau's format."""

import codecs
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from commutepool.system.errors import InputError

MAX_REQUESTS = 1000
MAX_NUMBER = 1_000_000
HEADER = ("vehicles", "requests", "longest route", "capacity", "longest ride")
COLUMNS = ("id", "x", "y", "service time", "load", "window start", "window end")
_WHOLE = {"vehicles", "requests", "capacity", "id", "load"}
_SIGNED = {"x", "y", "load", "window start", "window end"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


class Node(NamedTuple):
    """One line of the file, without its id."""

    x: float
    y: float
    service: float
    load: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class DialARide:
    """An instance in its file's units. Travel time and cost are the unrounded Euclidean distance.

    Of n requests, number i is picked up at node i and dropped off at node n + i. Routes run from node 0 to
    node 2n + 1.

    Attributes:
        longest_route: From leaving node 0 to reaching node 2n + 1.
        longest_ride: From the end of the pickup's service to the start of the drop-off's.
    """

    vehicles: int
    longest_route: float
    capacity: int
    longest_ride: float
    nodes: tuple[Node, ...]

    @property
    def requests(self) -> int:
        """The number of requests."""
        return len(self.nodes) // 2 - 1


def read_cordeau(path: Path) -> DialARide:
    """Read a file whose first line counts either its requests or its stops. The end depot is optional."""
    lines = _lines(path)
    if not lines:
        raise InputError(f"{path}: the file is empty. Its first line must give: {', '.join(HEADER)}.")
    (top, header), *rows = lines
    vehicles, count, longest_route, capacity, longest_ride = _numbers(f"{path}, line {top}", header, HEADER)
    places = [f"{path}, line {number}" for number, _ in rows]
    nodes = []
    for expected, (place, (_, fields)) in enumerate(zip(places, rows, strict=True)):
        given, *values = _numbers(place, fields, COLUMNS)
        if given != expected:
            raise InputError(
                f"{place}, column id: {given:g} stands where {expected} belongs. "
                "List the nodes in order from 0, with none missing."
            )
        nodes.append(Node(*values))

    requests = (len(nodes) - 1) // 2
    if requests < 1 or count not in (requests, 2 * requests):
        raise InputError(
            f"{path}, line {top}, column requests: {count:g} does not match the {len(nodes)} nodes that "
            "follow. Give the depot, then each request's pickup, then each one's drop-off, and check that "
            "the file is complete."
        )
    if requests > MAX_REQUESTS:
        raise InputError(f"{path}: it has {requests:,} requests. Split it into files of {MAX_REQUESTS:,}.")
    if vehicles < 1:
        raise InputError(f"{path}, line {top}, column vehicles: there are none. Give at least 1.")
    _check_nodes(places, nodes, requests, capacity)
    end = nodes[2 * requests + 1 :] or nodes[:1]
    return DialARide(
        int(vehicles), longest_route, int(capacity), longest_ride, (*nodes[: 2 * requests + 1], *end)
    )


def _lines(path: Path) -> list[tuple[int, list[str]]]:
    """The number and the fields of each line that has any."""
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")
    return [(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]


def _numbers(place: str, fields: list[str], names: tuple[str, ...]) -> list[float]:
    if len(fields) != len(names):
        raise InputError(
            f"{place}: expected {len(names)} numbers and found {len(fields)}. "
            f"Give, in plain text with spaces between them: {', '.join(names)}."
        )
    numbers = []
    for name, field in zip(names, fields, strict=True):
        number = float(field) if _NUMBER.fullmatch(field) else math.nan
        least = -MAX_NUMBER if name in _SIGNED else 0
        if not least <= number <= MAX_NUMBER or (name in _WHOLE and not number.is_integer()):
            kind = "a whole number" if name in _WHOLE else "a number (with a point for decimals)"
            raise InputError(
                f"{place}, column {name}: {field[:40]!r} cannot be used. "
                f"Give {kind} from {least} to {MAX_NUMBER}."
            )
        numbers.append(number)
    return numbers


def _check_nodes(places: list[str], nodes: list[Node], requests: int, capacity: float) -> None:
    for number, (place, node) in enumerate(zip(places, nodes, strict=True)):
        if node.earliest > node.latest:
            raise InputError(
                f"{place}, column window end: {node.latest:g} is before the start, {node.earliest:g}. "
                "Swap or correct them."
            )
        if 1 <= number <= requests:
            if not 0 <= node.load <= capacity:
                raise InputError(
                    f"{place}, column load: a pickup cannot take {node.load:g}. "
                    f"Give from 0 to the capacity, {capacity:g}."
                )
        elif requests < number <= 2 * requests:
            if node.load != -nodes[number - requests].load:
                raise InputError(
                    f"{place}, column load: {node.load:g} does not undo the load of its pickup, node "
                    f"{number - requests}. Correct it, and check that the file is complete."
                )
        elif node.load:
            raise InputError(
                f"{place}, column load: a depot cannot have {node.load:g}. "
                "Give 0, and check that the file is complete."
            )
