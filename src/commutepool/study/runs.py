"""Which ways to commute a study compares, and under which rules."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from commutepool.model.record import defaults, later_fields
from commutepool.model.rules import PAPER_CAPACITY, Rules
from commutepool.model.settings import PAPER_NEIGHBORHOOD_SIZE, Settings
from commutepool.planning.rule_options import READERS, RULE_NAMES, rules_with
from commutepool.study.way_rules import in_own_cars, without_counts
from commutepool.system.errors import InputError

Sweeps = dict[str, list[float | str]]
"""The values to try for each rule, by its name in Rules."""


@dataclass(frozen=True)
class Way:
    """A way to commute. Besides those of --method, the methods are `solo` and `one-fleet`."""

    method: str
    objective: str | None = None
    depot: str | None = None

    @property
    def is_autonomous(self) -> bool:
        """Whether it needs a fleet, as against the commuters' own cars."""
        return self.depot is not None


SOLO = Way("solo")
CARPOOL = Way("carpool", "fleet")
ONE_FLEET = "one-fleet"
UNSET = "none"
_MOST_NAMED = 4


@dataclass(frozen=True)
class Run:
    """A way under the rules that apply to it.

    Attributes:
        varied: The rule that differs from the study's own, if one does.
        given: What --vary named for that rule, where that was a file.
    """

    way: Way
    rules: Rules
    varied: str | None = None
    given: str | None = None

    @property
    def later_rules(self) -> list[str]:
        """The rules added since release 0.1.0 that it varies or sets. Its plans do not keep `stops`."""
        usual = defaults(Rules) | {"stops": self.rules.stops}
        return [n for n in later_fields(Rules) if n == self.varied or getattr(self.rules, n) != usual[n]]

    def value(self, rule: str) -> float | str:
        """A rule's number, or else a short name for what it holds."""
        held = getattr(self.rules, rule)
        if rule == self.varied and self.given:
            return self.given
        if isinstance(held, int | float | str):
            return held
        if isinstance(held, tuple) and len(held) > _MOST_NAMED:
            return f"{len(held):,} {rule}"
        parts = held if isinstance(held, tuple) else filter(None, [held])
        return " + ".join(getattr(part, "name", str(part)) for part in parts) or UNSET


def list_runs(rules: Rules, settings: Settings, sweeps: Sweeps, zones: int = 1) -> list[Run]:
    """The comparisons of section 7.4 and one fleet for everyone, then the sweeps, a rule at a time."""
    if settings.method == "carpool":
        raise InputError.of_option(
            "method", "is carpool, which a study always includes", "Drop it, or name the fleet's method."
        )
    if settings.max_vehicles is not None:
        raise InputError.of_option(
            "max_vehicles",
            "is not for a study, which compares fleets that serve everyone",
            "Drop it, or use `plan`.",
        )
    fleets = [
        Way(settings.method, objective, depot)
        for objective in ("fleet", "distance")
        for depot in ("central", "local")
    ]
    ways = [CARPOOL, *fleets, Way(ONE_FLEET, settings.objective, "central")]
    left_out = "central" if settings.depot == "local" else "local"
    swept = [way for way in ways if way not in fleets or way.depot != left_out]
    runs = [Run(way, _rules_of(way, rules, zones)) for way in ways]
    for name, values in sweeps.items():
        if name == "capacity" and rules.vehicles:
            raise InputError.of_option("vary", "cannot change the seats of --vehicles", "Vary that table.")
        seen = {(run.way, run.rules) for run in runs}
        for value in values:
            varied, given = _with_rule(rules, name, value), str(value) if name in READERS else None
            for way in swept:
                own = _rules_of(way, varied, zones)
                # To carpools, another vehicle table can make a difference only by way of the seats.
                if (way, own) not in seen and not (way == CARPOOL and name == "vehicles"):
                    seen.add((way, own))
                    runs.append(Run(way, own, name, given))
    return runs


def _rules_of(way: Way, rules: Rules, zones: int) -> Rules:
    if way == CARPOOL:
        return in_own_cars(rules)
    return rules if way.method == ONE_FLEET or zones == 1 else without_counts(rules)


def run_settings(run: Run, settings: Settings) -> Settings:
    """The study's settings as this run uses them. Only the runs that answer "how few?" seek bounds."""
    way = run.way
    method = "search" if way.method == ONE_FLEET else way.method
    size = settings.neighborhood_size or PAPER_NEIGHBORHOOD_SIZE
    changes: dict[str, object] = {
        "method": method,
        "objective": way.objective,
        "depot": "local" if way.depot == "local" else settings.depot,
        "neighborhood_size": None if way.method == ONE_FLEET else size,
        "bounds": settings.bounds and not run.varied and way.objective != "distance" and way.depot != "local",
        "cold_start": settings.cold_start and method == settings.method,
        "as_published": settings.as_published and method == settings.method,
    }
    return replace(settings, **changes)  # type: ignore[arg-type]


def read_sweeps(flags: Iterable[str], rules: Rules | None = None) -> Sweeps:
    """The values of each --vary NAME=V1,V2, which must go with the study's other rules."""
    sweeps: Sweeps = {}
    for flag in flags:
        name, _, values = flag.partition("=")
        name = name.strip().lstrip("-").lower().replace("-", "_")
        texts = [text.strip() for text in values.split(",")]
        if name not in RULE_NAMES or not all(texts):
            names = ", ".join(rule.replace("_", "-") for rule in RULE_NAMES)
            raise InputError.of_option(
                "vary", f"is {flag!r}", f"Give NAME=V1,V2, as in flex=5,15. The names are: {names}."
            )
        for value in texts if name in (*READERS, "chargers") else map(_number_or_text, texts):
            _with_rule(rules or Rules(), name, value)
            sweeps.setdefault(name, []).append(value)
    return sweeps


def with_paper_sweeps(sweeps: Sweeps, fewest_seats: int | None) -> Sweeps:
    """Add those of sections 7.6 to 7.8, without vehicles of too few seats. None leaves the seats alone."""
    paper: Sweeps = {
        "flex": [5, 10, 15],
        "detour": [25, 50, 75],
    }
    if fewest_seats is not None:
        paper["capacity"] = [*range(fewest_seats, PAPER_CAPACITY + 1)]
    return {name: paper.get(name, []) + sweeps.get(name, []) for name in paper | sweeps}


def _number_or_text(text: str) -> float | str:
    try:
        number = float(text)
    except ValueError:
        return text
    return int(number) if number.is_integer() else number


def _with_rule(rules: Rules, name: str, value: float | str) -> Rules:
    try:
        return rules_with(rules, {name: value})
    except InputError as error:
        raise InputError(f"--vary {error.message.removeprefix('--')}", faults=error.faults) from None
