"""From a lecturer's notebook to the one that students get."""

import re
from collections import defaultdict
from dataclasses import dataclass

import nbformat

from pso_teach.course import published
from pso_teach.course.lessons import Notebook, tags
from pso_teach.publish import blanks, suspects
from pso_teach.publish.blanks import Cell, roles
from pso_teach.publish.statements import code_of, defined_in, needs

METADATA = {"tags", "slideshow", "editable", "deletable", "format", "raw_mimetype"}  # any other may hold an answer
SOLUTIONS = {"solution", "claims"}  # the claims hold some answers
SIGN_CELL = """# Type your student ID between the quotes, and run this cell.
from pso_teach import sign

sign("")"""
SIGNED = re.compile(r"""(?m)^((?:pso_teach\.)?sign\()\s*("[^"]*"|'[^']*'|\d+|\.\.\.)\s*\)""")

PUT_BACK = "Put back as the course has it: {}. The tag `keep` keeps your edit."
LEFT_OUT = "Left out, since {why}: {{}}. The tag `keep` hands a cell out, and `solution` says that it is one."
ADDED = "Added or edited, and handed out: {}. Only you can see an answer in a sentence or a comment there."
FOR_A_SECRET = "Handed out, but sets what only a secret judge uses: {}. If that is an answer, tag it `secret`."
BROKEN = "Uses a name from a cell that was left out: {}."


@dataclass
class Handout:
    notebook: Notebook
    notes: list[str]  # what the lecturer should know
    places: list[int]  # of each cell in the lecturer's notebook, counting from 1; 0 for the cell that signs
    lost: set[str]  # the names that went with the cells that were left out


def without_answers(notebook: Notebook) -> Handout:
    """The notebook with blank exercises, and without solutions, claims, secret judges or anything that was tried."""
    cells = blanks.with_otters_secrets(notebook.cells)
    doubtful = suspects.find(cells)
    later = blanks.marked_later(cells)
    own_exercises = {name for cell in cells for name in blanks.judged_in(cell)}
    is_lesson = any(published.original(cell) for cell in cells)
    given: dict[int, Cell] = {}
    noted = defaultdict(list)

    for k, new in blanks.as_students_get_them(cells).items():
        cell = cells[k]
        original = published.original(cell)
        if not (cell.source.strip() or blanks.is_answer_cell(cell)):
            continue
        if roles(cell) & SOLUTIONS and not ("keep" in roles(cell) or blanks.has_a_blank(cell)):
            if original and original.source != cell.source and not tags(cell) & SOLUTIONS:  # it may have a new use
                noted[LEFT_OUT.format(why="the lesson has a solution or its claims in that cell")].append(k + 1)
            continue
        if k in doubtful:
            noted[LEFT_OUT.format(why=doubtful[k])].append(k + 1)
            continue
        if original and _was_tried(cell, original, own_exercises):
            new.update(cell_type="code", source=original.source, outputs=[])
            new.source = blanks.with_marked_later(new, later)
            noted[PUT_BACK].append(k + 1)
        elif is_lesson and not (original and original.source == cell.source):
            noted[ADDED].append(k + 1)
        given[k + 1] = _cleaned(new)

    noted[FOR_A_SECRET] = sorted(k + 1 for k in suspects.serving_secrets(cells) if k + 1 in given)
    lost = _lost_names(given, cells)
    noted[BROKEN] = [place for place, cell in given.items() if needs(code_of(cell), set()) & lost]
    given = _with_a_place_to_sign(given)
    metadata = {key: notebook.metadata[key] for key in ("kernelspec", "title", "authors") if key in notebook.metadata}
    handout = nbformat.v4.new_notebook(metadata=metadata | {"language_info": {"name": "python"}})
    handout.cells = _with_ids(given)
    notes = [note.format(in_words(places)) for note, places in noted.items() if places]
    return Handout(handout, notes, list(given), lost)


def in_words(places: list[int]) -> str:
    """Such as "cell 3" or "cells 3, 7 to 12"."""
    runs: list[list[int]] = []
    for place in places:
        if not runs or runs[-1][-1] != place - 1:
            runs.append([])
        runs[-1].append(place)
    parts = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return f"{'cell' if len(places) == 1 else 'cells'} {', '.join(parts)}"


def _was_tried(cell: Cell, original: Cell, own_exercises: set[str]) -> bool:
    """Whether it is one of the course's exercises, checks or challenges, with an edit that is not meant to go out."""
    if not tags(original) & {"exercise", "check", "panel"} or cell.source == original.source:
        return False
    checks_another = blanks.checked_in(cell).keys() & own_exercises - blanks.checked_in(original).keys()
    return not ("keep" in roles(cell) or blanks.is_marked(cell) or checks_another)


def _cleaned(cell: Cell) -> Cell:
    """Only what is known to hold no answer: the text, its pictures, and outputs that are as published."""
    metadata = {key: value for key, value in cell.metadata.items() if key in METADATA}
    clean = {"id": cell.get("id"), "cell_type": cell.cell_type, "source": cell.source, "metadata": metadata}
    if cell.cell_type == "code":
        outputs = cell.outputs if published.has_published_outputs(cell) and "check" not in roles(cell) else []
        unnumbered = [each | {"execution_count": None} if "execution_count" in each else each for each in outputs]
        clean |= {"execution_count": None, "outputs": unnumbered, "source": SIGNED.sub(r'\1"")', cell.source)}
        if blanks.is_judge(cell):
            metadata["jupyter"] = {"source_hidden": True}  # folded, since its tests may give the answer away
    elif "attachments" in cell:
        clean["attachments"] = cell.attachments
    return nbformat.from_dict(clean)


def _lost_names(given: dict[int, Cell], cells: list[Cell]) -> set[str]:
    """The names that only the lecturer's notebook defines."""
    theirs = {name for cell in cells for name in defined_in(code_of(cell))}
    return theirs - {name for cell in given.values() for name in defined_in(code_of(cell))}


def _with_a_place_to_sign(given: dict[int, Cell]) -> dict[int, Cell]:
    """A notebook with exercises gets a cell for the student's ID, under its title, unless it has one."""
    code = [statement for cell in given.values() for statement in code_of(cell)]
    is_signed = any(statement.source.startswith(("sign(", "pso_teach.sign(")) for statement in code)
    if is_signed or not any(statement.checks for statement in code):
        return given
    metadata = {"tags": ["sign"]}
    cell = nbformat.v4.new_code_cell(SIGN_CELL, id="sign", metadata=metadata)
    items = list(given.items())
    has_title = items[0][1].cell_type == "markdown"
    items.insert(1 if has_title else 0, (0, cell))
    return dict(items)


def _with_ids(given: dict[int, Cell]) -> list[Cell]:
    """The cells, each with an ID of its own. An old notebook has none."""
    taken = set()
    for place, cell in given.items():
        if not cell.id or cell.id in taken:
            cell.id = f"cell-{place}"
        taken.add(cell.id)
    return list(given.values())
