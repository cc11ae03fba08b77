"""`pso-teach handout`: write the notebooks that students get, once it is proved that nothing in them is right."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from pso_teach.course import files, published
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook, as_bytes
from pso_teach.publish import blanks, images, module
from pso_teach.publish.marking import marks
from pso_teach.publish.marking.helpers import Finder
from pso_teach.publish.marking.session import Limits
from pso_teach.publish.marking.source import Source
from pso_teach.publish.statements import code_of, defined_in
from pso_teach.publish.without_answers import in_words


def hand_out(paths: Iterable[Path], folder: Path, limits: Limits, say: Callable[[str], None] = print) -> str:
    """Write the notebooks that the folder lacks, with their images. Returns a report of what was checked."""
    sources = {path.name: Source(path) for path in paths}
    if any(path.parent.resolve() == folder.resolve() for path in (source.path for source in sources.values())):
        raise CourseError(f"{folder} holds the notebooks themselves. Give --out another folder.")
    present = [path.name for path in folder.glob("*.ipynb")]
    made = module.standing_alone({name: source.handout.notebook for name, source in sources.items()}, present)

    wanted: dict[Path, bytes] = {}
    new_sources = []
    in_the_way = []
    for name, notebook in made.items():
        source = sources.get(name)
        pictures, lacking = images.gather(notebook, source.path.parent) if source else ({}, [])
        data = as_bytes(notebook)
        if os.path.lexists(folder / name):
            if files.contents(folder / name) != data:
                in_the_way.append(name)
            continue
        wanted[folder / name] = data
        for place, picture in pictures.items():
            if files.contents(folder / place) != picture:
                wanted[folder / place] = picture
        if source:
            new_sources.append(source)
            for note in source.handout.notes + _not_proved(source) + _not_copied(source, pictures) + lacking:
                say(f"{name}: {note}")

    if taken := [path.name for path in wanted if os.path.lexists(path)]:
        raise CourseError(f"{folder} already holds {', '.join(taken)}. Nothing was written; choose an empty folder.")
    to_prove = [source for source in new_sources if not _is_as_published(source)]
    findings = [f"{source.path.name}: {_prove(source, limits)}" for source in to_prove]
    as_published = len(new_sources) - len(findings)
    if as_published:
        findings.append(f"With the course's own code and blanks, and so not run: {as_published} of them.")

    for path in wanted:
        files.claim(path)
    for path, data in wanted.items():
        if not files.replace(path, None, data):
            raise CourseError(f"{path} appeared while the handout was written. Choose an empty folder.")
    written = sum(path.name in made for path in wanted)
    report = "\n".join([f"{folder}: {written} of {len(made)} notebooks written.", *findings])
    if in_the_way:
        raise CourseError(
            f"{report}\n{folder} already holds a different {', '.join(in_the_way)}. Nothing is overwritten: "
            "for a new handout, delete what is named, or choose an empty folder."
        )
    return report


def _code(notebook: Notebook, without: set[str]) -> list[str]:
    cells = [cell for cell in notebook["cells"] if not without & set(cell["metadata"].get("tags", []))]
    return [cell["source"] for cell in cells if cell["cell_type"] == "code"]


def _is_as_published(source: Source) -> bool:
    """Whether its code is all of a lesson's code, and no more. The course's own tests prove those blanks."""
    code = _code(source.handout.notebook, without={"sign"})
    return any(code == _code(lesson["notebook"], without={"claims"}) for lesson in published.record().values())


def _not_copied(source: Source, pictures: dict[Path, bytes]) -> list[str]:
    """A note on the modules and data that students will need."""
    named = Finder().named_in(source.handout.notebook.cells, source.path.parent)
    needed = sorted(name for name in named if Path(name) not in pictures)
    return [f"Its code names {', '.join(needed)}. Copy that yourself if students need it."] if needed else []


def _not_proved(source: Source) -> list[str]:
    """A note on the answer cells that no judge looks at."""
    places = []
    judged = {name for names in source.exercises.values() for name in names}
    for place, cell in zip(source.handout.places, source.handout.notebook.cells, strict=True):
        if blanks.is_answer_cell(cell) and cell.source == source.cells[place - 1].source:  # no mark has blanked it
            names = defined_in(code_of(cell))
            if cell.source.strip() and not names & judged and not blanks.checked_in(cell):
                places.append(place)
    return [f"An exercise with no judge, so see for yourself that it is blank: {in_words(places)}."] if places else []


def _prove(source: Source, limits: Limits) -> str:
    """Mark the handout as if it were handed in, and say what that showed. Raises CourseError if anything is right."""
    if not source.exercises:
        return "it has no exercise with a judge, so it was not run."
    work = marks.run(source.handout.notebook.cells, source, helpers={}, limits=limits)
    for name, tries in work.tries.items():
        for attempt in tries:
            if attempt.status == "right":
                raise CourseError(
                    f"{source.path.name}: exercise {name} is already right at its check, in cell "
                    f"{source.handout.places[attempt.step.cell]}. Nothing was written. Blank its answer, or put it "
                    "between `### BEGIN SOLUTION` and `### END SOLUTION`."
                )
    # Such as check("A.1", f(3)), which raises before it can reply.
    met_a_blank = {name for step, error in work.errors if marks.is_of_a_blank(error) for name in step.statement.checks}
    for name in source.exercises:
        if name not in met_a_blank and not any(attempt.is_judged for attempt in work.tries[name]):
            why = "".join(f" Cell {source.handout.places[step.cell]} {error}" for step, error in work.errors[-3:])
            raise CourseError(
                f"{source.path.name}: the check of {name} gives no reply in the handout, so nothing was written.{why}"
            )
    finding = f"it was run, and no exercise in it is right ({', '.join(source.exercises)})."
    readable = [name for cell in source.handout.notebook.cells for name in blanks.judged_in(cell)]
    return f"{finding} Students can read a judge of {', '.join(readable)}." if readable else finding
