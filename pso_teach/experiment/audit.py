"""`audit`: the checks that a new optimiser should face, in one call."""

import contextlib
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from pso_teach import algorithms, problems
from pso_teach.engine.batch import run_all
from pso_teach.engine.mistakes import short_tracebacks
from pso_teach.engine.plan import Plan, split
from pso_teach.engine.rival import Rival
from pso_teach.experiment.run_and_repeat import seeds_from, workers_from
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array, Swarm

if TYPE_CHECKING:  # pandas and scipy are slow to load, so they wait for the first audit
    from pso_teach.experiment.table import Table

Plans = dict[tuple[int, str], Plan]  # by the function's number and the condition

FUNCTIONS = problems.ellipsoid, problems.rosenbrock, problems.rastrigin, problems.ackley
SOLVED = 1e-8  # smaller errors tie: floats are densest at the origin, and that must not pass for a pull
PARTICLES = 30  # in the plain PSO that the algorithm meets
OVERSPEND = 10  # at equal iterations, a run may take this many budgets

# Each question compares two sets of runs. The answer is yes if the first are better.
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

    runs, dims = checks.whole("runs", runs, 5), checks.whole("dims", dims, 2)
    evaluations = checks.whole("evaluations", evaluations, 2 * PARTICLES)
    taken, keywords = split(algorithm, keywords, ("runs", "workers"))
    workers = workers_from(taken.pop("workers", None))
    for name, value in (taken | keywords).items():
        if name in ("runs", "seed", "evaluations", "iterations", "target", "start", "x0"):
            raise ValueError(f"{name}={checks.brief(value)} is for the audit to set. Leave it out of the algorithm.")

    seeds = seeds_from(checks.whole("seed", seed, 0), len(FUNCTIONS))
    plans = {
        (k, condition): plan
        for k, build in enumerate(FUNCTIONS)
        for condition, plan in _trial(algorithm, keywords, build(dims), runs, seeds[k], evaluations).items()
    }
    found = _errors_unless_refused(plans, workers)
    for k in range(len(FUNCTIONS)):
        found.setdefault((k, "by iterations"), found[k, "rotated"])  # a rival has no iterations to count
        found.setdefault((k, "not told"), np.full(runs, np.inf))  # it refused to run without the optimum
    pairs = [[(found[k, a], found[k, b]) for k in range(len(FUNCTIONS))] for a, b in QUESTIONS.values()]
    p, effects = zip(*map(_pooled, pairs), strict=True)
    rows = [(effect, p_holm, _verdict(effect, p_holm)) for effect, p_holm in zip(effects, holm(p), strict=True)]
    return Table(rows, index=list(QUESTIONS), columns=["effect", "p (Holm)", "verdict"])


def _trial(
    algorithm: Any, keywords: dict[str, Any], problem: Problem, runs: int, seed: int, evaluations: int
) -> dict[str, Plan]:
    """The runs to make on one function, under every condition that a question names."""

    def plan(entry: Any, place: Problem, **own: Any) -> Plan:
        part = Plan(entry, place, {"seed": seed, "evaluations": evaluations} | own, runs)
        part.whole_work = np.inf  # compiling is worth it for the whole audit, if not for a part
        return part

    rng, usual = np.random.default_rng(seed), problem.optimum_x
    step = problem.upper * rng.uniform(0.3, 0.7, problem.dims) * rng.choice([-1, 1], problem.dims)
    centred = problem.shifted(0 if usual is None else -usual)  # Rosenbrock's optimum is not at 0
    moved = centred.shifted(step)
    rotated = moved.rotated(seed)
    plans = {
        "at the centre": plan(algorithm, centred, **keywords),
        "at the origin": plan(algorithm, moved.shifted(-step, box=True), **keywords),
        "moved": plan(algorithm, moved, **keywords),
        "rotated": plan(algorithm, rotated, **keywords),
        "plain PSO": plan(algorithms.pso, rotated),
        "random search": plan(random_search, rotated),
    }
    if not isinstance(algorithm, Rival):
        length = {"iterations": (evaluations - 1) // PARTICLES, "evaluations": OVERSPEND * evaluations}
        plans["by iterations"] = plan(algorithm, rotated, **keywords, **length)

    secret = Problem(moved.function, moved.bounds)
    secret.placement = moved.placement
    with contextlib.suppress(ValueError):  # the landscape is the same, so it is the missing optimum that it refuses
        plans["not told"] = plan(algorithm, secret, **keywords)
    return plans


def _errors_unless_refused(plans: Plans, workers: int | None) -> dict[tuple[int, str], Array]:
    """One batch, so one progress bar. An algorithm may fail in mid-run for lack of the optimum: those runs go first."""
    not_told = {key: plan for key, plan in plans.items() if key[1] == "not told"}
    with contextlib.suppress(ValueError):
        return _errors(not_told | plans, workers)
    found = _errors({key: plan for key, plan in plans.items() if key not in not_told}, workers)  # other faults show
    for key, plan in not_told.items():
        with contextlib.suppress(ValueError):
            found |= _errors({key: plan}, workers)
    return found


def _errors(plans: Plans, workers: int | None) -> dict[tuple[int, str], Array]:
    batches = run_all([(plan, seeds_from(plan.seed, plan.runs)) for plan in plans.values()], workers)
    values = ([result.fun for result in batch] for batch in batches)  # each function's optimum is 0
    return {key: np.maximum(fun, SOLVED) for key, fun in zip(plans, values, strict=True)}


def _pooled(pairs: list[tuple[Array, Array]]) -> tuple[float, float]:
    """One p and one effect from a rank test on each function, by Stouffer's sum of z-scores."""
    from scipy import stats

    from pso_teach.experiment.statistics import rank_test

    p, effects = np.array([rank_test(a, b) for a, b in pairs]).T
    z = np.sign(effects - 0.5) * stats.norm.isf(np.maximum(p, 1e-300) / 2)
    return float(2 * stats.norm.sf(abs(z.sum()) / np.sqrt(len(z)))), float(effects.mean())


def _verdict(effect: float, p: float) -> str:
    if p >= 0.05:
        return "no sign of it"
    return "no, the reverse" if effect < 0.5 else "yes, a little" if effect < 0.7 else "yes"
