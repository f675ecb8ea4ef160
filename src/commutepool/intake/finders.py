"""Finds the columns whose meaning depends on the table's other columns."""

import re
from collections.abc import Callable

from commutepool.intake import column_names as n
from commutepool.intake import looks
from commutepool.intake.columns import Guess, Matching, squash

_NOT_A_SITE = re.compile("stop|depot|zip|post|city|town|county|state|tract|block|zone|cent|addr|home|geo")
_OF_A_PERSON = re.compile("student|pupil|job|children|kids")
"""What an employee may have several of."""
_AXES = f"({n.LAT}|y(coord(inate)?)?)", f"({n.LON}|x(coord(inate)?)?)"


def pair(lat: str, lon: str, whose: str | Callable[[Matching], str], unless: tuple[str, ...]) -> list[Guess]:
    """Guesses for two coordinates that are named for `whose`. Neither is taken without the other."""

    def columns(matching: Matching, axis: str) -> list[int]:
        stem = whose if isinstance(whose, str) else whose(matching)
        found = matching.named(f"{stem}(location|geo)?{axis}|{axis}(of)?{stem}")
        return [at for at in found if not matching.cells or looks.like_degrees(matching.cells(at))]

    def finder(axis: str, partner: str, its_axis: str) -> Callable[[Matching], list[int]]:
        return lambda m: columns(m, axis) if m.has(partner) or columns(m, its_axis) else []

    return [
        Guess(lat, finder(_AXES[0], lon, _AXES[1]), unless=unless),
        Guess(lon, finder(_AXES[1], lat, _AXES[0]), unless=unless),
    ]


def column_stems(matching: Matching) -> str:
    """A pattern for the columns that could name a site, so that "Quarry" explains "Quarry Latitude"."""
    if not matching.cells:
        return "(?!)"
    names = (re.sub(f"(name|{n.NUMBER})$", "", squash(name)) for name in matching.free().values())
    return f"({'|'.join(['(?!)', *(name for name in names if name and not _NOT_A_SITE.search(name))])})"


def any_column(matching: Matching) -> list[int]:
    """Leaves the choice to the cells, so it finds nothing in a header alone."""
    other = re.compile("depot|break|lunch|window|avail|open")
    return [at for at, name in matching.free().items() if matching.cells and not other.search(squash(name))]


def first_column(matching: Matching) -> list[int]:
    """The first that has a name, if it is free."""
    first = next((at for at, name in enumerate(matching.header) if name), None)
    return [first] if matching.cells and first in matching.free() else []


def any_home(matching: Matching) -> list[int]:
    """As `any_column`, without those that are named for a site."""
    return sorted({*any_column(matching)} - {*matching.named(f"({n.WORK}|{n.SITE_KIND}).*")})


def named_for_its_coordinates(matching: Matching) -> list[int]:
    """Finds "Quarry" beside "Quarry Latitude"."""
    stem = re.sub(
        f"^{n.LAT}(of)?|{n.LAT}$|({n.POINT})$", "", matching.name("work_lat") or matching.name("work")
    )
    if len(stem) < 3 or re.fullmatch(f"{n.WORK}|{n.DESTINATION}", stem):
        return []
    return (matching.named(f"{n.WHICH}{stem}(name)?") or matching.named(stem + n.NUMBER))[:1]


def site_without_a_pair(matching: Matching) -> list[int]:
    """Finds "School", where no coordinates say where people work."""
    if matching.has("work_lat", "work"):
        return []
    return matching.named(f"{n.WHICH}{n.SITE_KIND}(name)?") or matching.named(n.SITE_KIND + n.NUMBER)


def dates_of_shifts(matching: Matching) -> list[int]:
    """A "Start Date" is the day of a shift, and not of hiring, if it ends then or one person has several."""
    found = matching.named("(shift|work)?(start|begin|arrival|service|schedul(e|ed)|roster)(date|day)")
    ends = matching.named("(shift|work)?(end|finish|departure)(date|day)")
    if len(found) == len(ends) == 1 and matching.cells:
        starts, lasts = (looks.dates_of(matching.cells(at)) for at in (*found, *ends))
        one_day = len(starts) == len(lasts) and all(
            0 <= (b - a).days <= 1 for a, b in zip(starts, lasts, strict=True)
        )
        if one_day and len(set(starts)) > 1:
            return found
    if not (found and matching.cells and (ids := matching.texts("id"))):
        return []
    return [at for at in found if len(set(zip(ids, matching.cells(at), strict=True))) > len(set(ids))]


def shift_lengths(matching: Matching) -> list[int]:
    """Finds "Shift length" beside a start. A "Duration" may be that of a trip."""
    name = f"{n.WHICH}((shift|work|duty)(length|duration|hours|hrs)|hours(perday|aday)?|lengthofshift)"
    return matching.named(f"{name}({n.TIME_UNIT})?") if matching.has("arrive") else []


def shift_beside_times(matching: Matching) -> list[int]:
    """With a table of shifts, some rows may have a code and others their own times."""
    return matching.named(n.SHIFT)[:1] if "shifts" in matching.given else []


def crew_as_shift(matching: Matching) -> list[int]:
    """With a table of shifts, a "Crew" may be the code."""
    return matching.named(f"{n.CREW}(name|{n.NUMBER})?") if "shifts" in matching.given else []


def head_counts(matching: Matching) -> list[int]:
    """Finds "Workers" and "Count", unless one is the size of each site or the other numbers the rows."""
    if not matching.cells:
        return []
    is_person = bool(re.match(f"{n.PERSON}|badge|fullname", matching.name("id")))
    found = []
    for at in matching.named(n.HEAD_COUNT):
        if is_person and _OF_A_PERSON.search(squash(matching.header[at])):
            continue
        cells = matching.cells(at)
        sizes = set(zip(matching.texts("site") or [""] * len(cells), cells, strict=True))
        large = len(sizes) < len(cells) and any(len(size.partition(".")[0]) > 2 for _, size in sizes)
        if len(sizes) > len({site for site, _ in sizes}) or not (is_person or large):
            found.append(at)
    plain = matching.named("count|quantity|qty")
    return found or [at for at in plain if not looks.like_row_numbers(matching.cells(at))]


def id_is_a_count(matching: Matching) -> bool:
    """Whether "Staff" has small numbers that repeat from one home to another."""
    ids, homes = matching.texts("id") if matching.name("id") == "staff" else [], matching.texts("home_lat")
    small = ids and homes and all(text.isdigit() and len(text) < 3 for text in ids)
    return bool(small) and len(set(zip(ids, homes, strict=True))) > 1.2 * len(set(ids))


def site_is_a_home(matching: Matching) -> bool:
    """Whether "Location" has points, in a table that says nowhere else where people live."""
    if matching.name("site") != "location" or matching.has("home_lat", "address", "home"):
        return False
    return not matching.named(f"({n.HOME}).*") and looks.like_points(matching.texts("site"))


def is_no_time(field: str, other: str) -> Callable[[Matching], bool]:
    """Tells whether a lone "Start" or "Leave" is a date of hiring or a number of days."""

    def veto(matching: Matching) -> bool:
        if matching.has(other) or not re.fullmatch(f"{n.ARRIVE[1]}|{n.DEPART[1]}", matching.name(field)):
            return False
        return not looks.like_times_or_numbers(matching.texts(field)) and bool(matching.named(n.SHIFT))

    return veto
