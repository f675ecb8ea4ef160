"""An Inspection as lines for the screen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from commutepool.api.inspection import Inspection
from commutepool.model.community import WARNING, Commuter
from commutepool.system.wording import clock, counted

_FIRST_ROWS = 5
_MOST_SITES = 20
_WIDEST = 40


def inspection_lines(found: Inspection) -> Iterator[str]:
    """The columns, the first rows, the days, the sites, the busiest times, the notes and every fault."""
    rows = found.community.commuters
    people = {row.id: row.seats for row in rows}
    read = f", read as {counted(len(rows), 'shift')} of {counted(sum(people.values()), 'commuter')}"
    yield f"{found.source}: {counted(len(found.rows), 'row')}{read if rows else ''}."
    yield from _section("Columns", _columns(found))
    yield from _section(
        "First rows, as read", _first_rows(sorted(rows, key=lambda row: row.row or 0)[:_FIRST_ROWS])
    )
    yield from _section("Days", [[day, counted(count, "shift")] for day, count in found.days.items()])
    yield from _section("Sites", _sites(found))
    peaks = [
        [
            "arrive" if peak.trip == "inbound" else "depart",
            f"from {clock(peak.start_s)}",
            counted(peak.riders, "rider"),
            peak.day or "",
        ]
        for peak in found.busiest
    ]
    yield from _section("Busiest quarters of an hour", peaks)
    if notes := [note for note in found.notes if not note.startswith("Columns of")]:
        yield from ("", "Notes", *(f"  {note}" for note in notes))
    if found.warnings:
        yield from ("", *(WARNING + warning for warning in found.warnings))
    yield from ("", "Faults" if found.faults else "No faults.")
    own = {fault for row in found.rows for fault in row.faults}
    for fault in sorted(found.faults, key=lambda fault: (fault in own, fault.row or 0)):
        yield f"  {replace(fault, file=None, sheet=None) if fault in own else fault}"


def _section(title: str, rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        cut = [
            [cell if len(cell) <= _WIDEST else f"{cell[: _WIDEST - 3]}..." for cell in row] for row in rows
        ]
        widths = [max(map(len, column)) for column in zip(*cut, strict=True)]
        yield from ("", title)
        yield from (f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in cut)


def _columns(found: Inspection) -> list[list[str]]:
    uses = {at: field for field, at in found.columns.items()} | dict.fromkeys(found.day_columns, "a day")
    rows = [[f"#{at + 1}", name, uses.get(at, "(ignored)")] for at, name in enumerate(found.header) if name]
    return rows + [["", "(missing)", field] for field in found.missing]


def _first_rows(rows: Sequence[Commuter]) -> list[list[str]]:
    def time(time_s: int | None) -> str:
        return "" if time_s is None else clock(time_s)

    def measure(size: int | None, unit: str, per: int = 1) -> str:
        return "" if size is None else f"{size / per:g} {unit}"

    table = [
        {
            "row": str(row.row),
            "id": row.id,
            "home": "" if row.home_lat is None else f"{row.home_lat}, {row.home_lon}",
            "site": row.site,
            "day": row.day or "",
            "arrive": time(row.arrive_s),
            "depart": time(row.depart_s),
            "seats": str(row.seats) if row.seats > 1 else "",
            "needs": " ".join(row.needs),
            "group": row.group or "",
            "zone": row.zone or "",
            "flex": measure(row.flex_s, "min", 60),
            "max_ride": measure(row.max_ride_s, "min", 60),
            "stop_time": measure(row.stop_time_s, "s"),
            "walk": measure(row.walk_m, "m"),
        }
        for row in rows
    ]
    shown = [name for name in (table[0] if table else ()) if any(row[name] for row in table)]
    return [shown, *([row[name] for name in shown] for row in table)] if table else []


def _sites(found: Inspection) -> list[list[str]]:
    where = {
        site.name: "" if site.lat is None else f"{site.lat}, {site.lon}" for site in found.community.sites
    }
    rows = [[name, counted(people, "commuter"), where[name]] for name, people in found.sites.items()]
    more = len(rows) - _MOST_SITES
    return rows if more < 2 else [*rows[:_MOST_SITES], [f"and {more:,} more", "", ""]]
