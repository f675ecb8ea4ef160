"""The paper's main procedure: column generation over mini routes, then a MIP. See docs/paper.md."""

from commutepool.solve.paper.ctspav.procedure import solve

__all__ = ["solve"]
