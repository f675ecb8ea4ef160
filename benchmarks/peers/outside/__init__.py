"""What runs in the peers' own environment. Nothing here imports commutepool."""

PEERS = {"ortools": "ortools", "vroom": "pyvroom", "pyvrp": "pyvrp"}
"""Each peer's package. The module `with_PEER` has its `solve(record)`."""
