"""From a lecturer's copy of a notebook to one with blank exercises and no answers."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import as_bytes, read
from pso_teach.publish import images, originals
from pso_teach.publish.originals import Cell, Lesson, Task, is_secret, source_digest, tags
from pso_teach.publish.statements import Statement, defined_in, needs, statements

KEEP = "keep"  # the tag of a cell that is handed out whatever it holds
METADATA = {"tags", "slideshow", "editable", "deletable", "format", "raw_mimetype"}
ANSWER = re.compile(r"(?i)[#*\s]*(my |model )?(answer|solution)s?( to| for)?[ \d.]*(:|\*|\n|$)")
NOTES = {
    "reset": "Put back as the course has it: {}.",
    "dropped": f"Left out, as it may hold an answer: {{}}. The tag `{KEEP}` keeps a cell.",
    "own": "Added or edited, and handed out, so look for answers there: {}.",
    "exercise": "An exercise of your own, handed out as it stands, so see that it is blank: {}.",
    "broken": f"Needs a cell that was left out: {{}}. Give that one the tag `{KEEP}`.",
}


def without_answers(notebook: Any) -> tuple[Any, list[str]]:
    """The handout, and what the lecturer should know about it."""
    tasks = originals.starts(notebook.cells)
    lesson = originals.lesson_of(notebook.cells, tasks)
    last = max((k for k, cell in enumerate(notebook.cells) if _is_ours(cell, lesson)), default=len(notebook.cells))
    cells: list[Cell] = []
    fates: dict[int, str] = {}
    lost: set[str] = set()  # the names that only an answer or a dropped cell has defined

    for task, part in _parts(notebook.cells, tasks):
        due = [nbformat.from_dict(cell) for cell in task.code] if task else []  # the course's code, still to come
        for k, cell in part:
            original = next((given for given in due if _is_same_cell(cell, given)), None)
            while due and (original in due or _is_hint(cell) or (is_secret(cell, lesson) and cell.cell_type != "code")):
                given = due.pop(0)
                cells.append(cell if given is original and KEEP in tags(cell) else _as_given(given, cell))

            broken = bool(needs(_code(cell), set()) & lost)
            if original:
                fate = "same" if cell.source == original.source or KEEP in tags(cell) else "reset"
            elif KEEP in tags(cell):
                fate = "kept"
            elif is_secret(cell, lesson) or not cell.source.strip():
                fate = "secret"
            elif task:
                fate = _fate_in_task(cell, lesson, above_answer=bool(due))
            else:  # Shift+Enter on the last cell makes room for scribbles
                fate = _fate_elsewhere(cell, lesson, tasks, suspect=broken or k > last)

            if fate in ("kept", "own", "exercise"):
                cells.append(cell)
                fate = "broken" if broken else fate
            fates[k + 1] = fate
            have = {name for kept in cells if "exercise" not in tags(kept) for name in defined_in(_code(kept))}
            lost = (lost | defined_in(_code(cell))) - have
        cells += due

    metadata = {key: notebook.metadata[key] for key in ("kernelspec", "title", "authors") if key in notebook.metadata}
    handout = nbformat.v4.new_notebook(metadata=metadata | {"language_info": {"name": "python"}})
    for cell in cells:
        handout.cells.append(_cleaned(cell, lesson, {other.id for other in handout.cells}))
    met = {fate: [str(k) for k in fates if fates[k] == fate] for fate in NOTES}
    return handout, [NOTES[fate].format(f"cell{'s' * (len(ks) > 1)} {', '.join(ks)}") for fate, ks in met.items() if ks]


def _fate_in_task(cell: Cell, lesson: Lesson | None, above_answer: bool) -> str:
    """Text above the answer is the question. Below it, anything new but a hint may be a try."""
    if cell.cell_type == "code" or ANSWER.match(cell.source):
        return "dropped"
    if lesson and source_digest(cell) in lesson.sources:
        return "kept"
    return "own" if above_answer or _is_hint(cell) or _is_ours(cell, lesson) else "dropped"


def _fate_elsewhere(cell: Cell, lesson: Lesson | None, tasks: dict[Task, int], suspect: bool) -> str:
    code = _code(cell)
    if tags(cell) & {"exercise", "check"}:
        return "exercise" if "exercise" in tags(cell) else "kept"
    if lesson is None or source_digest(cell) in lesson.sources:
        return "kept"
    if _is_ours(cell, lesson):
        return "own" if code else "kept"
    if not code:
        return "dropped" if ANSWER.match(cell.source) else "own"
    answers = any(task.names and set(task.names) <= defined_in(code) for task in tasks)
    return "dropped" if suspect or answers or any(statement.checks for statement in code) else "own"


def _code(cell: Cell) -> list[Statement]:
    return statements(cell.source) if cell.cell_type == "code" else []


def _parts(cells: list[Cell], tasks: dict[Task, int]) -> Iterator[tuple[Task | None, list[tuple[int, Cell]]]]:
    """The numbered cells in runs: those of one task, up to the next heading, and those between the tasks."""
    begins = {k: task for task, k in tasks.items()}
    task, part = None, list[tuple[int, Cell]]()
    for k, cell in enumerate(cells):
        heading = cell.cell_type == "markdown" and re.match(r"\s*#{1,3} ", cell.source)
        if k in begins or (heading and not ANSWER.match(cell.source)):
            yield task, part
            task, part = begins.get(k), []
        part.append((k, cell))
    yield task, part


def _is_ours(cell: Cell, lesson: Lesson | None) -> bool:
    """Whether it came with the lesson. It may have been edited since."""
    return lesson is not None and (cell.get("id") in lesson.ids or source_digest(cell) in lesson.sources)


def _is_hint(cell: Cell) -> bool:
    return cell.cell_type == "markdown" and ("hint" in tags(cell) or "<summary>Hint" in cell.source)


def _is_same_cell(cell: Cell, given: Cell) -> bool:
    return cell.get("id") == given.id or cell.source == given.source or bool(tags(cell) & tags(given))


def _as_given(given: Cell, cell: Cell) -> Cell:
    """The course's cell, with the saved picture if that is still there."""
    return nbformat.from_dict(given | {"outputs": cell.get("outputs", []) if cell.source == given.source else []})


