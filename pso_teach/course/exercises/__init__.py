"""`check`: a one-sentence reply to an exercise. Exercise 3.2 is `exercise_2` in `lesson03.py`."""

import contextlib
import html
import importlib
import inspect
import pkgutil
import re
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal

from pso_teach.course.exercises.tools import Wrong, number
from pso_teach.experiment.contest import Contest
from pso_teach.machinery.checks import brief, students_line
from pso_teach.problems import Problem

KINDS = {Contest: "what `compare` returns", Problem: "a problem, such as problems.sphere(5)"}
LOOKS = {
    "right": ("✓ Right.", "0,158,115"),
    "wrong": ("✗ Not yet.", "213,94,0"),
    "blank": ("Not tried yet.", "128,128,128"),
}


@dataclass(repr=False)
class Reply:
    status: Literal["right", "wrong", "blank"]
    text: str = ""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"{LOOKS[self.status][0]} {self.text}".strip()

    def _repr_html_(self) -> str:
        opening, colour = LOOKS[self.status]
        style = f"padding:6px 10px;background-color:rgba({colour},0.15)"
        return f'<div style="{style}"><b>{opening}</b> {html.escape(self.text)}</div>'


def check(exercise: str, *answers: Any) -> Reply:
    """Judge the answer to an exercise, such as "3.2", by what it does. A wrong answer raises nothing.

    `answers` are the values or functions that the exercise asks for. The reply is true only if they are right.

    >>> from pso_teach import check
    >>> check("1.1", 1)
    ✗ Not yet. 1 is the new velocity. Add it to the old position, 2.
    >>> bool(check("1.1", 1))
    False
    """
    judge = _judge(exercise)
    if any(map(_is_blank, answers)):
        return Reply("blank")
    try:
        given = inspect.signature(judge).bind(*answers).arguments
        return Reply("right", judge(*(_as(judge.__annotations__[name], name, given[name]) for name in given)))
    except NotImplementedError:
        return Reply("blank")
    except Wrong as fault:
        return Reply("wrong", str(fault))
    except Exception as error:
        return Reply("wrong", f"Trying your answer raised {type(error).__name__}{students_line(error)}: {error}")


def modules() -> list[ModuleType]:
    """All the code of the checks."""
    names = [__name__, *(f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))]
    return [importlib.import_module(name) for name in names]


def _judge(exercise: str) -> Any:
    if found := re.fullmatch(r"(\d+)\.(\d+)", str(exercise)):
        with contextlib.suppress(ModuleNotFoundError, AttributeError):
            return getattr(importlib.import_module(f"{__name__}.lesson{int(found[1]):02}"), f"exercise_{found[2]}")
    raise ValueError(f"exercise={exercise!r} is not in the course. Give its number as in its heading, such as '1.2'.")


def _as(kind: Any, name: str, answer: Any) -> Any:
    """The answer, if it is of the kind that the exercise's annotation asks for."""
    if (wanted := KINDS.get(kind)) and not isinstance(answer, kind):
        raise Wrong(f"Give {wanted}, not {brief(answer)}.")
    return number(answer, name) if kind is float else answer


def _is_blank(answer: Any) -> bool:
    parts = answer.values() if isinstance(answer, dict) else answer if isinstance(answer, list | tuple) else []
    return answer is ... or any(part is ... for part in parts)
