"""The notebooks as files: find them and read them."""

from pathlib import Path
from typing import Any

import nbformat

from pso_teach.course.files import CourseError

Notebook = Any
# nbformat reads JSON of the wrong shape until something breaks.
DAMAGED = ValueError, AttributeError, TypeError, KeyError, AssertionError, RecursionError, nbformat.ValidationError


def shipped() -> Path:
    """The course's own lessons: inside an installed package, or beside a checked-out one."""
    package = Path(__file__).resolve().parents[1]
    return package / "lessons" if (package / "lessons").is_dir() else package.parent / "notebooks"


def notebooks_in(place: Path) -> list[Path]:
    found = [place] if place.is_file() else sorted(place.glob("*.ipynb"))
    if not found:
        raise CourseError(f"There is no notebook in {place}. Give a notebook, or a folder that holds some.")
    return found


def read(path: Path) -> Notebook:
    """Read a notebook. Raises CourseError if it is damaged."""
    try:
        notebook = nbformat.reads(path.read_bytes(), as_version=4)  # given bytes, json allows a BOM
        for cell in notebook.cells:  # nbformat only logs what is invalid, and most of that does no harm
            texts = cell.cell_type, cell.source, cell.get("id", ""), *tags(cell)
            if not all(isinstance(text, str) for text in texts):
                raise ValueError("a cell is damaged")
        return notebook
    except DAMAGED as error:
        raise CourseError(f"{path.name} is not a readable notebook: {error}") from None


def tags(cell: Any) -> set[str]:
    return set(cell.metadata.get("tags", []))


def as_bytes(notebook: Notebook) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()
