"""Turns an OpenStreetMap extract into OSRM's files, once for each map."""

import hashlib
import importlib.metadata
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from commutepool.cache_folder import cache_folder
from commutepool.errors import InputError
from commutepool.travel.leftovers import PARTIAL, remove_leftovers

SUFFIXES = (".osm.pbf", ".osm.gz", ".osm.bz2", ".osm", ".pbf")


def map_key(extract: Path) -> str:
    """Names the extract's contents and the OSRM release, as OSRM's files differ between releases."""
    try:
        with extract.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{extract} cannot be read: {error.strerror}. Check --roads.") from error
    return f"osrm-{importlib.metadata.version('osrm-bindings')}-{digest[:24]}"


def prepare_map(extract: Path, key: str, profile: Path) -> Path:
    """The path of the prepared data set. Its folder appears whole, so other runs never see half of one."""
    try:
        folder = cache_folder("maps") / key
        if not folder.exists():
            remove_leftovers(folder.parent)
            _prepare(extract, profile, folder)
    except OSError as error:
        raise InputError(
            f"{extract} cannot be prepared in the cache: {error.strerror} ({error.filename}). "
            "Make room there, or name another folder in COMMUTEPOOL_CACHE."
        ) from error
    return folder / "map.osrm"


def _prepare(extract: Path, profile: Path, folder: Path) -> None:
    suffix = next((suffix for suffix in SUFFIXES if extract.name.lower().endswith(suffix)), None)
    if suffix is None:
        raise InputError(f"{extract} is not named like a map. Give a file ending in {', '.join(SUFFIXES)}.")
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=PARTIAL) as scratch:
        work = Path(scratch) / "map"
        work.mkdir()
        # OSRM writes beside its input, which may be in a folder that is not ours to write to.
        copy = Path(shutil.copyfile(extract, work / f"map{suffix}"))
        _run(extract, "extract", "--profile", str(profile), str(copy))
        for path in list(work.glob("map.*.osrm*")):  # OSRM names them map.gz.osrm after map.osm.gz.
            path.rename(work / f"map{path.name[path.name.index('.osrm') :]}")
        _run(extract, "contract", str(work / "map.osrm"))
        copy.unlink()
        try:
            work.rename(folder)
        except OSError:
            if not folder.exists():  # Otherwise another run has just prepared the same map.
                raise


def _run(extract: Path, *arguments: str) -> None:
    command = [sys.executable, "-P", "-m", "osrm", *arguments]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode:
        said = (result.stderr.strip() or result.stdout.strip() or "no message").splitlines()[-1]
        raise InputError(
            f"{extract} is not a road map that OSRM can use ({said}). Download the extract again."
        )
