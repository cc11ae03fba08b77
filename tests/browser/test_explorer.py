"""The explorer's own behaviour, in real JupyterLab."""

import json
import re
import sys

import nbformat
import pytest

from pso_teach import algorithms, problems, repeat, run
from pso_teach.course.saving import WIDGET
from tests.browser.driving import Lab, expect, jupyterlab, write_notebook

pytestmark = [pytest.mark.browser, pytest.mark.parametrize("kind", ["chromium", "firefox"])]
SETUP = "from pso_teach import Problem, algorithms, explore, problems\npits = problems.rastrigin().shifted((1.7, -2.3))"
TWIN = "e = explore(algorithms.firefly_pso, pits.named('<b>$a_1$'), against=algorithms.pso, success=0.5); e"


def pixels(player):
    return player.locator(".pso-arena canvas").first.evaluate("canvas => canvas.toDataURL()")


def low_ground_is_darker(player):
    """On the pits, whose optimum is in the lower right quarter. A median passes over the particles."""
    brightness = """(canvas, [x, y]) => {
        const side = canvas.width;
        const { data } = canvas.getContext("2d").getImageData(x * side, y * side, side / 4, side / 4);
        const greens = data.filter((_, k) => k % 4 === 1).sort();
        return greens[Math.floor(greens.length / 2)];
    }"""
    canvas = player.locator("canvas").first
    low = canvas.evaluate(brightness, [0.6, 0.55])
    high = canvas.evaluate(brightness, [0.15, 0.02])
    return low < high


def write_cells(path, cells):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


def frame(player):
    return int(player.get_attribute("data-frame"))


def test_playing_stepping_picking_and_themes(notebook):
    lab = notebook(SETUP, TWIN, "print('\\n' * 90)", scale=2)
    page = lab.page
    explorer = lab.explorers.first
    player = explorer.locator(".pso-player")
    explorer.scroll_into_view_if_needed()
    page.wait_for_selector(".pso-player:not([data-frame='0'])")
    assert player.locator(".pso-arena").count() == 2
    assert "<b>$a_1$" in player.inner_text()
    assert player.locator("canvas").first.evaluate("c => c.width / c.clientWidth") == pytest.approx(2, abs=0.01)
    assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth + 1 && e.offsetHeight < 640")

    for key, expected in ("Home", 0), ("ArrowRight", 1), ("End", 100), ("ArrowLeft", 99):
        player.press(key)
        assert frame(player) == expected
    assert "3,000 evaluations" in player.inner_text()
    player.locator(".pso-scrub").fill("3")
    plain = pixels(player)
    player.press("p")
    assert pixels(player) != plain
    assert "inertia" in player.locator(".pso-legend").inner_text()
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
    assert "seed=1" in player.locator(".pso-code").inner_text()
    assert frame(player) == 3

    player.press("Space")
    page.locator(".jp-OutputArea-output").last.evaluate("output => output.scrollIntoView({ block: 'end' })")
    page.wait_for_timeout(1000)
    resting = frame(player)
    page.wait_for_timeout(1000)
    assert frame(player) == resting
    assert player.locator(".pso-play").inner_text() == "Pause"

    explorer.scroll_into_view_if_needed()
    assert low_ground_is_darker(player)
    lab.menu("Settings", "Theme", "JupyterLab Dark")
    page.wait_for_selector(".pso-player[data-theme='dark']")
    assert low_ground_is_darker(player)
    lab.menu("Settings", "Theme", "JupyterLab Light")
    page.wait_for_selector(".pso-player[data-theme='light']")
    assert lab.errors() == []


