"""A page for each student, with the reply to each answer."""

import re
from pathlib import Path

import jinja2

from pso_teach.course import files
from pso_teach.course.exercises import LOOKS
from pso_teach.publish import pages
from pso_teach.publish.marking.students import Student

MARK = '<meta name="generator" content="pso-teach feedback">'


def write(students: list[Student], folder: Path) -> None:
    """Write the pages. One from an earlier run is replaced, unless someone has edited it."""
    text = Path(__file__).with_suffix(".j2").read_text(encoding="utf-8")
    template = jinja2.Template(text, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    by_name = _by_file_name(students)
    before = pages.claim(by_name, folder, MARK, "--feedback")
    for name, student in by_name.items():
        page = template.render(student=student, looks=LOOKS, seal=files.UNSEALED)
        files.deliver(folder / name, before[name], files.seal(page.encode(errors="backslashreplace")))


def _by_file_name(students: list[Student]) -> dict[str, Student]:
    """Each page is named by its student's ID and name, in letters that every system allows."""
    found = {}
    taken = set()
    for student in students:
        stem = re.sub(r"[^\w.@-]+", "_", f"{student.id or 'unsigned'} {student.name}").strip("._")[:80]
        name = f"{stem}.html"
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem}_{number}.html"
        taken.add(name.casefold())
        found[name] = student
    return found
