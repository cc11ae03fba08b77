"""The explorer's own behaviour, in real JupyterLab."""

import json

import pytest

from pso_teach.course.saving import WIDGET
from tests.browser.driving import Lab, jupyterlab, write_notebook

pytestmark = pytest.mark.browser
SETUP = "from pso_teach import Problem, algorithms, explore, problems\npits = problems.rastrigin().shifted((1.7, -2.3))"
TWIN = "e = explore(algorithms.firefly_pso, pits.named('<b>$a_1$'), against=algorithms.pso, success=0.5); e"


def pixels(player):
    return player.locator(".pso-arena canvas").first.evaluate("canvas => canvas.toDataURL()")


def frame(player):
    return int(player.get_attribute("data-frame"))


def test_playing_stepping_picking_and_themes(notebook):
    lab = notebook(SETUP, TWIN, "print('\\n' * 90)", scale=2)
    page, explorer = lab.page, lab.explorers.first
    player = explorer.locator(".pso-player")
    explorer.scroll_into_view_if_needed()
    page.wait_for_selector(".pso-player:not([data-frame='0'])")
    assert player.locator(".pso-arena").count() == 2 and "<b>$a_1$" in player.inner_text()
    assert player.locator("canvas").first.evaluate("c => c.width / c.clientWidth") == pytest.approx(2, abs=0.01)
    assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth + 1 && e.offsetHeight < 640")

    for key, expected in ("Home", 0), ("ArrowRight", 1), ("End", 100), ("ArrowLeft", 99):
        player.press(key)
        assert frame(player) == expected
    assert "3,000 evaluations" in player.inner_text()
    player.locator(".pso-scrub").fill("3")
    plain = pixels(player)
    player.press("p")
    assert pixels(player) != plain and "inertia" in player.locator(".pso-legend").inner_text()
    arena = player.locator(".pso-arena canvas").first
    arena.click(position={"x": 2, "y": 2})
    assert pixels(player) == plain
    width = arena.bounding_box()["width"]
    arena.click(position={"x": 0.7 * width, "y": 0.64 * width})  # the crowd around the optimum
    assert player.get_attribute("data-selected").isdigit()

    page.wait_for_selector(".pso-player[data-luck]", timeout=180_000)
    assert "f ≤ 0.5" in player.locator(".pso-luck").inner_text()
    player.get_by_role("button", name="The line that repeats").click()
    with lab.redraw(explorer):
        explorer.get_by_role("button", name="New seed").click()
    assert "seed=1" in player.locator(".pso-code").inner_text() and frame(player) == 3

    player.press("Space")
    page.locator(".jp-OutputArea-output").last.evaluate("output => output.scrollIntoView({ block: 'end' })")
    page.wait_for_timeout(1000)
    resting = frame(player)
    page.wait_for_timeout(1000)
    assert frame(player) == resting and player.locator(".pso-play").inner_text() == "Pause"

    explorer.scroll_into_view_if_needed()
    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    page.wait_for_selector(".pso-player[data-theme='dark']")
    assert lab.errors() == []


def test_a_drag_queues_no_stale_runs(notebook):
    slow = "import time\ndef slow(swarm, rng, w=0.5):\n    time.sleep(0.7)"
    lab = notebook(SETUP, slow, "explore(slow, pits, iterations=1, band=False)")
    explorer = lab.explorers.first
    explorer.locator(".noUi-handle").evaluate(
        """handle => { for (let k = 0; k < 40; k++)
            handle.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true })) }"""
    )
    explorer.locator(".pso-code", has_text="w=0.9,").wait_for(state="attached")
    assert int(explorer.locator(".pso-player").get_attribute("data-run")) <= 4


