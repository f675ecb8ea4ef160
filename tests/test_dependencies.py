import ast
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import commutepool as cp

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = list(map(Requirement, PROJECT["dependencies"]))


@cache
def imports():
    nodes = (node for path in (ROOT / "src").rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes())))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imported():
    for node in imports():
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif not node.level:
            yield node.module.partition(".")[0]


def test_no_module_goes_around_the_layers_by_a_public_name():
    """The layer contract cannot follow those, as they are imported on first use."""
    taken = {
        alias.name
        for node in imports()
        if isinstance(node, ast.ImportFrom) and node.module == "commutepool"
        for alias in node.names
    }
    assert taken == {"__version__", "_core", "_moved"}


def test_type_checkers_see_the_public_names():
    stub = {"__name__": "stub"}
    exec((ROOT / "src/commutepool/__init__.pyi").read_text(encoding="utf-8"), stub)
    assert {name: stub[name] for name in stub["__all__"]} == {name: getattr(cp, name) for name in cp.__all__}


def test_all_that_is_imported_is_declared():
    declared = {canonicalize_name(requirement.name) for requirement in REQUIRED}
    providers = packages_distributions() | {"osrm": ["osrm-bindings"]}
    modules = set(imported()) - sys.stdlib_module_names - {"commutepool", "dask", "distributed"}
    assert "numpy" in modules
    assert [name for name in modules if declared.isdisjoint(map(canonicalize_name, providers[name]))] == []


@pytest.mark.parametrize(
    ("python", "system", "machine", "release", "has_wheel"),
    [
        ("3.12", "linux", "x86_64", "6.1.0-13-amd64", True),
        ("3.13", "linux", "aarch64", "6.1.61-85.141.amzn2023.aarch64", True),
        ("3.11", "linux", "x86_64", "6.1.0-13-amd64", False),
        ("3.12", "linux", "x86_64", "3.10.0-1160.el7.x86_64", False),
        ("3.12", "linux", "ppc64le", "6.1.0", False),
        ("3.12", "darwin", "arm64", "24.1.0", True),
        ("3.12", "darwin", "arm64", "23.6.0", False),
        ("3.12", "darwin", "x86_64", "24.1.0", False),
        ("3.13", "win32", "AMD64", "11", True),
        ("3.13", "win32", "ARM64", "11", False),
    ],
)
def test_osrm_is_required_only_where_it_has_a_wheel(python, system, machine, release, has_wheel):
    platform = {
        "python_version": python,
        "sys_platform": system,
        "platform_machine": machine,
        "platform_release": release,
        "platform_version": f"Kernel Version {release}: ...",
    }
    assert sum(r.marker.evaluate(platform) for r in REQUIRED if r.name == "osrm-bindings") == has_wheel
