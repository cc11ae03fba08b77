"""The lessons as they were shipped, and where their exercises are in somebody's copy.

Someone may have saved answers in the shipped notebooks themselves. What handouts and marking
must know is therefore kept apart, in originals.json. `python -m tests.record_originals` writes that file.
"""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pso_teach.publish.statements import statements

RECORD = Path(__file__).with_suffix(".json")
Cell = Any


@dataclass(eq=False)
class Task:
    """An exercise, or the challenge of a whole panel, which has no number."""

    number: str
    title: str  # its heading
    ids: list[str]  # of its text, and of its code cells
    code: list[dict[str, Any]]  # the cells that a student is given
    blanks: list[str]  # the statements of the cell to fill in, today and in the release
    names: list[str]  # what its check is given


@dataclass(eq=False)
class Lesson:
    number: int
    setup: str
    exercises: list[Task]
    challenges: list[Task]
    ids: set[str]
    sources: set[str]  # a digest of each cell, but for those of the answers and their checks
    outputs: set[str]  # a digest of each code cell with its outputs
    secrets: set[str]  # the ids of its solutions and claims, and a digest of each


@cache
def course() -> list[Lesson]:
    return [
        Lesson(
            saved["number"],
            saved["setup"],
            [Task(**task) for task in saved["tasks"] if task["number"]],
            [Task(**task) for task in saved["tasks"] if not task["number"]],
            *(set(saved[key].split()) for key in ("ids", "sources", "outputs", "secrets")),
        )
        for saved in json.loads(RECORD.read_bytes())["lessons"]
    ]


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]


def source_digest(cell: Cell) -> str:
    return digest(cell.source.split())


def outputs_digest(cell: Cell) -> str:
    shown = [sorted(output.get("data", {}).items()) or output.get("text") for output in cell.get("outputs", [])]
    return digest(cell.source, shown)


def tags(cell: Cell) -> set[str]:
    return set(cell.metadata.get("tags", []))


def is_secret(cell: Cell, lesson: Lesson | None) -> bool:
    """Whether it is a solution, or a folded cell of claims, even if it has lost its tag."""
    known = lesson and ({cell.get("id"), source_digest(cell)} & lesson.secrets or cell.source.startswith("# Checks of"))
    folded = re.match(r"\s*<details>\s*<summary>\W*(Solution|One answer)", cell.source)
    return bool(tags(cell) & {"solution", "claims"} or known or folded)


def starts(cells: list[Cell]) -> dict[Task, int]:
    """The cell at which each of the course's tasks begins, in order. Any one trace of a task is enough."""
    code = [k for k, cell in enumerate(cells) if cell.cell_type == "code"]
    checks = {n: k for k in reversed(code) for statement in statements(cells[k].source) for n in statement.checks}
    found: dict[Task, int] = {}
    for lesson, task in ((each, task) for each in course() for task in each.exercises + each.challenges):
        check = checks.get(task.number)
        heading = rf"(?m)^{re.escape(task.title)}\s*$" if check is None else rf"(?m)^#+ +{re.escape(task.number)}\b"
        telling = task.number or found.keys() & lesson.exercises  # the lessons' challenges share their headings
        places = [
            k
            for k, cell in enumerate(cells)
            if cell.get("id") in task.ids
            or (telling and cell.cell_type == "markdown" and re.search(heading, cell.source))
        ]
        if not places and check is not None:  # only the check is left, so the answer is in it or just above
            places = [max((k for k in code if k < check and k not in checks.values()), default=check)]
        if places:
            found[task] = places[0]
    return dict(sorted(found.items(), key=lambda item: item[1]))


def lesson_of(cells: list[Cell], tasks: dict[Task, int]) -> Lesson | None:
    """The lesson that most of the exercises come from. With none of those, the one that most of the cells do."""
    ids = {cell.get("id") for cell in cells}
    scores = {lesson: (len(tasks.keys() & lesson.exercises), len(ids & lesson.ids)) for lesson in course()}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else None
