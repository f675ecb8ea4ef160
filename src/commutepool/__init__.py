"""Plan the smallest fleet of shared autonomous vehicles for a community's commutes.

The names in `__all__` are the public interface. They are imported on first use, so that the command
starts quickly. Each is listed in __init__.pyi too.
"""

import importlib

from commutepool import _moved  # noqa: F401

__version__ = "0.1.0"
_MODULES = {
    "Cancel": "planning.cancel",
    "Community": "model.community",
    "CommutepoolError": "system.errors",
    "Days": "api.results",
    "Geocoder": "intake.geocoders.geocoder",
    "InputError": "system.errors",
    "Interrupted": "api.results",
    "Matrix": "travel.matrix_file",
    "Plan": "api.results",
    "Progress": "planning.progress",
    "Roads": "travel.roads",
    "Rules": "model.rules",
    "Server": "travel.servers",
    "ServiceError": "system.errors",
    "broken_rules": "check.check_plan",
    "inspect": "api.inspect",
    "load_plan": "api.load_plan",
    "plan": "api.plan",
    "plan_days": "api.plan",
    "read_community": "intake.read_community",
    "read_traffic": "intake.traffic",
    "replay": "api.replay",
    "read_vehicles": "intake.vehicles",
    "read_stops": "intake.stops",
}
__all__ = list(_MODULES)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'commutepool' has no attribute {name!r}")
    return getattr(importlib.import_module(f"commutepool.{_MODULES[name]}"), name)
