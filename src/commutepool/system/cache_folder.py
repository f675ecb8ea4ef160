"""Where prepared maps, travel times and geocoded addresses are kept between runs."""

import os
from pathlib import Path

import platformdirs


def cache_folder(name: str) -> Path:
    """The folder `name`, made if need be, under COMMUTEPOOL_CACHE or else the user's cache folder."""
    root = Path(os.environ.get("COMMUTEPOOL_CACHE") or platformdirs.user_cache_dir("commutepool"))
    folder = root / name
    # Its files tell where people live, so only their owner may look inside.
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder
