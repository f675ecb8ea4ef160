"""Times of day, as people write them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from commutepool.intake.dates import DateReader, serial_date, split_date
from commutepool.intake.faults import CellError

DAY_S = 86_400

_HALF = r" ?(?:(?P<half>[ap])\.?(?: ?m\.?)?)"
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:(?: ?[:h] ?|\.)(?P<m>\d\d)(?:[:.](?P<s>\d\d(?:[.,]\d{1,9})?))?|(?P<packed>\d\d))?"
    rf"(?:{_HALF}| ?(?P<unit>h|hrs?|uhr))?",
    re.ASCII,
)
_ZONE = re.compile(r"(.{1,40}:.{1,20}?) ?(z|utc|gmt|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|[ecmp][sd]?t|ces?t|bst)")
_DECIMAL = re.compile(r"(\d{1,5})[.,](\d{1,20})", re.ASCII)
_PACKED = re.compile(r"\d{3,4}", re.ASCII)
_WORDS = {"noon": "12pm", "12 noon": "12pm", "midday": "12pm", "midnight": "12am", "12 midnight": "12am"}
# The dates that spreadsheets and databases put on a bare time.
_EPOCHS = {"1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01", "1904-01-02", "1970-01-01"}
# Tenths aside, these are the decimals below .60 that an hour's five-minute marks have.
_ROUND_DECIMALS = {"08", "17", "25", "33", "42", "50", "58"}
_REMEDY = "Write it as 08:05 or 8:05 am."


@dataclass(frozen=True, slots=True)
class Time:
    """Seconds from midnight, below two days. `has_half` says that it cannot be 12 hours off."""

    time_s: int
    date: dt.date | None = None
    has_half: bool = False


def plain_text(text: str) -> str:
    """Lower case, with ordinary digits and signs."""
    return unicodedata.normalize("NFKC", text).lower()


class TimeReader:
    """Reads each of a table's times in the light of the others, which settle what a bare number means."""

    def __init__(self, texts: Iterable[str], dates: DateReader) -> None:
        self._dates = dates
        plain = set(map(plain_text, texts)) - {""}
        decimals = [(int(found[1]), found[2]) for found in map(_DECIMAL.fullmatch, plain) if found]
        parts = [part for whole, part in decimals if 2 <= whole < 48 and int(part)]
        impossible = sum(len(part) > 2 or part >= "6" for part in parts)
        telling = any(len(part) == 2 and part < "6" and part not in _ROUND_DECIMALS for part in parts)
        # A few impossible values are typing errors. More of them are another notation.
        self._dot_is_colon = telling and impossible <= len(parts) / 10
        self._zeros_dropped = not any(part.endswith("0") for _, part in decimals)
        small = [part for whole, part in decimals if whole < 2]
        self._day_fractions = (self._dot_is_colon or not parts) and (
            any(len(part) > 2 for part in small) or 0 < len(small) == len(plain - {"0", "1"})
        )
        self._has_serials = any(serial_date(whole) for whole, _ in decimals)
        self._has_hours = bool(parts)
        packed = list(filter(_PACKED.fullmatch, plain))
        self._has_packed = bool(packed)
        self._packed_is_clock = sum(text[-2] >= "6" and text[0] != "0" for text in packed) <= len(packed) / 10
        zones = {zoned[2] for zoned in map(_ZONE.fullmatch, plain) if zoned}
        hours = [int(offset[0]) for zone in zones if (offset := re.search(r"[-+]\d\d", zone))]
        self._one_zone = not hours or max(hours) - min(hours) <= 1  # summer time moves it by one

    def read(self, text: str) -> Time:
        """The time in a cell, with its date if it has one."""
        date_text, clock = split_date(plain_text(text))
        if date_text is None:
            return self._bare_number(clock) or self._clock(clock)
        date = self._dates.read(date_text)
        on_epoch = date.isoformat() in _EPOCHS
        if not clock and not on_epoch:
            raise CellError("is a date without a time", _REMEDY)
        if date.year < 1971 and not on_epoch:
            raise CellError("is a number that the spreadsheet took for days", _REMEDY)
        time = self._clock(clock or "0:00", dated=True)
        return Time(time.time_s, None if on_epoch else date, time.has_half)

    def count(self, text: str, unit_s: int) -> Time:
        """The time in a cell whose header says that a bare number counts `unit_s` from midnight."""
        if unit_s < 3600:
            text = re.sub(
                r"^([1-9]\d?)[,. ](\d{3})$" if unit_s == 1 else r"^([12])[,. ](\d{3})$", r"\1\2", text
            )
        if not re.fullmatch(r"\d{1,6}([.,]\d+)?", text, re.ASCII):
            return self.read(text)
        if (time_s := round(float(text.replace(",", ".")) * unit_s)) >= 2 * DAY_S:
            raise CellError("is more than two days from midnight", "Correct it, or the unit in the header.")
        return Time(time_s, has_half=True)

    def _bare_number(self, text: str) -> Time | None:
        if decimal := _DECIMAL.fullmatch(text):
            return self._decimal(int(decimal[1]), decimal[2])
        if _PACKED.fullmatch(text) and text[0] != "0" and not self._packed_is_clock:
            raise CellError("may count minutes, as not all of the table's numbers are clock times", _REMEDY)
        if re.fullmatch(r"[1-9]\d?", text) and self._has_packed:
            raise CellError(f"could be {text}:00, or 00:{text:0>2} without its zeros", _REMEDY)
        if re.fullmatch(r"\d{5}", text) and self._has_serials and (date := serial_date(int(text))):
            return Time(0, date)
        if text == "1" and self._day_fractions and not self._has_hours:
            return Time(DAY_S)
        return None

    def _decimal(self, whole: int, part: str) -> Time:
        date = serial_date(whole)
        if date or (whole < 2 and self._day_fractions and (len(part) > 2 or not self._has_hours)):
            exact_s = float(f"0.{part}") * DAY_S
            # 0.3368 is as near as four digits come to 08:05.
            minute_s = round(exact_s / 60) * 60
            time_s = minute_s if abs(exact_s - minute_s) < 0.51 * DAY_S / 10 ** len(part) else round(exact_s)
            return Time(time_s, date) if date else Time(whole * DAY_S + time_s)
        if int(part) == 0:
            return self._bare_number(str(whole)) or self._clock(str(whole))
        if len(part) > 2 or part >= "6" or whole >= 48:
            raise CellError("is not hours and minutes, and decimal hours are not read", _REMEDY)
        if not self._dot_is_colon or (len(part) == 1 and not self._zeros_dropped):
            other = "a fraction of a day" if whole == 0 else "decimal hours"
            raise CellError(f"is ambiguous: it could be {whole}:{part:0<2} or {other}", _REMEDY)
        return self._clock(f"{whole}:{part:0<2}")

    def _clock(self, text: str, *, dated: bool = False) -> Time:
        if zoned := _ZONE.fullmatch(text):
            text, zone = zoned.groups()
            if not dated and zone[0] == "-":
                raise CellError("looks like two times", "Put the start in arrive and the end in depart.")
            if re.fullmatch(r"z|(utc|gmt)?([-+][0:]+)?", zone) or not self._one_zone:
                raise CellError(
                    "is in UTC or in another time zone than other rows, so it may not be the local time",
                    "Convert it to local time, and leave out the zone.",
                )
        clock = _CLOCK.fullmatch(_WORDS.get(text, text))
        if clock:
            hour, minute, half = int(clock["h"]), int(clock["m"] or clock["packed"] or 0), clock["half"]
            second = float((clock["s"] or "0").replace(",", "."))
            if half:
                # 17:00 pm is needless but clear. 17:00 am and 0:30 pm contradict themselves.
                real = hour <= 12 if half == "a" else 1 <= hour < 24
                hour = hour % 12 + (12 if half == "p" else 0)
            else:
                # Only a colon can carry a night shift past 24:00. A bare 30 is more likely a slip.
                real = hour < (48 if ":" in text and not dated else 24) or (hour, minute, second) == (
                    24,
                    0,
                    0,
                )
            if real and minute < 60 and second < 60:
                return Time(hour * 3600 + minute * 60 + round(second), has_half=bool(half))
        raise CellError("is not a time", "Write it as 08:05 or 8:05 am. Leave it empty for a one-way rider.")
