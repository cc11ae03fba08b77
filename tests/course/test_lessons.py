"""The lessons as a reader uses them: from the middle, by the Code line, and with the text held to the screen."""

import ast
import re

import nbformat
import pytest

from pso_teach.course.claims import on_screen
from pso_teach.course.lessons import notebooks_in, read, shipped, tags
from pso_teach.display.knobs import FINEST
from pso_teach.publish.kernel import execute
from pso_teach.publish.slides.running import is_explorer

LESSONS = notebooks_in(shipped())
OWN = {"03": {"switch"}, "04": {"sigma_max"}, "05": {"pa"}, "06": {"r"}, "07": {"d_low"}}
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
each_paper = pytest.mark.parametrize("path", [p for p in LESSONS if p.name[:2] in OWN], ids=lambda path: path.stem)

# Run after an explorer's cell: paste its Code line there, and compare the answer with the picture.
PASTE_THE_CODE = """
def _paste(explorer):
    scene = getattr(explorer, "explorer", explorer)._drawn
    pasted = get_ipython().run_cell(scene["code"])
    pasted.raise_error()
    results = pasted.result if len(scene["panels"]) > 1 else {scene["panels"][0]["label"]: pasted.result}
    assert list(results) == [panel["label"] for panel in scene["panels"]]
    for result, panel in zip(results.values(), scene["panels"]):
        assert abs(result.fun - panel["best"][-1]) <= 1e-9 * abs(result.fun), scene["code"]
_paste(_)
"""


def setup_of(notebook):
    (setup,) = [cell for cell in notebook.cells if "setup" in tags(cell)]
    return setup


def sections_of(notebook):
    """The code under each heading, of whatever level."""
    sections = [[]]
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and re.search(r"^#+ ", re.sub(r"(?s)```.*?```", "", cell.source), re.M):
            sections.append([])
        elif cell.cell_type == "code" and "setup" not in tags(cell):
            sections[-1].append(cell)
    return list(filter(None, sections))


def calls(cells, name):
    trees = [ast.parse(cell.source) for cell in cells if cell.cell_type == "code"]
    found = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    return {ast.unparse(node).removeprefix(name) for node in found if ast.unparse(node.func) == name}


@each_lesson
def test_the_one_setup_cell_comes_first_and_says_what_it_is(path):
    notebook = read(path)
    assert setup_of(notebook) is next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert setup_of(notebook).source.startswith("# Set-up")


@pytest.mark.exhaustive
@each_lesson
def test_each_section_and_code_line_runs_after_the_setup_alone(path):
    notebook, sources = read(path), []
    for section in reversed(sections_of(notebook)):
        sources += ["%reset -f", setup_of(notebook).source]
        for cell in section:
            sources += [cell.source, *[PASTE_THE_CODE] * is_explorer(cell)]
    assert PASTE_THE_CODE in sources
    execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources]), path)


@each_lesson
def test_claims_are_made_on_the_lessons_own_explorers(path):
    cells = read(path).cells
    asserted = calls([cell for cell in cells if "claims" in tags(cell)], "on_screen")
    demos = [cell for cell in cells if cell.metadata.get("slideshow", {}).get("slide_type") != "skip"]
    assert calls(demos, "explore") <= asserted <= calls(cells, "explore")


def panel_of(path):
    """The text of a lesson's challenge, the panel as it is on the screen, and the cell with the answer."""
    notebook = read(path)
    (k,) = [k for k, cell in enumerate(notebook.cells) if "panel" in tags(cell)]
    task, panel, answer = notebook.cells[k - 1 : k + 2]
    names = {}
    exec(setup_of(notebook).source, names)
    screen = eval(panel.source, names | {"explore": on_screen})
    return task, screen, answer


@pytest.mark.slow
@each_paper
def test_the_whole_panel_has_a_challenge_that_its_answer_meets(path):
    task, screen, answer = panel_of(path)
    goal, positions = answer.metadata.challenge.rate, answer.metadata.challenge.answer
    assert f"{goal}%" in task.source and all(f"{value:g}" in answer.source for value in positions.values())

    knobs = screen.demo.knobs
    keys = {knob.key.partition(":")[0] for knob in knobs}
    assert {"c1", "c2", *OWN[path.name[:2]]} <= keys and keys & {"w", "w_max"}
    assert all(knob.kind != "slider" or round((knob.high - knob.low) / knob.step) <= FINEST for knob in knobs)
    assert screen(**positions).rate >= goal


@pytest.mark.exhaustive
@each_paper
def test_no_single_control_meets_the_challenge(path):
    _, screen, answer = panel_of(path)
    goal = answer.metadata.challenge.rate
    for knob in screen.demo.knobs:
        for value in knob.positions():
            assert screen(**{knob.key: value}).rate < goal, (knob.key, value)
