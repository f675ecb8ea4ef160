"""Matches the column names that people use to the fields that we need."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from commutepool.intake.faults import quote

_UNITS = re.compile(
    r"[(\[](min(ute)?s?|deg(rees)?|°|dd|wgs ?84|h+:?mm(:ss)?|24 ?h|local|optional|lon, ?lat|lat, ?lon)[)\]]"
)
_ADDRESS = ("address", "city", "state", "zip")


@dataclass
class Matching:
    """Which column holds which field.

    Attributes:
        cells: The texts of the column at a position. None where only the header is known.
        given: The fields that need no column, and words for what the caller has beside the table.
        columns: The position of each field.
        groups: The positions of each field that takes several columns.
        doubts: The positions that could each be a field.
        missing: The fields that the table must have, and lacks.
        problems: Why the table cannot be read. Each is a sentence that follows the table's name.
    """

    header: Sequence[str]
    cells: Callable[[int], list[str]] | None = None
    given: frozenset[str] = frozenset()
    columns: dict[str, int] = field(default_factory=dict)
    groups: dict[str, list[int]] = field(default_factory=dict)
    doubts: dict[str, list[int]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def has(self, *names: str) -> bool:
        """Whether any of these fields has a column, or several that it could be."""
        return any(name in self.columns or name in self.groups or name in self.doubts for name in names)

    def free(self) -> dict[int, str]:
        """The name of each column that holds no field yet."""
        taken = {*self.columns.values(), *(at for group in self.groups.values() for at in group)}
        return {at: name for at, name in enumerate(self.header) if 0 < len(name) < 100 and at not in taken}

    def named(self, pattern: str) -> list[int]:
        """The free columns whose squashed name fits."""
        return [at for at, name in self.free().items() if re.fullmatch(pattern, squash(name))]

    def texts(self, of: str) -> list[str]:
        """The cells of a field's column, if it has one and they are known."""
        return self.cells(self.columns[of]) if self.cells and of in self.columns else []

    def name(self, of: str) -> str:
        """The squashed name of a field's column. Empty if it has none."""
        return squash(self.header[self.columns[of]]) if of in self.columns else ""


@dataclass(frozen=True)
class Guess:
    """A column that is taken for a field only where the rest of the table leaves room for it.

    Attributes:
        names: A pattern for its squashed name, or a function that finds the columns.
        suits: Whether a column's cells are of the right kind.
        unless: The fields, or words in `Matching.given`, that make it needless.
        together: Whether all the columns that are found hold the field between them.
    """

    field: str
    names: str | Callable[[Matching], list[int]]
    suits: Callable[[list[str]], bool] | None = None
    unless: tuple[str, ...] = ()
    together: bool = False

    def find(self, matching: Matching) -> list[int]:
        """The free columns that fit."""
        if matching.has(self.field, *self.unless) or not matching.given.isdisjoint(self.unless):
            return []
        found = matching.named(self.names) if isinstance(self.names, str) else self.names(matching)
        return [at for at in found if not (self.suits and matching.cells) or self.suits(matching.cells(at))]


