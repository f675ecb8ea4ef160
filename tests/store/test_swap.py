"""A rerun that ends at any file operation leaves the whole earlier result or the whole new one."""

import errno
import itertools
import os
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from commutepool.api.save_days import save_days
from commutepool.api.saved_result import inner_plans
from commutepool.intake.generate import generate_community, write_community
from commutepool.store.result_folder import draft_for
from commutepool.store.tables import write_tables
from commutepool.system.errors import InputError
from tests.support.command import contents, run_command
from tests.support.worked_plan import furnished_plan, worked_plan

OPERATIONS = ("replace", "rename", "link", "symlink", "unlink", "mkdir", "rmdir", "fsync")


@pytest.fixture(autouse=True)
def only_tables(monkeypatch):
    """These tests take time with the square of a result's files, and a few show as much as all."""

    def write_views(itinerary, folder, **_):
        write_tables(itinerary, folder)

    for module in ("save_plan", "save_days"):
        monkeypatch.setattr(f"commutepool.api.{module}.write_views", write_views)


@contextmanager
def before_each_operation(action, *, links=True):
    """Calls `action` before anything changes on disk, except for what it does itself."""
    busy = []

    def watched(name, operation):
        def call(*arguments, **options):
            if not busy:
                busy.append(name)
                try:
                    action()
                finally:
                    busy.clear()
                if name == "symlink" and not links:
                    raise OSError(errno.EPERM, "This file system has no links")
            return operation(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in OPERATIONS:
            patch.setattr(os, name, watched(name, getattr(os, name)))
        patch.setattr(os, "fsync", watched("fsync", lambda _: None))
        yield


def seen(folder):
    """The files that a user sees, and can open."""
    paths = {
        Path(parent, name) for parent, _, names in os.walk(folder) for name in names if "/." not in parent
    }
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths if path.is_file()}


def copy_as_after_a_kill(source, target):
    """A link is quicker than a copy, but it would share a lock, which a kill drops."""
    (shutil.copy if Path(source).name == "lock" else os.link)(source, target)


RESULTS = {
    "plan": lambda out: furnished_plan().save(out),
    "other plan": lambda out: worked_plan(a="new").save(out),
    "days": lambda out: save_days({"Mon": worked_plan(), "Tue": worked_plan()}, out),
    "other days": lambda out: save_days({"Mon": worked_plan(a="new"), "Wed": worked_plan()}, out),
}


@pytest.mark.skipif(os.name != "posix", reason="copies links")
@pytest.mark.parametrize(
    ("earlier", "later", "links"),
    [("plan", "other plan", True), ("days", "other days", True), ("days", "plan", False)],
)
def test_a_kill_at_any_step_leaves_a_whole_result(tmp_path, earlier, later, links):
    """A kill leaves the disk as it is at that moment, so a copy made then stands for one."""
    out, copy, left = tmp_path / "out", tmp_path / "copy", []
    RESULTS[earlier](out)
    (out / "notes.txt").write_text("mine")
    before = seen(out)

    def kill():
        shutil.copytree(out, copy, symlinks=True, copy_function=copy_as_after_a_kill)
        at_once = seen(copy)
        inner_plans(copy)  # The next command that reads the folder tidies it.
        assert not links or seen(copy) == at_once
        assert not any(path.is_symlink() for path in copy.glob("[!.]*"))
        left.append(seen(copy))
        shutil.rmtree(copy)

    with before_each_operation(kill, links=links):
        RESULTS[later](out)
    assert [files for files, _ in itertools.groupby(left)] == [before, seen(out)]


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_a_study_is_whole_at_any_step_of_a_rerun_that_improves_its_plans(tmp_path):
    write_community(generate_community(8, 1), tmp_path)
    out, left = tmp_path / "out", []
    command = "study", tmp_path / "commuters.csv", "--sites", tmp_path / "sites.csv", "--out", out
    command += "--iterations", 1, "--no-bounds", "--workers", 1
    assert run_command(*command) == 0
    before = seen(out)

    def look():
        state = {name: (out / name).read_bytes() for name in before}
        if state not in left[-1:]:
            left.append(state)

    with before_each_operation(look):
        assert run_command(*command, "--vary", "flex=9") == 0
    assert left == [before, {name: (out / name).read_bytes() for name in before}]


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_failure_at_any_step_leaves_a_whole_result_and_says_which(tmp_path, failure, links):
    for name in ("plan", "other plan"):
        RESULTS[name](tmp_path / name)
    before, after, outcomes = contents(tmp_path / "plan"), contents(tmp_path / "other plan"), set()
    for failing in itertools.count():
        out = shutil.copytree(tmp_path / "plan", tmp_path / str(failing), copy_function=os.link)
        steps, saved = itertools.count(-failing), False

        def fail(steps=steps):
            if next(steps) == 0:
                raise failure

        with suppress(InputError, KeyboardInterrupt), before_each_operation(fail, links=links):
            with draft_for(out) as draft:
                for name, content in after.items():
                    (draft / name).write_bytes(content)
            saved = True
        assert seen(out) in (before, after)
        assert not any(path.is_symlink() for path in out.iterdir())
        assert isinstance(failure, KeyboardInterrupt) or saved == (seen(out) == after)
        outcomes.add(seen(out) == after)
        if next(steps) <= 0:
            break
    assert outcomes == {False, True}
