"""Every example in a docstring runs as it would in a student's new notebook: alone, with nothing imported."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

import pso_teach
from tests.small import small_protocols  # noqa: F401

RELEASED = json.loads((Path(__file__).parent / "released" / "interface.json").read_text(encoding="utf-8"))
WITH_HELP = ("pso_teach.display", "pso_teach.experiment.audit", "pso_teach.experiment.stability")
WITH_HELP += ("pso_teach.papers", "pso_teach.problems", "pso_teach:Problem")
MACHINERY = {"pso_teach.display.sketches.stability:live_still"}
FUNCTIONS = [
    path
    for path, arguments in RELEASED.items()
    if arguments is not None and path.startswith(WITH_HELP) and path not in MACHINERY
]


def modules():
    yield pso_teach
    for found in pkgutil.walk_packages(pso_teach.__path__, "pso_teach."):
        if found.name.endswith(".__main__") or found.name == "pso_teach.course.lab":  # these are programs
            continue
        try:
            yield importlib.import_module(found.name)
        except ModuleNotFoundError as error:
            if error.name.partition(".")[0] not in ("numba", "llvmlite") or find_spec("numba"):
                raise


EXAMPLES = {
    test.name: test for module in modules() for test in doctest.DocTestFinder().find(module, globs={}) if test.examples
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch, request):
    if name.startswith("pso_teach.papers."):
        request.getfixturevalue("small_protocols")
    monkeypatch.chdir(tmp_path)
    example, complaints = EXAMPLES[name], []
    example.globs = {"__name__": "__main__"}
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=complaints.append)
    assert not outcome.failed, "".join(complaints)


@pytest.mark.parametrize("path", FUNCTIONS)
def test_the_help_names_each_argument_and_has_an_example(path):
    module, _, name = path.partition(":")
    function = getattr(importlib.import_module(module), name)
    assert f"{function.__module__}.{function.__qualname__}" in EXAMPLES
    words = set(re.findall(r"\w+", inspect.getdoc(function).partition(">>>")[0]))
    assert set(inspect.signature(function).parameters) <= words
