"""Reads a JSON or TOML file that a person may have saved from any editor."""

import json
from pathlib import Path

from commutepool.system.errors import InputError


def read_edited_text(path: Path, remedy: str) -> str:
    """The file's text, which is in UTF-8 or UTF-16, with or without a byte-order mark.

    Raises:
        InputError: It is in a code page, or it cannot be read; `remedy` is for the second case.
    """
    try:
        content = path.read_bytes()
        return content.decode(json.detect_encoding(content))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. {remedy}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from None
