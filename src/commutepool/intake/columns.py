"""Matches the column names that people use to the fields that we need."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from commutepool.intake.faults import quote
from commutepool.system.errors import InputError

_UNITS = re.compile(r"[(\[](min(ute)?s?|deg(rees)?|°|dd|wgs ?84|h+:?mm(:ss)?|24 ?h|local|optional)[)\]]")
_PERSON = "(employee|emp|empl|staff|person|personnel|commuter|rider|passenger|user|worker|student|member)"
_NUMBER = "(id|no|nr|num|number|code)"
_HOME = "(home|residence|residential|origin|pickup|house|from)"
_WORK = "(work|workplace|worksite|site|office|job|destination|dest|dropoff|to)"
_PARKING = "(parking(structure|lot|garage|location|site|facility)?|structure|lot|garage|carpark)"
_LAT = "(lat|latitude)"
_LON = "(lon|lng|long|longitude)"
_MINUTES = "(min|mins|minutes)?"


@dataclass(frozen=True)
class Schema:
    """A kind of table.

    Attributes:
        name: What such a table is called as a sheet or as a JSON key.
        fields: Patterns for each field's column, surest first, over names without spaces or signs.
            A field's own name beats them all.
        needs: Each entry lists fields of which the table must have one.
        point: The fields that say where a row is.
    """

    name: str
    fields: Mapping[str, tuple[str, ...]]
    needs: tuple[tuple[str, ...], ...]
    point: tuple[str, str]

    def candidates(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each field that has any, the columns that fit it best."""
        names = [(at, squash(name)) for at, name in enumerate(header) if 0 < len(name) < 100]
        found = {}
        for field, patterns in self.fields.items():
            for pattern in (squash(field), *patterns):
                if fitting := [at for at, name in names if re.fullmatch(pattern, name)]:
                    found[field] = fitting
                    break
        return found

    def fit(self, header: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many of the needs a row would meet as the header."""
        names = {name.casefold() for name in header if name}
        fields = {*self.candidates(header), *(f for f, name in chosen.items() if name.casefold() in names)}
        return sum(not fields.isdisjoint(need) for need in self.needs)


def _address_fields(whose: str) -> dict[str, tuple[str, ...]]:
    return {
        "address": (
            f"{whose}(street)?addr(ess)?(line)?1?",
            f"(street|full)?addr(ess)?(line)?1?|{whose}?street",
        ),
        "city": (f"{whose}?(address)?(city|town)",),
        "state": (f"{whose}?(address)?(state|province)",),
        "zip": (f"{whose}?(address)?(zip(code)?|post(al)?code)",),
    }


COMMUTERS = Schema(
    "commuters",
    {
        "id": (
            f"{_PERSON}{_NUMBER}|id(no|number)",
            f"(badge|permit|card|payroll){_NUMBER}|{_PERSON}|uid|netid|username|badge|permit",
            f"({_PERSON}|full)?name",
        ),
        "home_lat": (f"{_HOME}{_LAT}|{_LAT}{_HOME}", _LAT),
        "home_lon": (f"{_HOME}{_LON}|{_LON}{_HOME}", _LON),
        "site": (
            f"(work)?site(name)?|workplace|worklocation|{_PARKING}(name)?",
            f"(work)?site{_NUMBER}|(destination|building|office|campus|facility|location)(name)?|work",
        ),
        "work_lat": (f"{_WORK}{_LAT}|{_LAT}{_WORK}",),
        "work_lon": (f"{_WORK}{_LON}|{_LON}{_WORK}",),
        "arrive": (
            "(work|desired)?(arriv(e|es|al|ing)|arr)(at|by)?(work)?(time)?|timeofarrival"
            "|(shift|work)(start|begin)s?(time)?|(start|begin|in|entry)time|(time|clock|check|punch)in(time)?",
            "start|begin|in|entry",
        ),
        "depart": (
            "(work|desired)?(depart(s|ure|ing)?|dep)(at|from)?(work)?(time)?|timeofdeparture|leav(e|ing)(work|time)"
            "|(shift|work)(end|finish)s?(time)?|(end|finish|out|exit)time|(time|clock|check|punch)out(time)?",
            "end|finish|out|exit|leave",
        ),
        "day": ("(shift|work|travel|trip|commute)(date|day)|date", "weekday|dayofweek"),
        "zone": ("homezone",),
        "flex": (f"flex(ibility)?{_MINUTES}",),
        "max_ride": (f"(max|maximum|longest)ride(time)?{_MINUTES}|ridelimit{_MINUTES}",),
        "seats": ("seats?(needed|required)?|(numberof|num)seats|partysize",),
        "group": ("(ride|share|sharing|pool|carpool)group|group(id|name)",),
        **_address_fields(_HOME),
    },
    needs=(
        ("id",),
        ("home_lat", "address"),
        ("home_lon", "address"),
        ("site", "work_lat"),
        ("arrive",),
        ("depart",),
    ),
    point=("home_lat", "home_lon"),
)

SITES = Schema(
    "sites",
    {
        "site": (
            f"(work)?site(name)?|name|workplace|worklocation|{_PARKING}(name)?",
            f"(site)?{_NUMBER}|(destination|building|office|campus|facility|location)(name)?",
        ),
        "lat": (f"{_WORK}?{_LAT}",),
        "lon": (f"{_WORK}?{_LON}",),
        **_address_fields(_WORK),
    },
    needs=(("site",), ("lat", "address"), ("lon", "address")),
    point=("lat", "lon"),
)


@lru_cache
def squash(name: str) -> str:
    """A name without its case, accents, units, spaces and signs."""
    plain = _UNITS.sub("", unicodedata.normalize("NFKD", name).casefold()).replace("#", "no")
    return "".join(filter(str.isalnum, plain))


def match_columns(
    source: str, header: Sequence[str], schema: Schema, chosen: Mapping[str, str], waived: Sequence[str]
) -> dict[str, int]:
    """Each field's column. `chosen` overrides the names. A field chosen as "" or `waived` may be absent."""
    columns, problems = {}, []
    for field, name in chosen.items():
        if field not in schema.fields:
            problems.append(f"--column names {quote(field)}. Give one of: {', '.join(schema.fields)}.")
        elif len(found := _named(header, name)) == 1:
            columns[field] = found[0]
        elif found:
            problems.append(_doubt(field, found, header, schema))
        elif name:
            problems.append(f"--column {field} is {quote(name)}, but no column has that name.")
    if len(set(columns.values())) < len(columns):
        problems.append("--column gives one column to two fields. Give each its own.")

    free = ["" if at in columns.values() else name for at, name in enumerate(header)]
    candidates = {field: found for field, found in schema.candidates(free).items() if field not in chosen}
    present = {*candidates, *chosen, *waived}
    for field, found in candidates.items():
        if len(found) == 1:
            columns[field] = found[0]
        elif field not in _address_fields("") or not present.issuperset(schema.point):
            problems.append(_doubt(field, found, header, schema))

    missing = [need[0] for need in schema.needs if present.isdisjoint(need)]
    for pair in (schema.point, ("work_lat", "work_lon")):
        if not present.isdisjoint(pair):
            missing += [field for field in pair if field not in present and field not in missing]
    for field in missing:
        flag = f", or name yours with --column {field}=NAME" if schema is COMMUTERS else ""
        one_way = field in ("arrive", "depart") and not present.isdisjoint(("arrive", "depart"))
        hint = f" If everyone rides one way, give --column {field}= with no name." if one_way else ""
        problems.append(f"the column {field} is missing. Add it{flag}.{hint}")
    if problems:
        names = ", ".join(quote(name) for name in header[:40] if name)
        raise InputError("\n".join([*(f"{source}: {p}" for p in problems), f"Its columns are {names}."]))
    return columns


def _named(header: Sequence[str], name: str) -> list[int]:
    """The columns called `name`, or the one that it numbers, as in #3."""
    if not name:
        return []
    exact = [at for at, other in enumerate(header) if name in (other, f"#{at + 1}")]
    return exact or [at for at, other in enumerate(header) if other.casefold() == name.casefold()]


def _doubt(field: str, found: list[int], header: Sequence[str], schema: Schema) -> str:
    options = " or ".join(f"{quote(header[at])} (#{at + 1})" for at in found[:10])
    flag = (
        f"Choose with --column {field}=NAME or {field}=#NUMBER, or rename"
        if schema is COMMUTERS
        else "Rename"
    )
    return f"{field} could be the column {options}. {flag} all but one."
