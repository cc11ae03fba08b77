"""Fill the cache of compiled code, so that no lesson waits for the compiler. JupyterLab's start runs this."""

from pso_teach import algorithms, problems, run
from pso_teach.experiment.audit import random_search

if __name__ == "__main__":  # without numba the first run fails, which ends it
    for name in algorithms.__all__:
        run(getattr(algorithms, name), problems.sphere(), iterations=0, compiled=True)
    run(random_search, problems.sphere(), iterations=0, compiled=True)
    for name in sorted(set(problems.__all__) - {"Problem"}):
        run(algorithms.pso, getattr(problems, name)(), iterations=0, compiled=True)
