"""Names each day's folder."""

import re
import unicodedata
from collections.abc import Iterable

RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST = 40


def safe_name(text: str) -> str:
    """`text` as a name that is safe on every file system and in a link. It may be empty."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", plain)[:_LONGEST].strip("-")


def day_folders(days: Iterable[str]) -> dict[str, str]:
    """A safe folder name for each day. No two differ only in case."""
    names: dict[str, str] = {}
    taken = set()
    for day in days:
        name = base = safe_name(day) or "day"
        copies = 1
        while name.lower() in taken or RESERVED_ON_WINDOWS.fullmatch(name):
            copies += 1
            name = f"{base}-{copies}"
        taken.add(name.lower())
        names[day] = name
    return names
