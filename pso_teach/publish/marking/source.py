"""The notebook that a handout was made from. It alone says which exercises there are, and how they are judged."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from pso_teach.course import lessons, published
from pso_teach.course.exercises import judges
from pso_teach.course.files import CourseError
from pso_teach.publish import blanks
from pso_teach.publish.blanks import Cell
from pso_teach.publish.marking import helpers, sound_judges
from pso_teach.publish.statements import code_of, defined_in, needs
from pso_teach.publish.without_answers import without_answers

Request = tuple[Any, ...]  # the name of a method of `in_process.Marker`, and its arguments
# The exercises that a lesson has gained, and a heading or a line that only its earlier text had.
ADDED_LATER = {("1.5", "1.6"): ("## PSO in fifteen lines", "def random_search(swarm, rng):")}


class Source:
    """A lecturer's notebook, or one of the course's lessons."""

    def __init__(self, path: Path) -> None:
        self.path = path
        notebook = lessons.read(path)
        self.cells = blanks.with_otters_secrets(notebook.cells)
        self.own_judges = {name for cell in self.cells for name in blanks.judged_in(cell)}
        try:
            self.handout = without_answers(notebook)
            self.exercises = self._exercises()  # each with the names of the answers that its check takes
            sound_judges.require(self.cells, self.handout, self.exercises)
        except CourseError as fault:
            raise CourseError(f"{path.name}: {fault}") from None
        given = self.handout.notebook.cells
        self.given = {statement.source for cell in given for statement in code_of(cell)}
        self.ids = {cell.id for cell in given}
        number = path.name.partition("_")[0]
        self.label: int | str = int(number) if number.isdecimal() else path.stem

    def _exercises(self) -> dict[str, list[str]]:
        """The exercises that the handout checks, and that have a judge."""
        found: dict[str, list[str]] = {}
        for place, cell in zip(self.handout.places, self.handout.notebook.cells, strict=True):
            for name, answers in blanks.checked_in(cell).items():
                if name not in self.own_judges and f'marked_later("{name}")' in cell.source:
                    raise CourseError(f"This is a handout, without the judge of {name}. Give the notebook that has it.")
                if name in self.own_judges or judges.of_the_course(name):
                    found.setdefault(name, answers)
                elif any(statement.source.startswith("check(") for statement in code_of(cell)):
                    self.handout.notes.append(f"Cell {place} checks {name}, which has no judge and will get no mark.")
        return found

    def exercises_for(self, cells: list[Cell]) -> dict[str, list[str]]:
        """Its exercises, without those that the lesson gained after this copy was handed out."""
        checked = {name for cell in cells for name in blanks.checked_in(cell)}
        lines = {line for cell in cells for line in cell.source.splitlines()}
        never_asked: set[str] = set()
        for names, earlier_lines in ADDED_LATER.items():
            if checked.isdisjoint(names) and not lines.isdisjoint(earlier_lines):
                never_asked.update(set(names) - self.own_judges)
        return {name: answers for name, answers in self.exercises.items() if name not in never_asked}

    @cached_property
    def all_files(self) -> dict[str, Path]:
        """The files beside it that its code names."""
        return helpers.Finder().named_in(self.cells, self.path.parent)

    @cached_property
    def given_files(self) -> dict[str, Path]:
        """Those that must be at hand while a student's code runs, since the handout or a judge names them."""
        cells = [*self.handout.notebook.cells, *filter(blanks.is_judge, self.cells)]
        return helpers.Finder().named_in(cells, self.path.parent)

    @cached_property
    def is_personal(self) -> bool:
        """Whether its judges may depend on the student's ID."""
        return bool(self.own_judges) and any("own_numbers" in cell.source for cell in self.cells)

    @cached_property
    def judge_requests(self) -> list[Request]:
        """How to make its own judges: run it, and keep the variables as they are at each exercise's first check."""
        last = max(k for k, cell in enumerate(self.cells) if self.own_judges & _exercises_in(cell))
        requests: list[Request] = [("forget_variables",)]
        checked: set[str] = set()
        for k in _cells_to_run(self.cells[: last + 1]):
            cell = self.cells[k]
            kind = k, blanks.is_secret(cell), blanks.is_judge(cell)
            for statement in code_of(cell):
                if not statement.only_checks:
                    requests.append(("run_for_judges", statement.source, *kind))
                for name in statement.checks.keys() & self.own_judges - checked:
                    checked.add(name)
                    requests.append(("keep_variables", name, []))
            for name in checked.intersection(blanks.judged_in(cell)):
                requests.append(("keep_variables", name, list(defined_in(code_of(cell)))))
        return requests


def _exercises_in(cell: Cell) -> set[str]:
    return {*blanks.judged_in(cell), *blanks.checked_in(cell)}


def _cells_to_run(cells: list[Cell]) -> list[int]:
    """All the lecturer's own code, and of a lesson's code the set-up and whatever else defines a name for it."""
    chosen = []
    needed: set[str] = set()
    for k in reversed(range(len(cells))):
        code = code_of(cells[k])
        is_own = cells[k].source.strip() not in published.code()
        if is_own or "setup" in blanks.roles(cells[k]) or blanks.checked_in(cells[k]) or defined_in(code) & needed:
            chosen.append(k)
            needed = needs([statement for statement in code if not statement.only_checks], needed)
    return chosen[::-1]


def source_of(cells: list[Cell], sources: Sequence[Source]) -> Source | None:
    """The source with which a hand-in shares most exercises, and then most cells. Its file's name does not matter."""
    checked = {name for cell in cells for name in blanks.checked_in(cell)}
    ids = {cell.get("id") for cell in cells} - {"sign"}
    code = {statement.source for cell in cells for statement in code_of(cell)}

    def likeness(source: Source) -> tuple[int, int, int]:
        return len(checked & source.exercises.keys()), len(ids & source.ids), len(code & source.given)

    best = max(sources, key=likeness)
    exercises, same_cells, _ = likeness(best)
    is_that_notebook = exercises > 0 or same_cells > len(best.ids) / 2
    return best if is_that_notebook and best.exercises else None
