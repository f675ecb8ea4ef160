"""What a rider needs of a vehicle, and what a vehicle offers, as words."""

import re

from commutepool.intake.numbers import PLACEHOLDERS, parse_yes_no
from commutepool.intake.times import plain_text

_SPELLINGS = {
    "wheelchair": re.compile(
        r"\b((needs?|uses?|requires?) (an? )?)?((manual|power(ed)?|electric|folding) )?"
        r"(wheel[-_ ]?chairs?|w/c|wc|wav)([-_ ](user|access(ible)?|space))?( (needed|required))?\b"
    ),
    "child_seat": re.compile(r"\b(child|car|baby)[-_ ]?seats?\b"),
}
_DENIED = re.compile(r"\b(no|not|without)\b[^,;|]*")
_NO_NEED = PLACEHOLDERS | {"0", "false", "n", "nil", "and", "ambulatory", "ambulant", "standard"}


def parse_needs(text: str) -> frozenset[str]:
    """The lower-case words in a cell. "Wheel chair" and the like become `wheelchair`."""
    plain = _DENIED.sub(" ", plain_text(text)).replace("n/a", " ")
    for word, spellings in _SPELLINGS.items():
        plain = spellings.sub(word, plain)
    return frozenset(word.rstrip(".") for word in re.split(r"[\s,;/|+&()\[\]'\"]+", plain)) - _NO_NEED - {""}


def mentions_a_need(text: str) -> bool:
    """Whether a cell names one of the needs that have a column of their own."""
    return not parse_needs(text).isdisjoint(_SPELLINGS)


def parse_wheelchair(text: str) -> bool | None:
    """An answer, a number of wheelchairs, or a kind of one."""
    if mentions_a_need(text) or re.fullmatch(
        r"[2-9]|manual|power(ed)?|electric|folding|scooter", text.lower()
    ):
        return True
    return bool(parse_needs(text)) and parse_yes_no(text)
