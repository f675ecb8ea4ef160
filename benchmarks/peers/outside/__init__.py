"""What runs in the peers' own environment. Nothing here imports commutepool."""

from typing import NamedTuple


class Peer(NamedTuple):
    """Where to find `function(instance, record)`, and the package whose version is reported."""

    package: str
    module: str
    function: str = "solve"


PEERS = {
    "ortools-shedding": Peer("ortools", "with_ortools", "shedding"),
    "ortools-guided": Peer("ortools", "with_ortools", "guided"),
    "vroom": Peer("pyvroom", "with_vroom"),
    "pyvrp": Peer("pyvrp", "with_pyvrp"),
}
