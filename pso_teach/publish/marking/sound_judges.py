"""Refusing a notebook whose judges would leak, or would not say on a student's screen what they say in marking."""

import difflib

from pso_teach.course import published
from pso_teach.course.exercises import judges
from pso_teach.course.files import CourseError
from pso_teach.publish import blanks
from pso_teach.publish.blanks import Cell
from pso_teach.publish.statements import code_of, needs
from pso_teach.publish.without_answers import Handout


def require(cells: list[Cell], handout: Handout, exercises: dict[str, list[str]]) -> None:
    """Raises CourseError at the first fault. `exercises` has the names of each one's answers."""
    left_out = "".join(f" {note}" for note in handout.notes if note.startswith("Left out"))
    unchecked = [name for cell in cells for name in blanks.judged_in(cell) if name not in exercises]
    if unchecked:
        name = unchecked[0]
        raise CourseError(f'{name} has a judge, but no cell for students calls check("{name}", …).{left_out}')

    later = blanks.marked_later(cells)
    open_judges: set[str] = set()
    checked: set[str] = set()
    for place, cell in zip(handout.places, handout.notebook.cells, strict=True):
        for name in blanks.judged_in(cell):
            if name in open_judges or name in checked:
                raise CourseError(
                    f"Students would get the judge of {name} in cell {place}. An exercise may have one open judge, "
                    "above its check. Tag any other `secret`."
                )
            open_judges.add(name)
            _require_fit_for_students(cell, place, exercises[name], handout)
        for name in blanks.checked_in(cell):
            checked.add(name)
            if name in later and name not in open_judges and judges.of_the_course(name):
                if not published.original(cell):
                    raise CourseError(f"{name} is one of the course's exercises. Give your quiz another name.")
                handout.notes.append(f"{name} keeps the course's judge too. If your question differs, rename it.")


def _require_fit_for_students(cell: Cell, place: int, answers: list[str], handout: Handout) -> None:
    """An open judge runs among the student's variables."""
    for tag in blanks.roles(cell):
        if "secret" in tag or tag == "hidden" or difflib.get_close_matches(tag, ["secret"], cutoff=0.7):
            raise CourseError(f"Cell {place} has the tag `{tag}`. Only the tag `secret` keeps a judge from students.")
    used = needs(code_of(cell), set())
    if missing := sorted(used & handout.lost):
        raise CourseError(f"The judge in cell {place} uses `{missing[0]}`, from a cell that students do not get.")
    for statement in code_of(cell):
        if statement.judges and (same := sorted(statement.uses & set(answers))):
            raise CourseError(
                f"The judge in cell {place} uses `{same[0]}`, which for a student is their own answer. "
                "Use the judge's argument, or tag it `secret`."
            )
