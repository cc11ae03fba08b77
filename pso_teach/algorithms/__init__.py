"""The algorithms. Each moves the swarm by one iteration; the search loop does the rest. Read plain.py first.

Every function that a file of this folder describes is exported, so a new algorithm needs only its own file.
"""

import importlib
import pkgutil
from typing import Any

from pso_teach.algorithms.about import RECORDS
from pso_teach.machinery.checks import suggest

# Importing a file runs its `describe`, which adds its algorithm to RECORDS.
for _file in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_file.name}")

_in_lesson_order = sorted(RECORDS, key=lambda function: RECORDS[function].lesson)
__all__ = [function.__name__ for function in _in_lesson_order]
globals().update({function.__name__: function for function in RECORDS})


def __getattr__(name: str) -> Any:
    raise AttributeError(f"There is no algorithm {name!r}. {suggest(name, __all__)}")
