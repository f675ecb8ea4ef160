"""How much input is too much. Each limit is far above real use, and is stated in docs/input.md."""

from commutepool.errors import InputError

MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_CELL_CHARACTERS = 500
MAX_FILE_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 500_000_000


def require_within(source: str, count: int, limit: int, unit: str) -> None:
    """Raise an InputError if `source` has more than `limit` of `unit`."""
    if count > limit:
        raise InputError(
            f"{source} has more than the limit of {limit:,} {unit}. "
            "Copy only the rows and columns to plan into a new file."
        )
