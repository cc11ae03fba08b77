import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, rosen

from pso_teach import Problem, algorithms, problems, run
from tests.support import needs_numba, same

NAMES = [name for name in problems.__all__ if name != "Problem"]
each_problem = pytest.mark.parametrize("name", NAMES)


def build(name):
    """The problem in 5-D, unless it is one of the papers' own, which are always 2-D."""
    builder = getattr(problems, name)
    if name.startswith(("activation", "gradient")):
        return builder()
    return builder(dims=5)


@each_problem
def test_the_optimum_is_where_it_says_and_nothing_beats_it(name):
    problem = build(name)
    assert problem(problem.optimum_x) == approx(problem.optimum, abs=1e-9)
    rng = np.random.default_rng(0)
    points = [
        *rng.uniform(problem.lower, problem.upper, (200, problem.dims)),
        *rng.normal(problem.optimum_x, 0.1, (99, problem.dims)),
    ]
    assert min(problem.sign * (problem(x) - problem.optimum) for x in points) >= 0


@pytest.mark.parametrize(
    "name, x, value",
    [
        ("sphere", [1, -2, 3], 14),
        ("ellipsoid", [1, 1, 2], 1 + 1000 + 4e6),
        ("rosenbrock", [0.5, 2, -1], rosen([0.5, 2, -1])),
        ("rastrigin", [0.5, 1], 20.25 + 1),
        ("griewank", [math.pi, 0], math.pi**2 / 4000 + 2),
        ("griewank", [0, math.pi / math.sqrt(2)], math.pi**2 / 8000 + 1),
        ("ackley", [1, 1], 20 - 20 * math.exp(-0.2)),
        ("schwefel_1_2", [1, 2, -4], 1 + 9 + 1),
        ("schwefel_2_21", [1, -7, 3], 7),
        ("schwefel_2_22", [1, -2, 3], 12),
        ("schwefel_2_26", [0, 0], 837.9657745),
        ("step", [0.49, -0.6, 1.5], 5),
        ("penalised_1", [1, 11], math.pi / 2 * (10 + 0.25 + 9) + 100),
        ("penalised_2", [0.5, 7], 0.1 * (1 + 0.25 + 36) + 1600),
        ("activation_sphere", [0, 0], 625),
        ("activation_rosenbrock", [2, 1], 91),
        ("activation_griwank", [10, -10], 0.5),
        ("gradient_ripple", [50, 50], 1.151118),
    ],
)
def test_values_by_hand(name, x, value):
    problem = getattr(problems, name)(bounds=[(-99, 99)] * len(x))
    assert problem(x) == approx(value)


@each_problem
def test_far_out_it_overflows_quietly(name):
    problem = build(name)
    assert not math.isnan(problem(np.resize([1e100, -1e100, 1e100, 1e100, 0], problem.dims)))


@needs_numba
@each_problem
def test_compiled_it_gives_the_same_bits(name):
    runs = [run(algorithms.pso, build(name), iterations=30, seed=0, compiled=c, record=True) for c in (False, True)]
    assert same(*runs)
    assert (runs[0].frames.value == runs[1].frames.value).all()


def test_shifting_and_rotating_keep_the_optimum_and_the_box():
    base = problems.rosenbrock(4)
    moved = base.shifted([1, 2, 3, 4]).rotated(seed=1).shifted(0.5).rotated(seed=2)
    assert list(moved.optimum_x) == [2.5, 3.5, 4.5, 5.5]
    assert moved(moved.optimum_x) == 0
    assert moved.bounds == base.bounds
    assert list(base.optimum_x) == [1] * 4
    assert base.shifted(2)([2, 3, 4, 5]) == approx(base([0, 1, 2, 3]))
    assert moved([0] * 4) != approx(base.shifted([1.5, 2.5, 3.5, 4.5])([0] * 4))
    assert eval(moved.recipe)([0] * 4) == moved([0] * 4)


def test_a_rotation_keeps_distances():
    assert problems.sphere(3).shifted(1).rotated(seed=3)([2, 3, 3]) == approx(9)


def test_a_box_without_the_optimum_does_not_claim_it():
    away = problems.sphere(bounds=(95, 105))
    assert away.optimum is None
    assert away.optimum_x is None
    assert away.shifted(100).optimum == 0
    assert problems.schwefel_2_26(bounds=(-900, 900)).optimum is None


@pytest.mark.parametrize(
    "bounds, dims",
    [
        ([(0, 3), (0, 3)], None),
        ((0, 3), 2),
        (np.array([[0, 3.0]] * 2), 2),
        (Bounds([0, 0], [3, 3]), None),
        (Bounds(0, 3), 2),
    ],
)
def test_every_form_of_bounds(bounds, dims):
    assert Problem(sum, bounds, dims).bounds == [(0, 3), (0, 3)]


def test_a_problem_without_a_known_optimum_can_be_moved():
    assert Problem(lambda x: x[0] + 10 * x[1], (-5, 5), 2).shifted((1, 2))([1, 3]) == 10
