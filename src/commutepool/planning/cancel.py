"""How a caller ends a run early."""

from commutepool._core import StopFlag


class Cancel:
    """Ends the search of each run that it is given to. The run then returns the best plan that it has.

    Travel times that are being looked up are finished first, as there is no plan without them.
    """

    def __init__(self) -> None:
        self.flag = StopFlag()
        self._asked = False

    def set(self) -> None:
        """Ask the run to end. It returns at once, and may be called from any thread."""
        self._asked = True
        self.flag.set()

    def is_set(self) -> bool:
        """Whether the run was asked to end, by `set` or by Ctrl-C."""
        return self.flag.is_set()

    @property
    def by_ctrl_c(self) -> bool:
        """Whether it was Ctrl-C that ended the run."""
        return self.is_set() and not self._asked
