"""From what happened in a notebook to its marks, with a note for each mark that could surprise."""

from dataclasses import dataclass, field

from pso_teach.course.exercises import LOOKS
from pso_teach.publish import blanks
from pso_teach.publish.blanks import Cell
from pso_teach.publish.marking.marks import Step, Try, Work, is_of_a_blank, last_to_set
from pso_teach.publish.marking.source import Source

ABSENT = "It is not in the notebook."
MOST_ERRORS = 4  # that the notes list


@dataclass
class Mark:
    """Of one exercise."""

    status: str  # right, wrong or blank
    reply: str = ""
    notes: list[str] = field(default_factory=list)
    tries: list[Try] = field(default_factory=list)


def marks_of(work: Work, cells: list[Cell], source: Source) -> dict[str, Mark]:
    """The mark of each of the source's exercises."""
    saved_right = {name for cell in cells if _shows_right(cell) for name in blanks.checked_in(cell)}
    marks = {}
    for name, answers in source.exercises_for(cells).items():
        mark = marks[name] = _mark(name, answers, work)
        right = sum(attempt.status == "right" for attempt in mark.tries)
        if 0 < right < len(mark.tries):
            mark.notes.append(f"Its {len(mark.tries)} tries differ, with {right} right. The last one counts.")
        if name in work.never_checked:
            mark.notes.append("The notebook never checks it, so it was checked after the last cell.")
        if mark.status == "right":
            continue
        if name in saved_right and not right:
            mark.notes.append('The saved "✓ Right" does not come again when the notebook runs from the top.')
        if name not in work.never_checked:
            mark.notes += _unseen_answer(name, answers, work)
    return marks


def _mark(name: str, answers: list[str], work: Work) -> Mark:
    tries = [attempt for attempt in work.tries[name] if not _is_blank(attempt, answers, work.steps)]
    if tries:
        return Mark(tries[-1].status, tries[-1].text, tries=tries)
    for step, error in reversed(work.errors):
        if not is_of_a_blank(error) and _is_an_attempt(step, name, answers, work.steps):
            return Mark("wrong", f"Cell {step.cell + 1} {error}")
    if work.tries[name]:
        return Mark("blank")
    has_check = any(name in step.statement.checks for step in work.steps)
    return Mark("blank", notes=["Its check did not run." if has_check else ABSENT])


def _is_blank(attempt: Try, answers: list[str], steps: list[Step]) -> bool:
    """A bug that nobody looked for is blank too: from its cell to its check, all is as it was handed out."""
    if attempt.status != "wrong":
        return attempt.status == "blank"
    unset = set(answers)
    for number in range(attempt.step.number, -1, -1):
        if steps[number].is_own:
            return False
        unset -= steps[number].statement.defines
        if not unset:
            return True
    return False


def _is_an_attempt(step: Step, name: str, answers: list[str], steps: list[Step]) -> bool:
    """Whether a statement that failed was meant as the answer to an exercise."""
    statement = step.statement
    if statement.is_python:
        return step.is_own and (name in statement.checks or bool(statement.defines & set(answers)))
    if f'check("{name}"' in statement.source:
        return True
    for later in steps[step.number :]:  # a cell that is not Python is an attempt if it stands where the blank did
        if later.statement.checks or later.statement.defines & set(answers):
            return name in later.statement.checks
    return False


def _unseen_answer(name: str, answers: list[str], work: Work) -> list[str]:
    """A note on an answer of the student's that no check got to see."""
    if not answers or "" in answers:
        return []
    checked_at = {attempt.step.number for tries in work.tries.values() for attempt in tries}
    waiting = None  # the step that set the answer, until a check sees it
    notes = []
    for step in work.steps:
        if set(answers) <= step.statement.defines:
            if waiting and not step.is_own and _next_check(step, work.steps) == name:
                where = f"cell {waiting.cell + 1}, but the blank in cell {step.cell + 1} overwrites it"
                notes.append(f"`{answers[0]}` is set in {where} before the check.")
            waiting = step if step.is_own else None
        if step.number in checked_at and answers[0] in step.statement.uses:
            waiting = None
    has_failed = any(step is waiting for step, _ in work.errors)
    if waiting and waiting is last_to_set(answers[0], work.steps) and not has_failed:
        notes.append(f"`{answers[0]}` is set in cell {waiting.cell + 1}, but no check follows, so that does not count.")
    return notes


def _next_check(step: Step, steps: list[Step]) -> str | None:
    return next((name for later in steps[step.number :] for name in later.statement.checks), None)


def _shows_right(cell: Cell) -> bool:
    return LOOKS["right"].opening in str(cell.get("outputs", ""))


def general_notes(work: Work, cells: list[Cell], source: Source) -> list[str]:
    """What concerns the whole notebook: its IDs, exercises that were not marked, and errors."""
    notes = []
    if len({student.casefold() for student in work.students}) > 1:
        notes.append(f"It is signed with several IDs: {', '.join(dict.fromkeys(work.students))}. The last one counts.")
    judged = [each for name in source.own_judges for each in work.tries[name] if each.is_judged]
    if source.is_personal and work.students and any(each.student != work.students[-1] for each in judged):
        notes.append("Some checks ran unsigned or under another ID, and so with other numbers than this student's.")
    if work.others:
        notes.append(f"Not marked, since {source.path.name} lacks them: {', '.join(dict.fromkeys(work.others))}.")
    foreign = {name for cell in cells for name in blanks.judged_in(cell)} - source.own_judges
    if foreign:
        notes.append(f"Its judge of {', '.join(sorted(foreign))} is not used. If that is yours, give --against.")
    errors: dict[int, str] = {}
    for step, error in work.errors:
        if not is_of_a_blank(error):
            errors.setdefault(step.cell, f"Cell {step.cell + 1} {error}")
    notes += list(errors.values())[:MOST_ERRORS]
    if len(errors) > MOST_ERRORS:
        notes.append(f"Cells with an error after that: {len(errors) - MOST_ERRORS}.")
    return notes
