"""`check`: a one-sentence reply to an exercise. Exercise 3.2 is `exercise_2` in `lesson03.py`."""

import contextlib
import html
import importlib
import inspect
import pkgutil
import re
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal, NamedTuple

from pso_teach.course.exercises.tools import Function, Schedule, Wrong, as_schedule, number
from pso_teach.engine.tracebacks import students_line
from pso_teach.experiment.contest import Contest
from pso_teach.machinery.checks import brief
from pso_teach.problems import Problem

# How a reply asks for an answer of these types.
KINDS = {Contest: "what `compare` returns", Problem: "a problem, such as problems.sphere(5)"}


class Look(NamedTuple):
    """How a reply begins, and its colour as red, green and blue."""

    opening: str
    colour: str


LOOKS = {
    "right": Look("✓ Right.", "0,158,115"),
    "wrong": Look("✗ Not yet.", "213,94,0"),
    "blank": Look("Not tried yet.", "128,128,128"),
}


@dataclass(repr=False)
class Reply:
    """What `check` says about an answer. It is true only for a right one."""

    status: Literal["right", "wrong", "blank"]
    text: str = ""

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"{LOOKS[self.status].opening} {self.text}".strip()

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
    judge = _find_judge(exercise)
    if any(map(_is_blank, answers)):
        return Reply("blank")
    try:
        arguments = _arguments_for(judge, exercise, answers)
        return Reply("right", judge(*arguments))
    except NotImplementedError:
        return Reply("blank")
    except Wrong as fault:
        return Reply("wrong", str(fault))
    except Exception as error:
        return Reply("wrong", f"Trying your answer raised {type(error).__name__}{students_line(error)}: {error}")


def modules() -> list[ModuleType]:
    """All the code of the checks."""
    names = [__name__]
    for module in pkgutil.iter_modules(__path__):
        names.append(f"{__name__}.{module.name}")
    return [importlib.import_module(name) for name in names]


def _find_judge(exercise: str) -> Function:
    """The function that judges an exercise. It returns the reply to a right answer, and raises `Wrong` otherwise."""
    found = re.fullmatch(r"(\d+)\.(\d+)", str(exercise))
    if found:
        lesson, exercise_number = found.groups()
        with contextlib.suppress(ModuleNotFoundError, AttributeError):
            module = importlib.import_module(f"{__name__}.lesson{int(lesson):02}")
            return getattr(module, f"exercise_{exercise_number}")
    raise ValueError(f"exercise={exercise!r} is not in the course. Give its number as in its heading, such as '1.2'.")


def _arguments_for(judge: Function, exercise: str, answers: tuple[Any, ...]) -> list[Any]:
    """The answers as the judge takes them. If their number or kind is wrong, the reply says what it takes."""
    kinds = {name: parameter.annotation for name, parameter in inspect.signature(judge).parameters.items()}
    takes = f"{exercise} takes {_in_words(list(kinds))}."
    if len(answers) != len(kinds):
        values = "value" if len(kinds) == 1 else "values"
        raise Wrong(f"{takes} Give it {len(kinds)} {values}, not {len(answers)}.")
    try:
        return [_as_kind(kinds[name], name, answer) for name, answer in zip(kinds, answers, strict=True)]
    except Wrong as fault:
        raise Wrong(f"{takes} {fault}") from None


def _in_words(names: list[str]) -> str:
    """Such as "w, c1 and c2"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _as_kind(kind: Any, name: str, answer: Any) -> Any:
    """The answer, if it is of the kind that the exercise's annotation asks for."""
    if kind is float:
        return number(answer, name)
    if kind is Schedule:
        return as_schedule(answer, name)
    if kind is Function and not callable(answer):
        raise Wrong(f"Give the function itself, with no brackets after its name, not {brief(answer)}.")
    if kind in KINDS and not isinstance(answer, kind):
        raise Wrong(f"Give {KINDS[kind]}, not {brief(answer)}.")
    return answer


def _is_blank(answer: Any) -> bool:
    """Whether the answer, or a part of it, is still the `...` that the exercise began with."""
    if isinstance(answer, dict):
        return any(part is ... for part in answer.values())
    if isinstance(answer, list | tuple):
        return any(part is ... for part in answer)
    return answer is ...
