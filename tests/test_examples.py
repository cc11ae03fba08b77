"""Every example in a docstring runs as it would in a student's new notebook: alone, with nothing imported."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
from importlib.util import find_spec

import pytest

import pso_teach
from tests.papers.small import small_protocols  # noqa: F401
from tests.released.record import HERE, find

RELEASED = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
MEMBERS = json.loads((HERE / "members.json").read_text(encoding="utf-8"))
OWNERS = {"problem": "problems:Problem", "runs": "experiment.runs:Runs", "contest": "experiment.contest:Contest"}


def functions_that_need_help():
    """The paths of the released functions and methods, and of all that the package and `algorithms` export."""
    paths = {path for path, arguments in RELEASED.items() if arguments is not None}
    paths |= {f"pso_teach:{name}" for name in pso_teach.__all__ if inspect.isfunction(getattr(pso_teach, name))}
    paths |= {f"pso_teach.algorithms:{name}" for name in pso_teach.algorithms.__all__}
    for kind, owner in OWNERS.items():
        methods = [name for name, arguments in MEMBERS[kind].items() if arguments is not None]
        paths |= {f"pso_teach.{owner}.{name}" for name in methods}
    # A paper's functions serve its own lesson, which shows them in use.
    return sorted(path for path in paths if not path.startswith("pso_teach.papers."))


def modules():
    """Every module of the package, without those that need numba if it is not installed."""
    yield pso_teach
    for found in pkgutil.walk_packages(pso_teach.__path__, "pso_teach."):
        if found.name.endswith(".__main__") or found.name == "pso_teach.course.lab":  # these are programs
            continue
        try:
            yield importlib.import_module(found.name)
        except ModuleNotFoundError as error:
            if error.name.partition(".")[0] not in ("numba", "llvmlite") or find_spec("numba"):
                raise


def find_examples():
    """Each docstring that has an example, by the full name of its owner."""
    examples = {}
    for module in modules():
        for docstring in doctest.DocTestFinder().find(module, globs={}):
            if docstring.examples:
                examples[docstring.name] = docstring
    return examples


EXAMPLES = find_examples()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch, request):
    if name.startswith("pso_teach.papers."):
        request.getfixturevalue("small_protocols")
    monkeypatch.chdir(tmp_path)
    example = EXAMPLES[name]
    complaints = []
    example.globs = {"__name__": "__main__"}
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=complaints.append)
    assert not outcome.failed, "".join(complaints)


@pytest.mark.parametrize("path", functions_that_need_help())
def test_the_help_names_each_argument_and_has_an_example(path):
    function = find(path)
    assert f"{function.__module__}.{function.__qualname__}" in EXAMPLES
    before_example, _, _ = inspect.getdoc(function).partition(">>>")
    words = set(re.findall(r"\w+", before_example))
    usual = {"self", "swarm", "rng", "algorithm", "problem", "keywords"}  # they mean the same everywhere
    assert set(inspect.signature(function).parameters) - usual <= words
