"""Readable particle swarm optimisers, and the tools to watch, repeat and compare them.

All of PSO is in swarm.py, search.py, algorithms/ and problems/. Read those; the other folders serve them.
"""

from typing import Any

from pso_teach import algorithms, problems
from pso_teach.algorithms.about import describe
from pso_teach.engine import quick_import
from pso_teach.engine.compiling.marks import fast
from pso_teach.engine.new_swarm import toy_swarm
from pso_teach.engine.rival import Rival
from pso_teach.experiment.contest import compare
from pso_teach.experiment.run_and_repeat import repeat, run
from pso_teach.problems import Problem

__version__ = "0.2.0"

# These need pandas, matplotlib or the widgets, which are slow to load.
_ON_DEMAND = {
    "Table": "experiment.table",
    "audit": "experiment.audit",
    "check": "course.exercises",
    "exercise": "course.exercises.judges",
    "explore": "display.explorer",
    "explore_step": "display.step",
    "figures": "display.figures",
    "load": "display.saved_results",
    "marked_later": "course.exercises.judges",
    "own_numbers": "course.exercises.student",
    "save_animation": "display.export",
    "show_source": "display.source",
    "sign": "course.exercises.student",
    "sweep": "display.sweeps",
}
__all__ = ["Problem", "Rival", "algorithms", "compare", "describe", "fast", "problems", "repeat", "run", "toy_swarm"]
__all__ += _ON_DEMAND


def __getattr__(name: str) -> Any:
    """Load a slow part when it is first asked for."""
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'pso_teach' has no attribute {name!r}")
    module = quick_import.load(f"pso_teach.{_ON_DEMAND[name]}")
    return getattr(module, name, module)  # `figures` is the module itself


def __dir__() -> list[str]:
    return __all__
