"""How a run tells its caller what it is doing."""


class Progress:
    """Shows nothing. Override the methods that you want to hear; they may be called from any thread."""

    def step(self, name: str, seconds: float | None = None) -> None:
        """A step begins, which takes at most `seconds` if that is known."""

    def improved(self, vehicles: int, distance_m: int) -> None:
        """There is a better plan. Its distance is 0 where the travel times come without distances."""

    def bounded(self, vehicles: int) -> None:
        """It is proved that no plan for everyone has fewer vehicles."""

    def day(self, name: str, number: int, count: int) -> None:
        """One of several days begins. Plans and bounds are for that day from now on."""
        self.note(f"Planning {name}, day {number} of {count}")

    def note(self, sentence: str) -> None:
        """There is something that the user should know now."""


def as_progress(listener: object) -> Progress:
    """A caller's object need not be a Progress, and may lack the methods that came after it was written."""
    if isinstance(listener, Progress):
        return listener
    progress = Progress()
    known = (name for name in vars(Progress) if not name.startswith("_") and hasattr(listener, name))
    vars(progress).update({name: getattr(listener, name) for name in known})
    return progress
