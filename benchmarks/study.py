"""Prints the table of docs/study.md: a finished study's results beside the paper's.

    python -m benchmarks.study STUDY_DIR

The study's zones should be `inside` and `outside`. Of several days, the busiest is shown.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import mean

from commutepool.api.study_files import load_study
from commutepool.study.outcome import Row, Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import CARPOOL, ONE_FLEET, Way
from commutepool.system.errors import CommutepoolError

ZONES = {"inside": "Inside", "outside": "Outside", ALL: "All"}
NOT_GIVEN = ("", "", "")


def table(study: Study) -> list[str]:
    """Lines of Markdown. The paper's figures are from its abstract and its sections 7.3, 7.4 and 7.8."""
    one_fleet = next(way for way in study.ways if way.method == ONE_FLEET)
    fewest, shortest, local = (
        next(way for way in study.ways if way != one_fleet and (way.objective, way.depot) == wanted)
        for wanted in (("fleet", "central"), ("distance", "central"), ("distance", "local"))
    )

    def vehicles(row: Row) -> str:
        return f"{row.measures.vehicles:,}"

    def fewer(row: Row) -> str:
        return f"{1 - row.measures.vehicles / study.solo(row).vehicles:.0%}"

    def less(row: Row) -> str:
        return f"{1 - row.measures.distance_m.total / study.solo(row).distance_m.total:.0%}"

    def longer(row: Row) -> str:
        return f"{row.measures.mean_ride_s / study.solo(row).mean_ride_s - 1:.0%}"

    def gap(row: Row) -> str:
        plans = next(o for o in study.outcomes if (o.run, o.day) == (row.run, row.day)).plans
        parts = [n for zone, plan in plans.items() if row.zone in (zone, ALL) for n in plan.neighborhoods]
        gaps = [part.vehicles - part.vehicles_bound for part in parts if part.vehicles_bound is not None]
        some = f" ({len(gaps)} of {len(parts)} have a bound)" if len(gaps) < len(parts) else ""
        return f"{mean(gaps):.2f}{some}" if gaps else "no bound"

    measures: list[tuple[str, Way, Callable[[Row], str], tuple[str, str, str]]] = [
        ("Vehicles: fleet objective, central depot", fewest, vehicles, ("78", "652", "730")),
        ("Fewer than driving alone", fewest, fewer, ("96%", "90%", "92%")),
        ("Vehicles above the bound, mean of the neighborhoods", fewest, gap, ("1.09", "4.19", "")),
        ("Less distance than driving alone", fewest, less, ("15-19%", "30-34%", "about 30%")),
        ("Longer rides than driving alone", fewest, longer, ("", "", "25%")),
        ("Distance driven empty", fewest, lambda row: f"{row.measures.empty_share:.0%}", NOT_GIVEN),
        ("Distance objective, central depot: less distance", shortest, less, ("15-19%", "30-34%", "")),
        ("Distance objective, local depots: less distance", local, less, NOT_GIVEN),
        ("Carpooling: fewer cars", CARPOOL, fewer, ("", "", "57%")),
        ("Carpooling: less distance", CARPOOL, less, NOT_GIVEN),
        ("One fleet for everyone: vehicles", one_fleet, vehicles, NOT_GIVEN),
        ("One fleet for everyone: fewer vehicles", one_fleet, fewer, NOT_GIVEN),
        ("One fleet for everyone: less distance", one_fleet, less, NOT_GIVEN),
    ]
    lines = [["Measure", *(f"{name}: {who}" for name in ZONES.values() for who in ("paper", "ours"))]]
    lines.append(["---"] * len(lines[0]))
    for name, way, cell, papers in measures:
        rows = (study.base.get((way, study.busiest_day, zone)) for zone in ZONES)
        pairs = ((paper, cell(row) if row else "") for paper, row in zip(papers, rows, strict=True))
        lines.append([name, *(text for pair in pairs for text in pair)])
    return [f"| {' | '.join(line)} |" for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="what `commutepool study --out` wrote")
    try:
        print(*table(load_study(parser.parse_args().folder)), sep="\n")
    except CommutepoolError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    main()
