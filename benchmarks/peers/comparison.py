"""The table and the headline figures."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import median

from benchmarks.peers.runs import OURS, Run


@dataclass(frozen=True)
class Comparison:
    """One case: our run for each seed, and each peer's."""

    case: str
    ours: list[Run]
    peers: dict[str, Run]

    @property
    def best_peer(self) -> Run:
        """The peer with the fewest vehicles and, among equals, the one that had them first."""
        planned = [run for run in self.peers.values() if run.vehicles]
        if not planned:
            raise SystemExit(f"No peer found a plan for {self.case}. Raise --peer-seconds.")
        return min(planned, key=lambda run: (run.vehicles, run.time_to_s(run.vehicles)))

    @property
    def vehicles(self) -> float:
        """Our fleet, as the median over the seeds."""
        return median(run.vehicles for run in self.ours)

    @property
    def our_time_s(self) -> float:
        """When we had the best peer's last fleet, as the median over the seeds. It is infinite for never."""
        return median(run.time_to_s(self.best_peer.vehicles) or math.inf for run in self.ours)

    @property
    def peer_time_s(self) -> float:
        """When the best peer first had its last fleet."""
        return self.best_peer.time_to_s(self.best_peer.vehicles)


def compare(runs: list[Run]) -> list[Comparison]:
    """The runs, case by case."""
    return [
        Comparison(
            case,
            [run for run in runs if run.case == case and run.solver == OURS],
            {run.solver: run for run in runs if run.case == case and run.solver != OURS},
        )
        for case in dict.fromkeys(run.case for run in runs)
    ]


def report(cases: list[Comparison], seconds: float, peer_seconds: float) -> Iterator[str]:
    """Lines of Markdown."""
    peers = list(cases[0].peers)
    titles = ["Case", "Ours, each seed", "Ours, median", *peers, "Best peer's fleet: peer, s", "Ours, ms"]
    yield from (_row(titles), _row(["---"] * len(titles)))
    for case in cases:
        seeds = " ".join(str(run.vehicles) for run in case.ours)
        ours = _cell(case.vehicles, median(run.distance_m for run in case.ours))
        theirs = (_cell(case.peers[peer].vehicles, case.peers[peer].distance_m) for peer in peers)
        yield _row(
            [case.case, seeds, ours, *theirs, f"{case.peer_time_s:.1f}", f"{1000 * case.our_time_s:.1f}"]
        )
    our_total, best_total = sum(c.vehicles for c in cases), sum(c.best_peer.vehicles for c in cases)
    totals = {peer: sum(case.peers[peer].vehicles or math.inf for case in cases) for peer in peers}
    yield _row(
        [
            "Total",
            "",
            f"{our_total:g}",
            *(f"{total:g}".replace("inf", "") for total in totals.values()),
            "",
            "",
        ]
    )

    yield ""
    no_more = sum(max(run.vehicles for run in case.ours) <= case.best_peer.vehicles for case in cases)
    yield (
        f"- In {seconds:g} s, every seed of ours needs no more vehicles than {peer_seconds:g} s of any peer "
        f"on {no_more} of {len(cases)} cases."
    )
    yield f"- Our total is {1 - our_total / best_total:.1%} below the {best_total} of each case's best peer."
    against_limit = median(peer_seconds / case.our_time_s for case in cases)
    against_first = median(case.peer_time_s / case.our_time_s for case in cases)
    yield (
        f"- We reach the best peer's last fleet {against_limit:,.0f} times sooner than {peer_seconds:g} s, "
        f"and {against_first:,.0f} times sooner than it first had that fleet, as medians over the cases."
    )
    for peer in peers:
        if totals[peer] == math.inf:
            yield f"- {peer} found no plan for some cases."
            continue
        used_s = median(case.peers[peer].used_s for case in cases)
        yield (
            f"- Our total is {1 - our_total / totals[peer]:.1%} below that of {peer} "
            f"({cases[0].peers[peer].version}), which used a median of {used_s:.0f} CPU seconds."
        )


def _cell(vehicles: float | None, distance_m: float | None) -> str:
    return f"{vehicles:g} ({distance_m / 1000:,.0f} km)" if vehicles and distance_m else "no plan"


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
