"""`audit`: the checks that a new optimiser should face, in one call."""

import contextlib
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.random import Generator

from pso_teach import algorithms, problems
from pso_teach.engine.batch import run_all
from pso_teach.engine.plan import Plan, split_keywords
from pso_teach.engine.rival import Rival
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.experiment.run_and_repeat import seeds_from, workers_from
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array, Swarm

if TYPE_CHECKING:  # pandas and scipy are slow to load, so they wait for the first audit
    from pso_teach.experiment.table import Table


class Case(NamedTuple):
    """One set of runs in the audit."""

    function: int  # its place in FUNCTIONS
    condition: str  # one of those that QUESTIONS names


Plans = dict[Case, Plan]
Errors = dict[Case, Array]  # the final error of each run

FUNCTIONS = problems.ellipsoid, problems.rosenbrock, problems.rastrigin, problems.ackley
# Errors below this count as equal. Floats are densest at the origin, and that must not look like a pull toward it.
SOLVED = 1e-8
PARTICLES = 30  # in the plain PSO that the algorithm meets
OVERSPEND = 10  # at equal iterations, a run may take this many budgets
SHIFT_RANGE = 0.3, 0.7  # each coordinate of the optimum moves by this share of the way from the centre to a wall
SIGNIFICANT = 0.05  # a lower p is a sign of a difference
LARGE_EFFECT = 0.7
SMALLEST_P = 1e-300  # a p of 0 would give an infinite z-score
SET_BY_THE_AUDIT = ("runs", "seed", "evaluations", "iterations", "seconds", "stop_after", "target", "start", "x0")

# Each question compares the runs under two conditions. The answer is yes if the first are better.
QUESTIONS = {
    "Beats random search?": ("rotated", "random search"),
    "Beats plain PSO?": ("rotated", "plain PSO"),
    "Gains from counting iterations?": ("by iterations", "rotated"),
    "Pulled toward the origin?": ("at the origin", "moved"),
    "Likes the box's centre?": ("at the centre", "at the origin"),
    "Leans on the axes?": ("moved", "rotated"),
    "Needs the optimum's value?": ("moved", "not told"),
}


def random_search(swarm: Swarm, rng: Generator) -> None:
    """Move every particle to a random point of the box: the simplest algorithm to compare with.

    swarm  the swarm to move; its positions are changed in place, and nothing is returned
    rng    the random number generator

    Give it to `run`, `repeat` or `compare`, which call it once in each iteration.

    >>> from pso_teach import problems, run
    >>> from pso_teach.experiment.audit import random_search
    >>> result = run(random_search, problems.sphere(), iterations=100, seed=0)
    >>> round(float(result.history[0])), round(result.fun, 2)  # the best value at the start, and at the end
    (142, 0.46)
    """
    for i in range(swarm.particles):
        for d in range(swarm.dims):
            swarm.x[i, d] = rng.uniform(swarm.lower[d], swarm.upper[d])


@short_tracebacks
def audit(
    algorithm: Any, /, *, runs: int = 30, seed: int = 0, dims: int = 10, evaluations: int = 6000, **keywords: Any
) -> "Table":
    """Test an algorithm with seven questions, such as "Beats random search?" and "Pulled toward the origin?".

    algorithm    an algorithm, a `partial` of one, or a `Rival`
    runs         the number of runs on each side of a comparison, 5 or more
    seed         the same seed gives the same table
    dims         the number of coordinates, 2 or more
    evaluations  the budget of each run, 60 or more
    keywords     the algorithm's settings, `workers`, and options of `run` such as `walls`

    Each question changes one thing, on Ellipsoid, Rosenbrock, Rastrigin and Ackley. Returns a table with a row
    for each question, and these columns:

    effect    the chance that a run is on the side of "yes", averaged over the four; 0.5 is no difference
    p (Holm)  the p-value, corrected for asking seven questions
    verdict   "yes", "yes, a little" (an effect below 0.7), "no sign of it" or "no, the reverse"

    >>> from pso_teach import algorithms, audit
    >>> table = audit(algorithms.pso, runs=8, dims=3, evaluations=900)
    >>> table.loc[["Beats random search?", "Beats plain PSO?"], "verdict"].tolist()
    ['yes', 'no sign of it']
    """
    from pso_teach.experiment.statistics import Table, holm

    runs = checks.whole("runs", runs, 5)
    dims = checks.whole("dims", dims, 2)
    evaluations = checks.whole("evaluations", evaluations, 2 * PARTICLES)
    own_keywords, keywords = split_keywords(algorithm, keywords, ("runs", "workers"))
    workers = workers_from(own_keywords.pop("workers", None))
    for name, value in (own_keywords | keywords).items():
        if name in SET_BY_THE_AUDIT:
            raise ValueError(f"{name}={checks.brief(value)} is for the audit to set. Leave it out of the algorithm.")
    seed = checks.whole("seed", seed, 0)

    plans = {}
    seeds = seeds_from(seed, len(FUNCTIONS))
    for k, build in enumerate(FUNCTIONS):
        by_condition = _plans_on(build(dims), algorithm, keywords, runs=runs, seed=seeds[k], evaluations=evaluations)
        for condition, plan in by_condition.items():
            plans[Case(k, condition)] = plan

    errors = _errors_unless_refused(plans, workers)
    for k in range(len(FUNCTIONS)):
        errors.setdefault(Case(k, "by iterations"), errors[Case(k, "rotated")])  # a rival has no iterations to count
        errors.setdefault(Case(k, "not told"), np.full(runs, np.inf))  # it refused to run without the optimum

    tests = [_compare_conditions(errors, first, second) for first, second in QUESTIONS.values()]
    corrected = holm([p for p, _ in tests])
    rows = []
    for (_, effect), p_holm in zip(tests, corrected, strict=True):
        rows.append((effect, p_holm, _verdict(effect, p_holm)))
    return Table(rows, index=list(QUESTIONS), columns=["effect", "p (Holm)", "verdict"])


