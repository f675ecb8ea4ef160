"""Ctrl-C at awkward moments, and streams that cannot be written."""

import errno
import io
import os
import signal
import subprocess
import sys

import pytest

from commutepool.api import save_plan
from commutepool.cli import display
from tests.support.command import contents, run_command
from tests.support.planning_command import run_plan
from tests.support.tables import HEADER, ROWS, as_text

WEEK = as_text([(*HEADER, "day"), *((*row, day) for day in ("Mon", "Tue", "Wed") for row in ROWS)])


@pytest.fixture(autouse=True)
def ctrl_c_works():
    """A test run in a shell's background starts with Ctrl-C ignored."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def press_at(patch, words):
    def note(_, sentence):
        print(sentence, file=sys.stderr)
        if words in sentence:
            signal.raise_signal(signal.SIGINT)

    patch.setattr(display.Lines, "note", note)


def test_ctrl_c_on_a_later_day_spares_the_earlier_result_and_the_command_resumes(tmp_path, capsys):
    assert run_plan(tmp_path, WEEK, "--no-bounds") == 0
    before = contents(tmp_path / "out")
    with pytest.MonkeyPatch.context() as patch:
        press_at(patch, "Planning Tue")
        assert run_plan(tmp_path, WEEK, "--no-bounds", "--flex", 20) == 130
    assert "keeps its earlier result" in capsys.readouterr().err
    assert before.items() < contents(tmp_path / "out").items()
    assert run_plan(tmp_path, WEEK, "--no-bounds", "--flex", 20) == 0
    assert "Resuming from" in capsys.readouterr().err
    assert contents(tmp_path / "out").keys() == before.keys()


def test_ctrl_c_on_a_later_day_of_a_first_run_saves_the_days_that_are_done(tmp_path, capsys, monkeypatch):
    press_at(monkeypatch, "Planning Wed")
    assert run_plan(tmp_path, WEEK, "--no-bounds") == 130
    assert "no plan for Wed" in capsys.readouterr().out
    assert run_command("check", tmp_path / "out/Tue") == 0


@pytest.mark.parametrize(("module", "becomes"), [("signal", "KeyboardInterrupt"), ("typer", "ImportError")])
def test_ctrl_c_during_an_import_prints_nothing(module, becomes):
    """A compiled module that is interrupted may raise an ImportError."""
    script = f"""
import _signal, sys
def press(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        try:
            _signal.raise_signal(_signal.SIGINT)
        except KeyboardInterrupt:
            raise {becomes}
sys.addaudithook(press)
from commutepool.cli import main
main(["plan", "--help"])
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (run.returncode, run.stdout, run.stderr) == (130, b"", b"")


class Full(io.StringIO):
    def write(self, _):
        raise OSError(errno.ENOSPC, "No space left on device")


def closed():
    (stream := io.StringIO()).close()
    return stream


@pytest.mark.parametrize("name", ["stdout", "stderr"])
@pytest.mark.parametrize("broken", [Full, closed, lambda: None])
def test_a_stream_that_cannot_be_written_changes_no_result_and_no_status(tmp_path, monkeypatch, name, broken):
    monkeypatch.setattr(sys, name, broken())
    assert run_plan(tmp_path, as_text(), "--no-bounds") == 0
    assert run_command("check", tmp_path / "out") == run_command("plan", "--help") == 0
    assert run_command("check", tmp_path) == run_command("plan", "--unknown") == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")  # noqa: PTH110
@pytest.mark.parametrize("redirection", [">/dev/full 2>/dev/full", ">&- 2>&-"])
def test_python_does_not_trip_over_such_a_stream_as_it_ends(redirection):
    for words, status in (("--version", 0), ("check", 2)):
        command = ["sh", "-c", f'"$0" -m commutepool {words} {redirection}', sys.executable]
        assert subprocess.run(command, check=False).returncode == status


def test_a_folder_without_ids_stays_so_until_they_are_asked_for(tmp_path):
    report = tmp_path / "out/Mon/report.html"
    table = WEEK.replace(f"\n{ROWS[0][0]},", "\nsecret-id,")
    assert run_plan(tmp_path, table, "--no-bounds", "--anonymous") == 0
    for lost in ("anonymous.txt", "report.html"):  # Release 0.1.0 wrote no anonymous.txt.
        for path in tmp_path.glob(f"out/*/{lost}"):
            path.unlink()
        assert run_command("report", tmp_path / "out") == run_command("report", report.parent) == 0
        assert b"secret-id" not in report.read_bytes()
    assert run_command("report", tmp_path / "out", "--no-anonymous") == 0
    assert b"secret-id" in report.read_bytes()
    assert not save_plan.is_anonymous(report.parent)
