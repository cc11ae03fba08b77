"""Marking a class: from a folder of notebooks to a table with a row a file."""

import contextlib
import csv
import io
import os
import re
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from pso_teach.course import files, lessons
from pso_teach.course.files import CourseError
from pso_teach.publish import originals
from pso_teach.publish.marking import answers
from pso_teach.publish.marking.session import Session

FORMAT = "pso-teach marks 1"
Row = dict[str, Any]


def grade(folder: Path, out: Path, seconds: float) -> list[Row]:
    """Write the marks of every file in the folder and its subfolders. One statement or check may take `seconds`."""
    if not 0 < seconds < float("inf"):
        raise CourseError(f"--timeout {seconds:g} leaves no limit to keep. Give a number of seconds above 0.")
    paths = [path for path in _submissions(folder) if os.path.realpath(path) != os.path.realpath(out)]
    if not paths:
        raise CourseError(f"There is no file in {folder}. Give the folder that holds the class's notebooks.")
    before = files.claim(out)
    if before and not (FORMAT.encode() in before and files.is_sealed(before)):
        raise CourseError(f"{out} has been edited, or was not written by this command. Give --out another name.")

    cancelled = threading.Event()
    jobs = [_job(path, seconds, cancelled) for path in paths]
    with ThreadPoolExecutor(min(4, joblib.cpu_count())) as pool:
        try:
            done = list(
                tqdm(pool.map(lambda job: job(), jobs), "Marking", len(jobs), leave=False, unit="file", delay=2)
            )
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
    names = [path.name if path == folder else path.relative_to(folder).as_posix() for path in paths]
    rows = [{"file": _as_text(name)} | row for name, row in zip(names, done, strict=True)]
    files.deliver(out, before, _table(rows))
    return rows


def _submissions(folder: Path) -> list[Path]:
    """Every file, so that a student who sent a PDF is not overlooked; but not what programs leave behind."""
    if folder.is_file():
        return [folder]
    litter = re.compile(r"\.|__MACOSX$|__pycache__$|Thumbs\.db$|desktop\.ini$")
    found = (path for path in folder.rglob("*") if not path.is_dir())
    wanted = [path for path in found if not any(map(litter.match, path.relative_to(folder).parts))]
    return sorted(wanted, key=lambda path: path.parts)  # Windows would sort paths without their case


def _job(path: Path, seconds: float, cancelled: threading.Event) -> Callable[[], Row]:
    """Read a file now, and give the work of marking it."""
    try:
        cells = lessons.read(path).cells
    except (CourseError, OSError):
        advice = " Unpack it, and mark again." * (path.suffix.lower() == ".zip")
        return partial(dict, notes=f"Not marked: it is not a readable notebook.{advice}")
    starts = originals.starts(cells)
    lesson = originals.lesson_of(cells, starts)
    if lesson is None or not starts.keys() & lesson.exercises:
        return partial(dict, notes="Not marked: it is not a lesson with exercises.")
    steps = answers.steps_of(cells, lesson)
    words = {word for step in steps if step.own for word in [*step.statement.texts, *step.statement.source.split()]}
    named = [file for file in path.parent.iterdir() if (file.stem if file.suffix == ".py" else file.name) in words]
    helpers = [file for file in named if file.is_file() and os.access(file, os.R_OK)]
    others = ", ".join(task.number for task in starts if task.number and task not in lesson.exercises)

    def job() -> Row:
        with contextlib.closing(Session(lesson.setup, helpers, seconds, cancelled)) as session:
            marks = answers.mark(steps, lesson, starts, session)
        notes = marks.notes + [f"Not marked, being of another lesson: {others}."] * bool(others)
        return {f"exercise {number}": status for number, status in marks.statuses.items()} | {
            "lesson": lesson.number,
            "total": list(marks.statuses.values()).count("right"),
            "out of": len(marks.statuses),
            "notes": " | ".join(" ".join(note.replace("\0", "").split())[:250] for note in notes),
        }

    return job


def _as_text(name: str) -> str:
    """A spreadsheet would take =a.ipynb for a formula and 3-4 for a date. With ./ it is text, and still the path."""
    return name if re.fullmatch(r"\w.*\.[a-zA-Z]+", name) else f"./{name}"


def _table(rows: list[Row]) -> bytes:
    every = [f"exercise {task.number}" for lesson in originals.course() for task in lesson.exercises]
    exercises = [name for name in every if any(name in row for row in rows)]
    text = io.StringIO()
    columns = ["file", "lesson", *exercises, "total", "out of", "notes", "format"]
    writer = csv.DictWriter(text, columns, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows(row | {"format": f"{FORMAT} {files.UNSEALED}"} for row in rows)
    return files.seal(text.getvalue().encode("utf-8-sig", "backslashreplace"))  # without the BOM, Excel garbles accents
