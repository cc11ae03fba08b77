"""`pso-teach grade`: from a class's files to its marks, totals and feedback."""

import os
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath

import joblib
import psutil
from tqdm import tqdm

from pso_teach.course import files, lessons
from pso_teach.course.files import CourseError
from pso_teach.publish import blanks
from pso_teach.publish.marking import feedback, hand_ins, helpers, marks, session, tables, verdicts
from pso_teach.publish.marking.hand_ins import File
from pso_teach.publish.marking.session import Limits
from pso_teach.publish.marking.source import Source, source_of
from pso_teach.publish.marking.students import Marked, Student, by_id, students_of

WORK = {".ipynb", ".pdf", ".doc", ".docx", ".odt", ".html", ".zip", ".rar", ".7z"}  # such a file is no mere helper


def grade(place: Path, against: Path, out: Path, totals: Path | None, pages: Path | None, limits: Limits) -> list[str]:
    """Mark every file in a folder or zip against the notebooks in `against`. Returns what to tell the lecturer."""
    outputs = [Path(os.path.realpath(path)) for path in (out, totals, pages) if path]
    if len(set(outputs)) < len(outputs):
        raise CourseError("Give --out, --totals and --feedback each a name of its own.")
    sources = [Source(path) for path in lessons.notebooks_in(against)]

    def is_output(path: Path) -> bool:
        real = Path(os.path.realpath(path))
        return real in outputs or (real.parent in outputs and real.suffix == ".html")

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        found = hand_ins.collect(place, Path(scratch), is_output)
        marks_before = tables.claim(out, tables.MARKS)
        totals_before = tables.claim(totals, tables.TOTALS) if totals else None
        if pages:
            files.claim(pages / "feedback.html")  # only to learn now that the folder can be written
        marked = _mark_all(found, sources, limits)
        students = students_of(marked)

    files.deliver(out, marks_before, tables.marks_table(marked, sources))
    count = sum(each.source is not None for each in marked)
    report = [f"{out}: {count} of {len(marked)} files marked. The column `notes` explains the marks."]
    if totals:
        files.deliver(totals, totals_before, tables.totals_table(students, sources))
        report.append(f"{totals}: {_about_the_ids(students)}")
    if pages:
        feedback.write(students, pages)
        report.append(f"{pages}: a page for each student, {len(students)} in all.")
    return report + _about_the_source(marked)


def _mark_all(found: list[File], sources: Sequence[Source], limits: Limits) -> list[Marked]:
    """Mark several files at once. A file that only serves a notebook is left out."""
    finder = helpers.Finder()
    served: set[Path] = set()
    faults = []

    def mark(file: File) -> Marked:
        try:
            cells = lessons.read(file.path).cells
        except (CourseError, OSError):
            return Marked(file, ["Not marked: it is not a readable notebook."])
        source = source_of(cells, sources)
        if source is None:
            return Marked(file, [_why_unknown(cells)])
        folder = PurePosixPath(file.own_name).parent.as_posix()
        named = finder.named_in(cells, file.path.parent)
        served.update(named.values())
        beside = {f"{folder}/{name}": path for name, path in named.items()}
        try:
            work = marks.run(cells, source, beside | file.others, limits, folder)
        except CourseError as fault:  # it may be this student's numbers alone that a judge cannot take
            faults.append(fault)
            return Marked(file, [f"Not marked: {fault}"])
        notes = verdicts.general_notes(work, cells, source)
        student = work.students[-1] if work.students else ""
        return Marked(file, notes, source, student, verdicts.marks_of(work, cells, source))

    room = int(psutil.virtual_memory().total // session.MEMORY)
    with ThreadPoolExecutor(max(1, min(joblib.cpu_count(), room))) as pool:
        try:
            done = list(tqdm(pool.map(mark, found), "Marking", len(found), leave=False, unit="file", delay=2))
        finally:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
    if faults and not any(each.source for each in done):
        raise faults[0]
    owners = {each.file.owner for each in done if each.source and each.file.owner}
    served.update(file.path for file in found if file.owner in owners and file.name.suffix.lower() not in WORK)
    return [each for each in done if each.source or each.file.path not in served]


def _why_unknown(cells: list[blanks.Cell]) -> str:
    checked = [name for cell in cells for name in blanks.checked_in(cell)]
    if checked:
        return f"Not marked: the source has no exercise {checked[0]}. Give --against the notebook that has it."
    return "Not marked: it is not a lesson with exercises."


def _about_the_ids(students: list[Student]) -> str:
    groups = by_id(students)
    missing = sum(not student.id for student in students)
    shared = sum(len(group) > 1 for group in groups)
    with_notes = sum(len(group) > 1 or bool(group[0].notes) for group in groups)
    text = f"a row for each student, {len(groups)} in all."
    if with_notes:
        text += f" Before you import it, read the notes of {with_notes}"
        text += f" (IDs missing, {missing}; IDs in two people's files, {shared})."
    return text


def _about_the_source(marked: list[Marked]) -> list[str]:
    """A warning if the whole class seems to have had other exercises than the source has."""
    statuses = [(name, mark.notes) for each in marked for name, mark in each.marks.items()]
    held = {name for name, notes in statuses if verdicts.ABSENT not in notes}
    absent = dict.fromkeys(name for name, _ in statuses if name not in held)
    advice = "give --against the notebooks that the handout was made from."
    warnings = []
    if absent:
        warnings.append(f"No file holds {', '.join(absent)}. If you left that out, {advice}")
    if any("--against" in note for each in marked for note in each.notes):
        warnings.append(f"Some files have exercises or judges that the source lacks. If those are yours, {advice}")
    return warnings
