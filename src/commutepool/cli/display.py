"""Shows a run's progress: a bar on a terminal, and plain lines elsewhere."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from commutepool.planning.progress import Progress

LINE_EVERY_S = 2


def _figures(vehicles: int, distance_m: int, bound: int | None) -> str:
    fleet = f"{vehicles:,} vehicle{'' if vehicles == 1 else 's'}"
    if bound:
        fleet += f" (at least {bound:,} needed)"
    return f"{fleet}, {distance_m / 1000:,.1f} km" if distance_m else fleet


class _Figures(Progress):
    """Keeps the best plan's figures and the fleet's bound, for the step in hand."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._best: tuple[int, int] | None = None
        self._bound: int | None = None

    def step(self, name: str, seconds: float | None = None) -> None:
        self._started, self._best, self._bound = time.monotonic(), None, None

    def improved(self, vehicles: int, distance_m: int) -> None:
        self._best = vehicles, distance_m
        self._changed()

    def bounded(self, vehicles: int) -> None:
        if vehicles != self._bound:
            self._bound = vehicles
            self._changed()

    def _changed(self) -> None:
        """The figures are new."""

    def _text(self) -> str:
        best = self._best
        return "" if best is None else _figures(*best, self._bound)


class Lines(_Figures):
    """A line for each step, and one for a better plan every few seconds. A step ends with its best plan."""

    def __init__(self) -> None:
        super().__init__()
        self._printed, self._held = -math.inf, ""

    def step(self, name: str, seconds: float | None = None) -> None:
        self._release()
        super().step(name, seconds)
        self._printed = -math.inf
        self.note(name if seconds is None else f"{name} for up to {round(seconds, 1):g} s")

    def _changed(self) -> None:
        now, text = time.monotonic(), self._text()
        self._held = text and f"{now - self._started:7.1f} s  {text}"
        if text and now >= self._printed + LINE_EVERY_S:
            self._printed = now
            self._release()

    def _release(self) -> None:
        line, self._held = self._held, ""
        if line:
            self.note(line)

    def note(self, sentence: str) -> None:
        print(sentence, file=sys.stderr, flush=True)


class Bar(_Figures):
    """One line that redraws itself."""

    def __init__(self) -> None:
        super().__init__()
        self._name = ""
        self._seconds: float | None = None
        self.live = Live(console=Console(stderr=True), get_renderable=self._render, transient=True)

    def step(self, name: str, seconds: float | None = None) -> None:
        super().step(name, seconds)
        self._name, self._seconds = name, seconds

    def note(self, sentence: str) -> None:
        self.live.console.print(sentence, markup=False, highlight=False, emoji=False)

    def _render(self) -> Table:
        elapsed_s, row = time.monotonic() - self._started, Table.grid(padding=(0, 1))
        row.add_row(
            Text(self._name), ProgressBar(self._seconds, elapsed_s, 24), f"{elapsed_s:.0f} s", self._text()
        )
        return row


@contextmanager
def show_progress() -> Iterator[Progress]:
    """Progress on standard error, which leaves standard output to the summary."""
    if sys.stderr.isatty():
        bar = Bar()
        with bar.live:
            yield bar
    else:
        yield Lines()