def test_a_drag_queues_no_stale_runs(notebook):
    slow = "import time\ndef slow(swarm, rng, w=0.5):\n    time.sleep(0.7)"
    lab = notebook(SETUP, slow, "explore(slow, pits, iterations=1, band=False)")
    explorer = lab.explorers.first
    explorer.locator(".noUi-handle").evaluate(
        """(handle) => {
            for (let k = 0; k < 40; k++) {
                handle.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
            }
        }"""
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
        const observer = new MutationObserver(() => {
            drawn = true;
        });
        observer.observe(document.querySelector(".pso-player"), { attributes: true });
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
    (folder / "enough").unlink(missing_ok=True)
    write_notebook(folder / "busy.ipynb", SETUP, "explore(algorithms.pso, pits)", waits)
    lab = open_lab("busy.ipynb")
    lab.run_all(wait=False)
    explorer = lab.explorers.first
    assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
    assert "w=0" in explorer.locator(".pso-code").text_content()
    assert "donedone" not in lab.page.content()
    (folder / "enough").touch()
    lab.page.get_by_text("donedone").wait_for()
    assert lab.errors() == []


def test_a_students_save_keeps_the_picture_and_drops_the_widget(notebook, open_lab):
    lab = notebook(SETUP, TWIN)
    lab.explorers.first.wait_for()
    lab.explorers.first.locator(".pso-play").click()
    lab.save()
    (output,) = json.loads(lab.path.read_text(encoding="utf-8"))["cells"][1]["outputs"]
    assert "image/png" in output["data"]
    assert WIDGET not in output["data"]
    open_lab(lab.path.name).page.wait_for_selector(".jp-RenderedImage img")


def test_typing_a_new_algorithm_and_editing_its_objective(notebook):
    lab = notebook(SETUP, "", "", "")

    def landscape():
        player = lab.explorers.first.locator(".pso-player:not([data-run='0'])")
        player.press("Home")
        return pixels(player)

    lab.type_into(1, "def drift(swarm, rng, pull=0.2):\n    swarm.x[:] += (swarm.gbest - swarm.x) / (1 / pull)")
    lab.type_into(2, "def f(x):\n    return (x[0] - 2) ** 2 + x[1] ** 2")
    lab.type_into(3, "explore(drift, Problem(f, bounds=(-5, 5), dims=2))")
    explorer = lab.explorers.first
    before = landscape()
    slider = explorer.locator(".widget-slider")
    assert slider.inner_text().startswith("pull")
    lab.slide_to_end(explorer, slider, "Home")
    assert "ZeroDivisionError" in explorer.locator(".pso-error").inner_text()
    slider.locator(".noUi-handle").press("End")
    explorer.locator(".pso-code", has_text="pull=0.6").wait_for(state="attached")
    assert lab.errors() == []

    lab.type_into(2, "def f(x):\n    return abs(x[0] + 3) + abs(x[1] - 1)")
    old = explorer.element_handle()
    lab.type_into(3, "explore(drift, Problem(f, bounds=(-5, 5), dims=2))")
    old.wait_for_element_state("hidden")
    assert landscape() != before
    assert lab.errors() == []


def test_the_explorer_keeps_its_own_keys_and_no_others(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, band=False)", "'next'")
    page = lab.page
    explorer = lab.explorers.first
    cells = lab.page.locator(".jp-Notebook .jp-Cell")
    player = explorer.locator(".pso-player")
    cells.last.locator(".jp-InputPrompt").click()
    page.keyboard.press("b")  # a new cell, which Jupyter's own Z would take back
    expect(cells).to_have_count(4)
    with lab.redraw(explorer):
        explorer.locator(".noUi-base").first.click(position={"x": 30, "y": 1})
    page.keyboard.press("z")
    expect(player.get_by_text("Zoom")).to_have_attribute("aria-pressed", "true")

    player.locator(".pso-play").click()
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    assert frame(player) == 1
    assert cells.count() == 4
    player.locator(".pso-arena canvas").click()
    page.keyboard.press("Shift+Enter")
    expect(cells.nth(2)).to_have_class(re.compile("jp-mod-active"))
    expect(cells.nth(1).locator(".jp-InputPrompt")).to_have_text("[4]:")


@pytest.mark.parametrize("how", ["Restart Kernel…", "Shut Down Kernel"])
def test_an_explorer_whose_kernel_has_gone_says_what_to_do_and_that_is_enough(notebook, how):
    lab = notebook(SETUP, "explore(algorithms.pso, pits)")
    explorer = lab.explorers.first
    lab.page.wait_for_selector(".pso-player:not([data-frame='0'])")
    lab.menu("Kernel", how)
    if how.startswith("Restart"):
        lab.page.locator(".jp-Dialog .jp-mod-accept").click()
    expect(explorer.get_by_role("alert")).to_contain_text("Run the set-up cell", timeout=60_000)
    assert explorer.locator(".pso-play").inner_text() == "Play"
    if how.startswith("Restart"):
        lab.wait_until_idle()
        lab.run_all()
        assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
        assert lab.errors() == []


def test_the_code_that_is_shown_runs_where_it_is_pasted(notebook):
    lab = notebook(SETUP, TWIN, "")
    player = lab.explorers.first.locator(".pso-player")
    player.get_by_text("Code", exact=True).click()
    player.press("End")
    statuses = player.locator(".pso-arena .pso-status").all_inner_texts()  # such as "best 0.25 · 3,000 evaluations"
    ends = [status.split()[1].replace("−", "-") for status in statuses]
    lab.type_into(2, player.locator(".pso-code").inner_text())
    shown = lab.page.locator(".jp-OutputArea-output", has_text="Result(").inner_text()
    found = re.findall(r"'(.+?)': Result\(fun=(.+?),", shown)
    assert [name for name, _ in found] == player.locator(".pso-arena b").all_inner_texts()
    assert [float(value) for _, value in found] == pytest.approx([float(end) for end in ends], rel=0.05)


def test_a_mouse_reaches_each_stop_and_a_comma_is_a_point(notebook):
    stops = [0, 0.1, 0.25, 0.5, 1, 2, 4, 8]
    controls = {"sigma_max": stops, "w": None}
    lab = notebook(SETUP, f"explore(algorithms.perturbed_pso, pits, controls={controls}, sigma_max=8, band=False)")
    page = lab.page
    explorer = lab.explorers.first
    code = explorer.locator(".pso-code")
    handle = explorer.get_by_role("slider", name="σ max")
    handle.hover()
    page.mouse.down()
    track = explorer.locator(".noUi-base").first.bounding_box()
    for k, stop in enumerate(stops):
        page.mouse.move(track["x"] + track["width"] * k / 7 + 4, track["y"])
        expect(code).to_contain_text(f"sigma_max={float(stop)},")
    page.mouse.up()

    readout = explorer.locator(".widget-readout").last
    for typed, meant in ("0,4", "0.40"), ("1,000", "0.40"), ("0 9", "0.40"), ("0.25", "0.25"):
        readout.click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.type(f"{typed}\n")
        expect(readout).to_have_text(meant)
        expect(code).to_contain_text(f"w={float(meant)},")


def test_the_pictured_run_is_ranked_and_a_typical_one_is_offered(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, runs=41, particles=8)")
    explorer = lab.explorers.first
    pits = problems.rastrigin().shifted((1.7, -2.3))
    band_ends = repeat(algorithms.pso, pits, runs=41, seed=0, particles=8).fun
    pictured_end = run(algorithms.pso, pits, seed=0, particles=8).fun
    beaten = (band_ends > pictured_end).sum()
    expect(explorer.locator(".pso-rank")).to_contain_text(f"beats {beaten} of its 41 seeds", timeout=180_000)
    with lab.redraw(explorer):
        explorer.get_by_role("button", name="Typical run").click()
    expect(explorer.locator(".pso-rank")).to_contain_text("ordinary: it beats 20 of its 41 seeds")


def test_a_paused_or_hidden_explorer_draws_nothing(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, band=False)")
    page = lab.page
    play = lab.explorers.first.locator(".pso-play")
    page.wait_for_selector(".pso-player:not([data-frame='0'])")
    page.evaluate("""() => {
        const ask = requestAnimationFrame;
        window.requestAnimationFrame = (callback) => {
            if (callback.name === "tick") window.asked += 1;
            return ask(callback);
        };
    }""")

    def frames_asked_for():
        page.wait_for_timeout(700)
        page.evaluate("window.asked = 0")
        page.wait_for_timeout(1000)
        return page.evaluate("asked")

    assert frames_asked_for() > 0
    play.click()
    assert frames_asked_for() == 0
    play.click()
    page.locator(".lm-DockPanel-tabBar .lm-TabBar-addButton").click()  # a launcher, over the notebook
    assert frames_asked_for() == 0
    page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab").first.click()
    assert frames_asked_for() > 0


def test_the_playground(notebook):
    lab = notebook("from pso_teach.display.playground import playground\nplayground()")
    page = lab.page
    code = lab.page.locator(".pso-code")
    page.get_by_label("Algorithm").select_option(label="firefly MPSO, lesson 5")
    page.get_by_role("slider", name="pa", exact=True).press("Home")
    expect(code).to_contain_text("pa=0.0")
    page.locator(".pso-choices").get_by_label("Landscape").select_option(label="Step")
    expect(code).to_contain_text(re.compile(r"firefly_pso, problems.step.*pa=0\.0"))
    page.get_by_role("button", name="Reset").click()
    expect(code).to_contain_text(re.compile(r"firefly_pso, problems.rastrigin.*pa=0\.[1-9]"))
    assert lab.explorers.count() == 1
    assert lab.errors() == []


def test_notebook_7(browser, tmp_path):
    pytest.importorskip("notebook")
    write_notebook(tmp_path / "a.ipynb", SETUP, TWIN)
    flag = "--JupyterNotebookApp.expose_app_in_browser=True"
    with jupyterlab(tmp_path, (sys.executable, "-m", "notebook", flag)) as server:
        lab = Lab(browser, server, "a.ipynb", notebook_7=True)
        lab.page.faults.clear()  # it raises an error of its own as it starts, before any of our code is loaded
        lab.run_all()
        explorer = lab.explorers.first
        assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
        lab.page.keyboard.press("z")
        expect(explorer.get_by_text("Zoom")).to_have_attribute("aria-pressed", "true")
        expect(explorer.locator(".pso-rank")).to_contain_text("seeds", timeout=180_000)
        lab.save()
        assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth + 1")
        assert lab.errors() == []
        lab.menu("Kernel", "Restart Kernel…")
        lab.page.locator(".jp-Dialog .jp-mod-accept").click()
        expect(explorer.get_by_role("alert")).to_contain_text("Run the set-up cell", timeout=60_000)
        lab.wait_until_idle()  # the server cannot stop in the middle of a restart
        lab.close()


def test_a_picked_particle_stays_in_a_swarm_that_shrinks(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, controls=['particles'], select=1, band=False)")
    explorer = lab.explorers.first
    player = explorer.locator(".pso-player")
    explorer.locator(".pso-play").click()
    for _ in range(4):
        lab.page.keyboard.press("p")
    expect(player).to_have_attribute("data-selected", "5")
    assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "Home")
    expect(player).to_have_attribute("data-selected", "2")
    assert lab.errors() == []


