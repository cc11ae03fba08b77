"""What an author declares about a cell: that it is a judge, a secret, or the place for an answer."""

import copy
import re
from typing import Any
from urllib.parse import unquote

import nbformat

from pso_teach.course import lessons, published
from pso_teach.course.files import CourseError
from pso_teach.publish import solution_marks
from pso_teach.publish.statements import code_of

Cell = Any
OTTER_CELL = re.compile(r"\s*# (BEGIN|END) (QUESTION|SOLUTION|TESTS)\b|\s*# ASSIGNMENT CONFIG")  # in a raw cell


def roles(cell: Cell) -> set[str]:
    """A cell's tags, in small letters. A lesson's cell also has those with which it was published."""
    original = published.original(cell)
    tags = lessons.tags(cell) | (lessons.tags(original) if original else set())
    return {tag.strip().lower() for tag in tags}


def judged_in(cell: Cell) -> list[str]:
    """The exercises that a cell gives a judge."""
    return [name for statement in code_of(cell) for name in statement.judges]


def checked_in(cell: Cell) -> dict[str, list[str]]:
    """The exercises that a cell checks, each with the names of its answers."""
    return {name: answers for statement in code_of(cell) for name, answers in statement.checks.items()}


def is_judge(cell: Cell) -> bool:
    return "judge" in roles(cell) or bool(judged_in(cell))


def is_secret(cell: Cell) -> bool:
    return "secret" in roles(cell)


def is_marked(cell: Cell) -> bool:
    """Whether nbgrader's or otter's marks say that it holds a solution."""
    return solution_marks.has_marks(cell.source) or bool(cell.metadata.get("nbgrader", {}).get("solution"))


def has_a_blank(cell: Cell) -> bool:
    """Whether it is code in which marks say which part is the solution."""
    return cell.cell_type == "code" and solution_marks.has_marks(cell.source)


def is_answer_cell(cell: Cell) -> bool:
    """Whether it is code that a student fills in."""
    return cell.cell_type == "code" and ("exercise" in roles(cell) or is_marked(cell))


def blank_of(cell: Cell, names: set[str]) -> str:
    """A cell's text without what its marks hide. `names` are those of the answers that the checks take."""
    is_code = cell.cell_type == "code"
    if is_marked(cell) and not solution_marks.has_marks(cell.source):  # for nbgrader, all of it is then the solution
        return solution_marks.blank_for(cell.source, names) if is_code else solution_marks.FOR_TEXT
    return solution_marks.blanked(cell.source, is_code, names)


def marked_later(cells: list[Cell]) -> set[str]:
    """The exercises with a judge that students do not get, or get only in part."""
    hidden = [cell for cell in cells if is_secret(cell) or solution_marks.has_marks(cell.source, "HIDDEN TESTS")]
    return {name for cell in hidden for name in judged_in(cell)}


def as_students_get_them(cells: list[Cell]) -> dict[int, Cell]:
    """Copies of the cells that are not secret, by their index, with a blank for each marked solution."""
    names = {name for cell in cells for answers in checked_in(cell).values() for name in answers}
    later = marked_later(cells)
    given = {}
    for k, cell in enumerate(cells):
        if is_secret(cell):
            continue
        given[k] = new = copy.deepcopy(cell)
        try:
            new.source = blank_of(cell, names)
        except CourseError as fault:
            raise CourseError(f"Cell {k + 1}: {fault}") from None
        if is_answer_cell(cell) and "exercise" not in lessons.tags(cell):  # the marks that said so are gone
            new.metadata["tags"] = [*cell.metadata.get("tags", []), "exercise"]
        new.metadata.pop("nbgrader", None)
        new.source = with_marked_later(new, later)
        if new.source != cell.source and cell.cell_type == "code":
            new.outputs = []
        if "attachments" in new:  # a pasted picture outlasts the line that shows it
            shown = unquote(new.source)
            new.attachments = {name: data for name, data in new.attachments.items() if f"attachment:{name}" in shown}
    return given


def with_marked_later(cell: Cell, later: set[str]) -> str:
    """A cell's text, with a line that stands for the secret judge of each exercise that it checks.

    It is in the cell of the check, so that no order of running can make the check say "Right".
    """
    lines = [f'marked_later("{name}")' for name in checked_in(cell) if name in later]
    if not lines:
        return cell.source
    old = cell.source.split("\n")
    top = 1 if old[0].startswith("%%") else 0  # such a line must stay first
    return "\n".join([*old[:top], "from pso_teach import check, marked_later", "", *lines, *old[top:]])


def with_otters_secrets(cells: list[Cell]) -> list[Cell]:
    """Otter brackets solutions and tests with raw cells. Make all that secret, but for the cells that have a blank."""
    result = []
    is_inside = False
    for cell in cells:
        bracket = OTTER_CELL.match(cell.source) if cell.cell_type == "raw" else None
        if bracket:
            is_inside = bracket[1] == "BEGIN" and bracket[2] != "QUESTION"
        is_ignored = re.match(r"(?i)\s*## ignore ##", cell.source)
        if bracket or is_ignored or (is_inside and not (has_a_blank(cell) or "keep" in roles(cell))):
            cell = nbformat.from_dict(cell | {"metadata": {"tags": ["secret"]}})
        result.append(cell)
    return result
