"""Every slide of every deck, with the network blocked."""

import re

import nbformat
import pytest
from PIL import Image

from pso_teach import algorithms, problems, save_animation
from pso_teach.cli import main
from pso_teach.course.lessons import notebooks_in, shipped
from tests.browser.driving import (
    expect,
    open_deck,
    slide_number,
    speakers_slide,
    walk,
    watched_page,
    with_its_build,
    write_talk,
)

pytestmark = pytest.mark.browser
OWN_SLIDER = {"01": "Vmax", "03": "switch", "04": "σ", "05": "pa", "06": "r", "07": "d"}
# The elements of a slide that are cut off.
CLIPPED = """slide => [...slide.querySelectorAll(".body *")].filter((node) => {
    const box = node.getBoundingClientRect();
    const edge = slide.getBoundingClientRect();
    const outside = box.bottom > Math.min(edge.bottom, innerHeight) + 1 || box.top < Math.max(edge.top, 0) - 1
        || box.right > Math.min(edge.right, innerWidth) + 1 || box.left < -1;
    const overflows = node.clientWidth > 0 && node.scrollWidth > node.clientWidth + 2;
    return box.width > 0 && (outside || overflows);
}).map((node) => node.outerHTML.slice(0, 120))"""


def chart_pixels(player):
    return player.locator(".pso-chart canvas").evaluate_all("all => all.map((c) => c.toDataURL()).join()")


def charts_along_a_slider(player, slider):
    """The different charts at three places of a slider, which is then put back."""
    assert int(slider.get_attribute("max")) + 1 >= 4  # stops
    start = slider.input_value()
    charts = set()
    for keys in ["Home"], ["ArrowRight", "ArrowRight"], ["End"]:
        for key in keys:
            slider.press(key)
        charts.add(chart_pixels(player))
    slider.fill(start)
    return charts


def charts_along_a_menu(player, menu):
    """The same for a menu. It presses no keys, since on a menu they turn the slides."""
    start = menu.input_value()
    charts = set()
    for k in range(3):
        menu.select_option(index=k % menu.locator("option").count())
        charts.add(chart_pixels(player))
    menu.select_option(start)
    return charts


def sliders_change_the_run(demo):
    """Returns the sliders' symbols. A menu counts as a slider."""
    player = demo.locator(".pso-player")
    knobs = demo.locator(".pso-knob:has(input[type=range], select)").all()
    assert 1 <= len(knobs) <= 2
    player.press("End")
    for knob in knobs:
        if knob.locator("select").count():
            charts = charts_along_a_menu(player, knob.locator("select"))
        else:
            charts = charts_along_a_slider(player, knob.locator("input"))
        assert len(charts) > 1, knob.inner_text()
    assert int(player.get_attribute("data-run")) > 1
    return [knob.inner_text().split()[0] for knob in knobs]


def assert_the_notes_name_real_buttons(slide):
    notes = slide.locator(".notes").text_content()
    for name in re.findall(r"New seed|Typical run|Reset|Zoom|Twin view|Move optimum", notes):
        button = slide.get_by_role("button", name=name).or_(slide.get_by_text(name, exact=True))
        assert button.first.is_visible()


def deck_case(path):
    """The test case for one lesson's deck, with its marks."""
    marks = [with_its_build(path)]
    if path.stem == "05_firefly":  # a paper's lesson, so it has twin views and a slider of its own
        marks.append(pytest.mark.journey)
    return pytest.param(path, id=path.stem, marks=marks)


