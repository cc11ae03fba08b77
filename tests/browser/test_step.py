"""The step to drag, and a paused swarm on a curve, on every surface."""

import json
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from pso_teach.cli import main
from pso_teach.course.saving import WIDGET
from tests.browser.driving import (
    PATIENCE,
    TWO_FRAMES,
    expect,
    hosting,
    lacking,
    open_deck,
    presenting,
    slide_number,
    speakers_slide,
    watched_page,
    write_talk,
)
from tests.browser.test_slides import CLIPPED
from tests.display.test_step import landing_range, steered

pytestmark = pytest.mark.browser
SETUP = "from pso_teach import *"
CURVE = "explore(algorithms.pso, problems.rastrigin(1), controls=['w'], particles=6, select=0, pause_at=2, band=False)"
HANDLES = {"x": "x", "v": "v", "pbest": "personal best", "gbest": "global best"}
START = {"x": [2, 2], "v": [2, -1], "pbest": [5, 3], "gbest": [3, 6], "w": 0.7, "c1": 1.5, "c2": 1.5}
START |= {"r1": [0.6, 0.6], "r2": [0.8, 0.8]}
ROUNDING = 0.00501


@pytest.fixture
def talk(tmp_path):
    cells = [("skip", f">>> {SETUP}"), ("slide", "## One step"), ("", ">>> explore_step()")]
    return write_talk(tmp_path / "talk.ipynb", *cells, ("slide", "## A curve"), ("", f">>> {CURVE}"))


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?[\d.]*\d", text.replace("−", "-"))]


def handle(step, key):
    return step.get_by_role("slider", name=HANDLES[key], exact=True)


def slider(step, name):
    return step.get_by_role("slider", name=re.compile(f"^{name}"))


def inputs(step):
    """The step's inputs, as a screen reader would hear them."""

    def value_of(control):
        return numbers_in(control.get_attribute("aria-valuetext"))

    values = {key: value_of(handle(step, key)) for key in HANDLES}
    for name in "w", "c1", "c2":
        (values[name],) = value_of(slider(step, name))
    for name in "r1", "r2":
        values[name] = value_of(slider(step, f"{name} across")) + value_of(slider(step, f"{name} up"))
    return values


def assert_it_agrees_with_steer(step):
    values = inputs(step)
    expected = {
        "inertia": steered(**values | {"c1": 0, "c2": 0}),
        "cognitive": steered(**values | {"w": 0, "c2": 0}),
        "social": steered(**values | {"w": 0, "c1": 0}),
        "newV": steered(**values),
        "newX": values["x"] + steered(**values),
    }
    for name, pair in expected.items():
        cells = step.locator(f"[data-name={name}] .pso-step-working").all_inner_texts()
        for cell, exact in zip(cells, pair, strict=True):
            working, sign, result = re.split("([=≈])", cell.replace("−", "-").replace("×", "*"))
            assert float(result) == approx(exact, abs=ROUNDING), name
            assert eval(working) == approx(float(result), abs=1e-9 if sign == "=" else 4 * ROUNDING), name
    region = numbers_in(step.locator("canvas").get_attribute("aria-label"))
    assert region == approx(landing_range(values).T.ravel(), abs=ROUNDING)


def middle(element):
    box = element.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag_to_global_best(step, key):
    """Press the mouse on a handle, a little off its middle, and carry it onto the global best. It stays pressed."""
    step.page.mouse.move(*middle(handle(step, key)) + 4)
    step.page.mouse.down()
    step.page.mouse.move(*middle(handle(step, "gbest")) + 4, steps=3)


def use_it(step):
    """Drag, press keys and click, with the numbers held to `steer` throughout, and end with Reset."""
    page = step.page
    step.scroll_into_view_if_needed()
    page.evaluate(TWO_FRAMES)
    picture = step.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    assert inputs(step) == START
    assert_it_agrees_with_steer(step)

    drag_to_global_best(step, "pbest")
    assert inputs(step)["pbest"] == START["gbest"]
    assert_it_agrees_with_steer(step)
    assert step.locator("canvas").evaluate("canvas => canvas.toDataURL()") != picture
    page.mouse.up()
    page.wait_for_timeout(100)

    for key, pressed in ("x", "ArrowRight"), ("v", "ArrowDown"), ("gbest", "ArrowLeft"), ("pbest", "ArrowUp"):
        for _ in range(3):
            handle(step, key).press(pressed)
    slider(step, "w").press("End")
    slider(step, "c1").press("ArrowRight")
    slider(step, "r2 up").press("ArrowLeft")
    moved = {"x": [2.3, 2], "v": [2, -1.3], "gbest": [2.7, 6], "pbest": [3, 6.3], "w": 1.2, "c1": 1.6}
    assert inputs(step) == START | moved | {"r2": [0.8, 0.75]}
    assert_it_agrees_with_steer(step)

    drawn = set()
    for _ in range(3):
        step.get_by_role("button", name="New r1 and r2").click()
        drawn.add(tuple(inputs(step)["r1"]))
        assert_it_agrees_with_steer(step)
    assert any(across != up for across, up in drawn)
    step.get_by_role("button", name="Reset").click()
    assert inputs(step) == START


