"""How a run behaves: its files, its progress, its seed and Ctrl-C."""

import io
import re
import signal
import subprocess
import sys

import pytest

from commutepool.api import save_plan
from commutepool.cli import display
from commutepool.intake.generate import generate_community, write_community
from tests.support.command import run_command
from tests.support.planning_command import run_plan, saved
from tests.support.tables import as_text

FLAGS = """
--sites --matrix --roads --router --router-url --slowdown --geocoder --geocoder-url --capacity --flex
--detour --stop-time --windows --objective --depot --method --neighborhood-size --max-vehicles
--time-limit --iterations --no-bounds --seed --workers --scheduler --out --sheet --column --skip-bad-rows
--cold-start --start-from
"""


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    write_community(generate_community(40, 1), folder)
    return ["plan", str(folder / "commuters.csv"), "--sites", str(folder / "sites.csv")]


@pytest.fixture
def ctrl_c_works():
    """A test run in a shell's background starts with Ctrl-C ignored, and so would its children."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def test_progress_goes_to_stderr_and_the_summary_to_stdout(town, tmp_path, capsys):
    assert run_command(*town, "--out", tmp_path, "--iterations", 300, "--workers", 1, "--no-bounds") == 0
    printed, summary = capsys.readouterr(), saved(tmp_path)["summary"]
    figures = re.findall(r"^ +[\d.]+ s  (\d+) vehicles, ([\d,.]+) km$", printed.err, re.MULTILINE)
    assert figures[-1] == (str(summary["vehicles"]), f"{summary['distance_m'] / 1000:,.1f}")
    assert "\x1b" not in printed.err
    assert printed.out.startswith(f"{summary['vehicles']} vehicles carry 40 commuters.")
    assert "driving alone" in printed.out
    assert printed.out.endswith(f"Open {tmp_path / 'report.html'}\n")
    for name in ("riders.csv", "stops.csv", "routes.geojson", "report.html"):
        assert (tmp_path / name).stat().st_size


def test_a_terminal_gets_a_bar_and_notes_as_they_were_written(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    with display.show_progress() as progress:
        progress.step("Solving", 10)
        progress.improved(7, 1_234_500)
        progress.note("[bold]id[/] :smile:")
        progress.live.refresh()
    assert re.search("Solving.*7 vehicles, 1,234.5 km", terminal.getvalue())
    assert "[bold]id[/] :smile:" in terminal.getvalue()


def test_a_narrow_pipe_does_not_stop_the_summary(tmp_path, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    assert run_plan(tmp_path, as_text(), "--out", tmp_path / "Zoë") == 0
    assert b"Zo\\xeb" in pipe.buffer.getvalue()


def test_iterations_and_a_seed_fix_the_plan_on_any_number_of_threads(town, tmp_path):
    def routes(seed, workers):
        flags = f"--iterations 400 --seed {seed} --workers {workers}".split()
        assert run_command(*town, "--out", tmp_path, *flags) == 0
        return saved(tmp_path)["vehicles"]

    assert routes(5, 2) == routes(5, 2) == routes(5, 1) != routes(6, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_writes_the_best_plan_and_exits_130(town, tmp_path, ctrl_c_works):
    flags = ["--out", str(tmp_path), "--time-limit", "3600", "--workers", "1", "--no-bounds"]
    command = [sys.executable, "-m", "commutepool", *town, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert any(" vehicles, " in line for line in run.stderr)
            run.send_signal(signal.SIGINT)
            out, error = run.communicate(timeout=120)
        finally:
            run.kill()
    assert run.returncode == 130
    assert "interrupted" in out
    assert "Traceback" not in error
    assert saved(tmp_path)["summary"]["commuters"] == 40
    assert run_command("check", tmp_path) == 0
    assert list(tmp_path.glob("checkpoint-*"))


@pytest.mark.parametrize(("presses", "written"), [(1, True), (2, False)])
def test_only_a_second_ctrl_c_stops_the_writing(presses, written, tmp_path, monkeypatch, ctrl_c_works):
    write = save_plan.write_views

    def interrupted(*arguments, **options):
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        write(*arguments, **options)

    monkeypatch.setattr(save_plan, "write_views", interrupted)
    assert run_plan(tmp_path, as_text()) == 130
    assert (tmp_path / "out/plan.json").exists() == written
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_help_offers_every_flag_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "commutepool", "plan", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert set(FLAGS.split()) <= set(run.stdout.split())
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "highspy", "httpx", "jinja2", "rich", "pydantic"}
