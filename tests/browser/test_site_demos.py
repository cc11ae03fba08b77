"""The site's demos: before Python has come, behind a link, on a phone, and on the front page."""

import functools
import gzip
import json
import mimetypes
from urllib.parse import unquote, urlsplit

import pytest

from pso_teach import algorithms, run
from pso_teach.course.lessons import read
from tests.browser.driving import expect, with_its_build
from tests.browser.on_site import (
    EVERY_LESSON,
    LESSONS,
    PHONE,
    PITS,
    best,
    exercise,
    on_lesson,
    press,
    redrawn,
    shown,
    type_into,
)

pytestmark = pytest.mark.browser
MOST_BYTES = 1.5e6  # compressed, before the first swarm flies with its band
MOVE_TO = """(host, { typical, ...position }) => {
    const state = structuredClone(JSON.parse(host.parentElement.dataset.start));
    for (const [key, value] of Object.entries(position)) (key in state.values ? state.values : state)[key] = value;
    host.demo.move(state);
}"""


def without_python(page):
    """Load the page again, with a Python that never comes."""
    page.context.route("**/worker.js", lambda route: route.fulfill(body="", content_type="text/javascript"))
    page.reload()


def type_value(part, name, value):
    box = part.get_by_label(f"Type a value for {name}", exact=True)
    box.click()
    part.page.keyboard.type(str(value))
    part.page.keyboard.press("Enter")


def settled(part):
    """Wait until a demo shows the run that was asked for, and any band."""
    expect(part.locator("[data-busy]")).to_have_count(0)
    expect(part).not_to_contain_text("Many seeds will follow")
    assert part.locator(".pso-error").inner_text() == ""


@EVERY_LESSON
def test_the_first_swarm_is_small_and_no_named_position_needs_python(page, path, sites):
    ready = json.loads(page.locator("#ready").text_content())
    folder = sites / path.stem
    first = next(iter(ready["demos"].values()))["runs"][0]
    files = [folder / f"{path.stem}.html", *folder.glob("course-*/site.*")]
    files += [folder / ready["folder"] / first[name] for name in ("scene", "ground", "band")]
    assert sum(len(gzip.compress(file.read_bytes())) for file in files) < MOST_BYTES

    without_python(page)
    cells = read(path).cells
    for part in map(shown, page.locator(".explorer").all()):
        for position in cells[int(part.get_attribute("data-cell"))].metadata.get("positions", []):
            part.locator(".pso-demo").evaluate(MOVE_TO, position)
            settled(part)
            if position.get("typical"):
                redrawn(part, part.get_by_role("button", name="Typical run").click)


@on_lesson(0)
def test_before_python_a_slider_stops_where_a_run_is_ready_and_a_typed_value_shows_a_sign(page):
    without_python(page)
    part = shown(page.locator(".explorer").first)
    expect(part.locator(".pso-chart")).to_contain_text("100%")
    redrawn(part, functools.partial(part.get_by_role("slider", name="w").first.press, "ArrowLeft"))
    w = float(part.get_by_label("Type a value for w").input_value())
    assert best(part) == pytest.approx(run(algorithms.pso, PITS, w=w, seed=0).fun, rel=0.05)
    type_value(part, "w", 0.123)
    expect(part.locator(".pso-demo")).to_have_attribute("data-busy", "Python is loading…")


@on_lesson(1)
def test_python_takes_over_with_the_same_run_and_a_new_seed_keeps_the_band(page):
    part = shown(page.locator(".explorer").nth(1))
    redrawn(part, lambda: type_value(part, "particles", 7))
    part.get_by_role("button", name="Typical run").click(trial=True)  # it waits for the band
    page.evaluate("() => { Worker.prototype.send = Worker.prototype.postMessage; window.asked = []; }")
    page.evaluate("() => { Worker.prototype.postMessage = function (text) { asked.push(text); this.send(text); } }")
    redrawn(part, part.get_by_role("button", name="Typical run").click)
    expect(part).to_contain_text("This run is ordinary")
    assert "band" not in [json.loads(text)["kind"] for text in page.evaluate("asked")]

    part.get_by_role("button", name="Reset").click()
    settled(part)
    ready = best(part)
    part.get_by_text("Code", exact=True).click()
    code = part.locator(".pso-code").inner_text()
    page.get_by_text("Scratch box", exact=True).click()
    scratch = page.locator(".scratch")
    type_into(scratch, f"{code}.fun")
    assert press(scratch, "Run") == ""
    assert float(scratch.locator(".printed").inner_text()) == pytest.approx(ready, rel=0.05)


@on_lesson(1, journey=True)
def test_a_link_opens_a_demo_as_it_was_sent(page):
    part = shown(page.locator(".explorer").nth(1))
    redrawn(part, lambda: type_value(part, "particles", 7))
    redrawn(part, part.get_by_role("button", name="New seed").click)
    sent = best(part)
    part.get_by_role("button", name="Link").click()
    link = part.locator(".link input").input_value()
    assert unquote(urlsplit(link).fragment).endswith("?particles=7&run-seed=1&paused-at=100")

    page.goto("about:blank")
    page.goto(link)
    expect(part.get_by_label("Type a value for particles")).to_have_value("7")
    expect(part.locator(".pso-counter")).to_contain_text("100 / 100")
    expect(part.locator(".pso-arena")).to_be_in_viewport()
    assert best(part) == sent


