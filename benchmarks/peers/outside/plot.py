"""Plots vehicles against time, a panel a case: python -m benchmarks.peers.outside.plot RUNS.json PICTURE"""

import json
import math
import sys
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

COLORS = ["#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
OUR_COLOR = "#0072b2"


def plot(runs: list[dict]) -> Figure:
    """A line for each run, which steps down when its fleet shrinks and ends with a dot when it stops."""
    priced = {run["case"] for run in runs if run["cost"] is not None}  # These are not judged by their fleet.
    runs = [run for run in runs if run["case"] not in priced] or runs
    cases, solvers = (list(dict.fromkeys(run[key] for run in runs)) for key in ("case", "solver"))
    colors = dict(zip(solvers, COLORS, strict=False)) | {"commutepool": OUR_COLOR}
    columns = min(4, math.ceil(len(cases) ** 0.5))
    rows = math.ceil(len(cases) / columns)
    figure = Figure(figsize=(max(6, 2.6 * columns), 2 * rows + 1), layout="constrained")
    panels, lines = {}, {}
    for number, case in enumerate(cases, 1):
        panels[case] = figure.add_subplot(rows, columns, number, xscale="log", title=case)
        panels[case].yaxis.set_major_locator(MaxNLocator(5, integer=True))
        panels[case].spines[["top", "right"]].set_visible(False)
    for run in runs:
        if run["vehicles"]:
            fleets, times_s = zip(*run["reached_s"], (run["vehicles"], run["used_s"]), strict=True)
            lines[run["solver"]], *_ = panels[run["case"]].step(
                times_s, fleets, "o-", where="post", markevery=[-1], markersize=4, color=colors[run["solver"]]
            )
    longest_s = max(run["used_s"] for run in runs)
    for panel in panels.values():
        panel.set(xlim=(0.001, 1.5 * longest_s), ylim=(0, None))
        panel.minorticks_off()
        panel.xaxis.set_major_formatter("{x:g}")
    figure.supxlabel("Seconds on one thread. The commuters are synthetic.")
    figure.supylabel("Vehicles")
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=len(lines), frameon=False)
    return figure


if __name__ == "__main__":
    rcParams["svg.fonttype"] = "none"
    plot(json.loads(Path(sys.argv[1]).read_bytes())).savefig(sys.argv[2])
