"""Lets people at one address share one place, so that its legs are looked up, stored and priced once."""

from dataclasses import dataclass
from functools import cached_property

from commutepool.model.community import Community, Place
from commutepool.model.geometry import in_space_m
from commutepool.prepare.point_tree import PointTree
from commutepool.system.paused_collector import paused_collector
from commutepool.travel.source import coordinates


@dataclass(frozen=True)
class SharedHomes(Community):
    """A community in which the first person at each address stands for all who live there."""

    @cached_property
    @paused_collector()
    def places(self) -> tuple[Place, ...]:
        """The sites, each address, then the meeting points.

        Near addresses get near numbers, so that the legs which are read together lie together in memory.
        """
        homes: dict[tuple[float | None, float | None], Place] = {}
        for row in self.commuters:
            homes.setdefault((row.home_lat, row.home_lon), Place("home", row.id, row.home_lat, row.home_lon))
        found = list(homes.values())
        order = PointTree(in_space_m(coordinates(found))).order
        return self._places_with(found[at] for at in order.tolist())

    @cached_property
    @paused_collector()
    def home_index(self) -> dict[str, int]:
        """The position of each person's address in `places`."""
        at = {(place.lat, place.lon): at for at, place in enumerate(self.places) if place.kind == "home"}
        return {row.id: at[row.home_lat, row.home_lon] for row in self.commuters}
