"""Cells that look like an answer, although nobody has declared them one. A handout names them, and leaves them out."""

import re

from pso_teach.course import published
from pso_teach.publish import blanks
from pso_teach.publish.blanks import Cell, roles
from pso_teach.publish.statements import code_of, defined_in

_WORD = r"(?:(?:my|model|sample|worked|one|the) )?(?:answer|solution)s?(?: to| for)?(?: exercise)?(?: \w?\.?\d[\d.]*)?"
HEADING = re.compile(r"(?m)^ {0,3}#{1,6} ")
ANSWER_HEADING = re.compile(rf"(?im)^ {{0,3}}#+[ *_]*{_WORD}[ *_.]*([:(].*|(?<= to ).*|(?<= for ).*)?$")
ANSWER_FOLD = re.compile(r"(?i)<summary\b((?!</summary>|hint).)*\b(answer|solution)")
# Such as "**Answer:** 3", but not "**Answer:** your words here".
ANSWER_LINE = re.compile(
    rf"(?im)^[> *_]*{_WORD}([*_ ]*:|\.?\*\*)[*_:\s]*(?!your|type|write|give)[\w$`\\−(-]",
)
CLAIMS = re.compile(r"\A# Checks of ")  # how the lessons' claims begin
FOR_LECTURERS = {"solutions", "answer", "answers", "instructor", "remove-cell"}  # tags that other courses use
IN_AN_EXERCISE = {"exercise", "check", "hint", "solution", "panel"}
ASKED_FOR = {"keep", "setup", "exercise", "check", "sign"}


def find(cells: list[Cell]) -> dict[int, str]:
    """The reason for each such cell, by its index."""
    own_exercises = {name for cell in cells for name in blanks.judged_in(cell)}
    declared_checks: dict[str, list[str]] = {}
    for cell in cells:
        if "check" in roles(cell):
            declared_checks |= blanks.checked_in(cell)
    in_blanks = {name for cell in cells if blanks.is_answer_cell(cell) for name in defined_in(code_of(cell))}
    answers = {frozenset(names) for cell in cells for names in blanks.checked_in(cell).values()}
    answers = {names for names in answers if names and names <= in_blanks}

    found = {}
    for section in _sections(cells):
        tries = _tries(section, own_exercises)
        first = section[min(section)]
        is_under_answer = first.cell_type == "markdown" and _says_answer(first, ANSWER_HEADING)
        for k, cell in section.items():
            if _is_wanted(cell):
                continue
            defined = defined_in(code_of(cell))
            if is_under_answer or _says_answer(cell, ANSWER_HEADING, ANSWER_FOLD, ANSWER_LINE, CLAIMS):
                found[k] = "it is headed as an answer"
            elif roles(cell) & FOR_LECTURERS:
                found[k] = "its tag says that it is not for students"
            elif published.original(cell):
                continue
            elif blanks.checked_in(cell).keys() & declared_checks or any(names <= defined for names in answers):
                found[k] = "it sets or checks an exercise's answer"
            elif k in tries and not _only_imports(cell):
                found[k] = "it may be a try at an exercise"
    return found


def serving_secrets(cells: list[Cell]) -> set[int]:
    """The cells that set something which only a secret cell uses. That may be a question's data, or its answer."""
    secret = [cell for cell in cells if blanks.is_secret(cell)]
    names = _used_in(secret) - _used_in([cell for cell in cells if not blanks.is_secret(cell)])
    found = set()
    for k, cell in enumerate(cells):
        code = [statement for statement in code_of(cell) if not statement.is_import]
        if defined_in(code) & names and not published.original(cell) and "keep" not in roles(cell):
            found.add(k)
    return found


def _only_imports(cell: Cell) -> bool:
    code = code_of(cell)
    return bool(code) and all(statement.is_import for statement in code)


def _used_in(cells: list[Cell]) -> set[str]:
    return {name for cell in cells for statement in code_of(cell) for name in statement.uses}


def _is_wanted(cell: Cell) -> bool:
    """Whether its author has said what it is, or it is a lesson's cell as published."""
    original = published.original(cell)
    if original and original.source == cell.source:
        return True
    if "hint" in roles(cell) or "<summary>Hint" in cell.source:
        return "keep" in roles(cell) or not _says_answer(cell, ANSWER_FOLD)
    return bool(roles(cell) & ASKED_FOR) or blanks.is_marked(cell) or blanks.is_judge(cell)


def _says_answer(cell: Cell, *patterns: re.Pattern[str]) -> bool:
    """Whether a pattern fits a line that is not the lesson's own."""
    original = published.original(cell)
    known = set(original.source.split("\n")) if original else set()
    lines = [line for line in cell.source.split("\n") if line not in known]
    if cell.cell_type == "code":
        lines = [line for line in lines if line.lstrip().startswith("#")]
    return any(pattern.search("\n".join(lines)) for pattern in patterns)


def _sections(cells: list[Cell]) -> list[dict[int, Cell]]:
    """The cells by their index, from each heading to the next."""
    sections: list[dict[int, Cell]] = []
    for k, cell in enumerate(cells):
        prose = re.sub(r"(?s)```.*?```", "", cell.source)  # a comment in a listing is no heading
        if not sections or (cell.cell_type == "markdown" and HEADING.search(prose)):
            sections.append({})
        sections[-1][k] = cell
    return sections


def _tries(section: dict[int, Cell], own_exercises: set[str]) -> set[int]:
    """Where people scribble in a lesson: next to the cells of one of its exercises, and after its last cell."""
    last_cells = {lesson["notebook"]["cells"][-1]["id"] for lesson in published.record().values()}
    found = set()
    added: list[int] = []  # since the lesson's own latest cell
    is_below_exercise = False
    for k, cell in section.items():
        if published.original(cell):
            if "exercise" in roles(cell):  # text above it is the question
                found |= {j for j in added if section[j].cell_type == "code"}
            added = []
            is_below_exercise = bool(roles(cell) & IN_AN_EXERCISE) or cell.id in last_cells
        elif blanks.is_answer_cell(cell) or blanks.is_judge(cell) or blanks.checked_in(cell).keys() & own_exercises:
            return set()  # the lecturer has added an exercise here
        elif is_below_exercise:
            found.add(k)
        else:
            added.append(k)
    return found
