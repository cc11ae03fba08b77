"""Calling a student's objective: whose turn it is, and what to do if it raises or returns no float."""

import numbers
import threading
from decimal import Decimal
from typing import Any

import numpy as np

from pso_teach.machinery import checks
from pso_teach.swarm import Array

REAL_KINDS = "biuf"  # numpy's letters for bool, int, unsigned int and float
_SHARED_LOCK = threading.RLock()


class _Turn(threading.local):
    """Each thread's `lock`, which it holds while it calls an objective.

    An explorer works in the background, and an objective may hold state. So the main thread and the threads called
    "pso_teach" take turns. Any other thread has a lock of its own, since an objective may be waiting for it.
    """

    def __init__(self) -> None:
        thread = threading.current_thread()
        takes_turns = thread is threading.main_thread() or thread.name == "pso_teach"
        self.lock = _SHARED_LOCK if takes_turns else threading.RLock()


TURN = _Turn()


def hints_for(error: Exception) -> list[str]:
    """Advice for an error that shows a usual mistake about what an objective is given."""
    if _lacks_an_argument(error):
        return [
            "An objective takes the whole point as one array: def f(x), with x[0], x[1], ...",
            "To give it further arguments, fix them first: Problem(functools.partial(f, data=data), ...).",
        ]
    if _expects_rows(error):
        return ["An objective gets one point at a time, not the whole swarm: write x[0], not x[:, 0], and no axis."]
    return []


def _lacks_an_argument(error: Exception) -> bool:
    return isinstance(error, TypeError) and " required " in str(error) and " argument" in str(error)


def _expects_rows(error: Exception) -> bool:
    """Whether the objective used its point as if it were a table of points."""
    if isinstance(error, np.exceptions.AxisError):
        return True
    return "too many indices" in str(error) or "tuple index out of range" in str(error)


def one_number(value: Any, name: str, x: Array) -> float:
    """What the objective `name` returned at the point x, as a float. Anything but one real number is refused."""
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if np.ma.is_masked(value) and np.size(value) == 1:  # as a plain array it would read 0
        return np.nan
    if value is None:
        raise _refusal(name, x, "None. Is its `return` missing?")
    if isinstance(value, str | bytes):
        raise _refusal(name, x, f"the text {checks.brief(value)}.")

    try:
        array = np.asarray(value)
    except ValueError:  # its rows have different lengths
        array = np.asarray(value, dtype=object)
    if array.size != 1:
        raise _refusal(name, x, f"{array.size} values, {checks.brief(value)}. Add them up, or pick one.")
    if array.dtype.kind == "c":
        raise _refusal(name, x, f"the complex number {checks.brief(value)}. Take its abs() or its real part.")
    if array.dtype.kind not in REAL_KINDS:
        raise _refusal(name, x, f"{checks.brief(value)}.")
    return float(array.item())


def _refusal(name: str, x: Array, returned: str) -> TypeError:
    return TypeError(
        f"The objective {name!r} must return one real number, but at {checks.brief(x)} it returned {returned}"
    )
