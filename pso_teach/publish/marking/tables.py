"""The marks, with a row a file, and the totals, with a row a student."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.publish.marking.source import Source
from pso_teach.publish.marking.students import Marked, Student, by_id

MARKS = "pso-teach marks"
TOTALS = "pso-teach totals"
VERSIONS = {MARKS: 2, TOTALS: 1}
LONGEST_NOTE = 300  # characters
Row = dict[str, Any]


def claim(path: Path, kind: str) -> bytes | None:
    """Make sure that a table may be written. One of any version may be replaced, if nobody has edited it."""
    before = files.claim(path)
    if before and not (kind.encode() in before and files.is_sealed(before)):
        raise CourseError(f"{path} has been edited, or was not written by this command. Give it another name.")
    return before


def marks_table(marked: list[Marked], sources: Sequence[Source]) -> bytes:
    rows = []
    for each in marked:
        row: Row = {"file": _file_as_text(str(each.file.name)), "student": each.student}
        notes = []
        if each.source:
            row |= {"lesson": each.source.label, "total": each.total, "out of": len(each.marks)}
            for name, mark in each.marks.items():
                row[f"exercise {name}"] = mark.status
                reasons = [mark.reply] if mark.status == "wrong" else []
                notes += [f"Exercise {name}: {note}" for note in reasons + mark.notes]
        replies = {mark.reply for mark in each.marks.values()}
        notes += [note for note in each.notes if note not in replies]
        rows.append(row | {"notes": _joined(notes)})
    exercises = [f"exercise {name}" for source in _in_use(sources, marked) for name in source.exercises]
    return _table(MARKS, ["file", "student", "lesson", *exercises, "total", "out of", "notes"], rows)


def totals_table(students: list[Student], sources: Sequence[Source]) -> bytes:
    rows = []
    for student, *rivals in by_id(students):
        if rivals:  # no mark, so that an import cannot give one person the other's
            people = [f"{each.name} ({_total(each)} right)" for each in (student, *rivals)]
            note = f"This ID is in the files of {len(people)} people: {', '.join(people)}. Enter their marks by hand."
            rows.append({"student": student.id, "notes": _joined([note])})
            continue
        row: Row = {"student": student.id, "name": student.name, "notes": _joined(student.notes)}
        for source, each in student.counted.items():
            row[_column(source)] = each.total
        if student.counted:
            row |= {"total": _total(student), "out of": sum(len(each.marks) for each in student.counted.values())}
        rows.append(row)
    in_use = _in_use(sources, [each for student in students for each in student.files])
    return _table(TOTALS, ["student", "name", *map(_column, in_use), "total", "out of", "notes"], rows)


def _column(source: Source) -> str:
    return f"lesson {source.label}"


def _total(student: Student) -> int:
    return sum(each.total for each in student.counted.values())


def _in_use(sources: Sequence[Source], marked: list[Marked]) -> list[Source]:
    used = {each.source for each in marked}
    return [source for source in sources if source in used]


def _joined(notes: list[str]) -> str:
    """The notes on one line."""
    lines = [" ".join(note.replace("\0", "").split()) for note in notes]
    return " | ".join(line if len(line) <= LONGEST_NOTE else f"{line[:LONGEST_NOTE]}…" for line in lines)


def _file_as_text(name: str) -> str:
    """A spreadsheet would take =a.ipynb for a formula and 3-4 for a date. With ./ it is text, and still the path."""
    return name if re.fullmatch(r"\w.*\.[a-zA-Z]+", name) else f"./{name}"


def _as_text(value: Any) -> Any:
    """An apostrophe in front keeps a spreadsheet from taking any other text for a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+@-]", value) else value


def _table(kind: str, columns: list[str], rows: list[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, [*dict.fromkeys(columns), "format"], quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    for row in rows:
        cells = {column: _as_text(value) for column, value in row.items()}
        writer.writerow(cells | {"format": f"{kind} {VERSIONS[kind]} {files.UNSEALED}"})
    return files.seal(text.getvalue().encode("utf-8-sig", "backslashreplace"))  # without the BOM, Excel garbles accents
