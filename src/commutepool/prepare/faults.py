"""Rows that no plan could serve, which show only once travel times are known."""

from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np

from commutepool.model.community import Community, Unserved
from commutepool.model.legs import NO_LEG, Legs
from commutepool.system.errors import InputError

MAX_LISTED = 50


@dataclass(frozen=True)
class Faults:
    """The column, cause and remedy for each faulty row, by its position in `community.commuters`."""

    community: Community
    causes: dict[int, str]

    def __bool__(self) -> bool:
        return bool(self.causes)

    def refuse(self) -> NoReturn:
        """Raise one error for all of them."""
        rows = self.community.commuters
        lines = [f"{self.community.locate(rows[at])}, {cause}" for at, cause in sorted(self.causes.items())]
        if len(lines) > MAX_LISTED:
            lines[MAX_LISTED:] = [f"... and {len(lines) - MAX_LISTED:,} more rows."]
        if len(self.causes) < len(rows):
            lines.append("To plan the other rows, add --skip-bad-rows.")
        raise InputError("\n".join(lines))

    def skip(self) -> Community:
        """The community with these rows' trips moved to `skipped`."""
        rows = self.community.commuters
        if len(self.causes) == len(rows):
            self.refuse()
        skipped = tuple(
            Unserved(row.id, trip, f"{self.community.locate(row)}, {self.causes[at]}", row.shift, row.day)
            for at, row in enumerate(rows)
            if at in self.causes
            for trip in row.trips
        )
        kept = tuple(row for at, row in enumerate(rows) if at not in self.causes)
        return replace(self.community, commuters=kept, skipped=self.community.skipped + skipped)


def place_faults(community: Community, causes: dict[int, str]) -> Faults:
    """The rows whose home is among these places. A faulty site is an error at once."""
    for at, site in enumerate(community.sites):
        if at in causes:
            row = next((row for row in community.commuters if row.site == site.name), None)
            where = "--depot" if row is None else f"{community.locate(row)}, column site"
            raise InputError(f"{where}: {site.name!r} cannot be used, as {causes[at]}")
    homes = (community.home_index[row.id] for row in community.commuters)
    return Faults(
        community,
        {
            at: f"columns home_lat and home_lon: this home cannot be used, as {causes[home]}"
            for at, home in enumerate(homes)
            if home in causes
        },
    )


def unreachable_places(community: Community, legs: Legs, depot: int, source: str) -> Faults:
    """The rows whose home has no route to or from the depot or its site."""

    def cut_off(ones: np.ndarray, others: np.ndarray) -> np.ndarray:
        return np.flatnonzero(
            np.maximum(legs.between(ones, others)[0], legs.between(others, ones)[0]) >= NO_LEG
        )

    def cause(other: int) -> str:
        return (
            f"{source} has no route between it and {community.places[other].name!r}. "
            "Check where it is, or move it to a connected road."
        )

    places = np.delete(np.arange(legs.size), depot)
    lost = places[cut_off(places, np.array(depot))].tolist()
    if 2 * len(lost) > len(places):  # The depot is then the likelier cause.
        return place_faults(community, {depot: cause(lost[0])})
    ends = np.array(
        [(community.home_index[row.id], community.site_index[row.site]) for row in community.commuters]
    )
    causes = {home: cause(site) for home, site in ends[cut_off(*ends.T)].tolist()}
    return place_faults(community, causes | dict.fromkeys(lost, cause(depot)))
