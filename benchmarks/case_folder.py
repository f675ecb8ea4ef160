"""The cases that a benchmark runs: those of a data folder, or generated ones."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import commutepool as cp
from commutepool.intake.generate import generate_community

GENERATED_CASES = 4
GENERATED_COMMUTERS = 100


@dataclass(frozen=True)
class Case:
    """Plan it with `cp.plan(case.community, travel=case.travel, depot=case.depot)`.

    `reference` is its row of reference.csv, such as `vehicles` and `fleet_km`, or empty.
    """

    name: str
    community: cp.Community
    travel: cp.Matrix | None = None
    depot: str = "central"
    reference: dict[str, float] = field(default_factory=dict)


def load_cases(folder: Path | None, names: Sequence[str] = (), depot: str = "central") -> list[Case]:
    """The named cases, or all. Each is a folder in `folder` that holds commuters.csv and matrix.json."""
    if folder is None:
        seeds = {f"generated-{seed}": seed for seed in range(GENERATED_CASES)}
        return [
            Case(name, generate_community(GENERATED_COMMUTERS, seeds[name]), depot=depot)
            for name in _choose(names, list(seeds))
        ]
    found = sorted(table.parent.name for table in folder.glob("*/commuters.csv"))
    if not found:
        raise SystemExit(f"{folder} holds no case. A case is a folder with commuters.csv and matrix.json.")
    references = _references(folder / "reference.csv")
    return [
        Case(
            name,
            cp.read_community(
                folder / name / "commuters.csv", sites=next((folder / name).glob("sites.csv"), None)
            ),
            cp.Matrix(folder / name / "matrix.json"),
            depot,
            references.get(name, {}),
        )
        for name in _choose(names, found)
    ]


def _choose(names: Sequence[str], known: list[str]) -> Sequence[str]:
    if unknown := sorted(set(names) - set(known)):
        raise SystemExit(f"There is no case {unknown[0]}. Choose from: {', '.join(known)}.")
    return names or known


def _references(path: Path) -> dict[str, dict[str, float]]:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        return {
            row["case"]: {column: float(cell) for column, cell in row.items() if column != "case" and cell}
            for row in csv.DictReader(file)
        }
