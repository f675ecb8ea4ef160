"""How much input is too much. Each limit is far above real use, and is stated in docs/input.md."""

from collections.abc import Iterable

from commutepool.system.errors import InputError

MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_CELL_CHARACTERS = 500
MAX_FILE_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 500_000_000
POINTER_BYTES = 8


def require_within(source: str, count: int, limit: int, unit: str) -> None:
    """Raise an InputError if `source` has more than `limit` of `unit`."""
    if count > limit:
        raise InputError(
            f"{source} has more than the limit of {limit:,} {unit}. "
            "Copy only the rows and columns to plan into a new file."
        )


class Unpacked:
    """Counts what a file grows to as it is read. Most formats store a value once and repeat it for free."""

    def __init__(self, source: str) -> None:
        self._source, self._bytes = source, 0

    def add(self, size: int) -> None:
        """Count some bytes or characters, before they are made if that is possible."""
        self._bytes += size
        require_within(self._source, self._bytes, MAX_UNPACKED_BYTES, "bytes when unpacked")

    def add_cells(self, cells: Iterable[object]) -> None:
        """Count the text in these cells, and a pointer for each."""
        self.add(_size(cells))


def _size(cells: Iterable[object]) -> int:
    size = 0
    for cell in cells:
        size += POINTER_BYTES
        if isinstance(cell, str | bytes):
            size += len(cell)
        elif isinstance(cell, list | tuple | dict):
            size += _size(cell.values() if isinstance(cell, dict) else cell)
    return size
