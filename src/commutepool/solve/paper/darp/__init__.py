"""The paper's DARP procedure (section 6): column generation over whole routes. See docs/darp.md."""

from commutepool.solve.paper.darp.procedure import solve

__all__ = ["solve"]