def _cleaned(cell: Cell, lesson: Lesson | None, taken: set[str]) -> Cell:
    """Only what is known to hold no answer: the text, its pictures, and outputs that are just as they were shipped."""
    clean = nbformat.v4.new_raw_cell(cell.source)
    clean.cell_type, clean.metadata = cell.cell_type, {k: v for k, v in cell.metadata.items() if k in METADATA}
    if cell.get("id") and cell.id not in taken:
        clean.id = cell.id
    if cell.cell_type == "code":
        shipped = lesson and originals.outputs_digest(cell) in lesson.outputs
        unnumbered = [o | {"execution_count": None} if "execution_count" in o else o for o in cell.get("outputs", [])]
        clean.execution_count, clean.outputs = None, [nbformat.from_dict(o) for o in unnumbered if shipped]
    elif "attachments" in cell:  # Jupyter keeps a pasted picture after its line is deleted
        shown = unquote(cell.source)
        clean.attachments = {name: data for name, data in cell.attachments.items() if f"attachment:{name}" in shown}
    return clean


def hand_out(lessons: Iterable[Path], folder: Path, say: Callable[[str], None] = print) -> list[Path]:
    """Write the lessons with blank exercises and no answers, and their images. Hints and checks stay."""

    notebooks, pictures, told = {}, dict[Path, bytes](), []
    for path in lessons:
        notebook, notes = without_answers(read(path))
        found, lacking = images.gather(notebook, path.parent)
        notebooks[folder / path.name] = as_bytes(notebook)
        pictures |= {folder / place: data for place, data in found.items()}
        told += [f"{path.name}: {note}" for note in notes + lacking]
    wanted = {path: data for path, data in pictures.items() if files.contents(path) != data} | notebooks
    if taken := [path.name for path in wanted if os.path.lexists(path)]:
        raise CourseError(f"{folder} already holds {', '.join(taken)}. Nothing was written; choose an empty folder.")
    for path in wanted:
        files.claim(path)
    for path, data in wanted.items():
        if not files.replace(path, None, data):
            raise CourseError(f"{path} appeared while the handout was written. Choose an empty folder.")
    for note in told:
        say(note)
    return list(notebooks)
