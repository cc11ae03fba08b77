"""The site's boxes: what they show, how their answers are kept, and a page on paper."""

import json
import re
from pathlib import Path

import pytest

from tests.browser.driving import expect, watched_page, with_its_build
from tests.browser.on_site import LESSONS, exercise, on_lesson, press, redrawn, shown, type_into
from tests.publish.page_python import solutions
from tests.publish.suggestions import PLAYER, SUGGESTIONS

pytestmark = pytest.mark.browser
SAMPLES = Path(__file__).parents[1] / "samples"
STORE = "([place, text]) => localStorage.setItem(place, text)"
WITH_SUGGESTIONS = [LESSONS[number] for number in sorted({one.lesson for one in SUGGESTIONS})]
LONG_WORK = """
import time
from pso_teach import Problem
def slow(x):
    time.sleep(0.15)
    return 0.0
new_x = 3
run(algorithms.pso, Problem(slow, [(0, 1)]), particles=3, iterations=9).nfev"""


def place_of(path, record="pso-teach"):
    return f"{record} /my%20sites/{path.stem}/{path.name}"


def code_in(page, number):
    """The lines in an exercise's editor."""
    exercise(page, number).scroll_into_view_if_needed()
    return exercise(page, number).locator(".cm-line")


def downloaded(page, file):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the notebook").last.click()
    download.value.save_as(file)
    return file


def load(page, file):
    """Returns what the page says of the file."""
    said = page.locator("footer .said")
    said.evaluate("said => (said.textContent = '')")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load answers").last.click()
    chooser.value.set_files(file)
    expect(said).not_to_be_empty()
    return said.inner_text()


@pytest.mark.parametrize("path", [pytest.param(p, id=p.stem, marks=with_its_build(p)) for p in WITH_SUGGESTIONS])
def test_every_line_that_a_page_suggests_runs_in_it(page, path):
    page.evaluate(STORE, [place_of(path), json.dumps({"version": 1, "answers": solutions(path)})])
    page.reload()
    page.get_by_text("Scratch box", exact=True).click()
    scratch = page.locator(".scratch")
    for one in (one for one in SUGGESTIONS if LESSONS[one.lesson] == path):
        type_into(scratch, one.typed.format(one.quoted))
        assert press(scratch, "Run") == "", one
        assert scratch.locator(".refusal").count() == 0, one
        if one.shows == PLAYER:
            redrawn(shown(scratch), scratch.get_by_role("button", name="New seed").click)
        else:
            assert re.search(one.shows, " ".join(scratch.locator(".results").inner_text().split())), one


@on_lesson(5)
def test_a_box_gives_a_summary_and_a_refusal_and_still_its_verdict(page, path):
    part = exercise(page, "5.5")
    summary = "repeat(algorithms.firefly_pso, pits, pa=0.5, alpha=alpha, runs=25, seed=0, **corner).summary(1e-4)"
    type_into(part, f"{solutions(path)['5.5']}\nfigures.landscape(pits)\n{summary}")
    assert press(part, "Check").startswith("✓ Right.")
    expect(part.locator(".refusal")).to_contain_text("needs matplotlib")
    expect(part.locator(".results table")).to_contain_text("success %")


@on_lesson(1, ["chromium"])
def test_long_work_shows_its_progress_and_no_warning(page):
    part = exercise(page, "1.1")
    type_into(part, LONG_WORK)
    part.get_by_role("button", name="Check").click()
    expect(part.locator("progress")).to_be_visible()
    expect(part.locator(".said")).to_contain_text("✓ Right.")
    assert part.locator(".results").inner_text().strip() == "30"


@on_lesson(1)
def test_right_goes_with_a_change_and_back_to_the_original_can_be_undone(page):
    part = exercise(page, "1.1")
    type_into(part, "new_x = 3")
    assert press(part, "Check").startswith("✓ Right.")
    type_into(part, "new_x = 4")
    expect(part.locator(".said")).to_be_empty()

    part.get_by_role("button", name="Back to the original").click()
    expect(code_in(page, "1.1")).to_contain_text(["..."])
    page.reload()
    part.scroll_into_view_if_needed()
    part.get_by_role("button", name="Bring back my earlier answer").click()
    expect(code_in(page, "1.1")).to_have_text(["new_x = 4"])


