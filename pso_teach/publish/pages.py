"""The HTML files in a build's folder: which of them it may replace, and which it has left from an earlier build."""

import sys
from collections.abc import Iterable
from pathlib import Path

from pso_teach.course import files
from pso_teach.course.files import CourseError


def claim(names: Iterable[str], folder: Path, mark: str, flag: str = "--out") -> dict[str, bytes | None]:
    """Make sure that each page may be written. Returns what each holds now.

    A page may be replaced if it has the `mark` of this kind of build, and its seal shows that nobody has edited it.
    """
    before = {name: files.claim(folder / name) for name in names}
    theirs = []
    for name, page in before.items():
        if page is not None and not (mark.encode() in page and files.is_sealed(page)):
            theirs.append(name)
    if theirs:
        raise CourseError(
            f"This would overwrite {', '.join(theirs)} in {folder}, which may hold your own work or edits. "
            f"Move or delete what is named, or give {flag} another folder."
        )
    return before


def warn_of_older(listed: Iterable[str], written: Iterable[str], folder: Path) -> None:
    """Name the pages that the folder's index lists, but that this build did not make."""
    older = sorted(set(listed) - set(written))
    if older:
        print(
            f"Warning: {folder} still holds {', '.join(older)} from an earlier build, with the results and any "
            "solutions of that time. Delete what you no longer want, and build again.",
            file=sys.stderr,
        )
