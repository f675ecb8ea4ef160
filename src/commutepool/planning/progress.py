"""How a run tells its caller what it is doing."""


class Progress:
    """Says nothing. Override the methods that you want to hear; they may be called from any thread."""

    def step(self, name: str, seconds: float | None = None) -> None:
        """A step begins, which takes at most `seconds` if that is known."""

    def improved(self, vehicles: int, distance_m: int) -> None:
        """There is a better plan."""

    def note(self, sentence: str) -> None:
        """There is something that the user should know now."""
