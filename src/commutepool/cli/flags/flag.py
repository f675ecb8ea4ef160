"""How a flag is declared, and how a command gets it."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from commutepool.model.rules import Rules
from commutepool.model.settings import Settings

Command = Callable[..., None]
Given = dict[str, Any]
"""The flags that were given, as keywords for `Options.of`."""


@dataclass(frozen=True)
class Flag:
    """A flag. It has no default of its own: one that is not given is left out.

    Attributes:
        kind: The type of its value. A `bool` is a switch, a `Literal` a choice, and a `list` may be repeated.
        keyword: The option that it sets, where that is not its own name.
        convert: Turns its value into the option's.
    """

    name: str
    kind: Any
    metavar: str | None
    help: str
    keyword: str | None = None
    convert: Callable[[Any], object] = lambda value: value

    @property
    def identifier(self) -> str:
        """Its name as Python spells it."""
        return self.name.removeprefix("--").replace("-", "_")

    def parameter(self) -> inspect.Parameter:
        """The parameter from which Typer makes this flag."""
        usual = getattr(Rules, self.identifier, getattr(Settings, self.identifier, None))
        shown = (
            f"  [default: {usual}]" if isinstance(usual, int | float | str) and self.kind is not bool else ""
        )
        option = Option(self.name, metavar=self.metavar, help=self.help + shown, show_default=False)
        annotation = Annotated[self.kind | None, option]  # type: ignore[name-defined]
        return inspect.Parameter(
            self.identifier, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )


def with_flags(*flags: Flag) -> Callable[[Command], Command]:
    """Give a command these flags, in place of its first parameter, which receives those that are given."""

    def decorate(command: Command) -> Command:
        own = [p.replace(kind=p.KEYWORD_ONLY) for p in inspect.signature(command).parameters.values()][1:]
        parameters = [*own, *(flag.parameter() for flag in flags)]

        @functools.wraps(command)
        def wrapper(**values: Any) -> None:
            given = {
                flag.keyword or flag.identifier: flag.convert(value)
                for flag in flags
                if (value := values.pop(flag.identifier)) is not None
            }
            command(given, **values)

        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return wrapper

    return decorate
