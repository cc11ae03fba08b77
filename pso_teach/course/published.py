"""The lessons as their author published them, whatever has been saved in notebooks/ since.

Someone may have answered in notebooks/, and a zip has no git to undo that. So published.json holds every cell's text,
and notebooks/ gives only the pictures. `python -m tests.record_originals` writes that file.
"""

import contextlib
import hashlib
import json
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import nbformat

from pso_teach.course import lessons
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook

RECORD = Path(__file__).with_suffix(".json")
EARLIER = Path(__file__).with_name("published_earlier.txt")  # the lessons from before a folder kept its own record


@cache
def record() -> dict[str, Any]:
    """Each lesson by its file's name: the notebook without outputs, and a digest of each cell's outputs."""
    return json.loads(RECORD.read_bytes())["lessons"]


@cache
def _cells() -> dict[str, list[Any]]:
    """The published cells by their ID, which two lessons may share."""
    found = defaultdict(list)
    for lesson in record().values():
        for cell in nbformat.from_dict(lesson["notebook"]).cells:
            found[cell.id].append(cell)
    return dict(found)


def original(cell: Any) -> Any | None:
    """The published cell with this cell's ID. An edit keeps the ID, and a pasted copy gets a new one."""
    same_id = _cells().get(cell.get("id"), [])
    return max(same_id, key=lambda original: original.source == cell.source, default=None)


@cache
def code() -> set[str]:
    """The text of every published code cell."""
    return {cell.source.strip() for cells in _cells().values() for cell in cells if cell.cell_type == "code"}


def has_published_outputs(cell: Any) -> bool:
    """Whether a code cell and its outputs are just as a lesson has them."""
    wanted = [lesson["outputs"].get(cell.get("id")) for lesson in record().values()]
    return any(wanted) and outputs_digest(cell) in wanted


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def work_digest(notebook: Notebook) -> str:
    """A digest of all that a person writes: text, code, tags and slide types. Running and saving do not change it."""
    written = []
    for cell in notebook.cells:
        if not cell.source.strip():  # Shift+Enter on the last cell adds an empty one
            continue
        slideshow = cell.metadata.get("slideshow") or {}
        slide_type = slideshow.get("slide_type") or ""
        written.append([cell.cell_type, cell.source, sorted(lessons.tags(cell)), slide_type])
    return digest(json.dumps(written).encode())


def outputs_digest(cell: Any) -> str:
    """A digest of what a cell shows, without the numbers and metadata that a save may change."""
    shown = [output.get("data") or output.get("text") for output in cell.get("outputs", [])]
    return digest(json.dumps([cell.source, shown], sort_keys=True).encode())


def holds_work(name: str, notebook: Notebook) -> bool:
    """Whether it differs from this lesson as it is published, with or without its claims, and as it was before."""
    lesson = nbformat.from_dict(record()[name]["notebook"])
    known = [work_digest(lesson), work_digest(without_claims(lesson)), *EARLIER.read_text(encoding="ascii").split()]
    return work_digest(notebook) not in known


def without_claims(notebook: Notebook) -> Notebook:
    """The claims test the author's text. For a student they only take time, and fail after a change to the set-up."""
    cells = [cell for cell in notebook.cells if "claims" not in lessons.tags(cell)]
    return nbformat.from_dict(notebook | {"cells": cells})


def clean_copy(name: str) -> Notebook:
    """A lesson for a student. It has the saved outputs that notebooks/ still holds as they were published."""
    saved = {}
    with contextlib.suppress(CourseError, OSError):  # a damaged or missing file costs only the pictures
        saved = {cell.get("id"): cell for cell in lessons.read(lessons.shipped() / name).cells}

    lesson = without_claims(nbformat.from_dict(record()[name]["notebook"]))
    digests = record()[name]["outputs"]
    for cell in lesson.cells:
        same = saved.get(cell.id)
        if same and same.cell_type == "code" and outputs_digest(same) == digests.get(cell.id):
            cell.outputs = same.outputs
            cell.execution_count = same.execution_count
    return lesson
