"""Finds the places of a run among the ids of a matrix."""

import re
import unicodedata
from collections import defaultdict


def plain_id(name: str) -> str:
    """The id without the decimals that a data frame adds to a whole number: 101 for 101.0 or 1.01E+02."""
    name = unicodedata.normalize("NFKC", name) if name.isdecimal() else name
    # With fewer digits than its exponent asks for, a number may have been rounded to another id.
    if (number := re.fullmatch(r"(\d)\.(\d+)[eE]\+(0\d)", name)) and len(number[2]) >= int(number[3]):
        digits, whole = number[1] + number[2], int(number[3]) + 1
        return name if digits[whole:].strip("0") else digits[:whole]
    return re.sub(r"^(\d+)[.,]0+$", r"\1", name)


def _loose_id(name: str) -> str:
    """Also without its case, and the leading zeros that a spreadsheet drops."""
    return re.sub(r"^0+(?=\d+$)", "", plain_id(name)).casefold()


class Ids:
    """An id is found as it is written, or else in another spelling if only one id has that."""

    def __init__(self, ids: list[str]) -> None:
        self.names = ids
        self._exact = {name: at for at, name in enumerate(ids)}
        self._spellings = {spell: defaultdict[str, list[int]](list) for spell in (plain_id, _loose_id)}
        for spell, found in self._spellings.items():
            for at, name in enumerate(ids):
                found[spell(name)].append(at)

    def stands_for(self, name: str) -> str:
        """The people of a row that counts several are e1, e1#2 and so on, and all live at e1."""
        return name if name in self._exact else re.sub(r"#\d+$", "", name)

    def find(self, name: str) -> int | None:
        """The position of this name among the ids."""
        name = self.stands_for(name)
        if name in self._exact:
            return self._exact[name]
        for spell, found in self._spellings.items():
            if len(fitting := found.get(spell(name), [])) == 1:
                return fitting[0]
        return None
