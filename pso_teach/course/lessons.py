"""The notebooks as files: find them and read them."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat

from pso_teach.course.files import CourseError

Notebook = Any
# nbformat reads JSON of the wrong shape until something breaks.
DAMAGED = ValueError, AttributeError, TypeError, KeyError, AssertionError, RecursionError, nbformat.ValidationError
WHAT_TO_GIVE = "Give lessons' numbers, such as 1 2 11, or a notebook, or a folder that holds some."


def shipped() -> Path:
    """The course's own lessons: inside an installed package, or beside a checked-out one."""
    package = Path(__file__).resolve().parents[1]
    return package / "lessons" if (package / "lessons").is_dir() else package.parent / "notebooks"


def notebooks_in(place: Path) -> list[Path]:
    found = [place] if place.is_file() else sorted(place.glob("*.ipynb"))
    if not found:
        raise CourseError(f"There is no notebook in {place}. Give a notebook, or a folder that holds some.")
    return found


def numbers_and_places(words: Sequence[str]) -> tuple[list[int], list[Path]]:
    """Sort a command's words into lessons' numbers, as in `01` or `1,2,11`, and notebooks or folders."""
    numbers = []
    places = []
    for word in words:
        pieces = word.replace(",", " ").split()
        if all(re.fullmatch("[0-9]{1,2}", piece) for piece in pieces):
            numbers += [int(piece) for piece in pieces]
        elif Path(word).exists():
            places.append(Path(word))
        else:
            raise CourseError(f"There is no notebook in {word}. {WHAT_TO_GIVE}")
    if words and not numbers and not places:
        raise CourseError(f"{' '.join(words)!r} names no lesson. {WHAT_TO_GIVE}")
    return numbers, places


def chosen(numbers: Sequence[int], places: Sequence[Path]) -> list[Path]:
    """The notebooks that a command was given, each once. Numbers pick from the one folder, or else from the course."""
    folders = [place for place in places if place.is_dir()]
    if numbers and len(folders) > 1:
        raise CourseError(f"Numbers pick lessons from one folder, not from both {folders[0]} and {folders[1]}.")
    source = folders[0] if folders else shipped()
    found = [_numbered(number, source) for number in sorted(numbers)]
    for place in places:
        if not numbers or place not in folders:
            found += notebooks_in(place)

    by_name: dict[str, Path] = {}
    for path in found:
        first = by_name.setdefault(path.name.casefold(), path)  # Windows and macOS ignore a name's case
        if first.resolve() != path.resolve():
            raise CourseError(f"{first} and {path} have the same name. Leave one out, or rename it.")
    return list(by_name.values())


def _numbered(number: int, folder: Path) -> Path:
    """The notebook of a folder whose name begins with this number."""
    by_number: dict[int, list[Path]] = {}
    for path in notebooks_in(folder):
        digits = re.match("[0-9]+", path.name)
        if digits:
            by_number.setdefault(int(digits[0]), []).append(path)

    where = "The course" if folder == shipped() else f"The folder {folder}"
    if not by_number:
        advice = "To add its notebooks to the course's lessons, name each of them."
        raise CourseError(f"{where} has no lesson {number}, since no name there begins with a number. {advice}")
    if number not in by_number:
        raise CourseError(f"{where} has no lesson {number}. It has {', '.join(map(str, sorted(by_number)))}.")
    first, *others = by_number[number]
    if others:
        raise CourseError(f"Lesson {number} may be {first} or {others[0]}. Give the notebook in place of its number.")
    return first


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


def title_of(notebook: Notebook) -> str:
    """The first main heading, or nothing."""
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    without_code = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    heading = re.search(r"^# +(.+)$", without_code, re.MULTILINE)
    return heading[1][:200] if heading else ""


def as_bytes(notebook: Notebook) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()
