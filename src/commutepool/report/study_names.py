"""What a study's reader calls its ways, rules and amounts."""

from commutepool.study.costs import Costs
from commutepool.study.outcome import Study
from commutepool.study.pieces import ALL
from commutepool.study.runs import CARPOOL, ONE_FLEET, SOLO, UNSET, Run, Way
from commutepool.system.wording import figure

_RULES = {
    "capacity": ("Seats in a vehicle", "seats"),
    "flex": ("Allowed shift in time", "minutes"),
    "detour": ("Allowed extra ride time", "%"),
    "stop_time": ("Time at a stop", "seconds"),
    "windows": ("Window rule", ""),
    "extra_ride": ("Minutes added to each ride limit", "minutes"),
    "boarding_time": ("Time between riders at one place", "seconds"),
    "walk": ("Longest walk", "meters"),
    "on_time": ("Days on time", "%"),
    "day_spread": ("Spread between days", "%"),
    "leg_spread": ("Spread between legs", "%"),
}

MOST_ZONES_CHARTED = 5


def charted_zones(study: Study) -> list[str]:
    """The zones that get charts of their own. One would repeat the total, and many are left to the tables."""
    return study.zones if 1 < len(study.zones) <= MOST_ZONES_CHARTED else []


def way_name(way: Way) -> str:
    """As it stands at the start of a sentence or beside a bar."""
    if way.method == ONE_FLEET:
        return "One fleet for everyone"
    if not way.is_autonomous:
        return {SOLO: "Driving alone", CARPOOL: "Carpooling"}[way]
    return f"{'Fewest vehicles' if way.objective == 'fleet' else 'Least distance'}, {way.depot} depot"


def way_phrase(way: Way) -> str:
    """As it stands within a sentence."""
    if way.method == ONE_FLEET or not way.is_autonomous:
        return way_name(way).lower()
    depot = "local depots" if way.depot == "local" else "a central depot"
    return f"the {'fewest-vehicle' if way.objective == 'fleet' else 'least-distance'} plan with {depot}"


def way_color(way: Way) -> str:
    """Its class in the style sheet."""
    if way.method == ONE_FLEET or not way.is_autonomous:
        return way.method
    return f"{way.objective}{'-local' if way.depot == 'local' else ''}"


def rule_title(name: str) -> tuple[str, str]:
    """A rule's title and unit. One that is not listed goes by its name."""
    return _RULES.get(name, (name.replace("_", " ").capitalize(), ""))


def rule_value(name: str, value: float | str) -> str:
    """A rule's value with its unit, such as "5 minutes"."""
    if isinstance(value, str):
        if value == UNSET:
            return f"no {name.replace('_', '-')} setting"
        return f"{value} windows" if name == "windows" else value
    unit = rule_title(name)[1]
    return (
        f"{value:g}%"
        if unit == "%"
        else f"{value:g} {unit.removesuffix('s') if value == 1 else unit}".strip()
    )


def run_name(run: Run, day: str | None, zone: str) -> str:
    """One plan of a study."""
    varied = run.varied and f"{run.varied} {rule_value(run.varied, run.value(run.varied))}"
    return "; ".join(filter(None, (way_name(run.way), varied, day, zone if zone != ALL else None)))


def money(costs: Costs, amount: float) -> str:
    """An amount to three significant figures, as the model is no finer than that."""
    rounded = float(f"{amount:.3g}")
    text = f"{rounded:,g}"
    if rounded >= 1e6:
        text = f"{rounded / 1e6:,.{(rounded < 1e8) + (rounded < 1e7)}f} million"
    return f"{text} {costs.currency}" if len(costs.currency) > 1 else f"{costs.currency}{text}"


def length(costs: Costs, distance_m: float) -> str:
    """A distance in the study's unit."""
    return f"{figure(distance_m / costs.unit_m)} {costs.distance_unit}"
