"""The rows at a table's top and bottom that are not data: units, rules and totals."""

import math
import re
from collections.abc import Sequence

from commutepool.intake.columns import Schema
from commutepool.intake.schemas import COMMUTERS
from commutepool.intake.tables.cell_text import cell_text

_MEASURE = (
    r"(min(ute)?s?|s|sec(ond)?s?|h|hrs?|(decimal )?hours)( (after|since|from|past) midnight)?"
    r"|m|met(er|re)s|(100 ?)?(km|mi|miles?)|ft|kwh?|wh|day|seats|usd|eur|gbp|chf"
)
_UNIT = re.compile(
    rf"\W*(deg(rees)?|h+:mm(:ss)?|wgs ?84|text|24 ?h|(per )?({_MEASURE})(( ?/ ?| per )({_MEASURE}))?)?\W*",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?totals?\b.{0,40}", re.IGNORECASE)


def is_trim(texts: list[str], header: list[str], schema: Schema) -> bool:
    """Whether a row is a line of units, a rule or a total, and could not be somebody's faulty row."""
    if all(_UNIT.fullmatch(text) for text in texts):
        return True
    if schema is not COMMUTERS or not _TOTAL.fullmatch(next(filter(None, texts))):
        return False
    found = schema.candidates(header)
    own = (at for field in ("site", "address", "arrive", "depart") for at in found.get(field, ()))
    timeless = "arrive" in found or not any(re.search(r"\d[:ap]", text) for text in texts[1:])
    return timeless and all(not texts[at] or _TOTAL.fullmatch(texts[at]) for at in own if at < len(texts))


def is_sum(texts: list[str], above: Sequence[Sequence[object]]) -> bool:
    """Whether a row is called a total and adds up a column, as that of a site named Total would not."""
    if not above or not re.fullmatch(f"(?i:{_TOTAL.pattern}|sum:?)", next(filter(None, texts))):
        return False
    sums = ((at, total) for at, text in enumerate(texts) if (total := _number(text)))
    return any(
        math.isclose(total, sum(_number(cell_text(row[at])) for row in above if at < len(row)), rel_tol=1e-6)
        for at, total in sums
    )


def _number(text: str) -> float:
    return float(text.replace(",", ".")) if re.fullmatch(r"-?\d{1,12}([.,]\d+)?", text, re.ASCII) else 0
