"""What is imported is declared, and the pinned versions are allowed ones on every platform."""

import ast
import importlib.metadata
import json
import sys
import tomllib
from pathlib import Path

import pytest
from IPython.core.inputtransformer2 import TransformerManager
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
SYSTEMS = {"linux": ["x86_64", "aarch64"], "darwin": ["x86_64", "arm64"], "win32": ["AMD64", "ARM64"]}
MACHINES = {
    f"{system} {chip} {python}": {
        "sys_platform": system,
        "os_name": "nt" if system == "win32" else "posix",
        "platform_machine": chip,
        "python_version": python,
        "python_full_version": f"{python}.7",
    }
    for system, chips in SYSTEMS.items()
    for chip in chips
    for python in ("3.11", "3.12", "3.13", "3.14")
}


def listed(name):
    return [Requirement(line) for line in (ROOT / name).read_text().splitlines() if line[:1].isalpha()]


def on(machine, requirements):
    """The names and versions that apply on a machine; {} is this one."""
    return [
        (canonicalize_name(r.name), r.specifier) for r in requirements if not r.marker or r.marker.evaluate(machine)
    ]


def sources():
    for path in (ROOT / "pso_teach").rglob("*.py"):
        yield path.read_text(encoding="utf-8")
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                yield TransformerManager().transform_cell("".join(cell["source"]))


def test_every_third_party_import_is_declared():
    nodes = [node for source in sources() for node in ast.walk(ast.parse(source))]
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    foreign = {module.partition(".")[0] for module in modules} - {"pso_teach", *sys.stdlib_module_names}
    makers = importlib.metadata.packages_distributions()
    declared = {canonicalize_name(requirement.name) for requirement in listed("requirements.txt")}
    assert {"numpy", "PIL"} <= foreign
    assert [name for name in foreign if declared.isdisjoint(map(canonicalize_name, makers.get(name, [name])))] == []


@pytest.mark.parametrize("name", MACHINES)
def test_every_requirement_has_one_pin_which_it_allows(name):
    pins = on(MACHINES[name], listed("constraints.txt"))
    versions = {package: str(pin).removeprefix("==") for package, pin in pins}
    assert len(versions) == len(pins)
    wanted = listed("requirements.txt") + [Requirement(line) for extra in EXTRAS.values() for line in extra]
    assert [package for package, allowed in on(MACHINES[name], wanted) if versions[package] not in allowed] == []


def test_linux_has_the_same_arithmetic_on_every_python():
    pins = [dict(on(machine, listed("constraints.txt"))) for name, machine in MACHINES.items() if "linux" in name]
    for package in "numpy", "scipy", "pandas", "matplotlib", "numba":
        assert len({pin[package] for pin in pins}) == 1, package


def test_numba_is_left_out_only_where_it_has_no_wheel():
    lacking = [name for name in MACHINES if "numba" not in dict(on(MACHINES[name], listed("requirements.txt")))]
    assert lacking == ["darwin x86_64 3.14", "win32 ARM64 3.11"]


@pytest.mark.parametrize(
    "package, versions",
    [("numba", "0.61.0 0.69.0"), ("nbconvert", "7.16.4"), ("ipykernel", "7.0.1 7.1.0 7.2.0 7.3.0 7.5.0")],
)
def test_broken_and_untried_versions_are_refused(package, versions):
    allowed = dict(on(MACHINES["linux x86_64 3.11"], listed("requirements.txt")))[package]
    assert list(allowed.filter(versions.split())) == []


def test_the_constraints_name_no_index_or_path():
    assert not set("/\\") & set((ROOT / "constraints.txt").read_text())
