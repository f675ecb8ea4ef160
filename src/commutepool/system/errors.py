"""The errors that a user can act on. Each names the place, the cause and the remedy, in words and as data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from commutepool.system.spelling import flag_of, leading_option, with_keywords


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong, and where. A part of the place is None where it does not apply.

    Attributes:
        row: As a spreadsheet numbers it.
        column: The table's own heading.
        option: As Python spells it, such as `stop_time`.
    """

    cause: str
    remedy: str = ""
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    option: str | None = None

    def __str__(self) -> str:
        """As in "a.csv, row 3, column seats: it is 0. Give 1 or more." or "--flex is -1. Give 0 or more."."""
        parts = {"sheet": self.sheet and repr(self.sheet), "row": self.row, "column": self.column}
        within = ", ".join(f"{name} {part}" for name, part in parts.items() if part is not None)
        subject = self.file or (self.option and flag_of(self.option))
        place = ", ".join(filter(None, (subject, within)))
        said = f"{place}{':' if within else ''} {self.cause.removesuffix('.')}. {self.remedy}"
        return said.strip()


class CommutepoolError(Exception):
    """The base of every error that commutepool raises on purpose.

    Attributes:
        message: As the command says it, with flags. `str(error)` has Python's keywords in their place.
        faults: Each thing that is wrong. There is at least one.
    """

    exit_status = 2

    def __init__(self, message: str | Fault = "", *others: object, faults: Iterable[Fault] = ()) -> None:
        self.message = str(message)
        super().__init__(self.message, *others)
        own = (
            message
            if isinstance(message, Fault)
            else Fault(self.message, option=leading_option(self.message))
        )
        self.faults = tuple(faults) or (own,)

    @classmethod
    def of_option(cls, option: str, cause: str, remedy: str) -> Self:
        """The error for an option. `cause` completes a sentence that starts with its name."""
        return cls(Fault(cause, remedy, option=option))

    @classmethod
    def of_file(cls, file: object, cause: str, remedy: str) -> Self:
        """The error for a whole file or folder. `cause` completes a sentence that starts with its path."""
        return cls(Fault(cause, remedy, file=str(file)))

    def __str__(self) -> str:
        return with_keywords(self.message)


class InputError(CommutepoolError, ValueError):
    """A file, a row or an option cannot be used as given."""


class KeywordError(InputError, TypeError):
    """A call does not take this keyword, which is a TypeError anywhere else in Python."""


class ServiceError(CommutepoolError):
    """A routing server, a geocoder or a cluster failed."""

    exit_status = 3


class BrokenPlanError(CommutepoolError):
    """A plan breaks a rule, so it is not written."""

    exit_status = 1
