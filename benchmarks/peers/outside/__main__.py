"""Prints one peer's record on one case: python -m benchmarks.peers.outside PEER CASE.npz SECONDS"""

import importlib
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.peers.outside import PEERS
from benchmarks.peers.outside.instance import Instance
from benchmarks.peers.outside.record import Record

peer, case, seconds = sys.argv[1:]
solve = importlib.import_module(f"benchmarks.peers.outside.with_{peer}").solve
record = Record(Instance.load(Path(case)), float(seconds))
solve(record)
print(record.to_json(version(PEERS[peer])))