def _plans_on(
    problem: Problem, algorithm: Any, keywords: dict[str, Any], *, runs: int, seed: int, evaluations: int
) -> dict[str, Plan]:
    """The runs to make on one function, under every condition that a question names."""

    def plan_for(entry: Any, version: Problem, **own_keywords: Any) -> Plan:
        return Plan(entry, version, {"seed": seed, "evaluations": evaluations} | own_keywords, runs)

    optimum_x = problem.optimum_x
    centred = problem.shifted(0 if optimum_x is None else -optimum_x)  # Rosenbrock's optimum is not at 0
    step = _random_shift(problem, seed)
    moved = centred.shifted(step)
    rotated = moved.rotated(seed)
    at_the_origin = moved.shifted(-step, box=True)  # the optimum is at 0, but not at the centre of the box
    plans = {
        "at the centre": plan_for(algorithm, centred, **keywords),
        "at the origin": plan_for(algorithm, at_the_origin, **keywords),
        "moved": plan_for(algorithm, moved, **keywords),
        "rotated": plan_for(algorithm, rotated, **keywords),
        "plain PSO": plan_for(algorithms.pso, rotated),
        "random search": plan_for(random_search, rotated),
    }
    if not isinstance(algorithm, Rival):
        iterations = (evaluations - 1) // PARTICLES  # as many as plain PSO makes
        plans["by iterations"] = plan_for(
            algorithm, rotated, **keywords, iterations=iterations, evaluations=OVERSPEND * evaluations
        )

    not_told = _without_optimum(moved)
    with contextlib.suppress(ValueError):  # the landscape is the same, so it is the missing optimum that it refuses
        plans["not told"] = plan_for(algorithm, not_told, **keywords)
    return plans


def _random_shift(problem: Problem, seed: int) -> Array:
    """A step from the origin to a point that is far from it, and from the walls, in every coordinate."""
    rng = np.random.default_rng(seed)
    shares = rng.uniform(*SHIFT_RANGE, problem.dims)
    signs = rng.choice([-1, 1], problem.dims)
    return problem.upper * shares * signs


def _without_optimum(problem: Problem) -> Problem:
    """The same landscape, in a problem that does not know its optimum."""
    same = Problem(problem.function, problem.bounds)
    same.placement = problem.placement
    return same


def _errors_unless_refused(plans: Plans, workers: int | None) -> Errors:
    """Run the plans. Leave out each one in which the algorithm fails because it is not told the optimum."""
    not_told = {case: plan for case, plan in plans.items() if case.condition == "not told"}
    told = {case: plan for case, plan in plans.items() if case.condition != "not told"}

    # Try one batch, so that there is one progress bar. The runs that may fail go first, so that little work is lost.
    with contextlib.suppress(ValueError):
        return _errors(not_told | told, workers)

    errors = _errors(told, workers)  # a failure here has another cause, so the caller sees it
    for case, plan in not_told.items():
        with contextlib.suppress(ValueError):
            errors |= _errors({case: plan}, workers)
    return errors


def _errors(plans: Plans, workers: int | None) -> Errors:
    """Run the plans in one batch."""
    jobs = [(plan, seeds_from(plan.seed, plan.runs)) for plan in plans.values()]
    batches = run_all(jobs, workers)
    errors = {}
    for case, results in zip(plans, batches, strict=True):
        values = [result.fun for result in results]  # each function's optimum is 0, so a value is an error
        errors[case] = np.maximum(values, SOLVED)
    return errors


def _compare_conditions(errors: Errors, first: str, second: str) -> tuple[float, float]:
    """One p and one effect for two conditions, from a rank test on each function.

    The effects are averaged. The p-values are joined by Stouffer's method, which adds up their z-scores.
    """
    from scipy import stats

    from pso_teach.experiment.statistics import rank_test

    tests = [rank_test(errors[Case(k, first)], errors[Case(k, second)]) for k in range(len(FUNCTIONS))]
    p_values, effects = np.array(tests).T

    one_sided = np.maximum(p_values, SMALLEST_P) / 2
    z = np.sign(effects - 0.5) * stats.norm.isf(one_sided)  # positive where the first condition is better
    joint_z = abs(z.sum()) / np.sqrt(len(z))
    joint_p = 2 * stats.norm.sf(joint_z)
    return float(joint_p), float(effects.mean())


def _verdict(effect: float, p: float) -> str:
    if p >= SIGNIFICANT:
        return "no sign of it"
    if effect < 0.5:
        return "no, the reverse"
    if effect < LARGE_EFFECT:
        return "yes, a little"
    return "yes"
