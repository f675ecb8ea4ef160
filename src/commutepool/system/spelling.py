"""Messages are written with the command's flags. This spells them with Python's keywords."""

import re

_KEYWORDS = {"--column": "columns", "--out": "folder"}
_SWITCHED = {"--no-bounds": "bounds=False", "--skip-bad-rows": "skip_bad_rows=True"}
_ONLY_FLAGS = ("--vary", "--costs", "--paper")
_FLAG = re.compile(
    # What is quoted is a user's text or a whole command, and stays as it is.
    r"""(?<!\w)'[^'\n]*'(?!\w)|"[^"\n]*"|`[^`\n]*`|pip install [^.\n]*"""
    r"|(?<![^\s(])(?P<flag>--[a-z]+(?:-[a-z]+)*)(?![\w/=-]|\.\w)"
    r"(?: (?:FILE|NAME|URL|DIR|N|METERS|MINUTES|PERCENT|SECONDS)\b)?"
)


def keyword_of(flag: str) -> str:
    """The keyword that a flag sets, as `stop_time` for `--stop-time`."""
    return _KEYWORDS.get(flag) or flag.removeprefix("--").replace("-", "_")


def flag_of(keyword: str) -> str:
    """The flag that sets a keyword."""
    flags = (flag for flag, name in _KEYWORDS.items() if name == keyword)
    return next(flags, f"--{keyword.replace('_', '-')}")


def leading_option(message: str) -> str | None:
    """The keyword of the flag with which a message begins, if it does."""
    found = _FLAG.match(message)
    return keyword_of(found["flag"]) if found and found["flag"] else None


def with_keywords(message: str) -> str:
    """The message with each flag replaced by its keyword."""

    def respell(found: re.Match[str]) -> str:
        flag = found["flag"]
        return found[0] if flag in (None, *_ONLY_FLAGS) else f"`{_SWITCHED.get(flag) or keyword_of(flag)}`"

    return _FLAG.sub(respell, message)
