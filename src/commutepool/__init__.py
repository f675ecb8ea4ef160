"""Plan the smallest fleet of shared autonomous vehicles for a community's commutes.

The names in `__all__` are the public interface. They are imported on first use, so that the command
starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

from commutepool import _moved  # noqa: F401

if TYPE_CHECKING:
    from commutepool.api.load_plan import load_plan
    from commutepool.api.plan import plan, plan_days
    from commutepool.api.results import Days, Interrupted, Plan
    from commutepool.check.check_plan import broken_rules
    from commutepool.intake.geocoders.geocoder import Geocoder
    from commutepool.intake.read_community import read_community
    from commutepool.model.community import Community
    from commutepool.model.rules import Rules
    from commutepool.planning.cancel import Cancel
    from commutepool.planning.progress import Progress
    from commutepool.system.errors import CommutepoolError, InputError, ServiceError
    from commutepool.travel.matrix_file import Matrix
    from commutepool.travel.roads import Roads
    from commutepool.travel.servers import Server

__version__ = "0.1.0"
__all__ = [
    "Cancel",
    "Community",
    "CommutepoolError",
    "Days",
    "Geocoder",
    "InputError",
    "Interrupted",
    "Matrix",
    "Plan",
    "Progress",
    "Roads",
    "Rules",
    "Server",
    "ServiceError",
    "broken_rules",
    "load_plan",
    "plan",
    "plan_days",
    "read_community",
]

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
    "load_plan": "api.load_plan",
    "plan": "api.plan",
    "plan_days": "api.plan",
    "read_community": "intake.read_community",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'commutepool' has no attribute {name!r}")
        return getattr(importlib.import_module(f"commutepool.{_MODULES[name]}"), name)