def test_the_animation_waits_for_a_moved_slider_and_then_goes_on(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, band=False)")
    explorer = lab.explorers.first
    explorer.scroll_into_view_if_needed()
    lab.page.wait_for_selector(".pso-player:not([data-frame='0'])")
    drawn_next = """async (handle) => {
        let drawn = false;
        new MutationObserver(() => (drawn = true)).observe(document.querySelector(".pso-player"), { attributes: true });
        handle.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
        await new Promise(requestAnimationFrame);
        return drawn;
    }"""
    drawn = []
    for _ in range(3):  # a busy machine may outlast one wait
        with lab.redraw(explorer):
            drawn.append(explorer.locator(".noUi-handle").first.evaluate(drawn_next))
        lab.page.wait_for_selector(".pso-player:not([data-frame='0'])")
    assert not all(drawn)


def test_sliders_answer_while_a_later_cell_runs(open_lab, folder):
    waits = "import os\nwhile not os.path.exists('enough'):\n    pass\nprint('done' * 2)"
    write_notebook(folder / "busy.ipynb", SETUP, "explore(algorithms.pso, pits)", waits)
    lab = open_lab("busy.ipynb")
    lab.run_all(wait=False)
    explorer = lab.explorers.first
    assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
    assert "w=0" in explorer.locator(".pso-code").text_content() and "donedone" not in lab.page.content()
    (folder / "enough").touch()
    lab.page.get_by_text("donedone").wait_for()
    assert lab.errors() == []


def test_a_students_save_keeps_the_picture_and_drops_the_widget(notebook, open_lab):
    lab = notebook(SETUP, TWIN)
    lab.explorers.first.wait_for()
    lab.page.evaluate("() => jupyterapp.shell.currentWidget.context.save()")
    (output,) = json.loads(lab.path.read_text(encoding="utf-8"))["cells"][1]["outputs"]
    assert "image/png" in output["data"] and WIDGET not in output["data"]
    open_lab(lab.path.name).page.wait_for_selector(".jp-RenderedImage img")


def test_typing_a_new_algorithm_and_editing_its_objective(notebook):
    lab = notebook(SETUP, "", "", "")
    page, cells = lab.page, lab.page.locator(".jp-Notebook .jp-Cell .cm-content")

    def enter(k, source):
        cells.nth(k).click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text(source)
        page.keyboard.press("ControlOrMeta+Enter")

    def landscape():
        player = lab.explorers.first.locator(".pso-player:not([data-run='0'])")
        player.press("Home")
        return pixels(player)

    enter(1, "def drift(swarm, rng, pull=0.2):\n    swarm.x[:] += (swarm.gbest - swarm.x) / (1 / pull)")
    enter(2, "def f(x):\n    return (x[0] - 2) ** 2 + x[1] ** 2")
    enter(3, "explore(drift, Problem(f, bounds=(-5, 5), dims=2))")
    explorer, before = lab.explorers.first, landscape()
    slider = explorer.locator(".widget-slider")
    assert slider.inner_text().startswith("pull")
    lab.slide_to_end(explorer, slider, "Home")
    assert "ZeroDivisionError" in explorer.locator(".pso-error").inner_text()
    slider.locator(".noUi-handle").press("End")
    explorer.locator(".pso-code", has_text="pull=0.6").wait_for(state="attached")
    assert lab.errors() == []

    enter(2, "def f(x):\n    return abs(x[0] + 3) + abs(x[1] - 1)")
    old = explorer.element_handle()
    enter(3, "explore(drift, Problem(f, bounds=(-5, 5), dims=2))")
    old.wait_for_element_state("hidden")
    assert landscape() != before and lab.errors() == []


def test_sliders_stay_live_in_a_presentation(browser, tmp_path):
    write_notebook(tmp_path / "talk.ipynb", f"{SETUP}\nexplore(algorithms.pso, pits, controls=['w'])")
    with jupyterlab(tmp_path) as server:  # its own, since a server remembers that it is presenting
        lab = Lab(browser, server, "talk.ipynb")
        lab.run_all()
        explorer = lab.explorers.first
        explorer.wait_for()
        lab.command("deck:start")
        lab.page.wait_for_selector("body[data-jp-deck-mode='presenting']", state="attached")
        with lab.redraw(explorer):
            explorer.locator(".noUi-base").click(position={"x": 4, "y": 1})
        explorer.locator(".pso-play").click()
        assert explorer.locator(".pso-play").inner_text() == "Play"
        lab.close()
