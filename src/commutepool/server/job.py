"""All that a process needs to work on one request."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from commutepool.server.plan_folder import UPLOADS


@dataclass(frozen=True)
class Job:
    """`keywords` are for `Options.of`, and hold the paths and addresses that the server put in."""

    folder: Path
    commuters: Path
    keywords: dict[str, Any]
    cache: Path | None = None

    def without_paths(self, message: str) -> str:
        """The message with files named as the user knows them."""
        if roads := self.keywords.get("roads"):
            message = message.replace(str(roads), roads.name)
        return re.sub(rf"{re.escape(str(self.folder))}[/\\]({UPLOADS}[/\\]\w+[/\\])?", "", message)
