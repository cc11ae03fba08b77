"""What a deck or a page may have of a notebook's exercises."""

import copy
from typing import Any

from nbformat.v4 import new_raw_cell

from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook, tags
from pso_teach.publish import blanks
from pso_teach.publish.following import cells_that_follow_from
from pso_teach.publish.statements import code_of
from pso_teach.publish.without_answers import SIGNED

WAS_SECRET = "was-secret"  # the tag of the empty cell in a secret one's place
USES_ANSWER = "uses-answer"  # the tag of a cell that may fail while an exercise is blank


def without_secrets(notebook: Notebook, name: str, with_solutions: bool) -> Notebook:
    """A copy as students get it. `with_solutions`, the answer cells keep their code, so that demos can use it.

    A secret cell leaves an empty one, so that a message gives each cell the number that its author sees.
    """
    cells = blanks.with_otters_secrets(notebook.cells)
    try:
        given = blanks.as_students_get_them(cells)
    except CourseError as fault:
        raise CourseError(f"{name}: {fault}") from None
    later = blanks.marked_later(cells)
    result = copy.copy(notebook)
    result.cells = []
    for k, cell in enumerate(cells):
        if k not in given:
            result.cells.append(new_raw_cell(metadata={"tags": [WAS_SECRET], "slideshow": _slide_type(cell)}))
            continue
        if with_solutions and blanks.is_answer_cell(cell):
            given[k].source = blanks.with_marked_later(cell, later)
        result.cells.append(given[k])
    return result


def _slide_type(cell: Any) -> dict[str, str]:
    """A cell that is left out may still be where a slide begins."""
    return {"slide_type": cell.metadata.get("slideshow", {}).get("slide_type") or ""}


def is_sign_cell(cell: Any) -> bool:
    """Whether it is the place for a student's ID: it has the tag `sign`, or does nothing but sign."""
    work = _besides_imports(cell)
    only_signs = len(work) == 1 and SIGNED.fullmatch(work[0]) is not None
    return only_signs or (cell.cell_type == "code" and "sign" in blanks.roles(cell))


def is_never_shown(cell: Any) -> bool:
    """Whether it only serves the exercises. Such a cell still runs."""
    return is_sign_cell(cell) or blanks.is_judge(cell) or WAS_SECRET in tags(cell)


def makes_no_slide(cell: Any) -> bool:
    """Also a bare check stays off the slides, unless its code is asked for. Its reply alone would say nothing."""
    work = _besides_imports(cell)
    only_checks = bool(work) and all(statement.startswith(("check(", "marked_later(")) for statement in work)
    return is_never_shown(cell) or (only_checks and "show-code" not in tags(cell))


def _besides_imports(cell: Any) -> list[str]:
    return [statement.source for statement in code_of(cell) if not statement.is_import]


def allow_for_blanks(notebook: Notebook) -> None:
    """Let a run go on past the cells that fail because an exercise is still blank."""
    cells = notebook.cells
    code = [cell.source if cell.cell_type == "code" else "" for cell in cells]
    blank = [k for k, cell in enumerate(cells) if blanks.is_answer_cell(cell) and not blanks.is_marked(cell)]
    for k in cells_that_follow_from(code, lambda k, _: k in blank):
        cells[k].metadata["tags"] = sorted(tags(cells[k]) | {USES_ANSWER, "raises-exception"})  # nbclient's own tag


def waits_for_an_answer(cell: Any) -> bool:
    """Whether it failed as `allow_for_blanks` allowed."""
    return USES_ANSWER in tags(cell) and any(output.output_type == "error" for output in cell.outputs)
