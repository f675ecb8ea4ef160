"""Puts a result's files into its folder, all of them or none."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from commutepool.errors import InputError
from commutepool.output.own_files import is_own, own_files

_DRAFT_PREFIX = ".commutepool-draft-"
_ABANDONED_S = 3600


def require_free(folder: Path, names: Iterable[str]) -> None:
    """Raise an InputError unless files of these names can be written, at no cost to a user's file."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"{nearest} is a file, so no result can go in it. Give --out a folder.")
        Path(tempfile.mkdtemp(prefix=_DRAFT_PREFIX, dir=nearest)).rmdir()
        _refuse_foreign(folder, map(Path, names))


@contextmanager
def draft_for(
    folder: Path, *, replaces: Iterable[str] | None = None, keeps: Iterable[str] = ()
) -> Iterator[Path]:
    """An empty folder to write in. Its files move into `folder` if the block ends without an error.

    Args:
        replaces: The earlier files that go even if the draft has none of their name. By default, all.
        keeps: Subfolders of the earlier result that are part of the new one too.
    """
    with _explained(folder):
        created = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
        folder.mkdir(parents=True, exist_ok=True)
        _sweep(folder)
        work = Path(tempfile.mkdtemp(prefix=_DRAFT_PREFIX, dir=folder))
        try:
            (draft := work / "new").mkdir()
            yield draft
            new = [path.relative_to(draft) for path in draft.rglob("*") if path.is_file()]
            _refuse_foreign(folder, new)
            inner = {Path(), *(name.parent for name in new)}
            everything = (part / name for part in inner for name in own_files(folder / part))
            earlier = everything if replaces is None else map(Path, replaces)
            kept = set(map(Path, keeps))
            old = {name for name in (*earlier, *new) if name.parent not in kept and is_own(folder / name)}
            _swap(folder, work, old, new)
        finally:
            _discard(work)
            _remove_if_empty(created)


def _swap(folder: Path, work: Path, old: Iterable[Path], new: Iterable[Path]) -> None:
    """The file that readers open first leaves first and arrives last, so a mixture never looks whole."""

    def entry_first(name: Path) -> tuple[bool, int, Path]:
        return name.suffix != ".json", len(name.parts), name

    leaving, arriving = sorted(old, key=entry_first), sorted(new, key=entry_first, reverse=True)
    for name in arriving:
        with (work / "new" / name).open("r+b") as file:
            os.fsync(file.fileno())
    moves = [(folder / name, work / "old" / name) for name in leaving]
    moves += [(work / "new" / name, folder / name) for name in arriving]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        shutil.rmtree(work / "old", ignore_errors=True)
        raise
    else:
        shutil.rmtree(work / "old", ignore_errors=True)
    finally:
        inner = {parent for name in (*leaving, *arriving) for parent in name.parents[:-1]}
        _remove_if_empty(folder / name for name in sorted(inner, reverse=True))


def _refuse_foreign(folder: Path, names: Iterable[Path]) -> None:
    for name in names:
        files = [folder / parent for parent in name.parents[:-1] if (folder / parent).is_file()]
        if files or (os.path.lexists(folder / name) and not is_own(folder / name)):
            raise InputError(
                f"{files[0] if files else folder / name} is in the way, and is not a file as commutepool "
                "writes it, so it is left alone. Move or rename it, or choose another folder with --out."
            )


def _sweep(folder: Path) -> None:
    """Remove the drafts of runs that were killed while they wrote."""
    for draft in folder.glob(f"{_DRAFT_PREFIX}*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_S:
                _discard(draft)


def _discard(work: Path) -> None:
    """An earlier result that could not be moved back stays in old/, as it exists nowhere else."""
    shutil.rmtree(work / "new", ignore_errors=True)
    _remove_if_empty([work])


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Nothing was written to {folder}: {error.strerror or error}. Close its files in other programs, "
            "check the free space and your permissions, or choose another folder with --out."
        ) from error
