# The public names, for type checkers and editors. __init__.py imports each on first use.
from commutepool.api.inspect import inspect
from commutepool.api.load_plan import load_plan
from commutepool.api.plan import plan, plan_days
from commutepool.api.replay import replay
from commutepool.api.results import Days, Interrupted, Plan
from commutepool.check.check_plan import broken_rules
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.read_community import read_community
from commutepool.intake.stops import read_stops
from commutepool.intake.traffic import read_traffic
from commutepool.intake.vehicles import read_vehicles
from commutepool.model.community import Community
from commutepool.model.rules import Rules
from commutepool.planning.cancel import Cancel
from commutepool.planning.progress import Progress
from commutepool.system.errors import CommutepoolError, InputError, ServiceError
from commutepool.travel.matrix_file import Matrix
from commutepool.travel.roads import Roads
from commutepool.travel.servers import Server

__version__: str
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
    "inspect",
    "load_plan",
    "plan",
    "plan_days",
    "read_community",
    "read_stops",
    "read_traffic",
    "read_vehicles",
    "replay",
]
