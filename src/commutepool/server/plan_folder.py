"""What is where in a plan's folder."""

from pathlib import Path

RECORD = "record.json"
RESULT = "result"
"""The folder that `plan --out` would write."""
EARLIER = "earlier"
"""A copy of the result that the run starts from, so that the other plan may be deleted meanwhile."""
MOVED = "moved.json"
UPLOADS = "uploads"


def upload_path(folder: Path, field: str, name: str) -> Path:
    """An upload keeps its name, which the library's messages and the report use."""
    return folder / UPLOADS / field / name
