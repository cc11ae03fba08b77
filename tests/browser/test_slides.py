"""Every slide of every deck, with the network blocked."""

import os
import re
from pathlib import Path

import nbformat
import pytest

from pso_teach import algorithms, problems, save_animation
from pso_teach.course.cli import main
from pso_teach.course.lessons import notebooks_in, shipped
from tests.browser.driving import open_deck, walk, watched_page

pytestmark = pytest.mark.browser
OWN = {"01": "Vmax", "03": "switch", "04": "σ", "05": "pa", "06": "r", "07": "δ"}
CLIPPED = """slide => [...slide.querySelectorAll(".body *")].filter((node) => {
    const box = node.getBoundingClientRect(), edge = slide.getBoundingClientRect();
    const outside = box.bottom > Math.min(edge.bottom, innerHeight) + 1 || box.top < Math.max(edge.top, 0) - 1
        || box.right > Math.min(edge.right, innerWidth) + 1 || box.left < -1;
    return box.width && (outside || (node.clientWidth && node.scrollWidth > node.clientWidth + 2));
}).map((node) => node.outerHTML.slice(0, 120))"""


def sliders_change_the_run(demo):
    """Returns the sliders' symbols."""
    player, sliders = demo.locator(".pso-player"), demo.locator(".pso-knob:has(input[type=range])").all()
    assert 1 <= len(sliders) <= 2
    player.press("End")
    for knob in sliders:
        slider, seen = knob.locator("input"), set()
        start = slider.input_value()
        assert int(slider.get_attribute("max")) >= 4
        for keys in ["Home"], ["ArrowRight", "ArrowRight"], ["End"]:
            for key in keys:
                slider.press(key)
            seen.add(player.locator(".pso-chart canvas").evaluate_all("all => all.map((c) => c.toDataURL()).join()"))
        assert len(seen) > 1, knob.inner_text()
        slider.fill(start)
    assert int(player.get_attribute("data-run")) > 1
    return [knob.inner_text().split()[0] for knob in sliders]


@pytest.mark.lesson
@pytest.mark.parametrize("path", notebooks_in(shipped()), ids=lambda path: path.stem)
def test_deck(path, browser, tmp_path):
    out = Path(os.environ.get("KEEP_DECKS", tmp_path))
    assert main(["slides", str(path), "--out", str(out)]) == 0
    deck = out / f"{path.stem}.html"
    assert deck.stat().st_size < 10e6 and deck.name in (out / "index.html").read_text(encoding="utf-8")

    symbols = []
    for width, height in (1280, 720), (1024, 768):
        page, previous = open_deck(browser, deck, width=width, height=height), ""
        assert 12 <= page.evaluate("Reveal.getTotalSlides()") <= 25
        for k, slide in enumerate(walk(page)):
            text = slide.locator(".body").inner_text()
            assert slide.evaluate(CLIPPED) == [], k
            assert float(slide.get_attribute("data-zoom")) >= 0.7, text
            assert not re.search(r"\$|\\[a-zA-Z]{2}", text), text
            if slide.locator(".pso-demo").count() and width == 1280:
                assert "Predict" in previous + text, text
                symbols += sliders_change_the_run(slide.locator(".pso-demo"))
                assert page.evaluate("Reveal.getIndices().h") == k
            previous = text
        assert page.faults == []
        page.context.close()
    assert symbols and (path.name[:2] not in OWN or {"w", "c1", "c2", OWN[path.name[:2]]} <= set(symbols))


def test_a_lecturers_own_notebook_with_speakers_notes(browser, tmp_path):
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text("# Mine\n\nIt costs $x^2$."),
        text("Say hello.", metadata={"slideshow": {"slide_type": "notes"}}),
        text("## Long\n\n" + "- a point\n" * 30),
        code(
            "from pso_teach import algorithms, explore, problems\n"
            "explore(algorithms.pso, problems.sphere().named('</script>$_'), iterations=9, band=False)"
        ),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "my talk.ipynb")
    assert main(["slides", str(tmp_path), "--out", str(tmp_path / "out")]) == 0
    page = open_deck(browser, tmp_path / "out" / "my talk.html")
    assert "Say hello." not in page.locator("section.present").inner_text()
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    opened.value.get_by_text("Say hello.").wait_for()
    opened.value.close()
    page.keyboard.press("ArrowRight")
    slide = page.locator("section.present")
    assert "</script>$_" in slide.inner_text() and slide.evaluate(CLIPPED) == [] and page.faults == []


def test_a_saved_page_plays(browser, tmp_path):
    path = save_animation(
        tmp_path / "run.html", algorithms.pso, problems.sphere(), iterations=9, controls=["w"], band=False
    )
    page = watched_page(browser, path.as_uri())
    page.goto(path.as_uri())
    page.wait_for_selector(".pso-player:not([data-frame='0'])")
    assert sliders_change_the_run(page.locator(".pso-demo")) == ["w"] and page.faults == []
