"""Finds the cases in the paths that were given."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

TRAVEL_FILES = {"--matrix": "matrix.json", "--roads": "roads.osm.pbf"}


@dataclass(frozen=True)
class Case:
    """A folder with commuters.csv, or a dial-a-ride file."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".txt")

    def words(self, seed: int, limit: Sequence[str], flags: Sequence[str]) -> list[str]:
        """Its command. That for a dial-a-ride file takes only a time limit."""
        if self.path.is_file():
            return ["darp", str(self.path), *(limit if limit[0] == "--time-limit" else ())]
        words = ["plan", str(self.path / "commuters.csv"), "--seed", str(seed), *limit]
        given = {flag.partition("=")[0] for flag in flags}
        if "--sites" not in given and (self.path / "sites.csv").exists():
            words += ["--sites", str(self.path / "sites.csv")]
        own = [
            (flag, str(self.path / name))
            for flag, name in TRAVEL_FILES.items()
            if (self.path / name).exists()
        ]
        if own and not given & {*TRAVEL_FILES, "--router"}:
            words += own[0]
        return [*words, *flags]


def find_cases(paths: Sequence[Path], names: Sequence[str]) -> list[Case]:
    """The named cases, or all. Each path is a case or a folder of cases."""
    cases = [Case(found) for path in paths for found in _paths_in(path.resolve())]
    if unknown := set(names) - {case.name for case in cases}:
        raise SystemExit(f"There is no case {min(unknown)}. Choose from: {', '.join(c.name for c in cases)}.")
    return [case for case in cases if not names or case.name in names]


def _paths_in(path: Path) -> list[Path]:
    if path.is_file() or (path / "commuters.csv").exists():
        return [path]
    if (path / "optima.csv").exists():
        with (path / "optima.csv").open(newline="", encoding="utf-8") as file:
            return [path / f"{row['instance']}.txt" for row in csv.DictReader(file)]
    if found := sorted([*(table.parent for table in path.glob("*/commuters.csv")), *path.glob("*.txt")]):
        return found
    raise SystemExit(f"{path} holds no case. A case is a folder with commuters.csv, or a dial-a-ride file.")
