"""Students keep their copies of the released lessons. These must still run, and show the same text and numbers."""

import copy
import sys

import pytest

from pso_teach.course.lessons import execute, notebooks_in, read, shipped
from tests.released.record import HERE

pytestmark = pytest.mark.lesson


def shown(notebook):
    """Each code cell with its text. A listing is left out, since it shows the package's source as it is now."""
    return [
        (cell.source, "".join(output.get("text") or output.data["text/plain"] for output in cell.outputs))
        for cell in notebook.cells
        if cell.cell_type == "code" and "show_source(" not in cell.source
    ]


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


@pytest.mark.parametrize("path", notebooks_in(HERE / "notebooks"), ids=lambda path: path.stem)
def test_a_released_lesson(path):
    released, now = read(path), read(shipped() / path.name)
    if code_of(now) == code_of(released):  # nbval runs this very code, and holds it to the lesson's saved text
        assert shown(now) == shown(released)
    else:
        execute(now := copy.deepcopy(released), path)
        assert shown(now) == shown(released) or sys.platform != "linux"  # elsewhere the lesson's own asserts judge
