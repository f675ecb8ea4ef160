"""Parquet files, through arro3, in batches small enough to stop at the limits."""

from collections.abc import Iterator
from typing import Any

from arro3.io import read_parquet as read_batches

from commutepool.intake.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, Unpacked, require_within
from commutepool.intake.tables.parquet_sizes import measure
from commutepool.intake.tables.records import read_records
from commutepool.intake.tables.sheet import Sheet


def read_parquet(source: str, content: bytes) -> Sheet:
    """A row for each record."""
    sizes = measure(content)
    require_within(source, sizes.rows, MAX_ROWS, "rows")
    require_within(source, sizes.values, MAX_CELLS, "cells")
    Unpacked(source).add(sizes.least_bytes)
    require_within(source, sizes.list_bytes, MAX_UNPACKED_BYTES, "bytes that its lists could unpack to")
    batch_size = max(1, min(1024, MAX_UNPACKED_BYTES // 4 // max(1, sizes.row_bytes)))
    return read_records(source, _records(content, batch_size, Unpacked(source)))


def _records(content: bytes, batch_size: int, unpacked: Unpacked) -> Iterator[dict[str, Any]]:
    batches = read_batches(content, batch_size=batch_size)
    names = batches.schema.names
    for batch in batches:
        columns = [column.to_pylist() for column in batch.columns]
        unpacked.add_cells(columns)
        for row in zip(*columns, strict=True):
            yield dict(zip(names, row, strict=True))
