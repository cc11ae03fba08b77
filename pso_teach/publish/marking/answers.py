"""Marking one notebook: which of its statements to run, and where to judge each answer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pso_teach.publish.marking.session import Session, Stopped
from pso_teach.publish.originals import Cell, Lesson, Task, is_secret, source_digest, tags
from pso_teach.publish.statements import Statement, defined_in, needs, statements

RANK = ["blank", "wrong", "right"]


class Step(NamedTuple):
    cell: int
    statement: Statement
    own: bool  # not the lesson's own code


@dataclass
class Marks:
    statuses: dict[str, str] = field(default_factory=dict)  # by exercise
    notes: list[str] = field(default_factory=list)


def steps_of(cells: list[Cell], lesson: Lesson) -> list[Step]:
    """All that the student wrote, and those of the lesson's cells that it needs. The demos would take minutes."""
    steps: list[Step] = []
    needed: set[str] = set()
    for k, cell in reversed(list(enumerate(cells))):
        own = source_digest(cell) not in lesson.sources or "exercise" in tags(cell)  # an answer may be a pasted demo
        if cell.cell_type == "code" and not (own and is_secret(cell, lesson)):
            code = statements(cell.source)
            if own or defined_in(code) & needed:
                steps[:0] = [Step(k, statement, own) for statement in code]
                needed = needs([statement for statement in code if not statement.only_checks], needed)
    return steps


def mark(steps: list[Step], lesson: Lesson, starts: dict[Task, int], session: Session) -> Marks:
    """Run the steps, and keep each exercise's best try."""
    tasks = [task for task in lesson.exercises if task in starts]
    ends = {task: min((k for k in starts.values() if k > starts[task]), default=float("inf")) for task in tasks}
    inside = {task: [k for k, step in enumerate(steps) if starts[task] <= step.cell < ends[task]] for task in tasks}
    tries = {task: _tries(task, steps, inside[task]) for task in tasks}
    best = {task: ("blank", "" if task in starts else "It is not in the notebook.") for task in lesson.exercises}
    errors: dict[int, str] = {}
    notes = []

    for k, (cell, statement, _) in enumerate(steps[: max((k + 1 for t in tasks for k in tries[t]), default=0)]):
        try:
            if not statement.only_checks and (error := session.run(statement.source)):
                errors[k] = f"Cell {cell + 1} raised {error}"
                notes += [errors[k]] * error.startswith("ModuleNotFoundError")  # the lecturer can cure that
        except Stopped as stop:
            errors[k] = f"Cell {cell + 1} {stop}."
            notes.append(errors[k])
        for task in tasks:
            if k in tries[task] and best[task][0] != "right":
                found = _judge(task, tries[task][k], steps[: k + 1], starts[task], errors, session)
                if found[0] == "blank":  # a cell that is not Python defines nothing, but it is a try
                    unread = [j for j in inside[task] if j in errors and not steps[j].statement.is_python]
                    found = ("wrong", errors[unread[0]]) if unread else found
                best[task] = max(found, best[task], key=lambda result: RANK.index(result[0]))

    told = [(task.number, text) for task, (status, text) in best.items() if text and status != "right"]
    notes += [f"Exercise {number}: {text}" for number, text in told if text not in notes]
    return Marks({task.number: status for task, (status, _) in best.items()}, notes)


def _tries(task: Task, steps: list[Step], inside: list[int]) -> dict[int, list[str]]:
    """After which steps to judge which variables: at each check, and after the last definition in the exercise."""
    tries: dict[int, list[str]] = {}
    names, judged = task.names, None
    last = max((k for k in inside if steps[k].own and not steps[k].statement.only_checks), default=None)
    for k, (_, statement, own) in enumerate(steps):
        given = statement.checks.get(task.number)
        if own and not statement.only_checks:
            judged = None
        if given is not None:  # it may follow a renamed variable, but a value typed into it does not count
            written = defined_in([step.statement for step in steps[:k] if step.own])
            names = given if len(given) == len(task.names) and set(given) <= written else task.names
        if (given is not None or k == last) and judged != names:
            tries[k] = judged = names
    return tries


def _judge(
    task: Task, names: list[str], steps: list[Step], start: int, errors: dict[int, str], session: Session
) -> tuple[str, str]:
    """The status of one try, and why."""
    made = {name: k for k, step in enumerate(steps) for name in step.statement.defines if name in names}
    if stale := [name for name, k in made.items() if not steps[k].own or steps[k].cell < start]:
        return "blank", f"`{stale[0]}` is not defined in the exercise."
    if failed := [errors[k] for k in made.values() if k in errors]:
        return "wrong", failed[0]
    try:
        status, text = session.check(task.number, names)
    except Stopped as stop:
        return "wrong", f"Its check {stop}."
    untouched = made and all(steps[k].statement.source in task.blanks for k in made.values())
    return ("blank", "") if untouched and status == "wrong" else (status, text)  # a bug that nobody looked for
