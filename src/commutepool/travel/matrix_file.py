"""Travel read from a JSON file of square matrices."""

import json
import os
import reprlib
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from commutepool.intake.tables.cell_text import cell_text
from commutepool.model.arrays import Ints
from commutepool.model.community import Place
from commutepool.model.legs import NO_LEG, DenseLegs
from commutepool.system.errors import InputError
from commutepool.travel.source import TravelSource, whole

MAX_BYTES = 2**30
MAX_IDS = 10_000


class Matrix(TravelSource):
    """A file with `ids` (site names and commuter ids), `durations` in seconds and `distances` in meters.

    Row i, column j is the drive from the i-th id to the j-th, and `null` means that there is no route.
    """

    finds_fastest_routes = False
    holds_every_leg = True

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    @property
    def description(self) -> str:
        return f"the matrix {self.path.name}"

    def table(self, sources: Sequence[Place], targets: Sequence[Place]) -> tuple[Ints, Ints]:
        index, legs = self._contents
        rows, columns = ([index[place.name] for place in places] for places in (sources, targets))
        return legs.between(np.array(rows)[:, None], columns)

    def faults(self, places: Sequence[Place]) -> dict[int, str]:
        index, _ = self._contents
        sites = {place.name for place in places if place.kind == "site"}
        found = {}
        for at, place in enumerate(places):
            if place.name not in index:
                found[at] = (
                    f"{place.name!r} is not among the ids of {self.path}. Add it, or correct its spelling."
                )
            elif place.kind == "home" and place.name in sites:
                found[at] = f"{place.name!r} is also a site's name, so {self.path} confuses them. Rename one."
        return found

    @cached_property
    def _contents(self) -> tuple[dict[str, int], DenseLegs]:
        document = self._read()
        if not isinstance(document, dict):
            raise InputError(f"{self.path} must hold one JSON object with ids, durations and distances.")
        for key in ("ids", "durations", "distances"):
            if not isinstance(document.get(key), list):
                raise InputError(
                    f"{self.path} has no list named {key}. It needs ids, durations and distances."
                )
        if len(document["ids"]) > MAX_IDS:
            raise InputError(
                f"{self.path} has more than {MAX_IDS:,} ids. Use --roads or --router at this size."
            )
        index: dict[str, int] = {}
        for at, name in enumerate(document["ids"]):
            if type(name) not in (str, int):
                raise InputError(
                    f"{self.path}, ids, entry {at + 1}: {name!r} is not a name. Write it as text."
                )
            if index.setdefault(cell_text(name), at) != at:
                raise InputError(
                    f"{self.path}, ids, entry {at + 1}: {name!r} is repeated. List each id once."
                )
        time_s, distance_m = (
            self._square(key, document[key], list(index)) for key in ("durations", "distances")
        )
        no_route = (time_s == NO_LEG) | (distance_m == NO_LEG)
        time_s[no_route] = distance_m[no_route] = NO_LEG
        return index, DenseLegs(time_s, distance_m)

    def _read(self) -> Any:
        try:
            if self.path.stat().st_size <= MAX_BYTES:
                return json.loads(self.path.read_bytes())
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror}. Check --matrix.") from error
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(
                f"{self.path}, {place}: this is not JSON ({error.msg}). Export it again."
            ) from error
        except UnicodeDecodeError as error:
            raise InputError(f"{self.path} is not JSON in UTF-8. Save it again as UTF-8.") from error
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"{self.path} has a number too long or lists too deep to be a matrix. Export it again."
            ) from error
        raise InputError(f"{self.path} is larger than 1 GiB. Use --roads or --router at this size.")

    def _square(self, key: str, rows: list[Any], ids: list[str]) -> Ints:
        size = len(ids)
        if len(rows) != size:
            raise InputError(
                f"{self.path}, {key}: there are {len(rows)} rows for {size} ids. Give one for each."
            )
        matrix = np.empty((size, size), dtype=np.int32)
        for at, row in enumerate(rows):
            place = f"{self.path}, {key}, row {at + 1} ({ids[at]})"
            if not isinstance(row, list) or len(row) != size:
                count = len(row) if isinstance(row, list) else 1
                raise InputError(f"{place}: there are {count} values for {size} ids. Make the matrix square.")
            if not _are_legs(row):
                column, value = next(entry for entry in enumerate(row) if not _are_legs([entry[1]]))
                raise InputError(
                    f"{place}, column {column + 1} ({ids[column]}): {reprlib.repr(value)} is not a number "
                    f"from 0 to {NO_LEG - 1:,}. Give seconds and meters without quotes, or null for no route."
                )
            matrix[at] = whole(row)
            if row[at] is None:  # Some tools leave the diagonal empty, and it takes no route to stay.
                matrix[at, at] = 0
        return matrix


def _are_legs(values: list[Any]) -> bool:
    numbers = [value for value in values if value is not None] if None in values else values
    # The sum shows a NaN, which min and max pass over.
    return not numbers or (
        set(map(type, numbers)) <= {int, float}
        and min(numbers) >= 0
        and max(numbers) < NO_LEG
        and sum(numbers) >= 0
    )
