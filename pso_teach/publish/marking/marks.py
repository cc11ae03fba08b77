"""Marking one notebook: run it from top to bottom, note every check, and take the last that is not blank."""

import contextlib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pso_teach.course.files import CourseError
from pso_teach.publish.blanks import Cell
from pso_teach.publish.marking.in_process import LECTURERS_FOLDER
from pso_teach.publish.marking.session import Limits, Outcome, Session
from pso_teach.publish.marking.source import Source
from pso_teach.publish.statements import Statement, code_of


class Step(NamedTuple):
    """One statement of a hand-in."""

    number: int  # its place among them all
    cell: int  # its cell's index
    statement: Statement
    is_own: bool  # the student wrote it; it did not come with the handout


class Try(NamedTuple):
    """One call of `check`."""

    step: Step
    status: str
    text: str = ""
    is_judged: bool = True  # false if the check never came to an end
    student: str = ""  # the ID that was signed at the time


@dataclass
class Work:
    """What happened when a notebook ran."""

    steps: list[Step]
    tries: dict[str, list[Try]] = field(default_factory=lambda: defaultdict(list))  # by exercise
    errors: list[tuple[Step, str]] = field(default_factory=list)
    students: list[str] = field(default_factory=list)  # each ID that it was signed with, in order
    others: list[str] = field(default_factory=list)  # exercises that it checks, and the source lacks
    never_checked: list[str] = field(default_factory=list)  # exercises that we checked, since it did not


def run(cells: list[Cell], source: Source, helpers: dict[str, Path], limits: Limits, folder: str = ".") -> Work:
    """Run a notebook with the source's judges. `helpers` are its files, and `folder` is its own place among them."""
    work = Work(_steps(cells, source))
    with contextlib.closing(Session(list(source.exercises), limits)) as session:
        if source.own_judges:
            session.ask("bring", source.all_files, LECTURERS_FOLDER)
            _make_judges(source, session)
        session.ask("bring", source.given_files, folder)
        session.ask("bring", helpers, ".")
        session.ask("go_to", folder)

        signed = ""
        for step in work.steps:
            outcome = session.ask("run", step.statement.source)
            _note(outcome, step, work)
            if outcome.student not in (signed, None):
                signed = outcome.student or ""
                work.students += [signed] if signed else []
                if source.is_personal:
                    _make_judges(source, session)

        for name, answers in source.exercises.items():
            last = None if work.tries[name] else _unchecked_answer(answers, work)
            if last:
                outcome = session.ask("check_variables", name, answers)
                if outcome.replies or outcome.unfinished:
                    _note(outcome, last, work)
                    work.never_checked.append(name)
    return work


def _unchecked_answer(answers: list[str], work: Work) -> Step | None:
    """The step that completes an answer, if the student wrote all of it and gave none of it to another check."""
    setters = [step for answer in answers if (step := last_to_set(answer, work.steps)) and step.is_own]
    if not answers or len(setters) < len(answers):
        return None
    last = max(setters, key=lambda step: step.number)
    for tries in work.tries.values():
        for attempt in tries:
            if attempt.step.number > last.number and attempt.step.statement.uses & set(answers):
                return None
    return last


def _steps(cells: list[Cell], source: Source) -> list[Step]:
    """The statements, up to the last that is a check or the student's own. What follows can change no mark."""
    steps: list[Step] = []
    for k, cell in enumerate(cells):
        for statement in code_of(cell):
            steps.append(Step(len(steps), k, statement, is_own=statement.source not in source.given))
    while steps and not (steps[-1].is_own or steps[-1].statement.checks):
        steps.pop()
    return steps


def _make_judges(source: Source, session: Session) -> None:
    for request in source.judge_requests:
        error = session.ask(*request).error
        if error:
            raise CourseError(f"The code for the judges in {source.path.name} {error}")


def _note(outcome: Outcome, step: Step, work: Work) -> None:
    for name, status, text in outcome.replies:
        work.tries[name].append(Try(step, status, text, student=outcome.student or ""))
    work.others += outcome.others
    if outcome.unfinished:
        why = f"Its check {outcome.error or 'was stopped.'}"
        work.tries[outcome.unfinished].append(Try(step, "wrong", why, is_judged=False))
    elif outcome.error:
        work.errors.append((step, outcome.error))


def is_of_a_blank(error: str) -> bool:
    """Whether an error comes from using a blank that has not been filled in."""
    return "NotImplementedError" in error or "'ellipsis'" in error


def last_to_set(name: str, steps: list[Step]) -> Step | None:
    """The last of these steps that gives a variable a value."""
    return next((step for step in reversed(steps) if name in step.statement.defines), None)
