"""Reads the JSON files of a result, which a person may have edited, and says where one is damaged."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from commutepool.system.edited_text import read_edited_text
from commutepool.system.errors import InputError

_FAULTS_SHOWN = 5
Stored = TypeVar("Stored")


def read_stored(path: Path, schema: TypeAdapter[Stored], newest: int = 1) -> Stored:
    """The file's content, which fits `schema`, of a format up to `newest`. Raises InputError if not."""
    text = read_edited_text(path, "Name a folder of results.")
    try:
        return schema.validate_json(text, strict=True)
    except ValidationError as error:
        if error.errors()[0]["type"] == "json_invalid":
            raise InputError(_explain(path, text, error, newest)) from None
    # A script may have written 25260 as 25260.0, which JSON Schema also takes for an integer.
    text = json.dumps(json.loads(text, parse_float=_whole_or_not))
    try:
        return schema.validate_json(text, strict=True)
    except ValidationError as error:
        raise InputError(_explain(path, text, error, newest)) from None


def _whole_or_not(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number


def _explain(path: Path, text: str, error: ValidationError, newest: int) -> str:
    faults = error.errors(include_url=False, include_input=False)
    if faults[0]["type"] == "json_invalid":
        return f"{path} is damaged. {faults[0]['msg']}. Correct it there, or run again."
    document = json.loads(text)
    found = document.get("format") if isinstance(document, dict) else None
    if isinstance(found, int) and found > newest:
        return (
            f"{path} has format {found}, so a newer commutepool wrote it; this one reads up to format "
            f"{newest}. Upgrade commutepool to open it."
        )
    lines = [
        f"  {_place(fault['loc'])}: {fault['msg'].removeprefix('Value error, ')}"
        for fault in faults[:_FAULTS_SHOWN]
    ]
    if len(faults) > _FAULTS_SHOWN:
        lines.append(f"  and {len(faults) - _FAULTS_SHOWN:,} more")
    return "\n".join([f"{path} is not as commutepool writes it. Correct it, or run again:", *lines])


def _place(steps: tuple[int | str, ...]) -> str:
    """A path into the document, such as vehicles[0].stops[3].time_s."""
    named = (step for step in steps if not str(step).startswith("<"))  # A kind of entry is in angle brackets.
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in named)
    return path.removeprefix(".") or "the whole file"
