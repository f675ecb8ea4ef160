"""Gives a Python in which commutepool is that of another commit."""

import os
import shutil
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).parents[2]


def python_of(version: str) -> Path:
    """`version` is a commit, which is built once, or a Python that has commutepool already."""
    if Path(version).is_file():
        return Path(version).absolute()
    asked = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{version}^{{commit}}"]
    commit = subprocess.run(asked, cwd=ROOT, stdout=subprocess.PIPE, text=True).stdout.strip()
    if not commit:
        raise SystemExit(f"{version} is neither a commit of this clone nor the path of a Python.")
    folder = user_cache_path("commutepool-compare") / f"{commit}-{sys.implementation.cache_tag}"
    if not (folder / "built").exists():
        print(f"Building {commit[:7]} in {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        venv.create(folder, symlinks=True)
    _share_libraries(folder)
    if not (folder / "built").exists():
        _install(commit, folder)
        (folder / "built").touch()
    return folder / "bin" / "python"


def _share_libraries(folder: Path) -> None:
    """Both sides then use the same NumPy, HiGHS and OSRM. The commit's own package comes before them."""
    libraries = [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    (own,) = folder.glob("lib/*/site-packages")
    (own / "shared.pth").write_text("\n".join(libraries), encoding="utf-8")


def _install(commit: str, folder: Path) -> None:
    source, archive = folder / "source", folder / "source.zip"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, source)
    environment = dict(os.environ)
    if shutil.which("ccache"):
        environment |= {"CMAKE_CXX_COMPILER_LAUNCHER": "ccache", "CCACHE_BASEDIR": str(source)}
    install = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if find_spec("scikit_build_core") and find_spec("nanobind"):
        install.append("--no-build-isolation")  # A new folder for the headers would defeat ccache.
    if subprocess.run([*install, source], env=environment).returncode:
        raise SystemExit(f"{commit[:7]} could not be built.")
    shutil.rmtree(source)
    archive.unlink()
