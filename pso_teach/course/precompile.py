"""Fill the cache of compiled code, so that no lesson waits for the compiler. JupyterLab's start runs this."""

import math

from pso_teach import algorithms, problems
from pso_teach.experiment.compiling import choose
from pso_teach.experiment.plan import Plan

if __name__ == "__main__":
    for name in algorithms.__all__:
        choose(Plan(getattr(algorithms, name), problems.sphere(), {}), work=math.inf)
    for name in sorted(set(problems.__all__) - {"Problem"}):
        choose(Plan(algorithms.pso, getattr(problems, name)(), {}), work=math.inf)
