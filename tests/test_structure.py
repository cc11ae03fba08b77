"""The shape of the package: which part may know what."""

import ast
import graphlib
import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pso_teach
from pso_teach import algorithms, search, swarm

PACKAGE = Path(pso_teach.__file__).parent
LAYERS = [  # a module may import from its own row, and from the rows above it
    ["machinery"],
    ["swarm"],
    ["search"],
    ["algorithms"],
    ["problems"],
    ["engine"],
    ["experiment"],
    ["papers"],
    ["display"],
    ["course"],
    [""],  # pso_teach itself, which passes on what a student calls
    ["publish"],
    ["cli"],
    ["__main__"],
]
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
}


def imports(tree):
    """The modules that a file imports anywhere in it. A name that `pso_teach` only passes on counts for its home."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would pass unseen"
            for name in (alias.name for alias in node.names):
                if f"{node.module}.{name}" in TREES:
                    yield f"{node.module}.{name}"
                elif node.module == "pso_teach":
                    yield inspect.getmodule(getattr(pso_teach, name)).__name__
                else:
                    yield node.module


GRAPH = {name: set(imports(tree)) & TREES.keys() for name, tree in TREES.items()}


def test_an_import_through_the_package_is_followed_to_its_home():
    found = list(imports(ast.parse("def f():\n    from pso_teach import check, swarm, figures")))
    assert found == ["pso_teach.course.exercises", "pso_teach.swarm", "pso_teach.display.figures"]


def test_imports_run_one_way():
    level = {name: k for k, names in enumerate(LAYERS) for name in names}
    for module, used in GRAPH.items():
        own, *others = (level[f"{name}.".split(".")[1]] for name in (module, *used))
        assert max(others, default=0) <= own, module


def test_no_import_runs_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(TREES)  # a circle raises


def test_a_students_imports_load_nothing_from_publish():
    """Every module that a lesson may import, what JupyterLab loads, and the start of `pso-teach open`."""
    modules = [name for name in TREES if not name.startswith(("pso_teach.publish", "pso_teach.__main__"))]
    modules = [name for name in modules if not name.startswith("pso_teach.engine.compiling.")]  # they need numba
    program = f"import sys, {', '.join(modules)}; from pso_teach import *; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "pso_teach.course.exercises" in loaded
    assert not [name for name in loaded if name.startswith("pso_teach.publish")]


def test_one_folder_knows_numba_and_what_is_shipped():
    for module, tree in TREES.items():
        knows = {name.partition(".")[0] for name in imports(tree)} & {"numba", "llvmlite"}
        assert not (knows or "is_shipped" in ast.dump(tree)) or module.startswith("pso_teach.engine.compiling")


def test_no_module_tests_which_algorithm_it_was_given():
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            asked = [node.left, *node.comparators] if isinstance(node, ast.Compare) else getattr(node, "keys", [])
            words = {word for part in filter(None, asked) for word in ast.unparse(part).replace(".", " ").split()}
            assert not {word.strip("(),'") for word in words} & set(algorithms.__all__), module


def test_the_loop_is_four_lines_and_the_swarm_has_one_field_of_machinery():
    (loop,) = (node for node in ast.walk(ast.parse(inspect.getsource(search.search))) if isinstance(node, ast.While))
    assert [line.value.func.id for line in loop.body] == ["move", "evaluate_all", "update_bests", "spread_news"]
    assert len(swarm.Swarm._fields) == 14 and swarm.Swarm._fields[-1] == "machinery"


ALGORITHM = """
from typing import NamedTuple
from pso_teach.algorithms.about import Chart, Refusal, describe
from pso_teach.algorithms.plain import pso
from pso_teach.swarm import Array, kept, own_state

class Heat(NamedTuple):
    level: Array = kept(start=8)

def cooling_pso(swarm, rng, rate: float = 0.5):
    own_state(swarm, Heat).level[0] *= rate
    swarm.role[0] = 1
    pso(swarm, rng)

def need_a_plane(swarm):
    if swarm.dims != 2:
        raise Refusal("dims={} is not 2.", swarm.dims)

describe(
    cooling_pso, "cool PSO", lesson=99, roles=("cold", "hot"), needs=need_a_plane,
    sliders={"rate": ("κ", "how fast it cools", 0.25, 0.75, 0.05)},
    charts={"heat": Chart("heat", True, lambda frames: {"": frames.state(Heat).level[:, 0]})},
    overlays=lambda frames, *_: [{"kind": "plus", "label": "mark", "at": frames.gbest}],
)
"""
USE = """
import pytest
from pso_teach import algorithms, explore, problems, run
from pso_teach.papers.report import PAPERS

explorer = explore(algorithms.cooling_pso, problems.sphere(), iterations=2, chart="heat")
(panel,), slider = explorer.demo.play(explorer.state)[0]["panels"], explorer.controls["rate"]
assert (panel["label"], panel["roles"], panel["overlays"][0]["label"]) == ("cool PSO", ["cold", "hot"], "mark")
assert list(panel["charts"]["heat"]["lines"][""]) == [8, 4, 2] and (slider.description, slider.max) == ("κ", 0.75)
assert explorer.code.startswith("run(algorithms.cooling_pso,") and explorer.picture().png()
assert algorithms.__all__[-1] == "cooling_pso" and "cooling" in PAPERS
with pytest.raises(ValueError, match="dims=3 is not 2"):
    run(algorithms.cooling_pso, problems.sphere(3))
"""


def test_a_new_paper_needs_no_edit_to_any_other_file(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "pso_teach")
    (copy / "algorithms" / "cooling.py").write_text(ALGORITHM, encoding="utf-8")
    (copy / "papers" / "cooling.py").write_text("LESSON = 99")
    done = subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="a link needs special rights there")
def test_through_a_symlink_the_line_that_is_quoted_is_still_the_students(tmp_path):
    (tmp_path / "pso_teach").symlink_to(PACKAGE)
    (tmp_path / "mine.py").write_text(
        "import pso_teach\n"
        "def mine(swarm, rng, w=0.5, c1=1, c2=1):\n    pso_teach.swarm.fly(swarm, 99)\n"
        "print(pso_teach.__file__, pso_teach.check('11.4', mine))"
    )
    said = subprocess.run([sys.executable, "-Xutf8", "mine.py"], cwd=tmp_path, capture_output=True, check=True).stdout
    assert str(tmp_path) in said.decode() and "in mine, at `pso_teach.swarm.fly(swarm, 99)`" in said.decode()