def assert_the_curve_stays_paused(demo, move_the_slider):
    player = demo.locator(".pso-player:not([data-run='0'])")
    demo.scroll_into_view_if_needed()
    player.wait_for(timeout=PATIENCE)
    demo.page.evaluate(TWO_FRAMES)
    expect(player.locator(".pso-legend")).to_contain_text("cognitive")
    arena = player.locator(".pso-arena canvas")
    assert arena.evaluate("canvas => canvas.width > 1.3 * canvas.height")
    picture = arena.evaluate("canvas => canvas.toDataURL()")
    before = player.get_attribute("data-run")
    move_the_slider()
    expect(player).not_to_have_attribute("data-run", before)
    assert arena.evaluate("canvas => canvas.toDataURL()") != picture
    assert (player.get_attribute("data-frame"), player.locator(".pso-play").inner_text()) == ("2", "Play")

    arena.click(position={"x": 2, "y": 2})
    expect(player).to_have_attribute("data-selected", "")
    demo.get_by_role("button", name="Reset").click()
    expect(player).to_have_attribute("data-selected", "0")


@pytest.mark.parametrize("kind", ["chromium", "firefox"])
def test_in_jupyterlab(notebook):
    lab = notebook(SETUP, "explore_step()", CURVE)
    step = lab.page.locator(".pso-step")
    use_it(step)
    assert step.bounding_box()["height"] < 600  # what JupyterLab leaves of 768 pixels
    expect(lab.cells.nth(1)).to_have_class(re.compile("jp-mod-active"))  # the arrow keys chose no other cell
    lab.menu("Settings", "Theme", "JupyterLab Dark")
    expect(step).to_have_attribute("data-theme", "dark")
    lab.menu("Settings", "Theme", "JupyterLab Light")
    expect(step).to_have_attribute("data-theme", "light")
    explorer = lab.explorers.first
    assert_the_curve_stays_paused(explorer, lambda: explorer.locator(".noUi-handle").press("Home"))

    lab.save()
    (output,) = json.loads(lab.path.read_text(encoding="utf-8"))["cells"][1]["outputs"]
    assert "image/png" in output["data"] and WIDGET not in output["data"]
    assert lab.errors() == []


def use_the_deck(page):
    slide = page.locator("section.present")
    use_it(slide.locator(".pso-step"))
    assert slide_number(page) == 1
    assert slide.evaluate(CLIPPED) == [] and float(slide.get_attribute("data-zoom")) > 0.9
    handle(slide, "x").press("PageDown")
    assert slide_number(page) == 2
    assert_the_curve_stays_paused(slide.locator(".pso-demo"), lambda: slider(slide, "w").press("Home"))
    assert page.faults == []


def test_in_an_offline_deck_with_its_speakers_window_and_on_paper(browser, talk, tmp_path):
    assert main(["slides", str(talk), "--out", str(tmp_path / "decks")]) == 0
    page = open_deck(browser, tmp_path / "decks" / "talk.html")
    use_the_deck(page)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".pso-player").get_attribute("data-frame") == "2"
    page.evaluate("dispatchEvent(new Event('afterprint'))")

    page.keyboard.press("PageUp")
    _, copy = speakers_slide(page)
    handle(copy, "x").press("ArrowUp")
    expect(handle(page, "x")).to_have_attribute("aria-valuetext", "across 2, up 2.1")
    assert page.faults == []


def test_in_a_live_deck(browser, talk, tmp_path):
    with presenting(talk, tmp_path) as process:
        page = open_deck(browser, process.address)
        page.locator(".pso-player").wait_for(state="attached", timeout=PATIENCE)
        use_the_deck(page)


def test_on_the_site_without_python_and_by_touch_on_a_phone(browser, talk, tmp_path):
    if not shutil.which("npm"):
        lacking("npm")
    assert main(["site", str(talk), "--out", str(tmp_path / "site")]) == 0
    with hosting(tmp_path / "site") as (address, _):
        page = watched_page(browser, address)
        page.goto(f"{address}/talk.html")
        demo = page.locator(".explorer")
        assert_the_curve_stays_paused(demo, lambda: slider(demo, "w").press("Home"))
        assert page.faults == []
        page.context.close()

        screen = {"width": 360, "height": 740}
        page = browser.new_context(viewport=screen, has_touch=True, is_mobile=True, color_scheme="dark").new_page()
        page.route("**/worker.js*", lambda route: route.abort())  # so Python never comes
        page.goto(f"{address}/talk.html")
        step = page.locator(".pso-step")
        expect(step).to_have_attribute("data-theme", "dark")
        assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"]

        touch = page.context.new_cdp_session(page)
        scrolled = page.evaluate("scrollY")
        for event, key in ("touchStart", "gbest"), ("touchMove", "v"), ("touchMove", "x"):
            x, y = middle(handle(step, key))
            touch.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": [{"x": x, "y": y}]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(handle(step, "gbest")).to_have_attribute("aria-valuetext", "across 2, up 2")
        assert page.evaluate("scrollY") == scrolled
        assert_it_agrees_with_steer(step)
