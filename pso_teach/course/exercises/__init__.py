"""`check`: a one-sentence reply to an exercise. `judges` knows who judges it."""

import html
import inspect
import re
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pso_teach.course.exercises import judges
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
    "unsure": Look("Cannot tell.", "230,159,0"),  # only `diagnose` says this
    "later": Look("Marked later.", "0,114,178"),
}


@dataclass(repr=False)
class Reply:
    """What `check` says about an answer. It is true only for a right one."""

    status: Literal["right", "wrong", "blank", "unsure", "later"]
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
    name = str(exercise)
    judge = judges.OWN.get(name) or judges.of_the_course(name)
    if name in judges.LATER:
        reply = verdict([judge] if judge else [], name, answers)
        so_far = "It passes the tests that you can see." if judge else "Your answer is not judged here."
        return Reply("later", f"{so_far} Save the notebook before you hand it in.") if reply else reply
    if judge is None:
        raise ValueError(
            f"exercise={exercise!r} is not in the course. Give its number as in its heading, such as '1.2'. "
            "If this notebook has a judge for it, run that cell first."
        )
    return verdict([judge], name, answers)


def verdict(panel: Sequence[Function], name: str, answers: tuple[Any, ...]) -> Reply:
    """What some judges say of the answers. Each must accept them."""
    if any(map(_is_blank, answers)):
        return Reply("blank")
    praise = ""
    try:
        for judge in panel:
            said = judge(*_arguments_for(judge, name, answers))
            if isinstance(said, str):
                praise = said
            elif said is not None and not said:  # a judge that returns its test must not pass everything
                raise Wrong("That is not the answer.")
    except NotImplementedError:
        return Reply("blank")
    except Exception as error:
        return Reply("wrong", _in_a_sentence(error, answers))
    return Reply("right", praise)


def _in_a_sentence(error: Exception, answers: tuple[Any, ...]) -> str:
    """The message of a judge's failed assert; or, for any other error, what the answer raised."""
    own_code = [getattr(answer, "__code__", None) for answer in answers]
    is_in_the_answer = any(frame.f_code in own_code for frame, _ in traceback.walk_tb(error.__traceback__))
    where = students_line(error).replace(" in _,", " in the judge,")
    if isinstance(error, AssertionError) and not is_in_the_answer:
        return str(error).strip() or f"It fails a test{where}."
    text = f"Trying your answer raised {type(error).__name__}{where}: {error}"
    if is_in_the_answer and re.fullmatch(r"'(int|float|numpy\.\w+)' object is not callable", str(error)):
        return f"{text}. Is a * missing before a bracket?"
    return text


def _arguments_for(judge: Function, exercise: str, answers: tuple[Any, ...]) -> list[Any]:
    """The answers as the judge takes them. If their number or kind is wrong, the reply says what it takes."""
    signature = inspect.signature(judge)
    parameters = signature.parameters
    takes = f"{exercise} takes {_in_words(list(parameters))}."
    try:
        bound = signature.bind(*answers)
    except TypeError:
        values = "value" if len(parameters) == 1 else "values"
        raise Wrong(f"{takes} Give it {len(parameters)} {values}, not {len(answers)}.") from None
    try:
        for name, answer in bound.arguments.items():
            if parameters[name].kind != inspect.Parameter.VAR_POSITIONAL:
                bound.arguments[name] = _as_kind(parameters[name].annotation, name, answer)
    except Wrong as fault:
        raise Wrong(f"{takes} {fault}") from None
    return list(bound.args)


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
        raise Wrong(f"Give the function itself, with no brackets after its name, not {_shown(answer)}.")
    if kind in KINDS and not isinstance(answer, kind):
        raise Wrong(f"Give {KINDS[kind]}, not {_shown(answer)}.")
    return answer


def _shown(answer: Any) -> str:
    """An answer as a reply quotes it. One that is too long to quote is named by its type."""
    text = brief(answer)
    return f"a value of type {type(answer).__name__}" if "..." in text else text


def _is_blank(answer: Any) -> bool:
    """Whether the answer, or a part of it, is still the `...` that the exercise began with."""
    if isinstance(answer, dict):
        return any(part is ... for part in answer.values())
    if isinstance(answer, list | tuple):
        return any(part is ... for part in answer)
    return answer is ...