def test_a_demo_opens_paused_stays_there_and_comes_back_on_reset(notebook):
    demo = "explore(algorithms.pso, pits, controls=['w', 'iterations'], select=0, pause_at=30, band=False)"
    lab = notebook(SETUP, demo)
    explorer = lab.explorers.first
    player = explorer.locator(".pso-player")
    zoom = player.get_by_text("Zoom")
    lab.wait_for_a_picture()
    assert (frame(player), player.locator(".pso-play").inner_text()) == (30, "Play")
    expect(zoom).to_have_attribute("aria-pressed", "true")  # so late in the run, the move is small
    at_first = pixels(player)

    for slider, key, expected in (0, "Home", 30), (1, "Home", 10), (1, "End", 30):
        assert lab.slide_to_end(explorer, explorer.locator(".widget-slider").nth(slider), key)
        assert frame(player) == expected
    zoom.click()
    expect(zoom).to_have_attribute("aria-pressed", "false")
    player.locator(".pso-arena canvas").click(position={"x": 2, "y": 2})
    expect(player).to_have_attribute("data-selected", "")
    player.locator(".pso-play").click()

    with lab.redraw(explorer):
        explorer.get_by_role("button", name="Reset").click()
    expect(player).to_have_attribute("data-selected", "0")
    assert frame(player) == 30 and pixels(player) == at_first
    assert lab.errors() == []


