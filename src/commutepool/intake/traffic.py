"""Reads a table of traffic factors."""

import os
import re
from functools import partial

from commutepool.intake.columns import Schema
from commutepool.intake.dates import DateReader
from commutepool.intake.faults import CellError, quote
from commutepool.intake.tables.read_table import read_table
from commutepool.intake.times import TimeReader, plain_text
from commutepool.model.traffic import DAY_S, LEAST_FACTOR, MOST_FACTOR, RUSH_HOUR, Traffic
from commutepool.system.errors import InputError

TRAFFIC = Schema(
    "traffic factors",
    {
        "from": ("fromtime|start(s|time)?|begins?", "time(ofday)?|hour"),
        "factor": ("(traffic|time|traveltime|congestion)(factor|index)|multiplier",),
    },
    needs=(("from",), ("factor",)),
)


def read_traffic(table: object) -> Traffic:
    """Read a path, a DataFrame or a list of dicts with `from` and `factor`, or take "rush-hour".

    Raises:
        InputError: It names each row that cannot be used.
    """
    if isinstance(table, Traffic):
        return table
    if isinstance(table, str | os.PathLike) and os.fspath(table) == RUSH_HOUR.name:
        return RUSH_HOUR
    if isinstance(table, str | os.PathLike) and not os.path.lexists(table):
        remedy = f"Give --traffic a table with the columns from and factor, or {RUSH_HOUR.name}."
        raise InputError.of_file(table, "does not exist", remedy)
    found = read_table(table, TRAFFIC)
    texts = found.texts("from")
    times = TimeReader(texts, DateReader(()))
    from_s = found.values("from", partial(_time_s, times), if_empty="Say when this factor begins.")
    factors = found.values("factor", _factor, if_empty="Write 1 where traffic flows freely.")
    first_rows: dict[int, int] = {}
    for index, time_s in enumerate(from_s):
        if time_s is not None and (first := first_rows.setdefault(time_s, index)) != index:
            cause = f"{quote(texts[index])} is also the time of row {found.numbers[first]}"
            found.blame(index, "from", cause, "Keep one factor for each time of day.")
    if found.faults:
        raise found.error()
    starts_s = sorted(first_rows)
    return Traffic(tuple(starts_s), tuple(factors[first_rows[at]] or 0 for at in starts_s), found.source)


def _time_s(times: TimeReader, text: str) -> int:
    try:
        time_s = times.read(text).time_s
    except CellError as error:
        raise CellError(error.cause, "Write it as 07:00 or 7:00 am.") from None
    if time_s > DAY_S:
        raise CellError("is past the day's end", "Every day has the same factors: write 01:00 for 25:00.")
    return time_s % DAY_S


def _factor(text: str) -> float:
    number = re.fullmatch(
        r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?) ?[x\u00d7]?", plain_text(text).replace(",", "."), re.ASCII
    )
    if number is None or not LEAST_FACTOR <= float(number[1]) <= MOST_FACTOR:
        raise CellError(
            f"is not a factor from {LEAST_FACTOR} to {MOST_FACTOR}",
            "Write 1 for free flow, and 1.3 where driving takes 30% longer.",
        )
    return float(number[1])
