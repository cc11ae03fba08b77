"""What the package adds to a run in plain Python. Run it from the project's folder:

python -m benchmarks.interpreted
"""

import time
from math import cos, pi

import numpy as np

from pso_teach import Problem, algorithms, problems, run

W, C = 0.7298, 1.49618
PARTICLES, ITERATIONS, SHIFT, WALL = 30, 100, 1.5, 5.12
ROUNDS = 40


def moved_rastrigin(x):
    total = 0.0
    for d in range(len(x)):
        z = x[d] - SHIFT
        total += z * z - 10 * cos(2 * pi * z) + 10
    return total


def bare_loops(dims, record):
    """The same run without the package: the same arrays, loops, random numbers and walls."""
    rng = np.random.default_rng(0)
    x, v = np.zeros((PARTICLES, dims)), np.zeros((PARTICLES, dims))
    for i in range(PARTICLES):
        for d in range(dims):
            x[i, d] = -WALL + 2 * WALL * rng.random()
            v[i, d] = 0 * rng.random()
    pbest, pbest_value = x.copy(), np.full(PARTICLES, np.inf)
    history, frames = [], []
    for t in range(ITERATIONS + 1):
        for i in range(PARTICLES):
            value = moved_rastrigin(x[i])
            if value < pbest_value[i]:
                pbest_value[i] = value
                pbest[i] = x[i]
        gbest = pbest[pbest_value.argmin()].copy()
        history.append(pbest_value.min())
        if record:
            frames.append((x.copy(), v.copy(), pbest.copy(), gbest))
        if t == ITERATIONS:
            return history
        for i in range(PARTICLES):
            for d in range(dims):
                cognitive = C * rng.random() * (pbest[i, d] - x[i, d])
                social = C * rng.random() * (gbest[d] - x[i, d])
                v[i, d] = W * v[i, d] + cognitive + social
                x[i, d] += v[i, d]
                if not -WALL <= x[i, d] <= WALL:
                    x[i, d] = min(max(x[i, d], -WALL), WALL)
                    v[i, d] = 0


def seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def race(title, problem, record):
    """The best of many rounds. The two take turns, so a busy machine slows both."""

    def ours():
        return run(algorithms.pso, problem, seed=0, record=record, compiled=False).history

    def bare():
        return bare_loops(problem.dims, record)

    assert ours().tolist() == bare(), "the two must make the same run"
    rounds = [(seconds(ours), seconds(bare)) for _ in range(ROUNDS)]
    our_time, bare_time = np.min(rounds, axis=0)
    print(f"{title:48} {1000 * our_time:4.0f} ms against {1000 * bare_time:3.0f}: {our_time / bare_time:.2f}×")


def main():
    race("moved 2-D Rastrigin, recorded", problems.rastrigin().shifted(SHIFT), record=True)
    race("the same, as an objective of your own", Problem(moved_rastrigin, (-WALL, WALL), 2), record=True)
    race("moved 10-D Rastrigin, not recorded", problems.rastrigin(10).shifted(SHIFT), record=False)


if __name__ == "__main__":
    main()
