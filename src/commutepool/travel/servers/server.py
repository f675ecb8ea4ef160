"""Asks a routing server for tables in blocks that it accepts."""

import datetime as dt
import hashlib
import weakref
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from commutepool.model.arrays import Floats, Ints
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG
from commutepool.model.rules import require_choice
from commutepool.system.errors import InputError, ServiceError
from commutepool.system.web import Key, RefusedError, Service
from commutepool.travel.servers.block import Block, NoRoadError, TooBigError
from commutepool.travel.servers.graphhopper import ask_graphhopper
from commutepool.travel.servers.osrm import ask_osrm
from commutepool.travel.servers.valhalla import ask_valhalla
from commutepool.travel.source import MAX_SNAP_M, TravelSource, coordinates, whole

_TOO_LONG = (413, 414, 431)  # a proxy's refusals of a long body or URL
_FINGERPRINT_PLACES = 20


class _Router(NamedTuple):
    title: str
    ask: Callable[[Service, Floats, Floats], Block]
    path: str
    side: int
    key: Key | None = None


_ROUTERS = {
    "osrm": _Router("OSRM", ask_osrm, "/table/v1/driving", 100),
    "valhalla": _Router("Valhalla", ask_valhalla, "/sources_to_targets", 50),
    "graphhopper": _Router(
        "GraphHopper", ask_graphhopper, "/api/1/matrix", 80, Key("GRAPHHOPPER_API_KEY", "key")
    ),
}


class Server(TravelSource):
    """Car travel from a routing server, which is sent the coordinates of every home and site.

    Args:
        router: `osrm`, `valhalla` or `graphhopper` (with its key in GRAPHHOPPER_API_KEY).
        url: The server's address, such as http://localhost:5000.
    """

    goes_by_coordinates = True

    def __init__(self, router: str, url: str) -> None:
        require_choice("--router", router, tuple(_ROUTERS))
        if not url:
            raise InputError(f"--router {router} needs --router-url. Give the server's address.")
        self._router = _ROUTERS[router]
        self._service = Service(
            f"{self._router.title} server",
            "--router-url",
            url,
            self._router.path,
            key=self._router.key,
            timeout_s=60,
        )
        self._side = self._router.side
        self._fingerprint: str | None = None
        weakref.finalize(self, self._service.close)

    @property
    def description(self) -> str:
        return self._service.name

    def cache_key(self) -> str | None:
        """A server does not name its map, so its answers to `faults` stand for the map, for a week."""
        year, week, _ = dt.date.today().isocalendar()
        return self._fingerprint and f"{self._service.identity} {self._fingerprint} {year}-{week}"

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> tuple[Ints, Ints]:
        origins, destinations = coordinates(sources), coordinates(targets)
        time_s, distance_m = np.full((2, len(sources), len(targets)), NO_LEG, dtype=np.int32)
        blocks = self._blocks(
            range(len(sources)), range(len(targets)), lambda r, c: (origins[r], destinations[c])
        )
        for rows, columns, block in blocks:
            off_map = (block.source_snap_m > MAX_SNAP_M)[:, None] | (block.target_snap_m > MAX_SNAP_M)
            unknown = off_map | np.isnan(block.time_s) | np.isnan(block.distance_m)
            time_s[np.ix_(rows, columns)] = whole(np.where(unknown, np.nan, block.time_s))
            distance_m[np.ix_(rows, columns)] = whole(np.where(unknown, np.nan, block.distance_m))
        return time_s, distance_m

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        points = coordinates(places)
        snap_m, time_s = np.full((2, len(places)), np.inf)
        # Each request goes to one of its own places, so that a bad place spoils no request without it.
        for rows, _, block in self._blocks(
            range(len(places)), range(1), lambda r, _: (points[r], points[r[:1]])
        ):
            snap_m[rows], time_s[rows] = block.source_snap_m, block.time_s[:, 0]
        sample = np.nan_to_num([snap_m, time_s], posinf=-1)[:, :_FINGERPRINT_PLACES].round()
        self._fingerprint = hashlib.sha256(sample.tobytes()).hexdigest()
        return {
            at: (
                f"it is {snap_m[at] / 1000:,.1f} km from the nearest connected road of {self.description}."
                if np.isfinite(snap_m[at])
                else f"{self.description} finds no road near it."
            )
            + " Correct its coordinates, or use a map that covers it."
            for at in np.flatnonzero(snap_m > MAX_SNAP_M).tolist()
        }

    def _blocks(
        self, rows: range, columns: range, points: Callable[[range, range], tuple[Floats, Floats]]
    ) -> Iterator[tuple[range, range, Block]]:
        """Cover rows by columns with answers. Only the single pairs that have no road are left out."""
        pending = [(rows, columns)] if rows and columns else []
        while pending:
            rows, columns = pending.pop()
            longest = max(len(rows), len(columns))
            if longest <= self._side:
                try:
                    yield rows, columns, self._ask(*points(rows, columns))
                    continue
                except TooBigError as refusal:
                    if longest == 1:
                        raise ServiceError(
                            f"Cannot use {self.description}: even one pair is too many. Raise its limit."
                        ) from None
                    allowed = refusal.allowed or longest
                    self._side = allowed if allowed < longest else (longest + 1) // 2
                except NoRoadError:
                    if longest == 1:
                        continue
            cut = self._side if longest > self._side else longest // 2
            if len(rows) >= len(columns):
                pending += [(rows[cut:], columns), (rows[:cut], columns)]
            else:
                pending += [(rows, columns[cut:]), (rows, columns[:cut])]

    def _ask(self, sources: Floats, targets: Floats) -> Block:
        try:
            return self._router.ask(self._service, sources, targets)
        except RefusedError as refusal:
            if refusal.status in _TOO_LONG:
                raise TooBigError from None
            raise
