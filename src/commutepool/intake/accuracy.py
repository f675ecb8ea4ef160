"""A geocoder's export says how well each address was matched. The center of a town is not a home."""

import re
from typing import TYPE_CHECKING

from commutepool.intake.columns import Matching, squash
from commutepool.intake.faults import quote

if TYPE_CHECKING:
    from commutepool.intake.tables.table import Table

_LEAST_SCORE = 0.8
_BUILDING = re.compile(
    "rooftop|point(address)?(int)?|subaddress|(street)?address(ext|point)?|(range)?interpolat(ed|ion)|premise"
    "|nearestrooftopmatch|intersection|streetint|parcel|building|house(number)?|exact(address)?|poi|venue"
    "|addressrange|streetsegment|(parcel|building|rooftop)(level|cent(er|re|roid))"
)
_AREA = re.compile(
    "(approximate|geometric|place|populatedplace|(sub)?locality|localadmin|administrative(area)?|municipality"
    "|city|town|village|hamlet|suburb|neighbou?rhood|borough|district|county|state|region|province|country"
    "|admindivision|(address|usps)?zip(code)?|zcta|post(al)?(code)?(loc|ext|point)?|street(name)?|road(block)?"
    "|geography|boundary|highway|approx|area)(level)?(cent(er|re|roid))?(only)?[0-9]?|centroid"
)
_SURE_NAME = re.compile(
    ".*(accuracy|precision|granularity)(type|level)?|(geo|geocod(e|er|ing)|match)(quality|level|type)"
    "|(addr|result)type|geocod(e|er|ing)(result|status|method)"
)
_OTHER_NAME = re.compile(".*(type|quality|layer|match|level|result|method|resolution)(name|code)?")
_OF_NOMINATIM = "importance|placerank|osm(id|type)"
_OF_A_GEOCODER = f"{_OF_NOMINATIM}|components.*|formatted|licence"
_SCORE = re.compile(
    "(geocod[a-z]*|match)?accuracy(score)?|(geo|geocod[a-z]*|match)(score|confidence|relevance)"
)
_OF_THE_SITE = re.compile("work|site|office|school|dest")


def find_accuracy(matching: Matching) -> list[int]:
    """The column that names the kind of match. A "Type" of towns and villages alone is something else."""
    found = []
    for at, name in _free(matching):
        if matching.cells and (_SURE_NAME.fullmatch(name) or _OTHER_NAME.fullmatch(name)):
            kinds = {squash(text) for text in set(matching.cells(at))} - {""}
            fine = {kind for kind in kinds if _BUILDING.fullmatch(kind)}
            known = len(fine) + sum(bool(_AREA.fullmatch(kind)) for kind in kinds)
            telling = _SURE_NAME.fullmatch(name) or (fine - {"house", "building"} and known == len(kinds))
            # Beside a geocoder's other columns, a type may be any of OpenStreetMap's tags.
            tagged = name.endswith("type") and known > 0 and bool(matching.named(_OF_A_GEOCODER))
            if tagged or (telling and 2 * known >= len(kinds) > 0):
                found.append((known == len(fine), at))
    return [at for _, at in sorted(found)[:1]]


def find_score(matching: Matching) -> list[int]:
    """The column that rates the match. An "Accuracy" above 1 is in meters."""
    for at, name in _free(matching):
        beside = matching.has("accuracy") and name in ("confidence", "relevance")
        beside |= (matching.name("accuracy"), name) == ("addrtype", "score")
        if matching.cells and (beside or _SCORE.fullmatch(name)):
            best = max(filter(None, map(_number, set(matching.cells(at)))), default=0)
            if 0 < best <= 1 or (name.endswith("score") and 10 < best <= 100):
                return [at]
    return []


def blame_coarse_rows(table: "Table", located: list[int]) -> None:
    """Blame each of these rows whose coordinates are not those of a building."""
    remedy = "Correct the coordinates, and empty this cell."
    kinds, texts = table.texts("accuracy"), table.texts("score")
    scores = {text: score for text in set(texts) if (score := _number(text)) is not None}
    least = _LEAST_SCORE * (100 if max(scores.values(), default=0) > 1 else 1)
    if table.matching.named(_OF_NOMINATIM):
        kinds = _nominatim_kinds(table, kinds)
    areas = {kind for kind in set(kinds) if _AREA.fullmatch(squash(kind))}
    for index in located:
        if kinds[index] in areas:
            cause = f"{quote(kinds[index])} says that the point is only the center of an area or a street"
            table.blame(index, "accuracy", cause, remedy)
        elif scores.get(texts[index], least) < least:
            cause = f"{quote(texts[index])} is below {least:g}, so the point may be another address"
            table.blame(index, "score", cause, remedy)


def _nominatim_kinds(table: "Table", kinds: list[str]) -> list[str]:
    """There a "place" is a house. A street's type is its class of road, and only its category tells."""
    at = next(iter(table.matching.named("class|category")), None)
    categories = [""] * len(kinds) if at is None else table.column(at)
    return [
        category if kind and category in ("highway", "boundary") else "" if kind == "place" else kind
        for kind, category in zip(kinds, categories, strict=True)
    ]


def _free(matching: Matching) -> list[tuple[int, str]]:
    if not matching.has("home_lat", "home", "lat", "point"):
        return []
    names = [(at, squash(name)) for at, name in matching.free().items()]
    return [(at, name) for at, name in names if matching.has("lat", "point") or not _OF_THE_SITE.match(name)]


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,3}([.,]\d+)?", text, re.ASCII) else None
