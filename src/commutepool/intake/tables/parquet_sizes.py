"""What a Parquet file's footer says of its size, which arro3 does not tell.

The footer is in Thrift's compact protocol. Field numbers are those of the format's parquet.thrift.
"""

import io
from dataclasses import dataclass
from typing import Any

_BYTE_ARRAYS = (6, 7)
_DELTA_BYTE_ARRAY = 7
_DICTIONARY_PAGE = 2


@dataclass
class Sizes:
    """A file's sizes.

    Attributes:
        least_bytes: What it is known to unpack to. Older writers count a repeated text only once.
        row_bytes: The most that repeated texts can add to one row, if each column gives it one.
        list_bytes: The most that they can add to the lists of one row.
    """

    rows: int = 0
    values: int = 0
    least_bytes: int = 0
    row_bytes: int = 0
    list_bytes: int = 0


def measure(content: bytes) -> Sizes:
    """Read the footer, and unpack nothing."""
    file, sizes = io.BytesIO(content), Sizes()
    file.seek(len(content) - 8 - int.from_bytes(content[-8:-4], "little"))
    for group in _struct(file)[4]:
        rows, row_bytes, list_bytes = group[3], 0, 0
        for column in (chunk[3] for chunk in group[1]):
            values, encoded, decoded = column[5], column[6], column.get(16, {}).get(1)
            sizes.values += values
            sizes.least_bytes += max(encoded, decoded or 0)
            if values and column[1] in _BYTE_ARRAYS:
                longest = encoded if _DELTA_BYTE_ARRAY in column[2] else _dictionary_bytes(file, column)
                row_bytes += longest
                in_lists = (values - rows) * longest
                list_bytes += in_lists if decoded is None else min(in_lists, decoded)
        sizes.rows += rows
        sizes.row_bytes = max(sizes.row_bytes, row_bytes)
        sizes.list_bytes = max(sizes.list_bytes, list_bytes)
    return sizes


def _dictionary_bytes(file: io.BytesIO, column: dict[int, Any]) -> int:
    """A dictionary is its column's first page, whether or not the footer says so."""
    file.seek(column.get(11) or column[9])
    page = _struct(file)
    return int(page[2]) if page[1] == _DICTIONARY_PAGE else 0


def _struct(file: io.BytesIO) -> dict[int, Any]:
    fields: dict[int, Any] = {}
    number = 0
    while head := file.read(1)[0]:
        number = number + (head >> 4) if head >> 4 else _value(file, 4)
        # A field's type holds a boolean's value.
        fields[number] = head & 15 == 1 if head & 15 < 3 else _value(file, head & 15)
    return fields


def _value(file: io.BytesIO, kind: int) -> Any:
    match kind:
        case 1 | 2 | 3:
            return file.read(1)[0]
        case 4 | 5 | 6:
            zigzag = _varint(file)
            return (zigzag >> 1) ^ -(zigzag & 1)
        case 7:
            return file.read(8)[7]  # a double, of which none is needed
        case 8:
            return file.read(_varint(file))
        case 9 | 10:
            head = file.read(1)[0]
            return [_value(file, head & 15) for _ in range(head >> 4 if head >> 4 < 15 else _varint(file))]
        case 12:
            return _struct(file)
    raise ValueError(f"Thrift has no type {kind} in a Parquet footer")


def _varint(file: io.BytesIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = file.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number
