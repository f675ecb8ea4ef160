"""Turns an OpenStreetMap extract into OSRM's files, once for each map."""

import errno
import hashlib
import importlib.metadata
import re
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

from commutepool.system.cache_folder import cache_folder
from commutepool.system.errors import InputError
from commutepool.travel.leftovers import PARTIAL, remove_leftovers

SUFFIXES = (".osm.pbf", ".osm.gz", ".osm.bz2", ".osm", ".pbf")
_CHECKSUMS = "checksums.txt"
_FULL_DISK_BYTES = 2**20
_KILLED = (-9, 256 - 9, 0xC0000017)
"""SIGKILL, as it ends `python -m osrm` or the tool that it runs, and Windows' status for no memory."""
_STOPPED = (-1, -2, -15, 256 - 2, 256 - 15, 0xC000013A)


def map_key(extract: Path) -> str:
    """Names the extract's contents and the OSRM release, as OSRM's files differ between releases."""
    try:
        digest = _digest(extract)
    except OSError as error:
        raise InputError(f"{extract} cannot be read: {error.strerror}. Check --roads.") from error
    return f"osrm-{importlib.metadata.version('osrm-bindings')}-{digest[:24]}"


def prepare_map(extract: Path, key: str, profile: Path, *options: str) -> Path:
    """The path of the prepared data set. Its folder appears whole, so other runs never see half of one.

    OSRM trusts its files: a damaged one crashes it, or gives wrong times. So such a map is prepared again.
    """
    try:
        folder = cache_folder("maps") / key
        if not _is_intact(folder):
            remove_leftovers(folder.parent)
            _prepare(extract, ("--profile", str(profile), *options), folder)
    except OSError as error:
        raise InputError(
            f"{extract} cannot be prepared in the cache: {error.strerror} ({error.filename or 'its disk'}). "
            "Make room there, or name another folder in COMMUTEPOOL_CACHE."
        ) from error
    return folder / "map.osrm"


def _prepare(extract: Path, options: tuple[str, ...], folder: Path) -> None:
    suffix = next((suffix for suffix in SUFFIXES if extract.name.lower().endswith(suffix)), None)
    if suffix is None:
        raise InputError(f"{extract} is not named like a map. Give a file ending in {', '.join(SUFFIXES)}.")
    # Not by `mkdtemp`: on Windows, what is made in its folders keeps their access list when it is moved.
    scratch = folder.with_name(f"{PARTIAL}{uuid.uuid4().hex}")
    try:
        (work := scratch / "map").mkdir(parents=True)
        # OSRM writes beside its input, which may be in a folder that is not ours to write to.
        copy = Path(shutil.copyfile(extract, work / f"map{suffix}"))
        _run(extract, work, "extract", *options, str(copy))
        for path in list(work.glob("map.*.osrm*")):  # OSRM names them map.gz.osrm after map.osm.gz.
            path.rename(work / f"map{path.name[path.name.index('.osrm') :]}")
        _run(extract, work, "contract", str(work / "map.osrm"))
        copy.unlink()
        (work / _CHECKSUMS).write_bytes(_checksums(work))
        try:
            if folder.exists() and not _is_intact(folder):
                folder.rename(scratch / "damaged")
            work.rename(folder)
        except OSError:
            if not _is_intact(folder):  # Otherwise another run has just prepared the same map.
                raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / _CHECKSUMS).read_bytes() == _checksums(folder)
    except OSError:
        return False


def _checksums(folder: Path) -> bytes:
    return "".join(f"{_digest(path)}  {path.name}\n" for path in sorted(folder.glob("map.osrm*"))).encode()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _run(extract: Path, work: Path, *arguments: str) -> None:
    command = [sys.executable, "-P", "-m", "osrm", *arguments]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    said = result.stdout + result.stderr
    # A tool may also end well after a write that failed, and its files must not then pass for whole.
    if shutil.disk_usage(work).free < _FULL_DISK_BYTES or (
        result.returncode and re.search("No space left|quota exceeded|not enough space", said)
    ):
        raise OSError(errno.ENOSPC, "The disk is full", str(work.parents[1]))
    if not result.returncode:
        return
    if result.returncode in _KILLED or re.search("bad.alloc|allocate memory|not enough memory", said):
        raise InputError(
            f"{extract} could not be prepared: OSRM ran out of memory, or was killed. "
            "Cut the extract down to the area of the commutes, or use a machine with more memory."
        )
    if result.returncode in _STOPPED:
        raise InputError(f"{extract} could not be prepared: OSRM was stopped from outside. Run again.")
    last = (result.stderr.strip() or result.stdout.strip() or "no message").splitlines()[-1]
    raise InputError(f"{extract} is not a road map that OSRM can use ({last}). Download the extract again.")