def test_each_chart_says_its_present_value(notebook):
    lab = notebook(SETUP, "explore(algorithms.pso, pits, chart='spread', pause_at=4, band=False)")
    player = lab.explorers.first.locator(".pso-player")
    result = run(algorithms.pso, problems.rastrigin().shifted((1.7, -2.3)), seed=0, record=True)
    lab.wait_for_a_picture()
    for t in 4, 5:
        error, spread = player.locator(".pso-chart .pso-status").all_inner_texts()
        assert error == f"error of the best: {result.history[t]:.4g}"
        assert spread == f"spread: {result.frames.spread[t]:.4g}"
        player.press("ArrowRight")


def test_the_number_beside_a_slider_is_the_number_that_is_run(notebook):
    controls = {"w": None, "c1": None, "c2": (0, 3, 0.25), "start_speed": [0, 1.23456, 2]}
    lab = notebook(SETUP, f"explore(algorithms.pso, pits, controls={controls}, start_speed=1.23456, band=False)")
    page = lab.page
    explorer = lab.explorers.first
    lab.wait_for_a_picture()

    def assert_shown_and_run(name, text):
        knob = explorer.locator(".pso-knob").nth(list(controls).index(name))
        expect(knob.locator(".widget-readout")).to_have_text(text)
        expect(explorer.locator(".pso-code")).to_contain_text(f"{name}={float(text)},")

    for name, text in zip(controls, ["0.7298", "1.49618", "1.49618", "1.23456"], strict=True):
        assert_shown_and_run(name, text)
    for name, key, text in ("c1", "ArrowRight", "1.55"), ("c1", "ArrowLeft", "1.49618"), ("c2", "ArrowLeft", "1.25"):
        handle = explorer.get_by_role("slider", name=name)
        handle.press(key)
        assert_shown_and_run(name, text)
        expect(handle).to_have_attribute("aria-valuetext", text)
    for typed, text in ("1.5", "1.49618"), ("1.55", "1.55"), ("1.562", "1.55"), ("1.51", "1.49618"), ("2", "2.00"):
        explorer.locator(".widget-readout").nth(1).click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.type(f"{typed}\n")
        page.wait_for_timeout(500)  # a wrong run would come after the right one
        assert_shown_and_run("c1", text)
    explorer.get_by_role("button", name="Reset").click()
    assert_shown_and_run("c1", "1.49618")
    assert lab.errors() == []


