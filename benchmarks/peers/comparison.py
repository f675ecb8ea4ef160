"""The table and the headline figures."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import median

from benchmarks.peers.runs import OURS, Run


@dataclass(frozen=True)
class Comparison:
    """One case: our run for each seed, the best first, and each peer's."""

    case: str
    ours: list[Run]
    peers: dict[str, Run]

    @property
    def middle(self) -> Run:
        """Our median run, or the worse of the two in the middle."""
        return self.ours[len(self.ours) // 2]

    @property
    def seeds_as_good(self) -> int:
        """How many of our runs are at least as good as every peer's."""
        return sum(all(run.rank <= peer.rank for peer in self.peers.values()) for run in self.ours)


def compare(runs: list[Run]) -> list[Comparison]:
    """The runs, case by case."""
    return [
        Comparison(
            case,
            sorted((run for run in runs if (run.case, run.solver) == (case, OURS)), key=lambda run: run.rank),
            {run.solver: run for run in runs if run.case == case and run.solver != OURS},
        )
        for case in dict.fromkeys(run.case for run in runs)
    ]


def report(cases: list[Comparison], seconds: float, peer_seconds: float) -> Iterator[str]:
    """Lines of Markdown."""
    peers = list(cases[0].peers)
    titles = ["Case", "Ours, median seed", *peers, "Seeds as good as the best peer"]
    yield from (_row(titles), _row(["---"] * len(titles)))
    for case in cases:
        cells = map(cell, [case.middle, *case.peers.values()])
        yield _row([case.case, *cells, f"{case.seeds_as_good} of {len(case.ours)}"])

    yield ""
    always = sum(case.seeds_as_good == len(case.ours) for case in cases)
    yield (
        f"- In {seconds:g} s, every seed of ours is at least as good as {peer_seconds:g} s of every peer "
        f"on {always} of {len(cases)} cases."
    )
    yield f"- Our runs took at most {max(run.used_s for case in cases for run in case.ours):.2f} s."
    for peer in peers:
        used_s = median(case.peers[peer].used_s for case in cases)
        yield f"- {peer} {cases[0].peers[peer].version} used a median of {used_s:.0f} CPU seconds."


def cell(run: Run) -> str:
    """What the run is judged by, and then its other figure."""
    if run.vehicles is None or run.distance_m is None:
        return "no plan"
    if run.cost is not None:
        return f"cost {run.cost:,.0f} ({run.vehicles} vehicles)"
    return f"{run.vehicles} ({run.distance_m / 1000:,.0f} km)"


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
