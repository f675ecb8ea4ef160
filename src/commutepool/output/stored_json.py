"""Reads the JSON files of a result, which a person may have edited, and says where one is damaged."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from commutepool.errors import InputError

FORMAT = 1
_FAULTS_SHOWN = 5
Stored = TypeVar("Stored")


def read_stored(path: Path, schema: TypeAdapter[Stored]) -> Stored:
    """The file's content, which fits `schema`. Raises InputError if it does not."""
    try:
        # An editor on Windows may have saved it with a byte-order mark, or as UTF-16.
        content = path.read_bytes()
        text = content.decode(json.detect_encoding(content))
        return schema.validate_json(text, strict=True)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Name a folder of results.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8, or run again.") from None
    except ValidationError as error:
        raise InputError(_explain(path, text, error)) from None


def _explain(path: Path, text: str, error: ValidationError) -> str:
    faults = error.errors(include_url=False, include_input=False)
    if faults[0]["type"] == "json_invalid":
        return f"{path} is damaged. {faults[0]['msg']}. Correct it there, or run again."
    document = json.loads(text)
    found = document.get("format") if isinstance(document, dict) else None
    if isinstance(found, int) and found > FORMAT:
        return (
            f"{path} has format {found}, so a newer commutepool wrote it; this one reads format {FORMAT}. "
            "Upgrade commutepool to open it."
        )
    lines = [f"  {_place(fault['loc'])}: {fault['msg']}" for fault in faults[:_FAULTS_SHOWN]]
    if len(faults) > _FAULTS_SHOWN:
        lines.append(f"  and {len(faults) - _FAULTS_SHOWN:,} more")
    return "\n".join([f"{path} is not as commutepool writes it. Correct it, or run again:", *lines])


def _place(steps: tuple[int | str, ...]) -> str:
    """A path into the document, such as vehicles[0].stops[3].time_s."""
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    return path.removeprefix(".") or "the whole file"
