"""Each function that a lesson marks with `fast` is compiled, and gives the results that it gives in Python."""

import re

import numpy as np
import pytest

from pso_teach import run
from pso_teach.course.lessons import notebooks_in, read, shipped
from pso_teach.publish.statements import code_of, needs, statements
from tests.support import needs_numba

LESSONS = {path.name[:2]: read(path) for path in notebooks_in(shipped())}
# The algorithm, the problem and the keywords of a run as long as the lesson's longest, by lesson and marked function.
CALLS = {
    ("09", "either_pso"): "either_pso, valley10.rotated(1), dict(evaluations=10_000, walls='none', per_particle=True)",
    ("10", "shrink"): "shrink, moved[3], dict(evaluations=3000)",
    ("10", "one_axis"): "one_axis, rotated[3], dict(evaluations=3000)",
    ("10", "homing_pso"): "fast(homing_pso), rotated[2], dict(evaluations=6000)",
    ("11", "energy"): "algorithms.pso, cluster, dict(particles=40, evaluations=80_000)",
    ("11", "with_penalty"): "algorithms.pso, vessel(10_000), dict(topology='ring', particles=40, iterations=2000)",
    ("11", "scout_pso"): "scout_pso, straight.rotated(1), dict(evaluations=10_000)",
    ("13", "himmelblau"): "algorithms.pso, valleys, dict(topology='ring', particles=50, evaluations=2400)",
}


def test_every_marked_function_has_a_call():
    found = set()
    for number, notebook in LESSONS.items():
        text = "\n".join(cell.source for cell in notebook.cells)
        found |= {(number, name) for name in re.findall(r"(?m)(?:^ *@fast.*\n *def |\bfast\()(\w+)", text)}
    assert found == CALLS.keys()


def needed_for(notebook, code):
    """The statements that make the names which `code` uses. The whole lesson would take too long."""
    wanted = needs(statements(code), set())
    found = []
    for statement in reversed([one for cell in notebook.cells for one in code_of(cell)]):
        if statement.defines & wanted:
            found.insert(0, statement)
            wanted = needs([statement], wanted)
    return found


@needs_numba
@pytest.mark.slow
@pytest.mark.parametrize("number, name", CALLS)
def test_it_gives_the_same_results_both_ways(number, name):
    names = {}
    for statement in needed_for(LESSONS[number], CALLS[number, name]):
        exec(statement.source, names)
    algorithm, problem, keywords = eval(CALLS[number, name], names)

    compiled = run(algorithm, problem, seed=0, **keywords)
    in_python = run(algorithm, problem, seed=0, compiled=False, **keywords)
    assert compiled.compiled and compiled.nfev == in_python.nfev
    np.testing.assert_allclose(compiled.history, in_python.history, rtol=1e-9)
    np.testing.assert_allclose(compiled.x, in_python.x, rtol=1e-6, atol=1e-6)
