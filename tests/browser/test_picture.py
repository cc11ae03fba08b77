"""A demo's `picture`, as the player paints it in JupyterLab."""

import pytest

from tests.browser.driving import expect

pytestmark = [pytest.mark.browser, pytest.mark.parametrize("kind", ["chromium", "firefox"])]
# The best x[0] goes from 0.9 to the slider's value, and the region covers the lower half up to there.
SETUP = """
import numpy as np
from pso_teach import Problem, algorithms, explore
across, up = np.meshgrid(np.linspace(0, 1, 41), np.linspace(0, 1, 21))
def family(edge=0.3, dims=3):
    return Problem(lambda x: abs(x[0] - edge), (0, 1), dims)
def shaded(x):
    return {"<b>": {"region": np.minimum(x[0] - across, 0.5 - up), "over": (0, 1)}}
common = dict(picture=shaded, against=algorithms.pso, particles=3, w=0.8, start_speed=0.1, band=False)
"""
DEMO = "explore(algorithms.pso, family, controls={'edge': [0.3, 0.6]}, start=(0.9, 0.9), **common)"
CROWDED = "explore(algorithms.pso, family(dims=2), controls=[], **common)"
SHADED = """(canvas) => {
    const { width, height } = canvas;
    const share = (down) => {
        const { data } = canvas.getContext("2d").getImageData(0, Math.round(down * height), width, 1);
        const tinted = data.filter((alpha, k) => k % 4 === 3 && Math.abs(alpha - 64) < 3);
        return tinted.length / (width - 38);
    };
    return { low: share(0.82), high: share(0.35) };
}"""


def test_the_picture_follows_the_iteration_and_the_slider(notebook):
    lab = notebook(SETUP, DEMO)
    explorer = lab.explorers.first
    explorer.scroll_into_view_if_needed()
    player = explorer.locator(".pso-player")
    canvases = player.locator(".pso-plane canvas")
    expect(canvases).to_have_count(2)

    def shaded_after(key):
        player.press(key)
        return canvases.last.evaluate(SHADED)

    assert shaded_after("Home") == pytest.approx({"low": 0.9, "high": 0}, abs=0.05)
    assert shaded_after("End") == pytest.approx({"low": 0.3, "high": 0}, abs=0.05)
    lab.slide_to_end(explorer, explorer.locator(".widget-slider").first, "End")
    assert shaded_after("End") == pytest.approx({"low": 0.6, "high": 0}, abs=0.05)

    explorer.get_by_label("Twin view").uncheck()
    expect(canvases).to_have_count(1)
    assert not lab.errors()


@pytest.mark.parametrize("width", [1366, 800])
def test_two_arenas_and_two_pictures_fit(notebook, width):
    lab = notebook(SETUP, CROWDED, width=width)
    stage = lab.explorers.first.locator(".pso-stage")
    stage.scroll_into_view_if_needed()
    expect(stage.locator(".pso-arena")).to_have_count(4)
    assert stage.evaluate("stage => stage.scrollWidth <= stage.clientWidth + 1")
    assert stage.locator(".pso-chart").bounding_box()["width"] == pytest.approx(stage.bounding_box()["width"], abs=2)
    assert not lab.errors()


def test_a_picture_to_scale_keeps_its_shape(notebook):
    field = "lambda x: {'': {'region': np.ones((2, 2)), 'over': [(0, 20), (0, 5)]}}"
    lab = notebook(SETUP, f"explore(algorithms.pso, family(), picture={field}, to_scale=True, band=False)")
    canvas = lab.explorers.first.locator(".pso-plane canvas")
    canvas.scroll_into_view_if_needed()
    lab.wait_for_a_picture()
    area_and_width = """(canvas) => {
        const { width, height } = canvas;
        const alphas = canvas.getContext("2d").getImageData(0, 0, width, height).data.filter((_, k) => k % 4 === 3);
        return [alphas.filter((alpha) => Math.abs(alpha - 64) < 3).length, width - 38];
    }"""
    area, width = canvas.evaluate(area_and_width)
    assert area == pytest.approx(width * width / 4, rel=0.15)  # the grid's lines take a little
