"""How a commuter table was understood, as data."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from commutepool.model.community import Community, Direction
from commutepool.system.errors import Fault

_QUARTER_HOUR_S = 900
_PEAKS = 3


@dataclass(frozen=True, slots=True)
class InspectedRow:
    """A row of the file: its number in a spreadsheet, its cells, its home if known, and its faults."""

    number: int
    cells: tuple[str, ...]
    lat: float | None = None
    lon: float | None = None
    faults: tuple[Fault, ...] = ()


@dataclass(frozen=True, slots=True)
class Peak:
    """The riders who arrive at work or leave it in the quarter of an hour from `start_s`."""

    day: str | None
    trip: Direction
    start_s: int
    riders: int


@dataclass(frozen=True, repr=False)
class Inspection:
    """What could be read of a table, and all that is wrong with it.

    Attributes:
        sheets: The names of the file's sheets, and `sheet` the one that was read.
        columns: The position in `header` of each field that was found, from 0.
        day_columns: The positions of the columns that each stand for a day.
        fields: Every field that the keyword `columns` can give a column.
        missing: The fields that need a column, as they have none or could have several.
        community: The rows without a fault, with one commuter for each shift of each person.
        faults: Those of every table and option. Those of a row are also in `rows`.
        notes: What the reader decided. `warnings` are those that the user should not miss.
    """

    source: str
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    header: tuple[str, ...] = ()
    columns: Mapping[str, int] = field(default_factory=dict)
    day_columns: tuple[int, ...] = ()
    fields: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    rows: tuple[InspectedRow, ...] = ()
    community: Community = field(default_factory=lambda: Community((), ()))
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Inspection({len(self.rows)} rows, {len(self.faults)} faults, from {self.source})"

    @property
    def days(self) -> dict[str, int]:
        """The number of shifts on each day. Empty for a table without days."""
        return dict(Counter(row.day for row in self.community.commuters if row.day is not None))

    @property
    def sites(self) -> dict[str, int]:
        """The number of people who work at each site, the busiest first."""
        people = Counter(site for site, _ in {(row.site, row.id) for row in self.community.commuters})
        return {
            site.name: people[site.name]
            for site in sorted(self.community.sites, key=lambda s: -people[s.name])
        }

    @property
    def busiest(self) -> list[Peak]:
        """The three busiest quarters of an hour in each direction, each on its busiest day."""
        riders: Counter[tuple[str | None, Direction, int]] = Counter()
        for row in self.community.commuters:
            for trip in row.trips:
                time_s = (row.arrive_s if trip == "inbound" else row.depart_s) or 0
                riders[row.day, trip, time_s - time_s % _QUARTER_HOUR_S] += row.seats
        peaks: dict[tuple[Direction, int], Peak] = {}
        for (day, trip, start_s), count in riders.most_common():
            peaks.setdefault((trip, start_s), Peak(day, trip, start_s, count))
        by_trip = ([peak for peak in peaks.values() if peak.trip == trip] for trip in ("inbound", "outbound"))
        return [peak for own in by_trip for peak in own[:_PEAKS]]

    def as_dict(self) -> dict[str, Any]:
        """All of it, in types that JSON has."""
        people = self.sites
        return {each.name: getattr(self, each.name) for each in fields(self) if each.name != "community"} | {
            "columns": dict(self.columns),
            "rows": list(map(asdict, self.rows)),
            "faults": list(map(asdict, self.faults)),
            "commuters": list(map(asdict, self.community.commuters)),
            "sites": [asdict(site) | {"people": people[site.name]} for site in self.community.sites],
            "days": self.days,
            "busiest": list(map(asdict, self.busiest)),
        }
