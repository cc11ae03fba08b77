"""Our fully informed swarm beside pygmo's: the same rule should end at the same values.

pip install -e . -r benchmarks/requirements.txt
python -m benchmarks.fully_informed
"""

import numpy as np
import pygmo as pg
from scipy.stats import mannwhitneyu

from pso_teach import algorithms, problems, repeat

RUNS, PARTICLES, ITERATIONS, DIMS = 100, 20, 500, 10
PAIRS = [
    (problems.rastrigin(DIMS), pg.rastrigin(DIMS)),
    (problems.rosenbrock(DIMS, bounds=(-5, 10)), pg.rosenbrock(DIMS)),
    (problems.griewank(DIMS, bounds=(-600, 600)), pg.griewank(DIMS)),
]


def theirs(problem, seed):
    """Variant 6 is the fully informed one, and two neighbours of type 2 make a ring."""
    solver = pg.pso_gen(ITERATIONS, 0.7298, 2.05, 2.05, 0.2, variant=6, neighb_type=2, neighb_param=2, seed=seed)
    return pg.algorithm(solver).evolve(pg.population(problem, PARTICLES, seed=seed)).champion_f[0]


def main():
    print(f"Medians of {RUNS} runs on a ring: {PARTICLES} particles, {ITERATIONS} iterations, {DIMS}-D")
    for problem, their_problem in PAIRS:
        vmax = 0.2 * (problem.upper[0] - problem.lower[0])
        terms = dict(particles=PARTICLES, iterations=ITERATIONS, vmax=vmax, start_speed=vmax, topology="ring")
        other = [theirs(their_problem, seed) for seed in range(RUNS)]
        print(f"  {problem.name:16} pygmo {np.median(other):.3g}", end="")
        for name, algorithm in ("ours", algorithms.fully_informed_pso), ("plain PSO, as a control", algorithms.pso):
            ends = repeat(algorithm, problem, runs=RUNS, seed=0, **terms).fun
            print(f"   {name} {np.median(ends):.3g} (p = {mannwhitneyu(ends, other).pvalue:.2g})", end="")
        print()


if __name__ == "__main__":
    main()
