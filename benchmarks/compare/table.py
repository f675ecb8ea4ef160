"""Sets two versions' figures side by side, as Markdown."""

from collections.abc import Sequence
from statistics import mean

from benchmarks.compare.measure import Figures

Pair = tuple[Figures, Figures]
"""The other version's run and the working tree's, on one case with one seed."""

DECIMALS = {
    "Served": 1,
    "Vehicles": 1,
    "Fleet bound": 1,
    "Proved": 2,
    "Distance": 2,
    "Gap %": 2,
    "Wall s": 2,
    "CPU s": 2,
    "Peak MB": 0,
}
HEADER = f"| Case | {' | '.join(DECIMALS)} |\n|---|{'--:|' * len(DECIMALS)}"


def case_row(name: str, pairs: Sequence[Pair]) -> str:
    """Each side's mean over the seeds."""
    cells = []
    for heading in DECIMALS:
        sides = ([run[heading] for run in runs] for runs in zip(*pairs, strict=True))
        cells.append(" > ".join(_text(None if None in side else mean(side), heading) for side in sides))
    return f"| {name} | {' | '.join(cells)} |"


def totals(pairs: Sequence[Pair], other: str) -> str:
    """A row for each figure, over the runs in which both sides have it."""
    lines = [
        f"| Over {len(pairs)} runs | {other} | Working tree | Ratio | Lower | Higher | Lost | Gained |",
        f"|---|{'--:|' * 7}",
    ]
    for heading in DECIMALS:
        values = [(before[heading], after[heading]) for before, after in pairs]
        both = [pair for pair in values if None not in pair]
        word, combine = {"Gap %": ("mean", mean), "Peak MB": ("most", max)}.get(heading, ("sum", sum))
        before, after = map(combine, zip(*both, strict=True)) if both else (None, None)
        counts = (
            sum(new < old - 1e-6 for old, new in both),
            sum(new > old + 1e-6 for old, new in both),
            sum(new is None and old is not None for old, new in values),
            sum(old is None and new is not None for old, new in values),
        )
        ratio = f"{after / before:.4f}" if before else "-"
        cells = (_text(before, heading), _text(after, heading), ratio, *map(str, counts))
        lines.append(f"| {heading}, {word} | {' | '.join(cells)} |")
    return "\n".join(lines)


def _text(value: float | None, heading: str) -> str:
    return "-" if value is None else f"{round(value, DECIMALS[heading]) + 0.0:,.10g}"
