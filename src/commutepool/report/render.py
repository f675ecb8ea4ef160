"""Fills a template. A page holds its own styles and scripts, and escapes all text."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from pydantic_core import to_json


def write_page(path: Path, template: str, **values: object) -> None:
    """Write the named template of templates/ to `path`."""
    with path.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.writelines(_environment().get_template(template).generate(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(inline=_inline, script_data=_script_data)
    return environment


def _inline(name: str) -> Markup:
    return Markup((files(__package__) / "templates" / name).read_text(encoding="utf-8"))


def _script_data(data: object) -> Markup:
    """JSON that no text within it can break out of, as only a < can end a script element."""
    return Markup(to_json(data).decode().replace("<", "\\u003c"))
