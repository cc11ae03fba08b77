"""A page's exercises: which checks belong to which answer, and which cells have the reader's own numbers."""

from dataclasses import dataclass, field
from typing import Any

from nbformat.v4 import new_code_cell

from pso_teach.course.lessons import tags
from pso_teach.publish import blanks
from pso_teach.publish.following import cells_that_follow_from, draws_own_numbers
from pso_teach.publish.slides.exercises import is_sign_cell
from pso_teach.publish.statements import code_of, defined_in
from pso_teach.publish.without_answers import SIGN_CELL, SIGNED


@dataclass
class Checks:
    """The checks of one answer cell."""

    exercises: list[str] = field(default_factory=list)
    cells: list[int] = field(default_factory=list)


def checks_by_answer(cells: list[Any]) -> dict[int, Checks]:
    """Each answer cell's checks. A check belongs to the answers whose names it takes, or else to the last above it."""
    found: dict[int, Checks] = {}
    answer_with: dict[str, int] = {}  # by a name, the answer cell that set it last
    for k, cell in enumerate(cells):
        if is_solution(cell):
            continue
        is_answer = blanks.is_answer_cell(cell) and bool(cell.source.strip())
        for name in defined_in(code_of(cell)):
            answer_with.pop(name, None)
            if is_answer:
                answer_with[name] = k
        if is_answer:
            found[k] = Checks()
        if not found or "claims" in tags(cell):
            continue
        for exercise, names in blanks.checked_in(cell).items():
            answers = {answer_with[name] for name in names if name in answer_with}
            for answer in answers or [max(found)]:
                found[answer].exercises.append(exercise)
                found[answer].cells.append(k)
    return found


def is_solution(cell: Any) -> bool:
    """Whether it is the author's answer, in a cell of its own. Check must not judge that in the reader's place."""
    return "solution" in blanks.roles(cell) and not blanks.is_answer_cell(cell)


def with_own_numbers(code: list[str]) -> list[int]:
    """The cells whose results differ from one reader to the next."""
    return cells_that_follow_from(code, lambda _, statement: draws_own_numbers(statement))


def take_off_signature(cells: list[Any]) -> None:
    """Leave each line that signs as `sign("")`, which the download fills in. The author may have signed, to try it."""
    for cell in cells:
        if is_sign_cell(cell) and not SIGNED.search(cell.source):
            cell.source = SIGN_CELL
        if cell.cell_type == "code":
            cell.source = SIGNED.sub(r'\1"")', cell.source)


def lacks_sign_cell(cells: list[Any]) -> bool:
    """Whether it needs an ID, for own numbers or for a quiz that is handed in, and has no place for one."""
    if any(map(is_sign_cell, cells)):
        return False
    statements = [statement for cell in cells for statement in code_of(cell)]
    return any(draws_own_numbers(statement) or "marked_later" in statement.uses for statement in statements)


def new_sign_cell() -> Any:
    return new_code_cell(SIGN_CELL, id="sign", metadata={"tags": ["sign"]})
