"""US addresses: splits one line into its parts, and tells whether a match is the address that was asked."""

import re
import unicodedata
from difflib import SequenceMatcher

from commutepool.intake.geocoders.address import Address


def _spellings(pairs: str) -> dict[str, str]:
    """From "ST STREET STR, AVE AVENUE" the first word of each group, by each of its words."""
    return {word.replace("_", " "): group.split()[0] for group in pairs.split(",") for word in group.split()}


_STATES = _spellings(
    "AL ALABAMA, AK ALASKA, AZ ARIZONA, AR ARKANSAS, CA CALIFORNIA, CO COLORADO, CT CONNECTICUT, "
    "DE DELAWARE, DC DISTRICT_OF_COLUMBIA, FL FLORIDA, GA GEORGIA, HI HAWAII, ID IDAHO, IL ILLINOIS, "
    "IN INDIANA, IA IOWA, KS KANSAS, KY KENTUCKY, LA LOUISIANA, ME MAINE, MD MARYLAND, MA MASSACHUSETTS, "
    "MI MICHIGAN, MN MINNESOTA, MS MISSISSIPPI, MO MISSOURI, MT MONTANA, NE NEBRASKA, NV NEVADA, "
    "NH NEW_HAMPSHIRE, NJ NEW_JERSEY, NM NEW_MEXICO, NY NEW_YORK, NC NORTH_CAROLINA, ND NORTH_DAKOTA, "
    "OH OHIO, OK OKLAHOMA, OR OREGON, PA PENNSYLVANIA, RI RHODE_ISLAND, SC SOUTH_CAROLINA, "
    "SD SOUTH_DAKOTA, TN TENNESSEE, TX TEXAS, UT UTAH, VT VERMONT, VA VIRGINIA, WA WASHINGTON, "
    "WV WEST_VIRGINIA, WI WISCONSIN, WY WYOMING, PR PUERTO_RICO, GU GUAM, VI, AS, MP"
)
_DIRECTIONS = _spellings(
    "N NORTH, S SOUTH, E EAST, W WEST, NE NORTHEAST, NW NORTHWEST, SE SOUTHEAST, SW SOUTHWEST"
)
_KINDS = _spellings(
    "ST STREET STR SAINT, AVE AVENUE AV, RD ROAD, DR DRIVE, LN LANE, CT COURT, PL PLACE, BLVD BOULEVARD, "
    "CIR CIRCLE, TER TERRACE TERR, TRL TRAIL, WAY, PKWY PARKWAY, HWY HIGHWAY, SQ SQUARE, ALY ALLEY, CV COVE, "
    "XING CROSSING, EXPY EXPRESSWAY, TPKE TURNPIKE, PLZ PLAZA, RTE ROUTE, LOOP, PIKE"
)
_SHORT = _spellings(
    "MT MOUNT, FT FORT, PT POINT, RDG RIDGE, CRK CREEK, HTS HEIGHTS, HL HILL, LK LAKE, VW VIEW, CTR CENTER, "
    "1ST FIRST 1, 2ND SECOND 2, 3RD THIRD 3, 4TH FOURTH 4, 5TH FIFTH 5, 6TH SIXTH 6, 7TH SEVENTH 7, "
    "8TH EIGHTH 8, 9TH NINTH 9, 10TH TENTH 10"
)
_UNIT = re.compile(r"(#|\b(APT|APARTMENT|UNIT|STE|SUITE|LOT|FLOOR|FL|BLDG|RM|ROOM)\b).*")
_END = re.compile(r"(?:[, ]+(\d{5})(?:-?\d{4})?)?(?:[, ]+(?:U\.?S\.?(?:A\.?)?|United States))?[, ]*$", re.I)


def in_parts(address: Address) -> Address:
    """The street, city, state and ZIP code. A line whose parts are unclear stays whole."""
    if any(address[1:]) or not (end := _END.search(address.street)):
        return address.in_the_us()
    *street, last = (part.strip() for part in address.street[: end.start()].split(","))
    city, _, word = last.rpartition(" ")
    if len(street) > 1 and (state := _STATES.get(last.upper().replace(".", ""), "")):
        city = street.pop()
    # Without a comma before it, only two letters are a state: Port Washington is a town.
    elif len(word := word.upper().replace(".", "")) == 2 and word in _STATES:
        state = word
    else:
        city, state = last, ""
    if not street or not city or re.search(r"\d", city):
        return address
    return Address(", ".join(street), city, state, end[1] or "")


def is_same_address(asked: Address, found: Address) -> bool:
    """Whether the number and the street agree, and the ZIP code or the city. A part may have been added."""
    if not any(asked[1:]):  # The line may run on into its city, which the match has apart.
        cut = re.split(rf"\b{re.escape(found.city)}\b(?!.*\b{re.escape(found.city)}\b)", asked.street.upper())
        asked = Address(cut[0] if found.city and len(cut[0].split()) > 1 else asked.street)
    ours, theirs = (_street_words(address.street) for address in (asked, found))
    for words in (_DIRECTIONS, _KINDS):
        own, other = ({word for word in street if word in words} for street in (ours, theirs))
        if not (own <= other or other <= own):
            return False
    own_name, other_name = (
        "".join(word for word in street[1:] if word not in _DIRECTIONS and word not in _KINDS)
        or "".join(street[1:2])
        for street in (ours, theirs)
    )
    # One slip in a long name is a spelling mistake. In a short or numbered one it is another street.
    is_alike = (
        own_name.isalpha() and len(own_name) > 7 and SequenceMatcher(a=own_name, b=other_name).ratio() > 0.9
    )
    towns = [(asked.zip[:5], found.zip), (_words(asked.city), _words(found.city))]
    in_town = not any(own for own, _ in towns) or any(own and own == other for own, other in towns)
    return ours[:1] == theirs[:1] and (own_name == other_name or is_alike) and in_town


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()
    words = re.findall(r"\w+", re.sub("['.]", "", plain))
    return [_DIRECTIONS.get(word) or _KINDS.get(word) or _SHORT.get(word, word) for word in words]


def _street_words(street: str) -> list[str]:
    """From the house number on, without a flat's number or letter."""
    line = next((part for part in street.upper().split(",") if re.match(r"\s*\d", part)), street.upper())
    return _words(_UNIT.sub("", re.sub(r"^\s*(\d+)[A-Z]\b", r"\1", line)))
