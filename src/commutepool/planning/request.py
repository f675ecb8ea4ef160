"""All that a run is asked, apart from the community."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from commutepool.model.community import Community
from commutepool.model.plan import Vehicle
from commutepool.model.rules import Rules
from commutepool.model.settings import Settings
from commutepool.planning.cancel import Cancel
from commutepool.prepare.setup import ChooseLegs, Setup, prepare
from commutepool.solve.budget import Budget
from commutepool.solve.methods import require_support
from commutepool.system.cores import all_cores
from commutepool.travel.source import TravelSource


@dataclass(frozen=True)
class Request:
    """The options of a run, checked and with their files read."""

    rules: Rules = field(default_factory=Rules)
    settings: Settings = field(default_factory=Settings)
    travel: TravelSource | None = None
    slowdown: float = 0
    skip_bad_rows: bool = False
    workers: int | None = None
    scheduler: str | None = None

    def prepare(
        self, community: Community, choose_legs: ChooseLegs | None = None, driven: Sequence[Vehicle] = ()
    ) -> Setup:
        """One day's problem, ready to solve."""
        require_support(community, self.rules, self.settings)
        return prepare(
            *(community, self.rules, self.settings, self.travel, self.slowdown),
            skip_bad_rows=self.skip_bad_rows,
            workers=self.workers,
            choose_legs=choose_legs,
            driven=driven,
        )

    def budget(self, cancel: Cancel) -> Budget:
        """A budget that has no deadline yet."""
        return Budget(
            iterations=self.settings.iterations,
            seed=self.settings.seed,
            workers=self.workers or all_cores(),
            stop=cancel.flag,
        )
