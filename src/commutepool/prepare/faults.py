"""Rows that no plan could serve, which show only once travel times are known."""

import re
from dataclasses import replace

import numpy as np

from commutepool.model.community import Community, Unserved
from commutepool.model.legs import NO_LEG, Legs
from commutepool.model.rules import Rules
from commutepool.prepare.depot import bases
from commutepool.system.errors import Fault, InputError

MAX_LISTED = 50
Causes = dict[int, str]
"""Words of the form "column seats: cause. Remedy." for each faulty row, by its position in the community."""


class RowFaults(Exception):  # noqa: N818
    """Rows that a run must either refuse or skip."""

    def __init__(self, causes: Causes) -> None:
        super().__init__(causes)
        self.causes = dict(sorted(causes.items()))

    @classmethod
    def raise_any(cls, causes: Causes) -> None:
        """Raise, if there are faulty rows."""
        if causes:
            raise cls(causes)

    def error(self, community: Community) -> InputError:
        """One error for all of them."""
        rows, lines, faults = community.commuters, [], []
        for at, words in self.causes.items():
            lines.append(f"{community.locate(rows[at])}, {words}")
            column, cause, remedy = re.split(r"(?s)^columns? (\w+).*?: (.*?)(?:\. (?=[A-Z])|$)", words)[1:]
            faults.append(Fault(cause, remedy, community.source, row=rows[at].row, column=column))
        if len(lines) > MAX_LISTED:
            lines[MAX_LISTED:] = [f"... and {len(lines) - MAX_LISTED:,} more rows."]
        if len(self.causes) < len(rows):
            lines.append("To plan the other rows, add --skip-bad-rows.")
        return InputError("\n".join(lines), faults=faults)

    def skipped_in(self, community: Community) -> Community:
        """The community with these rows' trips moved to `skipped`. It is an error if none is left."""
        rows = community.commuters
        if len(self.causes) == len(rows):
            raise self.error(community) from None
        skipped = tuple(
            Unserved(row.id, trip, f"{community.locate(row)}, {words}", row.shift, row.day)
            for at, words in self.causes.items()
            for row in [rows[at]]
            for trip in row.trips
        )
        kept = tuple(row for at, row in enumerate(rows) if at not in self.causes)
        return replace(community, commuters=kept, skipped=community.skipped + skipped)


def place_faults(community: Community, causes: dict[int, str], rules: Rules) -> Causes:
    """The rows whose home is among these places. A faulty site is an error at once."""
    named = {name.casefold(): option for name, option in bases(rules).items()}
    for at, site in enumerate(community.sites):
        if at in causes:
            row = next((row for row in community.commuters if row.site == site.name), None)
            where = named.get(site.name.casefold(), "--depot")
            where = where if row is None else f"{community.locate(row)}, column site"
            raise InputError(f"{where}: {site.name!r} cannot be used, as {causes[at]}")
    homes = (community.home_index[row.id] for row in community.commuters)
    return {
        at: f"columns home_lat and home_lon: this home cannot be used, as {causes[home]}"
        for at, home in enumerate(homes)
        if home in causes
    }


def unreachable_places(community: Community, legs: Legs, depot: int, source: str, rules: Rules) -> Causes:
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

    places = np.delete(np.arange(legs.size - len(community.stops)), depot)
    lost = places[cut_off(places, np.array(depot))].tolist()
    if 2 * len(lost) > len(places):  # The depot is then the likelier cause.
        return place_faults(community, {depot: cause(lost[0])}, rules)
    ends = np.array(
        [(community.home_index[row.id], community.site_index[row.site]) for row in community.commuters]
    )
    causes = {home: cause(site) for home, site in ends[cut_off(*ends.T)].tolist()}
    return place_faults(community, causes | dict.fromkeys(lost, cause(depot)), rules)
