"""What a run is asked to find, apart from the riders' rules."""

from dataclasses import dataclass
from typing import Literal, get_args

from commutepool.model.rules import require_choice, require_number
from commutepool.model.shape import Shape
from commutepool.system.errors import InputError

Method = Literal["search", "ctspav", "darp", "carpool"]
Objective = Literal["fleet", "distance", "cost"]
PAPER_NEIGHBORHOOD_SIZE = 100
SHAPES: dict[str, Shape] = {"search": "mini", "ctspav": "mini", "darp": "free", "carpool": "carpool"}
PROCEDURES = ("ctspav", "darp")
"""The paper's two procedures of column generation, which can run as it describes them."""


@dataclass(frozen=True)
class Settings:
    """The options of a run that shape its plan. Names are those of the command's flags."""

    method: Method = "search"
    objective: Objective = "fleet"
    depot: str = "central"
    neighborhood_size: int | None = None
    max_vehicles: int | None = None
    time_limit: float | None = None
    iterations: int | None = None
    bounds: bool = True
    cold_start: bool = False
    seed: int = 0
    as_published: bool = False
    may_move: float = 0

    def __post_init__(self) -> None:
        require_choice("--method", self.method, get_args(Method))
        require_choice("--objective", self.objective, get_args(Objective))
        require_number("--seed", self.seed, 0, 2**53, whole=True)
        for flag, count, most in (
            ("--neighborhood-size", self.neighborhood_size, 1000),
            ("--max-vehicles", self.max_vehicles, 10**7),
            ("--iterations", self.iterations, 10**15),
        ):
            if count is not None:
                require_number(flag, count, 1, most, whole=True)
        require_number("--may-move", self.may_move, 0, 100)
        if self.time_limit is not None:
            require_number("--time-limit", self.time_limit, 0.001, 10**7)
        for flag, is_given in (("--cold-start", self.cold_start), ("--as-published", self.as_published)):
            if is_given and not self.is_procedure:
                raise InputError(f"{flag} is for --method ctspav or darp. Name one of them, or drop it.")
        if self.max_vehicles is not None and self.group_size is not None:
            raise InputError(
                "--max-vehicles plans one shared fleet. Use it with --method search, "
                "and without --neighborhood-size or --depot local."
            )

    @property
    def shape(self) -> Shape:
        """Which routes are legal. To choose a method is to choose this rule too."""
        return SHAPES[self.method]

    @property
    def is_procedure(self) -> bool:
        """Whether the method is one of the paper's procedures, which need more time than the others."""
        return self.method in PROCEDURES

    @property
    def group_size(self) -> int | None:
        """The most commuters in a neighborhood, or None where one fleet serves everyone."""
        if self.neighborhood_size is None and (self.method != "search" or self.depot == "local"):
            return PAPER_NEIGHBORHOOD_SIZE
        return self.neighborhood_size
