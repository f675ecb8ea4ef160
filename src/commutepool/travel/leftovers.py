"""Clears the cache of what killed runs had half written."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

PARTIAL = "partial-"
"""Starts the name of a file or folder that is still being written."""
ABANDONED_AFTER_S = 7 * 86_400


def remove_leftovers(folder: Path) -> None:
    """Remove the partial files and folders that are too old to belong to a living run."""
    for path in folder.glob(f"{PARTIAL}*"):
        with suppress(OSError):  # Another run may be removing it too.
            if time.time() - path.stat().st_mtime > ABANDONED_AFTER_S:
                if path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