@dataclass(frozen=True)
class Schema:
    """A kind of table.

    Attributes:
        name: What such a table is called as a sheet or as a JSON key.
        fields: Patterns for each field's column, surest first, over names without spaces or signs.
            A field's own name beats them all.
        needs: Each entry lists fields of which the table must have one.
        point: The fields that say where a row is.
        guesses: Tried in order, on the columns that `fields` leaves.
        vetoes: For a field, whether the column that `fields` gave it holds something else.
        replaces: For a field that the user names, the fields that are then not looked for.
        choosable: Whether --column and --sheet apply to it.
    """

    name: str
    fields: Mapping[str, tuple[str, ...]]
    needs: tuple[tuple[str, ...], ...]
    point: tuple[str, str] = ("lat", "lon")
    guesses: tuple[Guess, ...] = ()
    vetoes: Mapping[str, Callable[[Matching], bool]] = field(default_factory=dict)
    replaces: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    choosable: bool = False

    @cached_property
    def all_fields(self) -> tuple[str, ...]:
        """Every field that a column can hold."""
        return tuple(dict.fromkeys((*self.fields, *(guess.field for guess in self.guesses))))

    @cached_property
    def _any_name(self) -> re.Pattern[str]:
        patterns = [pattern for name, own in self.fields.items() for pattern in (squash(name), *own)]
        patterns += (guess.names for guess in self.guesses if isinstance(guess.names, str))
        return re.compile("|".join(f"(?:{pattern})" for pattern in patterns))

    def candidates(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each field that has any, the columns that fit it best."""
        names = [(at, squash(name)) for at, name in enumerate(header) if 0 < len(name) < 100]
        found = {}
        for wanted, patterns in self.fields.items():
            for pattern in (squash(wanted), *patterns):
                if fitting := [at for at, name in names if re.fullmatch(pattern, name)]:
                    found[wanted] = fitting
                    break
        return found

    def fit(self, header: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many of the needs a row would meet as the header."""
        names = {name.casefold() for name in header if name}
        fields = {wanted for wanted, name in chosen.items() if name.casefold() in names}
        if any(len(name) < 100 and self._any_name.fullmatch(squash(name)) for name in names):
            matching = Matching(header, columns={f: at[0] for f, at in self.candidates(header).items()})
            needed = {wanted for need in self.needs for wanted in need}
            for guess in self.guesses:
                if guess.field in needed and (found := guess.find(matching)):
                    matching.columns[guess.field] = found[0]
            fields.update(matching.columns)
        return sum(not fields.isdisjoint(need) for need in self.needs)


@lru_cache(4096)
def squash(name: str) -> str:
    """A name without its case, accents, units, spaces and signs."""
    name = re.sub("^USER_(?=.*[a-z])", "", name)  # ArcGIS puts it before each column that it geocoded.
    plain = _UNITS.sub("", unicodedata.normalize("NFKD", name).casefold()).replace("#", "no")
    return "".join(filter(str.isalnum, plain))


def match_columns(matching: Matching, schema: Schema, chosen: Mapping[str, str]) -> None:
    """Fill in `matching`. `chosen` overrides the names, and a field chosen as "" may be absent."""
    _take_chosen(matching, schema, chosen)
    settled = {
        *chosen,
        *(other for f, name in chosen.items() if name for other in schema.replaces.get(f, ())),
    }
    free = matching.free()
    for wanted, found in schema.candidates([free.get(at, "") for at in range(len(matching.header))]).items():
        if wanted not in settled:
            _take(matching, wanted, found)
    for wanted, veto in schema.vetoes.items():
        if wanted in matching.columns and wanted not in chosen and veto(matching):
            del matching.columns[wanted]
    needed = {wanted for need in schema.needs for wanted in need}
    for guess in schema.guesses:
        if guess.field not in settled and (found := guess.find(matching)):
            if guess.together:
                matching.groups[guess.field] = found
            elif len(found) == 1 or guess.field in needed:
                _take(matching, guess.field, found)

    present = {*matching.columns, *matching.groups, *matching.doubts, *chosen}
    for wanted, found in matching.doubts.items():
        if wanted not in _ADDRESS or not present.issuperset(schema.point):
            matching.problems.append(_doubt(wanted, found, matching.header, schema))
    matching.missing = [need[0] for need in schema.needs if (present | matching.given).isdisjoint(need)]
    for pair in (schema.point, ("work_lat", "work_lon")):
        if not present.isdisjoint(pair):
            matching.missing += [f for f in pair if f not in present and f not in matching.missing]
    for wanted in matching.missing:
        flag = f", or name yours with --column {wanted}=NAME" if schema.choosable else ""
        one_way = schema.choosable and wanted in ("arrive", "depart") and matching.has("arrive", "depart")
        hint = f" If everyone rides one way, give --column {wanted}= with no name." if one_way else ""
        if schema.choosable and wanted == "depart" and not one_way:
            hint = " If one cell has both times, or a code, give --column shift=NAME."
        elif schema.choosable and wanted == "home_lon" and "home_lat" in matching.missing:
            hint = " If one cell has both coordinates, give --column home=NAME."
        elif schema.choosable and wanted == "site":
            hint = " If its coordinates are in the row, give --column work_lat=NAME --column work_lon=NAME."
        matching.problems.append(f"the column {wanted} is missing. Add it{flag}.{hint}")


def _take_chosen(matching: Matching, schema: Schema, chosen: Mapping[str, str]) -> None:
    several = {guess.field for guess in schema.guesses if guess.together}
    for wanted, name in chosen.items():
        if wanted not in schema.all_fields:
            choices = ", ".join(schema.all_fields)
            matching.problems.append(f"--column names {quote(wanted)}. Give one of: {choices}.")
        elif wanted in several and name:
            matching.problems.append(f"--column {wanted}= takes no name. It leaves those columns out.")
        elif found := _named(matching.header, name):
            _take(matching, wanted, found)
        elif name:
            matching.problems.append(f"--column {wanted} is {quote(name)}, but no column has that name.")
    if len(set(matching.columns.values())) < len(matching.columns):
        matching.problems.append("--column gives one column to two fields. Give each its own.")


def _take(matching: Matching, wanted: str, found: list[int]) -> None:
    if len(found) == 1:
        matching.columns[wanted] = found[0]
    else:
        matching.doubts[wanted] = found


def _named(header: Sequence[str], name: str) -> list[int]:
    """The columns called `name`, or the one that it numbers, as in #3."""
    if not name:
        return []
    exact = [at for at, other in enumerate(header) if name in (other, f"#{at + 1}")]
    return exact or [at for at, other in enumerate(header) if other.casefold() == name.casefold()]


def _doubt(wanted: str, found: list[int], header: Sequence[str], schema: Schema) -> str:
    options = " or ".join(f"{quote(header[at])} (#{at + 1})" for at in found[:10])
    flag = f"Choose with --column {wanted}=NAME or {wanted}=#NUMBER, or rename"
    return f"{wanted} could be the column {options}. {flag if schema.choosable else 'Rename'} all but one."
