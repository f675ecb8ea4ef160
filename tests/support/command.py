"""Runs the command line in this process."""

import csv

import pytest

from commutepool.cli import main


def run_command(*arguments):
    """The exit status. What it printed is in pytest's `capsys`."""
    with pytest.raises(SystemExit) as exit_:
        main([str(argument) for argument in arguments])
    return exit_.value.code


def read_table(path):
    """The rows of a CSV file, as dicts."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Everything under a folder: each file's bytes, and None for each subfolder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
