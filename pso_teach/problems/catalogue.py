"""The test functions as problems, each in its usual box. `bounds` overrides the box."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.machinery import checks
from pso_teach.problems import formulas
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array


def _build(
    formula: Callable[[Array], float],
    name: str,
    dims: int | None,
    bounds: Any,
    *,
    usual_bounds: tuple[float, float],
    optimum_x: Any,
    optimum: float = 0.0,
    maximize: bool = False,
) -> Problem:
    """Make one problem of the catalogue. `dims` and `bounds` are the caller's, and each may be None."""
    box = usual_bounds if bounds is None else bounds
    if dims is None and _is_one_pair(box):
        dims = 2
    problem = Problem(formula, box, dims, optimum=optimum, maximize=maximize)
    problem.name = name if problem.dims == 2 else f"{name} {problem.dims}-D"
    # `Problem` would refuse an optimum_x outside the box, but the caller's own box may leave it out.
    problem._optimum_x = checks.point("optimum_x", optimum_x, problem.dims)
    problem.recipe = _recipe(formula.__name__, problem, has_own_bounds=bounds is not None)
    return problem


def _is_one_pair(bounds: Any) -> bool:
    return np.asarray(bounds, dtype=object).shape == (2,)


def _recipe(function_name: str, problem: Problem, *, has_own_bounds: bool) -> str:
    """The shortest call that builds the problem, such as "problems.sphere(dims=3)"."""
    arguments = []
    if problem.dims != 2:
        arguments.append(f"dims={problem.dims}")
    if has_own_bounds:
        pairs = problem.bounds
        are_all_equal = len(set(pairs)) == 1
        arguments.append(f"bounds={pairs[0] if are_all_equal else pairs}")
    return f"problems.{function_name}({', '.join(arguments)})"


