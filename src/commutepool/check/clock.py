"""How time passes for the checker. Every family adds and compares times only through this."""

from commutepool.model.rules import Rules


class Clock:
    """Every drive and stop takes its stated time, at any hour."""

    def later(self, time_s: int, free_flow_s: int) -> int:
        """When driving or stopping that begins at `time_s` ends. Below 0, when it must have begun."""
        return time_s + free_flow_s

    def gap_s(self, first_s: int, second_s: int) -> int:
        """How far the second time is after the first: 0 if they count as one, and below 0 if before."""
        return second_s - first_s


def clock_of(rules: Rules) -> Clock:
    """The clock that these rules run on."""
    return Clock()
