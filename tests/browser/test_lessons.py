"""The lessons in real JupyterLab, whole and unedited, with the settings that a student gets."""

import re
import shutil

import pytest

from pso_teach.course.lessons import notebooks_in, read, shipped
from pso_teach.course.saving import WIDGET
from pso_teach.display.knobs import FINEST
from pso_teach.publish.slides.running import is_explorer
from tests.browser.driving import expect
from tests.copies import tagged

pytestmark = pytest.mark.browser
LESSONS = notebooks_in(shipped())
OWN_SLIDER = {"01": "Vmax", "03": "switch", "04": "σ", "05": "pa", "06": "r", "07": "δ"}
UNDRAWN_CELLS = "jupyterapp.shell.currentWidget.content.widgets.filter((cell) => cell.isPlaceholder()).length"


@pytest.fixture
def open_copy(folder, open_lab):
    """Opens a copy of a lesson in JupyterLab."""

    def open_copy(path):
        shutil.copy(path, folder)
        return open_lab(path.name)

    return open_copy


def explorers_in(notebook):
    return [cell for cell in notebook.cells if is_explorer(cell)]


def run_and_move_every_slider(lab, path):
    """Look at the saved lesson, choose Run All Cells from the menu, and move each slider to both its ends."""
    assert lab.page.evaluate(UNDRAWN_CELLS) == 0  # a playing swarm may leave no idle time to draw them in
    lab.page.wait_for_selector(".jp-RenderedImage img", state="attached")
    assert not lab.page.locator(".jp-OutputArea", has_text="model not found").count()

    lab.run_all()
    assert lab.errors() == []
    saved_explorers = explorers_in(read(path))
    expect(lab.explorers).to_have_count(len(saved_explorers))

    symbols = set()
    for explorer in lab.explorers.all():
        explorer.scroll_into_view_if_needed()
        expect(explorer.locator(".pso-player")).to_be_visible()
        assert explorer.bounding_box()["height"] < 640  # what JupyterLab leaves of 768 pixels
        for track in explorer.locator(".noUi-base").all():
            assert track.bounding_box()["width"] >= FINEST
        for slider in explorer.locator(".widget-slider").all():
            moved = [lab.slide_to_end(explorer, slider, key) for key in ("Home", "End")]
            assert any(moved)
            assert lab.errors() == []
            symbols.add(re.split(r"\s", slider.inner_text())[0])

    assert symbols
    lesson_number = path.name[:2]
    if lesson_number in OWN_SLIDER:
        assert {"w", "c1", "c2", OWN_SLIDER[lesson_number]} <= symbols


@pytest.mark.journey
def test_a_student_runs_lesson_1_explores_answers_and_saves(open_copy, folder):
    path = LESSONS[1]
    lesson = read(path)
    lab = open_copy(path)
    run_and_move_every_slider(lab, path)

    answer = lesson.cells.index(tagged(lesson, "exercise")[0])
    reply = lab.cells.nth(answer + 1).locator(".jp-OutputArea-output")
    for typed, words in ("new_x = 1", "1 is the new velocity"), ("new_x = 3", "✓ Right."):
        lab.type_into(answer, typed, keys="Shift+Enter")
        lab.page.keyboard.press("Shift+Enter")  # the check, in the cell below
        expect(reply).to_contain_text(words)

    lab.save()
    assert lab.errors() == []
    saved = read(folder / path.name)
    assert saved.cells[answer].source == "new_x = 3"
    assert len(explorers_in(saved)) == len(explorers_in(lesson))
    for cell in explorers_in(saved):
        (output,) = cell.outputs
        assert "image/png" in output.data
        assert WIDGET not in output.data


@pytest.mark.parametrize("path", [path for path in LESSONS if path != LESSONS[1]], ids=lambda path: path.stem)
def test_every_other_lesson(path, open_copy):
    lab = open_copy(path)
    lab.page.emulate_media(reduced_motion="reduce")  # the players start paused, which leaves the cores to the kernel
    run_and_move_every_slider(lab, path)


def test_the_courses_first_instruction(open_copy):
    assert "Click the grey cell below, and press Shift+Enter twice" in read(LESSONS[0]).cells[1].source
    lab = open_copy(LESSONS[0])
    lab.page.locator(".jp-CodeCell .cm-content").first.click()
    for _ in range(2):
        lab.page.keyboard.press("Shift+Enter")
    explorer = lab.explorers.first
    assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
    assert lab.errors() == []
