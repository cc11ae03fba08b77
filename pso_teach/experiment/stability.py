"""When a swarm settles: the theory of a lone particle whose bests stand still, and measurements to lay over it.

Throughout, `c` is c1 + c2, shared equally. The lone particle starts at rest at 1, with both bests at 0.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.engine.compiling import choose
from pso_teach.engine.new_swarm import new_swarm
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import error_of
from pso_teach.experiment.run_and_repeat import seeds_from
from pso_teach.machinery import checks
from pso_teach.machinery.points import FAR, Array
from pso_teach.problems.problem import Problem

W_MOST, C_MOST = 1.2, 8.0  # the far corner of every map
ROUNDING = 1e-9  # a setting this near a limit counts as on it
SMALLEST_ERROR = 1e-300  # an error of 0 has no logarithm


def eigenvalues(w: Any, c: Any) -> Any:
    """Compute the two eigenvalues λ of the rule that moves a lone particle's mean position.

    `w` is the inertia weight and `c` is c1 + c2; they may be arrays. Returns an array of the two complex values.
    The mean settles if both have an absolute value below 1.

    >>> from pso_teach.experiment.stability import eigenvalues
    >>> abs(eigenvalues(w=0.25, c=2)).round(3).tolist()
    [0.5, 0.5]
    """
    middle = (1 + w - c / 2) / 2
    gap = np.sqrt(middle**2 - w + 0j)
    return np.array([middle + gap, middle - gap])


def mean_limit(w: Any) -> Any:
    """Compute the limit on c1 + c2 below which a lone particle's mean position settles.

    `w` is the inertia weight, or an array of them. Returns 4(1 + w), or 0 if w is not between -1 and 1.
    c1 + c2 must also be above 0.

    >>> from pso_teach.experiment.stability import mean_limit
    >>> mean_limit(0.5), mean_limit(1.1)
    (6.0, 0.0)
    """
    can_settle = abs(w) < 1
    return 4 * (1 + w) * can_settle  # a product, because an `if` cannot take an array


def variance_limit(w: Any) -> Any:
    """Compute the limit on c1 + c2 below which the variance of a lone particle's position settles.

    `w` is the inertia weight, or an array of them. Returns 24(1 − w²) / (7 − 5w), from Poli (2009),
    or 0 if w is not between -1 and 1. c1 + c2 must also be above 0.

    >>> from pso_teach.experiment.stability import variance_limit
    >>> float(variance_limit(0.5))
    4.0
    """
    w = np.clip(w, -1, 1)
    return 24 * (1 - w**2) / (7 - 5 * w)


def verdict(w: float, c: float) -> str:
    """Say in words whether a lone particle's mean and variance settle, according to the theory.

    `w` is the inertia weight and `c` is c1 + c2. Returns one of the three texts below.
    A setting that is exactly on a limit counts as beyond it.

    >>> from pso_teach.experiment.stability import verdict
    >>> [verdict(w=0.5, c=c) for c in (3, 5, 7)]
    ['mean and variance settle', 'only the mean settles', 'neither settles']
    """
    if not 0 < c < mean_limit(w) - ROUNDING:
        return "neither settles"
    if c < variance_limit(w) - ROUNDING:
        return "mean and variance settle"
    return "only the mean settles"


def mean_path(w: float, c: float, iterations: int = 60) -> Array:
    """Compute the exact mean position, E[x], of a particle that starts at rest at 1, with both bests at 0.

    w           the inertia weight
    c           c1 + c2
    iterations  the number of steps

    Returns an array: the start, and then a value for each iteration.

    >>> from pso_teach.experiment.stability import mean_path
    >>> mean_path(w=0.5, c=1, iterations=3).tolist()
    [1.0, 0.5, 0.0, -0.25]
    """
    x = [1.0, 1.0]  # at rest: one step before the start, it was at 1 too
    for _ in range(iterations):
        next_x = (1 + w - c / 2) * x[-1] - w * x[-2]
        x.append(min(max(next_x, -FAR), FAR))
    return np.array(x[1:])


def mean_square_path(w: float, c: float, iterations: int = 60) -> Array:
    """Compute the exact mean square, E[x²], of a particle that starts at rest at 1, with both bests at 0.

    w           the inertia weight
    c           c1 + c2, of which each has half
    iterations  the number of steps

    Returns an array: the start, and then a value for each iteration.

    >>> from pso_teach.experiment.stability import mean_square_path
    >>> mean_square_path(w=0.5, c=3, iterations=2).round(3).tolist()
    [1.0, 0.625, 0.484]
    """
    a = 1 + w - c / 2
    pull_variance = c**2 / 24
    # With y for the position one step earlier, the moments are E[x²], E[xy] and E[y²]. Each row gives the next of one.
    step = np.array(
        [
            [a**2 + pull_variance, -2 * w * a, w**2],
            [a, -w, 0],
            [1, 0, 0],
        ]
    )
    moments = [np.ones(3)]
    for _ in range(iterations):
        moments.append(step @ moments[-1])
    return np.array(moments)[:, 0]


def lone_paths(
    w: float, c: float, iterations: int = 60, count: int = 1, *, pbest: float = 0, gbest: float = 0, seed: int = 0
) -> Array:
    """Simulate lone particles: `pso` moves them from rest at 1, but their bests never change.

    w             the inertia weight
    c             c1 + c2, of which each has half
    iterations    the number of steps
    count         the number of particles
    pbest, gbest  the positions of the two bests
    seed          the same seed gives the same paths

    Returns an array of positions, with a column for each particle. Row 0 is the start; then a row for each iteration.

    >>> from pso_teach.experiment.stability import lone_paths
    >>> x = lone_paths(w=0.5, c=2, iterations=60, count=3, pbest=4, gbest=4)
    >>> x.shape, x[0].tolist(), x[-1].round(2).tolist()
    ((61, 3), [1.0, 1.0, 1.0], [4.0, 4.0, 4.0])
    """
    half = checks.number("c", c) / 2
    keywords = {"w": w, "c1": half, "c2": half, "iterations": iterations, "seed": seed, "particles": 1, "walls": "none"}
    # Coordinates do not affect each other, so one particle with `count` coordinates gives `count` paths.
    problem = problems.sphere(dims=checks.whole("count", count, 1))
    plan = Plan(algorithms.pso, problem, keywords)
    swarm = new_swarm(plan, problem.cost, seed)
    checks.fits(8 * count * (iterations + 1), count=count, iterations=iterations)
    swarm.x[:] = 1
    swarm.pbest[:] = pbest
    swarm.gbest[:] = gbest
    paths = np.ones((iterations + 1, count))
    for row in paths[1:]:
        algorithms.pso(swarm, swarm.machinery.rng, w, c1=half, c2=half)
        row[:] = swarm.x[0]
    return paths


class Survey(NamedTuple):
    """One run at each point of a grid over the map. Each array has a row for each c and a column for each w."""

    w: Array
    c: Array
    settled: Any  # the median particle ended nearer to gbest than it began
    digits: Array  # the powers of ten by which the error fell


def survey(problem: Problem | None = None, iterations: int = 500, steps: tuple[int, int] = (24, 32)) -> Survey:
    """Run plain PSO once at each point of a grid of w and c1 + c2, with no walls.

    problem     the Problem to search; by default there is none, and the bests never move
    iterations  the length of each run
    steps       how many steps the grid takes along w (0 to 1.2), and along c1 + c2 (up to 8)

    Returns a Survey of four arrays, each with a row for each c1 + c2 and a column for each w: `w`, `c`,
    `settled` (did the particles come nearer to gbest?) and `digits` (by how many powers of ten the error fell).

    >>> from pso_teach.experiment.stability import survey
    >>> found = survey(iterations=100, steps=(2, 4))
    >>> found.w[0].tolist(), found.c[0].tolist(), found.settled[0].tolist()
    ([0.0, 0.6, 1.2], [2.0, 2.0, 2.0], [True, True, False])
    """
    w_values = np.linspace(0, W_MOST, steps[0] + 1)
    c_values = np.linspace(0, C_MOST, steps[1] + 1)[1:]  # without c = 0
    w, c = np.meshgrid(w_values, c_values)
    settled = np.empty(w.shape, dtype=bool)
    digits = np.empty(w.shape)
    seeds = seeds_from(0, w.size)
    for k, seed in enumerate(seeds):  # `flat` counts through a grid's cells, row after row
        settled.flat[k], digits.flat[k] = _one_run(problem, iterations, w=w.flat[k], c=c.flat[k], seed=seed)
    return Survey(w, c, settled, digits)


def _one_run(problem: Problem | None, iterations: int, *, w: float, c: float, seed: int) -> tuple[bool, float]:
    """One point of a survey: whether the swarm settled, and by how many powers of ten its error fell."""
    keywords: dict[str, Any] = {"w": w, "c1": c / 2, "c2": c / 2, "iterations": iterations, "walls": "none"}
    if problem:
        plan = Plan(algorithms.pso, problem, keywords)
    else:  # bests that start on the optimum can never be beaten, so they stand still
        plan = Plan(algorithms.pso, problems.sphere(1), keywords | {"start": (0, 0)})
    engine, _ = choose(plan)
    swarm = new_swarm(plan, engine.objective, seed)

    def fly_until(t: int) -> tuple[float, float]:
        """The median distance from gbest, and the error, after iteration t."""
        with np.errstate(over="ignore", invalid="ignore"):
            engine.advance(swarm, t)
        distance = float(np.median(np.abs(swarm.x - swarm.gbest)))
        best_value = plan.problem.sign * swarm.pbest_value.min()
        error = float(error_of(best_value, plan.problem))
        return distance, max(error, SMALLEST_ERROR)

    first_distance, first_error = fly_until(0)
    if problem is None:  # the bests stay at 0, and the particles start from 1
        swarm.x[:] = 1.0
        first_distance = 1.0
    last_distance, last_error = fly_until(iterations)
    return last_distance < first_distance, math.log10(first_error / last_error)
