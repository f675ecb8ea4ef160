"""Keeps the import paths of earlier releases working."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType


def _moves(source: str, target: str, names: str) -> dict[str, str]:
    return {f"{source}.{name}".lstrip("."): f"{target}.{name}" for name in names.split()}


MOVED = {
    **_moves("", "system", "atomic_file cache_folder errors spreadsheet_csv web"),
    **_moves("model", "check", "check_plan"),
    **_moves("output", "api", "earlier_plans load_plan save_days save_plan saved_result study_files"),
    **_moves("output", "report", "charts cost_figures demand_figure map_data plan_figures plan_report"),
    **_moves("output", "report", "proof_figure render sentences study_figures study_names study_report"),
    **_moves("output", "report", "sweep_figures"),
    **_moves("output", "store", "day_folders geojson legs_file own_files plan_json plan_schema"),
    **_moves("output", "model", "polylines"),
    **_moves("output", "store", "result_folder stored_json study_tables tables"),
    **_moves("output", "system", "wording"),
    **_moves("planning", "prepare", "depot faults long_walks setup wanted_legs"),
    **_moves("solve", "prepare", "assign_with_limit build_problem neighborhoods"),
    **_moves("solve", "solve.lp", "highs highs_process"),
    **_moves("solve", "solve.paper", "carpool ctspav darp"),
    **_moves("solve", "solve.runtime", "cluster jobs"),
    **_moves("solve", "solve.search", "city repair"),
    **_moves("study", "system", "edited_text"),
    "cli.options": "cli.flags",
    "cli.screen_days": "planning.screen_days",
    "output": "store",
    "planning.plan": "api.plan",
    "solve.paper_graph": "solve.paper.graph",
    "solve.workload_bound": "solve.bounds.workload",
}
"""Each earlier path below `commutepool`, and today's. A folder's entry covers the modules in it."""


class _MovedModules:
    """An import hook that answers an earlier path with today's module itself."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        for length in range(len(parts) if package == "commutepool" else 0, 0, -1):
            if (moved := MOVED.get(".".join(parts[:length]))) is not None:
                today = ".".join([package, moved, *parts[length:]])
                return ModuleSpec(name, self, loader_state=today)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


sys.meta_path.insert(0, _MovedModules())