@pytest.mark.parametrize("path", [deck_case(path) for path in notebooks_in(shipped())])
def test_a_lessons_deck_is_built_and_walked_offline(path, browser, sites, capsys):
    out = sites / path.stem / "slides"
    assert main(["slides", str(path), "--out", str(out)]) == 0
    deck = out / f"{path.stem}.html"
    assert deck.stat().st_size < 10e6
    assert deck.name in (out / "index.html").read_text(encoding="utf-8")

    assert capsys.readouterr().err == ""

    symbols = []
    for width, height in (1280, 720), (1024, 768):
        page = open_deck(browser, deck, width=width, height=height)
        previous = ""
        assert page.locator(".slides > section").count() >= 12
        for k, slide in enumerate(walk(page)):
            text = slide.locator(".body").inner_text()
            assert slide.evaluate(CLIPPED) == [], k
            assert float(slide.get_attribute("data-zoom")) >= 0.7, text
            assert not re.search(r"\$|\\[a-zA-Z]{2}", text), text
            if slide.locator(".pso-player").count() and width == 1280:
                assert "Predict" in previous + text, text
                symbols += sliders_change_the_run(slide.locator(".pso-demo"))
                assert slide_number(page) == k + 1
                assert_the_notes_name_real_buttons(slide)
            previous = text
        assert page.faults == []
        page.context.close()
    assert symbols
    lesson_number = path.name[:2]
    if lesson_number in OWN_SLIDER:
        assert OWN_SLIDER[lesson_number] in symbols


def test_a_lecturers_own_notebook_with_speakers_notes(browser, tmp_path):
    text = nbformat.v4.new_markdown_cell
    code = nbformat.v4.new_code_cell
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
    expect(slide).to_contain_text("</script>$_", use_inner_text=True)
    assert slide.evaluate(CLIPPED) == []
    assert page.faults == []


def test_a_saved_page_plays(browser, tmp_path):
    path = save_animation(
        tmp_path / "run.html", algorithms.pso, problems.sphere(), iterations=9, controls=["w"], band=False
    )
    page = watched_page(browser, path.as_uri())
    page.goto(path.as_uri())
    page.wait_for_selector(".pso-player:not([data-frame='0'])")
    assert sliders_change_the_run(page.locator(".pso-demo")) == ["w"]
    assert page.faults == []


@pytest.fixture(scope="module")
def talk(tmp_path_factory):
    """A deck whose second slide is a demo, and whose third is a map that had to shrink."""
    folder = tmp_path_factory.mktemp("talk")
    Image.new("RGB", (64, 64), "red").save(folder / "small.png")
    Image.new("RGB", (600, 200), "blue").save(folder / "large.png")
    write_talk(
        folder / "talk.ipynb",
        ("slide", "# Start"),
        ("skip", ">>> from pso_teach import *\nfrom pso_teach.display.stability import explore_stability"),
        ("slide", ">>> explore(algorithms.pso, problems.sphere(), controls=['w', 'walls'], iterations=9, runs=5)"),
        ("slide", "## Map\n\n" + "- a line\n" * 8),
        ("", ">>> explore_stability(particles=3, iterations=5)"),
        ("slide", "## Steps"),
        ("fragment", "first"),
        ("", "with the first"),
        ("fragment", "second"),
        ("slide", "## Things\n\n![small](small.png)\n\n![large](large.png)"),
        ("", ">>> from IPython.display import Image\nImage('small.png')"),
        ("", "<details><summary>Why?</summary>\n\n" + "- because\n" * 9 + "\n</details>"),
    )
    assert main(["slides", str(folder), "--out", str(folder)]) == 0
    return folder / "talk.html"


def turn_to(page, number):
    """Turn the slides until this one shows, and return it."""
    for _ in walk(page):
        if slide_number(page) == number:
            return page.locator("section.present")


def test_the_keys_turn_after_a_click_on_anything(browser, talk):
    page = open_deck(browser, talk)
    slide = turn_to(page, 2)
    for thing in ".pso-play", ".pso-knob input", ".pso-scrub", ".pso-arena canvas", ".pso-tools button:last-child":
        for key in "ArrowRight", "Space", "PageDown", "ArrowDown":
            slide.locator(thing).click()
            expect(page.locator("input:focus")).to_have_count(0)
            page.keyboard.press(key)
            assert slide_number(page) == 3, (thing, key)
            page.keyboard.press("ArrowLeft")
    assert page.faults == []


