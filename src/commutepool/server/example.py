"""The roster that a newcomer can try."""

import tempfile
from functools import cache
from pathlib import Path

from commutepool.intake.generate import generate_neighborhood, write_community

FILES = {"commuters": "synthetic commuters.csv", "sites": "synthetic sites.csv"}
OPTIONS = {"preset": "shifts", "travel": "estimate", "time_limit": 20}
_COMMUTERS = 100


@cache
def contents() -> dict[str, bytes]:
    """Each of FILES."""
    with tempfile.TemporaryDirectory() as folder:
        write_community(generate_neighborhood(_COMMUTERS, 0), folder)
        return {field: (Path(folder) / f"{field}.csv").read_bytes() for field in FILES}
