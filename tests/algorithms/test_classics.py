"""Lesson 12's contest against figures from a separate implementation, and the outsider's manners."""

import ast
import inspect
import random
from functools import partial

import numpy as np
import pytest

from pso_teach import Problem, Rival, algorithms, problems, repeat, run
from pso_teach.experiment.outsiders import cma_es
from tests.support import needs_numba, same

PITS = problems.rastrigin(10).shifted(1.5)
VALLEY = problems.ellipsoid(10, bounds=(-5.12, 5.12)).shifted(1.5)
FIELD = [PITS, PITS.rotated(seed=1), VALLEY, VALLEY.rotated(seed=1)]
SOLVED = 0
# Medians of 15 runs, with another rotation and other random numbers. Those below 1e-5 are given as solved.
EXPECTED = {
    "plain": (algorithms.pso, [10, 17, SOLVED, 110]),
    "bare bones": (algorithms.bare_bones_pso, [10, 18, SOLVED, 185]),
    "informed, ring": (partial(algorithms.fully_informed_pso, topology="ring"), [3.8, 15, SOLVED, 520]),
    "informed, global": (algorithms.fully_informed_pso, [12, 14, 3900, 6700]),
    "comprehensive": (algorithms.comprehensive_pso, [SOLVED, 20, SOLVED, 3800]),
    "standard, ring": (partial(algorithms.standard_pso_2011, topology="ring"), [22, 21, 160, 88]),
}


@needs_numba
@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_the_medians_are_those_of_a_separate_implementation(name):
    algorithm, expected = EXPECTED[name]
    for problem, figure in zip(FIELD, expected, strict=True):
        runs = repeat(algorithm, problem, runs=15, seed=0, particles=20, iterations=1500, vmax=2.048)
        median = np.median(runs.fun)
        if figure == SOLVED:
            assert median < 1e-5, problem.name
        else:
            assert figure / 3 < median < figure * 3, problem.name


@pytest.mark.parametrize("module", ["bare_bones", "fully_informed", "comprehensive", "standard"])
def test_a_classic_uses_only_what_a_student_has(module):
    tree = ast.parse(inspect.getsource(getattr(algorithms, module)))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    public = {"pso_teach.swarm", "pso_teach.algorithms.about", "pso_teach.algorithms.settings"}
    assert {name for name in imported if name.startswith("pso_teach")} <= public
    assert "machinery" not in ast.dump(tree)


def global_random_states():
    _, numpy_keys, numpy_position, *_ = np.random.get_state()
    return random.getstate(), numpy_keys.tolist(), numpy_position


def test_cma_es_replays_spends_its_budget_and_leaves_no_trace(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    before = global_random_states()
    first, second = (run(Rival(cma_es), problems.rastrigin().shifted(1.5), evaluations=1500, seed=3) for _ in range(2))
    assert same(first, second)
    assert first.nfev == 1500
    assert global_random_states() == before
    assert not list(tmp_path.iterdir())
    assert not capsys.readouterr().out


def test_cma_es_solves_the_rotated_valley():
    assert run(Rival(cma_es), FIELD[3], evaluations=30_000, target=1e-10, seed=0).fun <= 1e-10


def points_of_cma_es(value_unit=1.0, x_unit=1.0):
    """Every point that it tries on the pits, with several restarts. A unit that is a power of two rounds nothing."""
    pits = problems.rastrigin().shifted(1.5)
    tried = []

    def in_other_units(x):
        tried.append(x / x_unit)
        return value_unit * pits(x / x_unit)

    run(Rival(cma_es), Problem(in_other_units, (-5 * x_unit, 5 * x_unit), dims=2), evaluations=2000, seed=0)
    return np.array(tried)


@pytest.mark.parametrize("unit", [2.0**-60, 2.0**60])
def test_cma_es_makes_the_same_search_in_any_units(unit):
    usual = points_of_cma_es()
    assert np.array_equal(points_of_cma_es(value_unit=unit), usual)
    assert np.array_equal(points_of_cma_es(x_unit=unit), usual)


@pytest.mark.parametrize(
    ("problem", "target"),
    [
        (problems.sphere(5).shifted(1.5), 1e-24),
        (Problem(lambda x: np.abs(x - 0.3).sum(), (0, 1), dims=3), 1e-14),
        (Problem(lambda x: np.abs(x - 0.3).sum(), (-1e9, 1e9), dims=3), 1e-5),
    ],
    ids=["tiny values", "tiny steps", "a huge box"],
)
def test_cma_es_goes_on_while_it_gains(problem, target):
    assert run(Rival(cma_es), problem, evaluations=4000, target=target, seed=0).fun <= target


def test_cma_es_stays_in_a_box_whose_width_is_rounded_up():
    tried = []
    cma_es(lambda x: tried.append(x) or -x.sum(), [(0.3, 0.9)] * 2, evaluations=1, seed=0)
    assert np.max(tried) == 0.9


@pytest.mark.parametrize("dims", [1, 2, 300])
def test_cma_es_replays_and_leaves_the_global_generator_alone(dims):
    before = global_random_states()
    first, second = (run(Rival(cma_es), problems.sphere(dims).shifted(1.5), evaluations=300, seed=3) for _ in range(2))
    assert same(first, second)
    assert global_random_states() == before
