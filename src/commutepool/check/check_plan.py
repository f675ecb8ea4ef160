"""Checks a plan against the rules as they are written. It shares no code with the solvers."""

from commutepool.check.battery import battery_faults
from commutepool.check.day import days_of
from commutepool.check.driving import driving_faults
from commutepool.check.fleet import fleet_faults
from commutepool.check.hours import hours_faults
from commutepool.check.names import unknown_names
from commutepool.check.rides import ride_faults
from commutepool.check.sentences import sentence
from commutepool.check.service import service_faults
from commutepool.check.sharing import sharing_faults
from commutepool.check.summary import summary_faults
from commutepool.check.violation import Violation
from commutepool.check.walks import walk_faults
from commutepool.model.plan import Plan

FAMILIES = (driving_faults, sharing_faults, ride_faults, walk_faults, hours_faults, battery_faults)
"""The families of rules that each look at one vehicle's day."""


def violations(plan: Plan) -> list[Violation]:
    """Each rule that the plan breaks, as data. It is valid when there are none."""
    if unknown := list(unknown_names(plan)):
        return unknown
    days = list(days_of(plan))
    return [
        *(violation for day in days for family in FAMILIES for violation in family(day)),
        *service_faults(plan),
        *fleet_faults(plan),
        *summary_faults(plan, days),
    ]


def broken_rules(plan: Plan) -> list[str]:
    """A sentence for each rule that the plan breaks. It is valid when there are none."""
    return list(map(sentence, violations(plan)))
