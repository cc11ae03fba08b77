"""Our genetic algorithm and differential evolution beside pygmo's: is either of ours a straw man?

pip install -e . -r benchmarks/requirements.txt
python -m benchmarks.rivals
"""

import inspect
from functools import partial

import numpy as np
import pygmo as pg

from pso_teach import Rival, algorithms, compare, problems
from pso_teach.experiment.audit import random_search
from pso_teach.experiment.statistics import holm, rank_test

RUNS, POPULATION, DIMS = 50, 30, 10
BUDGETS = 3000, 15_000  # no entry has a schedule, so the short run is the start of the long one
FLOOR = 1e-8  # smaller errors count as equal
FUNCTIONS = problems.sphere, problems.ellipsoid, problems.rosenbrock, problems.rastrigin, problems.ackley
PAIRS = [
    ("our GA", "sga, defaults"),
    ("our GA", "sga, nearest"),
    ("our DE", "de, same f and cr"),
    ("our DE, random walls", "de, same f and cr"),  # pygmo draws a coordinate again if it leaves the box
    ("random search", "sga, defaults"),  # a control: a real straw man must lose
]


class ForPygmo:
    """An objective and its box, in the form that pygmo takes."""

    def __init__(self, objective, bounds):
        self.objective = objective
        self.bounds = bounds

    def fitness(self, x):
        return [self.objective(x)]

    def get_bounds(self):
        return tuple(np.transpose(self.bounds))


def theirs(solver, **settings):
    """One of pygmo's solvers as an entry, whose calls are counted like ours."""

    def evolve(objective, bounds, evaluations, seed):
        start_seed, solver_seed = np.random.default_rng(seed).integers(2**32, size=2).tolist()
        generations = evaluations // POPULATION - 1  # the start costs as much as a generation
        population = pg.population(ForPygmo(objective, bounds), POPULATION, seed=start_seed)
        pg.algorithm(solver(gen=generations, seed=solver_seed, **settings)).evolve(population)

    return Rival(evolve)


def defaults_of(algorithm):
    return {name: parameter.default for name, parameter in inspect.signature(algorithm).parameters.items()}


def entries():
    ga = defaults_of(algorithms.genetic)
    de = defaults_of(algorithms.differential_evolution)
    # pygmo has no blend crossover. Of its four, only SBX also makes new values between and beyond the parents.
    nearest = dict(crossover="sbx", cr=ga["pc"], param_s=ga["tournament"])
    nearest |= dict(mutation="gaussian", m=ga["pm"], param_m=ga["sigma"])
    return {
        "our GA": algorithms.genetic,
        "sga, defaults": theirs(pg.sga),
        "sga, nearest": theirs(pg.sga, **nearest),
        "our DE": algorithms.differential_evolution,
        "our DE, random walls": partial(algorithms.differential_evolution, walls="random"),
        "de, same f and cr": theirs(pg.de, F=de["f"], CR=de["cr"], variant=7, ftol=0, xtol=0),  # 7 is rand/1/bin
        "random search": random_search,
    }


def placed(function, seed):
    """The function, moved by up to a quarter of its box in each coordinate, and then turned."""
    problem = function(DIMS)
    shift = (problem.upper - problem.lower) * np.random.default_rng(seed).uniform(-0.25, 0.25, DIMS)
    return problem.shifted(shift).rotated(seed).named(function.__name__.capitalize())


def errors_after(runs, budget):
    return np.maximum(runs.best_after(budget) - runs.problem.optimum, FLOOR)


def report(contest, ours, other, budget):
    """A line for each problem: both medians, the chance that our run is the better, and the test's verdict."""
    pairs = {}
    for problem in contest.problems:
        pairs[problem] = [errors_after(contest.runs[name, problem], budget) for name in (ours, other)]
    tests = [rank_test(*pair) for pair in pairs.values()]
    corrected = holm([p for p, _ in tests])

    print(f"\n{ours} against {other}, after {budget:,} evaluations")
    for (problem, pair), (_, effect), p in zip(pairs.items(), tests, corrected, strict=True):
        our_median, other_median = np.median(pair, axis=1)
        outcome = "win" if effect > 0.5 else "loss"
        verdict = outcome if p < 0.05 else "tie"
        print(f"  {problem:12} {our_median:9.3g} {other_median:9.3g}   effect {effect:.2f}   p = {p:<8.2g} {verdict}")


def main():
    print(f"Median errors of {RUNS} runs: {POPULATION} individuals, {DIMS}-D, pygmo {pg.__version__}")
    moved = [placed(function, seed) for seed, function in enumerate(FUNCTIONS)]
    contest = compare(entries(), moved, particles=POPULATION, evaluations=max(BUDGETS), runs=RUNS, seed=0, workers=1)
    for (name, problem), runs in contest.runs.items():
        assert (runs.nfev == max(BUDGETS)).all(), f"{name} did not spend its budget on {problem}"
    for ours, other in PAIRS:
        for budget in BUDGETS:
            report(contest, ours, other, budget)


if __name__ == "__main__":
    main()
