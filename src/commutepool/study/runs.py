"""Which ways to commute a study compares, and under which rules."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from commutepool.model.rules import PAPER_CAPACITY, Rules
from commutepool.model.settings import PAPER_NEIGHBORHOOD_SIZE, Settings
from commutepool.planning.rule_options import RULE_NAMES, rules_with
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


@dataclass(frozen=True)
class Run:
    """A way under some rules. `varied` names the rule that differs from the study's own, if one does."""

    way: Way
    rules: Rules
    varied: str | None = None


def list_runs(rules: Rules, settings: Settings, sweeps: Sweeps) -> list[Run]:
    """The comparisons of section 7.4 and one fleet for everyone, then the sweeps, a rule at a time."""
    if settings.method == "carpool":
        raise InputError("A study always includes carpooling. Drop --method, or name the fleet's method.")
    if settings.max_vehicles is not None:
        raise InputError("A study compares fleets that serve everyone. Drop --max-vehicles, or use `plan`.")
    fleets = [
        Way(settings.method, objective, depot)
        for objective in ("fleet", "distance")
        for depot in ("central", "local")
    ]
    ways = [CARPOOL, *fleets, Way(ONE_FLEET, settings.objective, "central")]
    left_out = "central" if settings.depot == "local" else "local"
    swept = [way for way in ways if way not in fleets or way.depot != left_out]
    runs = [Run(way, rules) for way in ways]
    for name, values in sweeps.items():
        for varied in dict.fromkeys(_with_rule(rules, name, value) for value in values):
            if varied != rules:
                runs += (Run(way, varied, name) for way in swept)
    return runs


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
        "bounds": settings.bounds and not run.varied and way.objective == "fleet" and way.depot != "local",
        "cold_start": settings.cold_start and method == settings.method,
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
        for value in map(_number_or_text, texts):
            _with_rule(rules or Rules(), name, value)
            sweeps.setdefault(name, []).append(value)
    return sweeps


def with_paper_sweeps(sweeps: Sweeps, fewest_seats: int) -> Sweeps:
    """Add those of sections 7.6 to 7.8, without the vehicles that some rider would not fit in."""
    paper: Sweeps = {
        "flex": [5, 10, 15],
        "detour": [25, 50, 75],
        "capacity": [*range(fewest_seats, PAPER_CAPACITY + 1)],
    }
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
