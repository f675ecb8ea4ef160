"""Money, energy and hours, as people write them in a vehicle table."""

import re
import unicodedata

from commutepool.intake.faults import CellError
from commutepool.intake.numbers import PLACEHOLDERS
from commutepool.intake.times import plain_text

Units = dict[str, float]
"""For a pattern over a unit's letters and digits, what one of it is in the field's own unit."""

KM_PER_MILE = 1.609344
_KM, _MILE = "(km|kilomet(er|re)s?)", "(mi|miles?)"
PER_DAY: Units = {"(per|a)?(day|daily)|": 1}
PER_KM: Units = {f"(per|a)?{_KM}|": 1, f"(per|a)?{_MILE}": 1 / KM_PER_MILE}
HOURS: Units = {"h|hrs?|hours?|": 1, "mins?|minutes?": 1 / 60}
KWH: Units = {"kwh|": 1}
KW: Units = {"kw|": 1}
KWH_PER_KM: Units = {
    f"kwh((per)?{_KM})?|": 1,
    f"kwh(per)?100{_KM}": 1 / 100,
    f"wh(per)?{_KM}": 1 / 1000,
    f"kwh(per)?{_MILE}": 1 / KM_PER_MILE,
    f"kwh(per)?100{_MILE}": 1 / 100 / KM_PER_MILE,
    f"wh(per)?{_MILE}": 1 / 1000 / KM_PER_MILE,
}
NO_LIMIT = PLACEHOLDERS | {"any", "unlimited", "no limit", "\u221e", "inf"}
_CURRENCY = re.compile(r"\b(usd|eur|gbp|chf|cad|aud|nzd|inr|jpy|sek|nok|dkk|pln|kr|rs|us|ca?|au?)\b\.?")
_AMOUNT = re.compile(r"(\d[\d ',.]*|[.,]\d+)(e[-+]?\d{1,2})?(.*)", re.ASCII)


def unit_in(title: str, units: Units) -> float:
    """The size of the unit with which a column's name ends, and 1 if it names none."""
    letters = _letters(title)
    endings = (letters[at:] for at in range(len(letters)))
    return next((size for end in endings if (size := _size(end, units))), 1)


def parse_amount(text: str, units: Units, usual: float, most: float, example: str) -> float | None:
    """A number from 0 to `most` in the field's own unit. One that names no unit counts `usual`."""
    plain = plain_text(text).replace("\u2019", "'")
    is_money = units in (PER_DAY, PER_KM)
    if plain in (PLACEHOLDERS if is_money else NO_LIMIT):
        return None
    if units is HOURS and (clock := re.fullmatch(r"(\d{1,2}):([0-5]\d)(:00)?", plain)):
        return int(clock[1]) + int(clock[2]) / 60
    if is_money:
        plain = _CURRENCY.sub("", "".join(sign for sign in plain if unicodedata.category(sign) != "Sc"))
    found = _AMOUNT.fullmatch(plain.strip())
    number = found and _number(found[1].strip(), is_large=units is PER_DAY and not found[2])
    size = found and (_size(_letters(found[3]), units) if _letters(found[3]) else usual)
    if found and number is not None and size and re.fullmatch(r"[\w /.]*", found[3]):
        amount = float(number + (found[2] or "")) * size
        if amount <= most:
            return amount if size == 1 else round(amount, 9)
    raise CellError(f"is not a number from 0 to {most:,}", f"Write it as {example}, or leave it empty.")


def _number(text: str, *, is_large: bool) -> str | None:
    """The digits with a point, whether a point, a comma or a space parted thousands or decimals."""
    if is_large and re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", text):
        raise CellError("may have a point between thousands", "Write it as 1200 or as 1.2.")
    if grouped := re.fullmatch(r"([1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", text):
        only_one = grouped[1].count(grouped[2]) == 1 and not grouped[3]
        if not (only_one and (grouped[2] == "." or (grouped[2] == "," and not is_large))):
            return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    return text.replace(",", ".") if re.fullmatch(r"\d*[.,]?\d*", text) else None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, plain_text(text)))


def _size(letters: str, units: Units) -> float | None:
    return next((size for pattern, size in units.items() if re.fullmatch(pattern, letters)), None)
