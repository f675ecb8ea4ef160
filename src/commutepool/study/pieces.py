"""Cuts a study's runs into plans to make, and puts those in an order in which each helps the next."""

from dataclasses import dataclass, replace

from commutepool.model.community import Community
from commutepool.model.rules import Rules
from commutepool.model.settings import PAPER_NEIGHBORHOOD_SIZE, Settings
from commutepool.study.runs import ONE_FLEET, Run, run_settings

ALL = "all"
NO_ZONE = "(no zone)"
LEAST_S = 3
COMMUTERS_PER_SECOND = 150


@dataclass(frozen=True)
class Piece:
    """One plan: for one day, and for one zone or `ALL`.

    Attributes:
        split: The size of its neighborhoods, or None where it has only one.
        joins: Whether it is one fleet for people whom other pieces plan apart.
    """

    day: str | None
    zone: str
    rules: Rules
    settings: Settings
    split: int | None
    joins: bool

    @property
    def stage(self) -> int:
        """Under the same rules, the smallest central fleet is found first, and one fleet for all last."""
        if self.joins:
            return 2
        return int(self.settings.objective != "fleet" or self.settings.depot == "local")


def by_zone(community: Community) -> dict[str, Community]:
    """The commuters of each zone, or of `ALL` where no zone is named. A person stays in their first."""
    if not any(row.zone for row in community.commuters):
        return {ALL: community}
    zones: dict[str, str] = {}
    for row in community.commuters:
        zones.setdefault(row.id, f"{ALL} (zone)" if row.zone == ALL else row.zone or NO_ZONE)
    return {
        zone: replace(community, commuters=tuple(row for row in community.commuters if zones[row.id] == zone))
        for zone in sorted(set(zones.values()))
    }


def cut(run: Run, settings: Settings, day: str | None, zones: dict[str, Community]) -> list[Piece]:
    """A piece for each zone, as the paper's neighborhoods do not cross zones. They share the run's time."""
    size, settings = settings.neighborhood_size or PAPER_NEIGHBORHOOD_SIZE, run_settings(run, settings)
    people = {zone: len(community.home_index) for zone, community in zones.items()}
    everyone = sum(people.values())
    joins = run.way.method == ONE_FLEET and (len(zones) > 1 or everyone > size)
    if joins and len(zones) > 1:
        people = {ALL: everyone}
    limit_s = settings.time_limit
    if limit_s is None and settings.iterations is None:
        limit_s = LEAST_S + everyone / COMMUTERS_PER_SECOND
        limit_s *= 3 if settings.is_procedure else 1
        if not run.varied and run.way.depot == "central" and (joins or run.way.objective == "fleet"):
            # These answer "how few?", and share their time with the proof.
            limit_s *= 3 if joins else 2

    pieces = []
    for zone, count in people.items():
        split = settings.group_size if count > (settings.group_size or count) else None
        own = replace(settings, time_limit=limit_s and max(0.01, round(limit_s * count / everyone, 2)))
        whole = replace(own, neighborhood_size=None)
        if split is None and whole.group_size is None:
            # One neighborhood is one fleet. Written alike, the two are planned once.
            own = whole
        pieces.append(Piece(day, zone, run.rules, own, split, joins))
    return pieces


def in_waves(pieces: list[Piece]) -> list[list[Piece]]:
    """Groups to solve side by side, each after those whose plans it could start from."""
    depth: dict[Piece, int] = {}
    for piece in sorted(pieces, key=_looseness):
        depth[piece] = 1 + max((d for other, d in depth.items() if _comes_before(other, piece)), default=-1)
    return [[p for p in pieces if depth[p] == wave] for wave in range(max(depth.values(), default=-1) + 1)]


def _looseness(piece: Piece) -> tuple[float, ...]:
    rules = piece.rules
    boarding_s = rules.stop_time if rules.boarding_time is None else rules.boarding_time
    more_is_looser = rules.most_seats, rules.flex, rules.detour, rules.extra_ride, rules.walk
    return *more_is_looser, -rules.stop_time, -boarding_s, -(rules.on_time or 0), piece.stage


def _comes_before(first: Piece, then: Piece) -> bool:
    return (
        first.day == then.day
        and then.zone in (first.zone, ALL)
        and (first.settings.shape == "carpool") == (then.settings.shape == "carpool")
        and _looseness(first) != _looseness(then)
        and all(a <= b for a, b in zip(_looseness(first), _looseness(then), strict=True))
    )
