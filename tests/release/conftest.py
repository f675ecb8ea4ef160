"""These tests pin release 19aa41a. They use only what its docs offer. Never edit one to let it pass."""

import csv
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_copy_of_the_stored_results(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("stored"), tmp_path / "stored"))
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("COLUMNS", "200")


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `commutepool WORDS` in this process, requires its exit status, and returns what it printed."""

    def run(words, status=0):
        monkeypatch.setattr(sys, "argv", ["commutepool", *shlex.split(words)])
        with pytest.raises(SystemExit) as exit_:
            runpy.run_module("commutepool", run_name="__main__")
        printed = capsys.readouterr()
        assert (exit_.value.code or 0) == status, printed
        return printed

    return run


@pytest.fixture
def table():
    """Reads the rows of a CSV file, as dicts."""

    def read(path):
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return read
