"""What it costs to guard a student's compiled code. Run it from the project's folder:

python -m benchmarks.guard
"""

import contextlib
import time
from unittest import mock

from numba.core.compiler import Compiler

from pso_teach import Problem, algorithms, problems, repeat
from pso_teach.engine import execute
from pso_teach.engine.compiling import compiler
from pso_teach.swarm import best_known, fly, steer

SOURCE = """
def energy(x):
    total = 0.0
    for i in range(0, len(x), 3):
        for j in range(0, i, 3):
            r2 = 1e-12
            for d in range(3):
                r2 += (x[i + d] - x[j + d]) ** 2
            total += 4 * (1 / r2**6 - 1 / r2**3)
    return total

def scouts(swarm, rng):
    for i in range(swarm.particles):
        if rng.random() < 0.1:
            d = rng.integers(0, swarm.dims)
            swarm.x[i] = swarm.gbest
            swarm.x[i, d] = rng.uniform(swarm.lower[d], swarm.upper[d])
        else:
            steer(swarm, rng, i, best_known(swarm, i), 0.73, 1.5, 1.5)
            fly(swarm, i)
"""


def workloads(guarded):
    """Lesson 11's code. Each copy has a module name of its own, and so is compiled apart."""
    exec(SOURCE, own := {"__name__": f"guarded_{guarded}", "steer": steer, "fly": fly, "best_known": best_known})
    atoms, pits = Problem(own["energy"], (-2, 2), 21), problems.rastrigin(10)
    return {
        "seven atoms, 30 runs of 2,000 iterations": (algorithms.pso, atoms, 30, 2000),
        "scouts in 10-D, 30 runs of 2,000 iterations": (own["scouts"], pits, 30, 2000),
        "scouts in 10-D, 30 runs of 100 iterations": (own["scouts"], pits, 30, 100),
        "scouts in 10-D, 1 run of 2,000 iterations": (own["scouts"], pits, 1, 2000),
    }


def seconds(guarded, algorithm, problem, runs, iterations):
    with contextlib.ExitStack() as stack:
        if not guarded:
            stack.enter_context(mock.patch.object(compiler, "StrictCompiler", Compiler))
            stack.enter_context(mock.patch.object(execute, "iterations_to_check", lambda plan, place: ()))
        began = time.process_time()
        results = repeat(algorithm, problem, runs=runs, iterations=iterations, seed=0, workers=1, compiled=True)
        assert all(result.compiled for result in results)
        return time.process_time() - began


if __name__ == "__main__":
    work = {guarded: workloads(guarded) for guarded in (True, False)}
    for name in work[True]:
        rounds = [[seconds(guarded, *work[guarded][name]) for guarded in work] for _ in range(8)]
        guarded, bare = map(min, zip(*rounds, strict=True))
        print(f"{name:46} {bare:.3f} s bare; guarded, {guarded / bare:.2f} times that")