@pytest.mark.parametrize("demo, lines_after", [("explore(algorithms.pso, pits)", 1), ("explore_step()", 40)])
def test_shift_enter_leaves_the_whole_demo_in_view(open_lab, folder, demo, lines_after):
    cells = [
        nbformat.v4.new_code_cell(f"{SETUP}\nfrom pso_teach import explore_step"),
        nbformat.v4.new_markdown_cell("Before.\n\n" * 30),
        nbformat.v4.new_code_cell(demo),
        nbformat.v4.new_markdown_cell("After.\n\n" * lines_after),
        nbformat.v4.new_markdown_cell("Later.\n\n" * 30),
    ]
    name = f"in view {lines_after}.ipynb"
    write_cells(folder / name, cells)
    lab = open_lab(name)
    lab.cells.first.locator(".cm-content").click()
    for _ in range(3):
        lab.page.keyboard.press("Shift+Enter")
        lab.page.wait_for_timeout(300)
    shown = lab.page.locator(".pso-explorer, .pso-step")
    shown.wait_for()
    lab.page.wait_for_timeout(2500)
    box = shown.bounding_box()
    window = lab.page.locator(".jp-WindowedPanel-outer").bounding_box()
    assert window["y"] - 1 <= box["y"] and box["y"] + box["height"] <= window["y"] + window["height"] + 1


def test_a_demo_that_is_run_before_the_set_up_cell_gets_advice(open_lab, folder):
    cells = [nbformat.v4.new_code_cell(source) for source in (SETUP, "")]
    cells[0].metadata.tags = ["setup"]
    (folder / "week 1").mkdir(exist_ok=True)
    write_cells(folder / "week 1" / "early.ipynb", cells)
    lab = open_lab("week 1/early.ipynb")
    lab.type_into(1, "explore(algorithms.pso, pits)")
    expect(lab.cells.nth(1)).to_contain_text(re.compile("NameError.*Run the set-up cell first", re.DOTALL))

    lab.type_into(0, SETUP)
    lab.type_into(1, "json")  # the advice has brought no name with it
    expect(lab.cells.nth(1)).to_contain_text("name 'json' is not defined")
    lab.wait_until_idle()
    assert "set-up cell" not in lab.cells.nth(1).inner_text()
