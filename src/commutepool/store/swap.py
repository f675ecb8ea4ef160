"""Swaps one set of files for another, so that a kill at any step leaves a whole set.

No file system renames several files at once. So each name first becomes a link through `current`, which
leads to the earlier files. One rename points `current` at the new ones, and then each file takes its link's
place. Where there are no links, as on Windows, the names are missing meanwhile, until `recover` is called.

    folder/.commutepool-draft-*/  new/  old/  current  lock
"""

import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = ".commutepool-draft-"
_ABANDONED_S = 3600


def new_work_folder(folder: Path) -> Path:
    """Not by `mkdtemp`: on Windows, files made in its folders stay private wherever they are moved."""
    work = folder / f"{_PREFIX}{secrets.token_hex(6)}"
    work.mkdir()
    return work


def files_under(folder: Path) -> list[Path]:
    """The relative names of all files in a folder."""

    def fail(error: OSError) -> None:
        raise error

    walk = os.walk(folder, onerror=fail) if os.path.lexists(folder) else ()
    names = [Path(parent, name).relative_to(folder) for parent, _, files in walk for name in files]
    return sorted(names, key=_entry_last)


def swap(work: Path, leaving: Iterable[Path]) -> None:
    """Put the files of `work`/new into the folder that holds `work`, and remove those named `leaving`."""
    arriving = files_under(work / "new")
    for name in arriving:
        with (work / "new" / name).open("r+b") as file:
            os.fsync(file.fileno())
    with _locked(work):
        (work / "old").mkdir()
        try:
            has_links = _make_links(work)
            for name in sorted({*leaving, *arriving}, key=_entry_last, reverse=True):
                _set_aside(work, name, has_links=has_links)
            (work / "next").replace(work / "current")
            _settle(work)
        except BaseException as error:
            if not _settle(work) or not isinstance(error, OSError):
                raise


def recover(folder: Path) -> None:
    """Finish or undo each swap of `folder`'s files that a killed run left, and wait for a living one."""
    folder = folder.absolute()
    with suppress(OSError):
        of_all_days = [side.parents[1] for side in folder.parent.glob(f"{_PREFIX}*/*/*") if _is(side, folder)]
        for work in (*folder.glob(f"{_PREFIX}*"), *of_all_days):
            with suppress(OSError):  # The folder may be read-only, or another run may have been quicker.
                if (work / "old").is_dir() and (work / "lock").is_file():
                    with _locked(work):
                        _settle(work)
                    discard(work)
                elif time.time() - work.stat().st_mtime > _ABANDONED_S:
                    discard(work)


def discard(work: Path) -> None:
    """Remove a work folder, unless its swap is unsettled: the result then still needs it."""
    if not os.path.lexists(work / "old"):
        shutil.rmtree(work, ignore_errors=True)


def remove_if_empty(folders: Iterable[Path]) -> None:
    """Remove those of the folders that hold nothing, in this order."""
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _entry_last(name: Path) -> tuple[bool, int, Path]:
    """The file that readers open first leaves first and arrives last, so that a part never looks whole."""
    return name.suffix == ".json", -len(name.parts), name


def _is(side: Path, folder: Path) -> bool:
    return side.name == folder.name and side.is_dir()


def _make_links(work: Path) -> bool:
    """Make `next`, whose renaming to `current` is the moment of the swap. Without links it is a file."""
    if os.name == "posix":
        with suppress(OSError):
            (work / "current").symlink_to("old")
            (work / "next").symlink_to("new")
            return True
    (work / "next").touch()
    return False


def _set_aside(work: Path, name: Path, *, has_links: bool) -> None:
    path, aside = work.parent / name, work / "old" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists():
        aside.parent.mkdir(parents=True, exist_ok=True)
        if has_links:
            with suppress(OSError):
                os.link(path, aside)
        if not aside.exists():
            path.replace(aside)  # On Windows this fails for a file that is open, while there is a way back.
    if has_links:
        (work / "link").symlink_to(os.path.relpath(work.resolve() / "current" / name, path.parent.resolve()))
        (work / "link").replace(path)


def _settle(work: Path) -> bool:
    """Move in the side that `current` names, and say if that is the new one. It may be done again."""
    current, folder = work / "current", work.parent
    is_new = current.readlink().name == "new" if current.is_symlink() else current.exists()
    if not (work / "old").exists():
        return is_new
    kept, dropped = (work / "new", work / "old") if is_new else (work / "old", work / "new")

    def is_link(path: Path) -> bool:
        return path.is_symlink() and work.name in path.readlink().parts

    for name in files_under(kept):
        if is_link(folder / name) or not os.path.lexists(folder / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (kept / name).replace(folder / name)
    for name in files_under(dropped):
        if is_link(folder / name):
            (folder / name).unlink()
        remove_if_empty(folder / inner for inner in name.parents[:-1])
    (work / "old").rename(work / "settled")
    return is_new


@contextmanager
def _locked(work: Path) -> Iterator[None]:
    """The system drops the lock of a run that is killed. A file system without locks goes without."""
    with (work / "lock").open("ab") as file:
        with suppress(OSError):
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX)
        yield