@on_lesson(1, ["chromium"], journey=True)
def test_answers_of_two_tabs_are_downloaded_and_loaded_on_another_computer(page, browser, site_address, tmp_path):
    second = page.context.new_page()
    second.goto(page.url)
    type_into(exercise(page, "1.1"), "new_x = 3  # σ")
    type_into(exercise(second, "1.3"), "# from the second tab")
    expect(code_in(second, "1.1")).to_have_text(["new_x = 3  # σ"])
    expect(page.locator("footer .downloaded")).to_contain_text("have not been downloaded")
    file = downloaded(page, tmp_path / "mine.ipynb")
    expect(page.locator("footer .downloaded")).to_contain_text("Downloaded on")
    type_into(exercise(second, "1.3"), "# later")
    expect(page.locator("footer .downloaded")).to_contain_text("have changed since")
    address = page.url
    page.context.close()

    other = watched_page(browser, site_address)
    other.goto(address)
    type_into(exercise(other, "1.1"), "new_x = 5")
    assert load(other, file).startswith("Loaded your answers to 1.1, 1.3. You had answered 1.1 here too")
    expect(code_in(other, "1.3")).to_have_text(["# from the second tab"])
    expect(code_in(other, "1.1")).to_have_text(["new_x = 3  # σ"])
    exercise(other, "1.1").get_by_role("button", name="Bring back my earlier answer").click()
    expect(code_in(other, "1.1")).to_have_text(["new_x = 5"])


@on_lesson(1, ["chromium"])
def test_a_file_as_an_editor_saves_it_loads_and_a_wrong_file_changes_nothing(page, tmp_path):
    type_into(exercise(page, "1.1"), "new_x = 3\n# σ")
    notebook = json.loads(downloaded(page, tmp_path / "mine.ipynb").read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = cell["source"].replace("\n", "\r\n").splitlines(keepends=True)
    (tmp_path / "saved.txt").write_text(json.dumps(notebook, ensure_ascii=False), encoding="utf-8-sig")
    (tmp_path / "cut.ipynb").write_text(json.dumps(notebook)[:999])

    type_into(exercise(page, "1.1"), "new_x = 4")
    assert "cut.ipynb is not a notebook" in load(page, tmp_path / "cut.ipynb")
    assert "another lesson" in load(page, LESSONS[5])
    expect(code_in(page, "1.1")).to_have_text(["new_x = 4"])
    assert load(page, tmp_path / "saved.txt").startswith("Loaded your answers to 1.1.")
    expect(code_in(page, "1.1")).to_have_text(["new_x = 3", "# σ"])


@on_lesson(1, ["chromium"])
def test_the_first_answer_asks_for_lasting_storage(page):
    page.evaluate("() => { navigator.storage.persist = async () => (window.asked = true); }")
    type_into(exercise(page, "1.1"), "new_x = 3")
    assert page.evaluate("window.asked")


@on_lesson(1, ["chromium"])
def test_stored_records_of_each_version_open_and_a_later_version_is_kept(page, path):
    answers = (SAMPLES / "answers_version_1.json").read_text(encoding="utf-8")
    page.evaluate(STORE, [place_of(path), answers])
    page.reload()
    for number, text in json.loads(answers)["answers"].items():
        expect(code_in(page, number)).to_have_text(text.splitlines())

    page.evaluate(STORE, [place_of(path, "pso-teach notes"), (SAMPLES / "notes_version_1.json").read_text("utf-8")])
    page.reload()
    expect(page.locator("footer .downloaded")).to_contain_text("changed since the download of")
    exercise(page, "1.1").scroll_into_view_if_needed()
    exercise(page, "1.1").get_by_role("button", name="Bring back my earlier answer").click()
    expect(code_in(page, "1.1")).to_have_text(["new_x = 1"])

    later = '{"version": 2}'
    page.evaluate(STORE, [place_of(path), later])
    type_into(exercise(page, "1.1"), "new_x = 3")
    expect(exercise(page, "1.1")).to_contain_text("Download the notebook before you leave")
    assert page.evaluate("(place) => localStorage.getItem(place)", place_of(path)) == later


@on_lesson(1, ["chromium"])
def test_on_paper_there_are_pictures_and_solutions_only_if_asked_for(page):
    def on_paper():
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator("button:visible, .pso-player:visible, .cm-editor:visible").count() == 0
        assert page.locator(".still .figure:visible").count() == page.locator(".explorer, .step").count()
        text = page.locator("body").inner_text()
        page.evaluate("dispatchEvent(new Event('afterprint'))")
        page.emulate_media(media="screen")
        return text

    shown(page.locator(".explorer").first)
    type_into(exercise(page, "1.1"), "new_x = 12345")
    page.locator("[data-tells=solution] summary").first.click()
    notes = on_paper()
    assert "def steer(" in notes and "Exercise 1.1" in notes
    assert not re.search(r"Solution|See [ABC]\.|12345", notes)

    page.get_by_label("with solutions").check()
    assert all(words in on_paper() for words in ("Solution", "See B.", "12345"))
    assert page.locator("[data-tells] details[open]").count() == 1