def sphere(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Sphere problem: a round bowl, the sum of the squares of the coordinates.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> problems.sphere(dims=3)([1, 2, 3])
    14.0
    """
    return _build(formulas.sphere, "Sphere", dims, bounds, usual_bounds=(-100, 100), optimum_x=0)


def ellipsoid(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Ellipsoid problem: a bowl that is a thousand times longer than it is wide.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> bowl = problems.ellipsoid()
    >>> round(bowl([1, 0])), round(bowl([0, 1]))
    (1, 1000000)
    """
    return _build(formulas.ellipsoid, "Ellipsoid", dims, bounds, usual_bounds=(-100, 100), optimum_x=0)


def rosenbrock(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Rosenbrock problem: a long, bent valley whose floor is nearly level.

    dims    the number of coordinates, 2 or more; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-30, 30)

    Returns a Problem. Its lowest value is 0, where every coordinate is 1.

    >>> from pso_teach import problems
    >>> valley = problems.rosenbrock()
    >>> valley([1, 1]), valley([2, 4]), valley([2, 3])
    (0.0, 1.0, 101.0)
    """
    problem = _build(formulas.rosenbrock, "Rosenbrock", dims, bounds, usual_bounds=(-30, 30), optimum_x=1)
    checks.whole("dims", problem.dims, 2)
    return problem


def rastrigin(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Rastrigin problem: a bowl with a pit near every point whose coordinates are whole numbers.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-5.12, 5.12)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> pits = problems.rastrigin()
    >>> [round(pits([x, 0]), 2) for x in (0, 0.5, 1)]  # the best pit, a ridge, the next pit
    [0.0, 20.25, 1.0]
    """
    return _build(formulas.rastrigin, "Rastrigin", dims, bounds, usual_bounds=(-5.12, 5.12), optimum_x=0)


def griewank(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Griewank problem: a wide bowl with small ripples.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-600, 600)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> bowl = problems.griewank()
    >>> [round(bowl([x, 0]), 2) for x in (0, 3.14, 6.28)]  # the best pit, a ridge, another pit
    [0.0, 2.0, 0.01]
    """
    return _build(formulas.griewank, "Griewank", dims, bounds, usual_bounds=(-600, 600), optimum_x=0)


def ackley(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Ackley problem: nearly flat, bumpy ground around one deep hole.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-32, 32)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> hole = problems.ackley()
    >>> [round(hole([x, x]), 1) for x in (1, 20, 30)]
    [3.6, 19.6, 20.0]
    """
    return _build(formulas.ackley, "Ackley", dims, bounds, usual_bounds=(-32, 32), optimum_x=0)


def schwefel_1_2(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make Schwefel's problem 1.2: a long bowl that does not lie along the axes.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> problems.schwefel_1_2(dims=3)([1, 2, 3])  # 1² + (1 + 2)² + (1 + 2 + 3)²
    46.0
    """
    return _build(formulas.schwefel_1_2, "Schwefel 1.2", dims, bounds, usual_bounds=(-100, 100), optimum_x=0)


def schwefel_2_21(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make Schwefel's problem 2.21: the value is the largest absolute value of any coordinate.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> problems.schwefel_2_21(dims=3)([1, -7, 3])
    7.0
    """
    return _build(formulas.schwefel_2_21, "Schwefel 2.21", dims, bounds, usual_bounds=(-100, 100), optimum_x=0)


def schwefel_2_22(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make Schwefel's problem 2.22: the sum plus the product of the coordinates' absolute values.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-10, 10)

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> problems.schwefel_2_22()([2, -3])  # (2 + 3) + 2 × 3
    11.0
    """
    return _build(formulas.schwefel_2_22, "Schwefel 2.22", dims, bounds, usual_bounds=(-10, 10), optimum_x=0)


def step(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the Step problem: a bowl made of flat steps, since each coordinate is rounded first.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100)

    Returns a Problem. Its lowest value is 0, on the flat step around the origin.

    >>> from pso_teach import problems
    >>> steps = problems.step()
    >>> [steps([x, 0]) for x in (0.4, 1.6, 2.4)]
    [0.0, 4.0, 4.0]
    """
    return _build(formulas.step, "Step", dims, bounds, usual_bounds=(-100, 100), optimum_x=0)


def penalised_1(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the first penalised problem: a bowl with ripples, and steep sides beyond ±10.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-50, 50)

    Returns a Problem. Its lowest value is 0, where every coordinate is -1.

    >>> from pso_teach import problems
    >>> bowl = problems.penalised_1()
    >>> [round(bowl([x, -1])) for x in (-1, 7, 15)]
    [0, 6, 62525]
    """
    return _build(formulas.penalised_1, "Penalised 1", dims, bounds, usual_bounds=(-50, 50), optimum_x=-1)


def penalised_2(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make the second penalised problem: a bowl with ripples, and steep sides beyond ±5.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-50, 50)

    Returns a Problem. Its lowest value is 0, where every coordinate is 1.

    >>> from pso_teach import problems
    >>> bowl = problems.penalised_2()
    >>> [round(bowl([x, 1]), 1) for x in (1, 5, 7)]
    [0.0, 1.6, 1603.6]
    """
    return _build(formulas.penalised_2, "Penalised 2", dims, bounds, usual_bounds=(-50, 50), optimum_x=1)


def schwefel_2_26(dims: int | None = None, bounds: Any = None) -> Problem:
    """Make Schwefel's problem 2.26: deep pits far apart, with the best one near a corner.

    dims    the number of coordinates; by default 2
    bounds  one (low, high) pair, or a pair for each coordinate; by default (-500, 500)

    Returns a Problem. Its lowest value is 0, where every coordinate is about 420.97.
    There are lower values beyond ±500, so this problem cannot be rotated, or shifted within its box.

    >>> from pso_teach import problems
    >>> pits = problems.schwefel_2_26()
    >>> round(pits([0, 0])), round(pits([421, 421]))
    (838, 0)
    """
    problem = _build(
        formulas.schwefel_2_26, "Schwefel 2.26", dims, bounds, usual_bounds=(-500, 500), optimum_x=420.968746359982
    )
    problem.movable = False
    if problem.lower.min() < -500 or problem.upper.max() > 500:  # the box may hold lower values
        problem._optimum = None
        problem._optimum_x = None
    return problem


def activation_sphere(bounds: Any = None) -> Problem:
    """Make the random-activation paper's Sphere: a round bowl in 2-D.

    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100), which is our choice

    Returns a Problem. Its lowest value is 0, at (15, 20).

    >>> from pso_teach import problems
    >>> bowl = problems.activation_sphere()
    >>> bowl([15, 20]), bowl([18, 24])
    (0.0, 25.0)
    """
    return _build(
        formulas.activation_sphere, "Sphere (as printed)", 2, bounds, usual_bounds=(-100, 100), optimum_x=(15, 20)
    )


def activation_rosenbrock(bounds: Any = None) -> Problem:
    """Make the random-activation paper's Rosenbrock: a 2-D valley, with 10 in place of the usual 100.

    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100), which is our choice

    Returns a Problem. Its lowest value is 0, at (1, 1).

    >>> from pso_teach import problems
    >>> valley = problems.activation_rosenbrock()
    >>> valley([1, 1]), valley([1, 2])
    (0.0, 10.0)
    """
    return _build(
        formulas.activation_rosenbrock, "Rosenbrock (as printed)", 2, bounds, usual_bounds=(-100, 100), optimum_x=1
    )


def activation_griwank(bounds: Any = None) -> Problem:
    """Make the random-activation paper's Griwank: parallel valleys in 2-D, and not the usual Griewank.

    bounds  one (low, high) pair, or a pair for each coordinate; by default (-100, 100), which is our choice

    Returns a Problem. Its lowest value is 0, at the origin.

    >>> from pso_teach import problems
    >>> valleys = problems.activation_griwank()
    >>> round(valleys([2, -2]), 2), round(valleys([2, 2]), 2)  # along a valley, and across it
    (0.02, 1.67)
    """
    return _build(formulas.activation_griwank, "Griwank (as printed)", 2, bounds, usual_bounds=(-100, 100), optimum_x=0)


def gradient_ripple(bounds: Any = None) -> Problem:
    """Make the gradient paper's function 2: a peak with rings around it in 2-D, to be maximised.

    bounds  one (low, high) pair, or a pair for each coordinate; by default (0, 100), which is our choice

    Returns a Problem. Its highest value is about 1.151, at (50, 50).

    >>> from pso_teach import problems
    >>> ripple = problems.gradient_ripple()
    >>> ripple.maximize, round(ripple([50, 50]), 3), round(ripple([52, 50]), 3)
    (True, 1.151, 0.788)
    """
    peak = math.sin(math.e) / math.e + 1
    return _build(
        formulas.gradient_ripple, "Ripple", 2, bounds, usual_bounds=(0, 100), optimum_x=50, maximize=True, optimum=peak
    )