def test_an_arrow_moves_a_slider_that_tab_has_reached_and_turns_at_its_end(browser, talk):
    page = open_deck(browser, talk)
    slide = turn_to(page, 2)
    values = []
    page.keyboard.press("Tab")
    while slide_number(page) == 2 and len(values) < 9:
        values.append(float(slide.locator("output").inner_text()))
        page.keyboard.press("ArrowRight")
    assert slide_number(page) == 3
    assert len(values) > 1
    assert values == sorted(set(values))


def test_new_seed_typical_run_and_reset_work_offline(browser, talk):
    slide = turn_to(open_deck(browser, talk), 2)
    slide.get_by_role("button", name="The line that repeats").click()
    code = slide.locator(".pso-code")
    for button, words in ("New seed", "seed=1"), ("New seed", "seed=2"), ("Reset", "seed=0"):
        slide.get_by_role("button", name=button).click()
        assert words in code.inner_text()
    slide.get_by_role("slider", name="w").press("Home")
    assert slide.get_by_role("button", name="New seed").is_disabled()
    slide.get_by_role("button", name="Typical run").click()
    assert "w=0" in code.inner_text()
    assert "beats 2 of its 5" in slide.locator(".pso-rank").inner_text()


def test_a_click_on_a_shrunken_slide_lands_where_it_was_aimed(browser, talk):
    page = open_deck(browser, talk, width=1024, height=768)
    slide = turn_to(page, 3)
    assert float(slide.get_attribute("data-zoom")) < 0.7
    box = slide.locator(".pso-extra canvas").bounding_box()
    for across, down, point in (0.97, 0.02, ["1.1", "7"]), (0.42, 0.67, ["0.4", "2"]):
        page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
        assert slide.locator("output").all_inner_texts() == point


def test_the_speakers_window_drives_the_projector(browser, talk):
    page = open_deck(browser, talk)
    window, frame = speakers_slide(page)
    window.keyboard.press("PageDown")
    expect(page.locator(".slide-number")).to_have_text("2")
    theirs = frame.locator("section.present")
    ours = page.locator("section.present")
    theirs.get_by_role("slider", name="w").press("Home")
    expect(ours.locator("output")).to_have_text("0")
    theirs.get_by_role("slider", name="Iteration").press("End")
    theirs.get_by_role("button", name="One step back").click()
    expect(ours.locator(".pso-counter")).to_have_text("8 / 9")
    expect(ours.locator(".pso-play")).to_have_text("Play")
    ours.get_by_role("button", name="Reset").click()
    expect(theirs.locator("output")).to_have_text("0.7298")
    window.locator("#upcoming-slide iframe").click()
    window.keyboard.press("ArrowRight")
    expect(page.locator(".slide-number")).to_have_text("3")
    assert page.faults == []


def test_a_cell_after_a_fragment_comes_with_it(browser, talk):
    page = open_deck(browser, talk)
    turn_to(page, 3)
    for shown in [], ["first", "with the first"], ["first", "with the first", "second"]:
        page.keyboard.press("Space")
        assert [text.strip() for text in page.locator("section.present .fragment.visible").all_text_contents()] == shown
        assert slide_number(page) == 4


def test_small_pictures_stay_small_and_details_open(browser, talk):
    slide = turn_to(open_deck(browser, talk), 5)
    widths = slide.locator("img").evaluate_all("all => all.map((image) => image.clientWidth)")
    assert widths[0] == widths[2] == 64
    assert widths[1] > 1000
    assert not slide.get_by_text("because").last.is_visible()
    slide.get_by_text("Why?").click()
    expect(slide).not_to_have_attribute("data-zoom", "1.00")
    assert slide.get_by_text("because").last.is_visible()


@pytest.mark.parametrize("query", ["", "?print-pdf"])
def test_a_deck_prints_as_a_page_a_slide(browser, talk, query):
    page = open_deck(browser, talk.as_uri() + query)
    pdf = page.pdf(prefer_css_page_size=True)
    assert re.findall(rb"/MediaBox \[0 0 (\d+) (\d+)\]", pdf) == [(b"960", b"540")] * 5
    assert page.locator("section:visible").count() == 1
    assert page.faults == []
