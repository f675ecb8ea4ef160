"""Puts a result's files into its folder, all of them or none."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from commutepool.store.own_files import RUNS, is_own, own_files
from commutepool.store.swap import discard, files_under, new_work_folder, recover, remove_if_empty, swap
from commutepool.system.errors import Fault, InputError


def require_free(folder: Path, names: Iterable[str]) -> None:
    """Raise an InputError unless files of these names can be written, at no cost to a user's file."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError.of_file(nearest, "is a file, so no result can go in it", "Give --out a folder.")
        new_work_folder(nearest).rmdir()
        recover(folder)
        _refuse_foreign(folder, map(Path, names))


@contextmanager
def draft_for(folder: Path, *, replaces: Iterable[str] | None = None) -> Iterator[Path]:
    """An empty folder to write in. Its files move into `folder` if the block ends without an error.

    Args:
        replaces: The earlier files that go even if the draft has none of their name. By default, all.
    """
    with _explained(folder):
        created = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
        folder.mkdir(parents=True, exist_ok=True)
        for inner in (folder, *folder.glob(f"{RUNS}/*")):
            recover(inner)
        work = new_work_folder(folder)
        try:
            (draft := work / "new").mkdir()
            yield draft
            new = files_under(draft)
            _refuse_foreign(folder, new)
            parts = {Path(), *(name.parent for name in new)}
            everything = (part / name for part in parts for name in own_files(folder / part))
            earlier = everything if replaces is None else map(Path, replaces)
            swap(work, sorted(name for name in earlier if is_own(folder / name)))
        finally:
            discard(work)
            remove_if_empty(created)


def holds_result(folder: Path) -> bool:
    """Whether a plan, several days or a study is saved there."""
    return any(is_own(folder / name) for name in ("plan.json", "days.json", "study.json"))


def _refuse_foreign(folder: Path, names: Iterable[Path]) -> None:
    for name in names:
        files = [folder / parent for parent in name.parents[:-1] if (folder / parent).is_file()]
        if files or (os.path.lexists(folder / name) and not is_own(folder / name)):
            raise InputError.of_file(
                files[0] if files else folder / name,
                "is in the way, and is not a file as commutepool writes it, so it is left alone",
                "Move or rename it, or choose another folder with --out.",
            )


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = str(error.strerror or error)
        remedy = (
            "Close its files in other programs, check the free space and your permissions, or choose another "
            "folder with --out."
        )
        raise InputError(
            f"Nothing was written to {folder}: {cause}. {remedy}", faults=[Fault(cause, remedy, str(folder))]
        ) from error