@on_lesson(1, ["chromium"])
@pytest.mark.parametrize(
    "settings, words",
    [
        ("particles=print(1)", "cannot use the link's particles=print(1)"),
        ("run-seed=-1&on-landscape=<b>", "cannot use the link's run-seed=-1, on-landscape=<b>"),
        ("edit=1&__proto__=1", "cannot use the link's edit=1, __proto__=1"),
        ("particles=0", "particles=0"),
        ("particles=1e9", "particles="),
    ],
)
def test_a_links_values_are_checked_and_the_demo_still_flies(page, settings, words):
    part = shown(page.locator(".explorer").nth(1))
    usual = best(part)
    part.get_by_role("button", name="Link").click()
    link = part.locator(".link input").input_value().partition("?")[0]
    page.goto("about:blank")
    page.goto(f"{link}?{settings}")
    expect(part).to_contain_text(words)
    assert best(shown(part)) == usual


def assert_on_one_screen(*locators):
    boxes = [locator.bounding_box() for locator in locators]
    assert max(box["y"] + box["height"] for box in boxes) - min(box["y"] for box in boxes) <= PHONE["height"]


@EVERY_LESSON
def test_on_a_phone_the_controls_show_with_the_swarm_and_with_the_rate(page):
    page.set_viewport_size(PHONE)
    for part in map(shown, page.locator(".explorer").all()):
        settled(part)
        part.evaluate("part => part.scrollIntoView()")
        knobs = part.locator(".pso-knobs")
        assert_on_one_screen(knobs, part.locator(".pso-stage > :visible").first)
        chart = part.locator(".pso-chart")
        chart.evaluate("chart => chart.scrollIntoView({ block: 'end' })")
        expect(knobs).to_be_in_viewport(ratio=0.99)
        assert knobs.bounding_box()["y"] + knobs.bounding_box()["height"] <= chart.bounding_box()["y"] + 1
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@on_lesson(1, ["chromium"])
def test_on_a_phone_an_edited_listing_shows_its_equation_and_its_swarm(page):
    page.set_viewport_size(PHONE)
    part = page.locator(".listing").first
    assert part.locator(".pso-source pre").last.evaluate("pre => pre.scrollWidth <= pre.clientWidth")
    part.get_by_role("button", name="Edit and run").click()
    shown(part)
    assert part.locator(".cm-scroller").evaluate("code => code.scrollWidth <= code.clientWidth")
    assert press(part, "Run") == ""
    expect(part.get_by_role("button", name="Run", exact=True)).to_be_in_viewport()
    expect(part.locator(".pso-arena")).to_be_in_viewport(ratio=0.95)


@on_lesson(5, ["chromium"])
def test_every_listing_of_the_fireflies_can_be_edited(page):
    part = page.locator(".listing", has_text="def firefly_step")
    for listing in page.locator(".listing").all():
        expect(listing.get_by_role("button", name="Edit and run")).to_be_visible()
    part.last.get_by_role("button", name="Edit and run").click()
    assert best(shown(part.last)) >= 0


@on_lesson(1)
def test_the_front_page_flies_without_python_and_shows_progress(page, path):
    type_into(exercise(page, "1.1"), "new_x = 3")
    assert press(exercise(page, "1.1"), "Check").startswith("✓ Right.")
    type_into(exercise(page, "1.3"), "# not yet")
    page.get_by_role("link", name="All lessons").first.click()

    swarm = shown(page.locator("figure"))
    redrawn(swarm, functools.partial(swarm.get_by_role("slider", name="w").first.press, "Home"))
    assert not page.workers
    card = page.locator(".contents li").last
    expect(card.locator(".done")).to_contain_text("2 of")
    expect(card.locator(".done")).to_contain_text("1 right")
    card.scroll_into_view_if_needed()
    page.wait_for_function("image => image.naturalWidth > 0", arg=card.locator("img").element_handle())
    expect(page.locator(".begin a")).to_contain_text("Go on with 1")


@on_lesson(1, ["chromium"])
def test_slides_can_be_turned_and_left_with_a_mouse(page, path):
    page.get_by_role("link", name="Slides").first.click()
    page.wait_for_selector("body[data-ready]")
    expect(page.locator(".to-site")).to_contain_text("arrows")
    page.locator(".controls .navigate-right").click()
    expect(page.locator(".slide-number")).to_have_text("2")
    page.get_by_role("link", name="Back to the lesson").click()
    expect(page.locator("h1")).to_contain_text("The particle swarm")


@pytest.fixture
def wrong_type(extension, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, extension, "text/plain")


@pytest.mark.parametrize("path", [pytest.param(LESSONS[1], marks=with_its_build(LESSONS[1]))], ids=["1"])
@pytest.mark.parametrize("extension", [".wasm", ".js"])
def test_a_host_that_gives_wrong_types(site_address, browser, path, extension, wrong_type):
    page = browser.new_page()
    page.goto(f"{site_address}{path.stem}.html")
    if extension == ".js":
        expect(page.get_by_role("alert")).to_contain_text("text/javascript")
    else:
        type_into(exercise(page, "1.1"), "new_x = 3")
        assert press(exercise(page, "1.1"), "Check").startswith("✓ Right.")
