"""Warns of a flag that is given twice, as only its last value counts."""

import sys
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

from commutepool.model.community import WARNING

_WARNINGS: ContextVar[tuple[str, ...]] = ContextVar("warnings", default=())


def warn_of_repeats(parameters: Sequence[Any], words: Sequence[str]) -> None:
    """Print a warning for each flag among a command's `parameters` that `words` give two values."""
    flags = {
        name: each
        for each in parameters
        for name in each.opts
        if name.startswith("--") and not getattr(each, "is_flag", False)
    }
    values: dict[str, set[str]] = {}
    rest = iter(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if word == "--":
            break
        if name in flags:
            values.setdefault(name, set()).add(value if equals else next(rest, ""))
    # The values stay out of it, as a URL may hold a key.
    warnings = tuple(
        f"{WARNING}{name} was given more than once, and only its last value was used."
        for name, own in values.items()
        if len(own) > 1 and not flags[name].multiple
    )
    _WARNINGS.set(warnings)
    for warning in warnings:
        print(warning, file=sys.stderr)


def flag_warnings() -> tuple[str, ...]:
    """Those of the command that is running."""
    return _WARNINGS.get()
