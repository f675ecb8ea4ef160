"""Prints one peer's record on one case: python -m benchmarks.peers.outside PEER CASE.npz SECONDS"""

import importlib
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.peers.outside import PEERS
from benchmarks.peers.outside.instance import Instance, Record

name, case, seconds = sys.argv[1:]
peer = PEERS[name]
solve = getattr(importlib.import_module(f"benchmarks.peers.outside.{peer.module}"), peer.function)
instance = Instance.load(Path(case))
record = Record(float(seconds))
solve(instance, record)
print(record.to_json(version(peer.package)))
