"""Whether a notebook's saved results are certainly those that it would give today.

`refresh` puts a stamp on a notebook, which says what code and what package gave its results.
"""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pso_teach.course import published
from pso_teach.course.lessons import Notebook, tags

KEY = "pso_teach_results"
VERSION = 2
PACKAGE = Path(__file__).parents[1]
LIBRARIES = ["numpy", "scipy", "pandas", "matplotlib", "cma"]  # they compute or draw the lessons' results


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def package_digest() -> str:
    """A digest of the package's code, and of its libraries' versions."""
    code = {}
    for file in PACKAGE.rglob("*.py"):
        name = file.relative_to(PACKAGE).as_posix()
        code[name] = file.read_text("utf-8", errors="replace")  # as text, so that Windows' line ends do not count
    return digest(code, [version(library) for library in LIBRARIES])


def notebook_digest(notebook: Notebook) -> str:
    """A digest of the code and its results. Text and slide types may change, and so may what JupyterLab rewrites."""
    code = []
    for cell in _code_cells(notebook):
        results = [output.get("data") or output.get("text") for output in cell.outputs]
        code.append([cell.source, results])
    return digest(code)


def _code_cells(notebook: Notebook) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and not _is_skipped_claim(cell)]


def _is_skipped_claim(cell: Any) -> bool:
    """Such a cell does not count: it is never shown, no other cell depends on it, and a student's copy lacks it."""
    return "claims" in tags(cell) and cell.metadata.get("slideshow", {}).get("slide_type") == "skip"


def put_on(notebook: Notebook, package: str) -> None:
    """Stamp a notebook that has just run. `package` is the `package_digest` from before the run."""
    notebook.metadata[KEY] = {"version": VERSION, "sha256": notebook_digest(notebook), "package": package}


def is_as_refreshed(notebook: Notebook) -> bool:
    """Whether its code and its results are as `refresh` left them."""
    return notebook.metadata.get(KEY, {}).get("sha256") == notebook_digest(notebook)


def has_only_course_code(notebook: Notebook) -> bool:
    """Whether this is a lesson, and all of its code is the course's own.

    That code reads nothing but the package. Any other code may read anything, so only a run can tell its results.
    """
    cells = _code_cells(notebook)
    is_lesson = any("setup" in tags(cell) for cell in cells)
    return is_lesson and all(cell.source.strip() in published.code() for cell in cells)


def is_current(notebook: Notebook) -> bool:
    """Whether its saved results may be shown without running it."""
    if not has_only_course_code(notebook) or not is_as_refreshed(notebook):
        return False
    return notebook.metadata[KEY].get("package") == package_digest()
