"""`@exercise`: the one way to say how an exercise is judged, for the course and for a lecturer."""

import contextlib
import importlib
import inspect
import re
from collections.abc import Callable

from pso_teach.course.exercises.tools import Function
from pso_teach.machinery.checks import brief

# By the exercise's name.
COURSE: dict[str, Function] = {}
OWN: dict[str, Function] = {}  # a notebook's judges, which come before the course's
LATER: set[str] = set()  # the exercises whose secret judge has stayed with the lecturer


def exercise(name: str) -> Callable[[Function], Function]:
    """Make the function below this line the judge of the exercise with this `name`. Tag its cell `judge`.

    The judge takes the answers that `check` is given, and tests them with plain asserts. The message of a failed
    assert is the reply. It may return a sentence, which is then the reply to a right answer.

    >>> from pso_teach import check, exercise
    >>> @exercise("A.1")
    ... def _(clamp):
    ...     assert clamp(7, 2) == 2, "A speed above Vmax should come back as Vmax."
    >>> check("A.1", max)
    ✗ Not yet. A speed above Vmax should come back as Vmax.
    """
    if not isinstance(name, str) or not name.strip():
        raise TypeError(f'Give the exercise a name in quotes, as in @exercise("A.1"), and not {brief(name)}.')
    if not __debug__:
        raise RuntimeError("This Python skips asserts, so every answer would be right. Unset PYTHONOPTIMIZE, or -O.")

    def register(judge: Function) -> Function:
        if not inspect.signature(judge).parameters:
            raise TypeError(f"The judge of {name} must take the answer as an argument, as in `def _(clamp):`.")
        is_the_courses = str(judge.__module__).startswith(f"{__package__}.")
        judges = COURSE if is_the_courses else OWN
        judges[name] = judge
        return judge

    return register


def marked_later(name: str) -> None:
    """Say that the exercise with this `name` has a secret judge. `pso-teach handout` writes this line.

    >>> from pso_teach import check, marked_later
    >>> marked_later("Q.1")
    >>> check("Q.1", 42)
    Marked later. Your answer is not judged here. Save the notebook before you hand it in.
    """
    LATER.add(name)


def of_the_course(name: str) -> Function | None:
    """The course's own judge of an exercise, if it has one. That of 3.2 is in `lesson03.py`."""
    numbers = re.fullmatch(r"(\d+)\.\d+", name)
    if numbers:
        with contextlib.suppress(ModuleNotFoundError):
            importlib.import_module(f"{__package__}.lesson{int(numbers[1]):02}")
    return COURSE.get(name)
