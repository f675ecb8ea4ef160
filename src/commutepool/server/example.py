"""The demo's case, as the files and options of a request."""

import json

from commutepool.api import example
from commutepool.system.spreadsheet_csv import csv_bytes

TRAVEL = "example"
"""The name by which a request chooses the made-up town's streets."""
FILES = {
    "commuters": "synthetic commuters.csv",
    "sites": "synthetic sites.csv",
    "vehicles": "vehicles (typed in).json",  # The page opens a file of this name as a table to edit.
}
OPTIONS = {**example.OPTIONS, "travel": TRAVEL, "time_limit": 20}


def contents(field: str) -> bytes:
    """One of FILES."""
    if field == "vehicles":
        return json.dumps(example.VEHICLES).encode()
    rows = example.sites() if field == "sites" else example.commuters()
    return csv_bytes(list(rows[0]), (row.values() for row in rows))
