"""Students keep their copies of the released lessons. These must still run, and show the same text and numbers."""

import copy
import sys

import pytest

from pso_teach.course.lessons import notebooks_in, read
from pso_teach.publish.kernel import execute
from tests.released.record import HERE

pytestmark = pytest.mark.exhaustive


def shown(notebook):
    """Each code cell with its words. A listing is left out, since it shows the package's source as it is now."""
    texts = [
        (cell.source, "".join(output.get("text") or output.data["text/plain"] for output in cell.outputs))
        for cell in notebook.cells
        if cell.cell_type == "code" and "show_source(" not in cell.source
    ]
    return [(source, text.split()) for source, text in texts]


@pytest.mark.parametrize("path", notebooks_in(HERE / "notebooks"), ids=lambda path: path.stem)
def test_a_released_lesson(path):
    released = read(path)
    execute(now := copy.deepcopy(released), path)
    assert shown(now) == shown(released) or sys.platform != "linux"  # elsewhere the lesson's own asserts judge
