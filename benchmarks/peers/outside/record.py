"""What a peer has found, and its clock."""

import json
import math
import resource
from dataclasses import dataclass, field

from benchmarks.peers.outside.instance import Instance, Routes


def _cpu_s() -> float:
    """The CPU time of this process and of its children that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


@dataclass
class Record:
    """A peer's best plan with each route's type, and when each fleet was first reached."""

    instance: Instance
    limit_s: float
    routes: Routes = field(default_factory=list)
    kinds: list[int] = field(default_factory=list)
    cost_m: float = math.inf
    reached_s: dict[int, float] = field(default_factory=dict)
    began: float = field(default_factory=_cpu_s)

    @property
    def used_s(self) -> float:
        """CPU seconds since the peer began to build its model."""
        return _cpu_s() - self.began

    @property
    def left_s(self) -> float:
        """CPU seconds that the peer may still use."""
        return max(0.0, self.limit_s - self.used_s)

    def offer(self, routes: Routes) -> None:
        """Keep a plan for every trip, if it is cheaper."""
        kinds, cost_m = self.instance.priced(routes)
        if cost_m < self.cost_m:
            self.routes, self.kinds, self.cost_m = routes, kinds, cost_m
            self.reached_s.setdefault(len(routes), self.used_s)

    def to_json(self, version: str) -> str:
        """What the benchmark reads back."""
        found = {"routes": self.routes, "kinds": self.kinds, "reached_s": list(self.reached_s.items())}
        return json.dumps({**found, "used_s": self.used_s, "version": version})
