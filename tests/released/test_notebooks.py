"""Students keep their copies of the released lessons. These must still run, and show the same text and numbers."""

import copy
import re
import sys

import pytest

from pso_teach.course.lessons import notebooks_in, read
from pso_teach.publish.kernel import execute
from tests.released.record import HERE

pytestmark = pytest.mark.exhaustive

# These cells show CMA-ES's digits, which differ between processors, and changed when it lost its fixed tolerances.
# The lessons' own asserts judge them.
DIGITS_OF_CMA_ES = ('everyone.versus("PSO").loc["CMA-ES", [', "medians(everyone)")
FORECAST = r"This will take about .*"  # whether it is said depends on the machine's speed
REASON = r"(?<=✗ Not yet\.).*"  # a reply's verdict must stay, but its words may become plainer
TO_MARK = r"(?m)^( *)def (either_pso|shrink|one_axis|energy|scout_pso|fined(?=\(x))\("


def shown(notebook):
    """Each code cell with its words. A listing is left out, since it shows the package's source as it is now."""
    texts = [
        (cell.source, "".join(output.get("text") or output.data["text/plain"] for output in cell.outputs))
        for cell in notebook.cells
        if cell.cell_type == "code"
        and "show_source(" not in cell.source
        and not cell.source.startswith(DIGITS_OF_CMA_ES)
    ]
    return [(source, re.sub(f"{FORECAST}|{REASON}", "", text).split()) for source, text in texts]


@pytest.mark.parametrize("path", notebooks_in(HERE / "notebooks"), ids=lambda path: path.stem)
def test_a_released_lesson(path):
    released = read(path)
    for cell in released.cells:  # the changelog's upgrade step, without which lesson 11 takes a quarter of an hour
        cell.source = re.sub(TO_MARK, r"\1from pso_teach import fast\n\1@fast\n\g<0>", cell.source)
    execute(now := copy.deepcopy(released), path)
    assert shown(now) == shown(released) or sys.platform != "linux"  # elsewhere the lesson's own asserts judge
