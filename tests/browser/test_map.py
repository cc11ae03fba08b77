"""Dragging the point of the stability map, with a kernel and without."""

import pytest

from pso_teach.display import web
from pso_teach.display.export import demo_html, offline_script, precompute
from pso_teach.display.stability import explore_stability
from tests.browser import driving

pytestmark = [pytest.mark.browser, pytest.mark.parametrize("kind", ["chromium", "firefox"])]


def drag(page, *points, steps=10):
    """Through points given as (w, c1 + c2). The margins are those of `mapFrame`, at a font of 13 px."""
    canvas = page.locator(".pso-extra canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    for k, (w, c) in enumerate(points):
        x = 30 + (box["width"] - 40) * w / 1.2
        y = 7 + (box["height"] - 38) * (1 - c / 8)
        page.mouse.move(box["x"] + x, box["y"] + y, steps=steps)
        if k == 0:
            page.mouse.down()
    page.mouse.up()


def wait_for(page, title, status):
    """Wait until the map has this title, and then check its status line."""
    page.locator(".pso-extra .pso-heading").get_by_text(title, exact=True).wait_for()
    assert status in page.locator(".pso-extra .pso-status").inner_text()


def test_a_drag_in_jupyterlab(notebook):
    lab = notebook("from pso_teach.display.stability import explore_stability\nexplore_stability()")
    page = lab.page
    wait_for(page, "w = 0.7, c1 + c2 = 3", "mean and variance settle")
    drag(page, (0.7, 3), (0.9, 6))
    wait_for(page, "w = 0.9, c1 + c2 = 6", "only the mean settles")
    readouts = "[...document.querySelectorAll('.widget-readout')].map((node) => node.textContent).join()"
    page.wait_for_function(f"{readouts} === '0.90,6.0'")
    assert page.locator(".pso-flag:visible").inner_text() == "diverging"

    drag(page, (0.9, 6))  # a press that changes nothing must not block the next drag
    drag(page, (0.9, 6), (-0.05, -0.3))
    wait_for(page, "w = 0, c1 + c2 = 0", "neither settles")
    lab.slide_to_end(lab.explorers, page.locator(".widget-slider").last, "End")
    wait_for(page, "w = 0, c1 + c2 = 8", "neither settles")
    assert not lab.errors()


def test_a_slider_that_the_kernel_moves_sends_nothing_back(notebook):
    lab = notebook(
        "from pso_teach.display.stability import explore_stability\n"
        "explorer, heard = explore_stability(particles=3, iterations=5), []\n"
        "for slider in explorer.controls.values():\n"
        "    slider.set_state = heard.append\n"
        "explorer",
        "print('heard', heard)",
    )
    wait_for(lab.page, "w = 0.7, c1 + c2 = 3", "mean and variance settle")
    for k in range(1, 20):
        w = round(0.06 * k + 0.04, 2)
        c = round(0.3 * k + 0.1, 1)
        drag(lab.page, (w, c))
        wait_for(lab.page, f"w = {w:g}, c1 + c2 = {c:g}", "settle")
    lab.page.locator(".jp-Cell .jp-InputArea-editor").nth(1).click()
    lab.page.keyboard.press("End")
    lab.page.keyboard.type("; print('done')")
    lab.page.keyboard.press("Shift+Enter")
    output = lab.page.locator(".jp-OutputArea-output", has_text="done")
    assert output.inner_text().split() == ["heard", "[]", "done"]


def test_a_drag_snaps_to_the_stops_without_a_kernel(browser, tmp_path):
    demo = demo_html(precompute(explore_stability(particles=3, iterations=5).demo))
    path = tmp_path / "map.html"
    style = web.asset("player.css")
    script = offline_script()
    text = f'<!doctype html><meta charset="utf-8"><style>{style}</style>{demo}<script type="module">{script}</script>'
    path.write_text(text, encoding="utf-8")
    page = driving.watched_page(browser, path.as_uri())
    page.goto(path.as_uri())
    drag(page, (0.7, 3), (0.23, 6.7))
    wait_for(page, "w = 0.2, c1 + c2 = 7", "neither settles")
    assert page.locator("output").all_inner_texts() == ["0.2", "7"]
    assert not page.faults


def test_a_drag_belongs_to_the_map_only_if_it_began_there(notebook):
    lab = notebook("from pso_teach.display.stability import explore_stability\nexplore_stability(particles=3)")
    page = lab.page
    wait_for(page, "w = 0.7, c1 + c2 = 3", "mean and variance settle")
    drag(page, (1.8, 3), (0.2, 1))  # from the swarm
    lab.slide_to_end(lab.explorers, page.locator(".widget-slider").last, "Home")
    wait_for(page, "w = 0.7, c1 + c2 = 0", "neither settles")
    drag(page, (0.5, 1), (0.5, 10), steps=1)  # a flick out through the top
    wait_for(page, "w = 0.5, c1 + c2 = 8", "neither settles")


@pytest.mark.parametrize("width", [1024, 700])
def test_nothing_is_cut_off_in_a_narrow_window(notebook, width):
    lab = notebook("from pso_teach.display.stability import explore_stability\nexplore_stability()", width=width)
    wait_for(lab.page, "w = 0.7, c1 + c2 = 3", "mean and variance settle")
    cut = """(root) => [...root.querySelectorAll("button, select, .pso-status, .pso-heading")].filter((node) =>
        node.getBoundingClientRect().right > root.getBoundingClientRect().right + 1
        || node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1
    ).map((node) => node.outerHTML)"""
    assert lab.page.locator(".pso-player").evaluate(cut) == []
