"""Copies of the lessons, as students and lecturers leave them."""

import csv
import re
import textwrap
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from pso_teach.course.lessons import notebooks_in, read, shipped, tags


def lesson(number, folder=None):
    return read(notebooks_in(folder or shipped())[number])


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in tags(cell)]


def solved(notebook):
    """With each solution typed into its exercise."""
    for cell in tagged(notebook, "exercise"):
        solution = notebook.cells[notebook.cells.index(cell) + 3]
        cell.source = re.search(r"```python\n(.*?)```", solution.source, re.DOTALL)[1]
    return notebook


def add(notebook, after, *cells):
    at = notebook.cells.index(after) + 1
    notebook.cells[at:at] = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]


def stripped(notebook):
    """As some editors save it: with no tags and new ids."""
    for cell in notebook.cells:
        cell.metadata, cell.id = {}, new_code_cell().id
    return notebook


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def notebook_of(text):
    """A notebook from text in which `# %% tag tag` starts a cell. The words `markdown` and `raw` give its type."""
    cells = []
    for words, source in re.findall(r"(?ms)^# %%(.*?)\n(.*?)(?=^# %%|\Z)", textwrap.dedent(text)):
        kinds = {"markdown": new_markdown_cell, "raw": new_raw_cell}
        new_cell = next((kinds[word] for word in words.split() if word in kinds), new_code_cell)
        cells.append(new_cell(source.strip(), metadata={"tags": [word for word in words.split() if word not in kinds]}))
    return new_notebook(cells=cells)


def documented():
    """The exercise, the hidden test and the quiz that docs/marking.md shows."""
    page = (Path(__file__).parents[1] / "docs" / "marking.md").read_text(encoding="utf-8")
    return notebook_of(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])


def edit(notebook, old, new):
    """Replace some text in the one cell that has it."""
    (cell,) = (cell for cell in notebook.cells if old in cell.source)
    cell.source = cell.source.replace(old, new)
    return cell


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def letters(row):
    """A row's marks, such as "rwb" for right, wrong and blank."""
    return "".join(value[:1] for column, value in row.items() if column.startswith("exercise"))
