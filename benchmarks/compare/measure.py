"""Runs one command in a process of its own, and reads what it found and what it cost."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Figures = dict[str, float | None]
"""A run's figures by their headings. None is a bound or a gap that was not proved."""


class RunError(Exception):
    """The command failed."""


@dataclass(frozen=True)
class Side:
    """One of the two versions, with a cache of travel times of its own."""

    name: str
    python: Path
    cache: Path

    def run(self, words: Sequence[str], out: Path) -> Figures:
        """Run a command that writes to `out`, and give its cost."""
        command = [self.python, "-m", "commutepool", *words, "--out", out]
        environment = os.environ | {"COMMUTEPOOL_CACHE": str(self.cache)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # Or only an installed side would have bytecode.
        with tempfile.TemporaryFile("w+", errors="replace") as log:
            began = time.perf_counter()
            with subprocess.Popen(command, stdout=log, stderr=log, env=environment) as process:
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = os.waitstatus_to_exitcode(status)
            wall_s = time.perf_counter() - began
            if process.returncode:
                log.seek(0)
                raise RunError(f"{self.name} exited with {process.returncode}:\n{log.read()[-1000:]}")
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return {"Wall s": wall_s, "CPU s": usage.ru_utime + usage.ru_stime, "Peak MB": peak_mb}

    def measure(self, words: Sequence[str]) -> Figures:
        """The figures of a `plan` or a `darp` command."""
        with tempfile.TemporaryDirectory() as folder:
            cost = self.run(words, Path(folder))
            return (_of_dial_a_ride if words[0] == "darp" else _of_plans)(Path(folder)) | cost


def _of_plans(folder: Path) -> Figures:
    """Several days count as their sum."""
    days = [json.loads(path.read_bytes())["summary"] for path in folder.rglob("plan.json")]

    def total(key: str, unit: int = 1) -> float | None:
        values = [day[key] for day in days]
        return None if None in values else sum(values) / unit

    return {
        "Served": total("commuters"),
        "Vehicles": total("vehicles"),
        "Fleet bound": total("vehicles_bound"),
        "Proved": int(total("vehicles") == total("vehicles_bound")),
        "Distance": total("distance_m", 1000),
        "Gap %": _gap(total("distance_m"), total("distance_bound_m")),
    }


def _of_dial_a_ride(folder: Path) -> Figures:
    solution = json.loads((folder / "solution.json").read_bytes())
    gap = _gap(solution["cost"], solution["bound"])
    return {
        "Served": sum(map(len, solution["routes"])) // 2,
        "Vehicles": len(solution["routes"]),
        "Fleet bound": None,
        "Proved": int(gap is not None and gap < 0.001),
        "Distance": solution["cost"],
        "Gap %": gap,
    }


def _gap(value: float | None, bound: float | None) -> float | None:
    return None if bound is None or not value else 100 * (value - bound) / value
