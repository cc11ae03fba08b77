"""The site, from a subfolder of a plain static host, with every other host blocked."""

import csv
import functools
import re

import pytest

from pso_teach import algorithms, problems, run
from pso_teach.cli import main
from pso_teach.course.lessons import read
from tests.browser.driving import expect, hosting, watched_page
from tests.browser.on_site import EVERY_LESSON, PITS, best, build, exercise, on_lesson, press, redrawn, shown, type_into
from tests.copies import documented, notebook_of, save, solved, table

pytestmark = pytest.mark.browser


@on_lesson(1, journey=True)
def test_a_student_explores_answers_reloads_and_hands_in(page, path, kind, tmp_path):
    part = shown(page.locator(".explorer").nth(1))  # the pits
    box = part.get_by_label("Type a value for particles")

    def type_7():
        box.click()
        page.keyboard.type("7")
        page.keyboard.press("Enter")

    redrawn(part, type_7)
    assert best(part) == pytest.approx(run(algorithms.pso, PITS, particles=7, seed=0).fun, rel=0.05)  # two digits show
    expect(part.locator(".pso-luck")).to_contain_text("25 seeds")

    first = exercise(page, "1.1")
    third = exercise(page, "1.3")
    type_into(first, "while True: pass")
    first.get_by_role("button", name="Check").click()
    assert press(first, "Stop") == "Stopped."
    type_into(first, "new_x = 1")
    assert "1 is the new velocity" in press(first, "Check")
    type_into(first, "new_x = 3")
    type_into(third, "def new_velocity(*_):\n    return 0")
    page.reload()
    first.scroll_into_view_if_needed()
    assert press(first, "Check").startswith("✓ Right.")

    if kind == "firefox":  # it does not tell its driver of a download
        return
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the notebook").last.click()
    assert download.value.suggested_filename == path.name
    download.value.save_as(tmp_path / "class" / path.name)
    assert main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "marks.csv")]) == 0
    (row,) = csv.DictReader((tmp_path / "marks.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row[f"exercise 1.{k}"] for k in (1, 2, 3, 4)] == ["right", "blank", "wrong", "blank"]


@EVERY_LESSON
def test_every_explorer_moves_and_every_solution_is_right(page, path):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.locator(".explorer").count()
    for part in map(shown, page.locator(".explorer").all()):
        knob = part.locator(".pso-knob :is(input[type=range], select)").first
        is_at_start = knob.evaluate("knob => (knob.selectedIndex ?? +knob.value) === 0")
        redrawn(part, functools.partial(knob.press, "ArrowRight" if is_at_start else "ArrowLeft"))
    page.emulate_media(reduced_motion="reduce")
    cells = solved(read(path)).cells
    for part in page.locator(".exercise[data-live]").all():
        type_into(part, cells[int(part.get_attribute("data-cell"))].source)
        assert press(part, "Check").startswith("✓ Right."), part.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.get_by_role("link", name="Slides").first.click()
    page.wait_for_selector("body[data-ready] .slides")


@on_lesson(1, ["chromium"])
def test_it_reads_without_any_script(page, browser):
    plain = browser.new_context(java_script_enabled=False).new_page()
    plain.goto(page.url)
    assert plain.locator(".equation").first.is_visible()
    assert plain.locator(".explorer img").first.is_visible()
    assert "def steer(" in plain.locator(".listing").first.inner_text()
    solution = plain.locator("details", has_text="Solution").first
    assert not solution.locator("pre").is_visible()
    solution.locator("summary").press("Enter")
    assert solution.locator("pre").is_visible()


@on_lesson(1, ["chromium"])
def test_a_page_need_not_compile_the_libraries(page):
    answer = exercise(page, "1.1")
    type_into(
        answer,
        "import asyncio, os\nnew_x = 3\nasyncio.__spec__.origin.endswith('.pyc'), os.path.exists(np.__spec__.cached)",
    )
    press(answer, "Check")
    assert answer.locator(".printed").inner_text() == "(True, True)"


@on_lesson(1)
def test_a_seeded_run_is_the_native_one(page):
    answer = exercise(page, "1.1")
    type_into(answer, "new_x = 3\nfloat(run(algorithms.firefly_pso, problems.rosenbrock(5), seed=3).fun)")
    press(answer, "Check")
    native = run(algorithms.firefly_pso, problems.rosenbrock(5), seed=3)
    assert answer.locator(".printed").inner_text() == repr(float(native.fun))


@on_lesson(1)
def test_editing_the_algorithm(page):
    part = page.locator(".listing").first
    part.get_by_role("button", name="Edit and run").click()
    original = best(shown(part))
    lines = part.locator(".cm-line").all_text_contents()
    (k,) = (k for k, line in enumerate(lines) if line.strip().startswith("social ="))

    def changed_to(text):
        part.locator(".cm-line").nth(k).click()
        for key in "End", "Shift+Home":
            page.keyboard.press(key)
        page.keyboard.type(text)

    changed_to("social = 0")  # then nothing moves, so the best is that of the start
    assert press(part, "Run") == ""
    assert best(part) == pytest.approx(run(algorithms.pso, PITS, particles=12, c2=0, seed=0).fun, rel=5e-3)
    assert best(part) != original
    unedited = shown(page.locator(".explorer").last)
    assert best(unedited) == original

    for mistake, words in ("social = c3", "c3"), ("social = = 1", "SyntaxError"):
        changed_to(mistake)
        said = press(part, "Run")
        assert said.startswith(f"Line {k + 1}:")
        assert words in said
        assert part.locator(".wrong-line").inner_text().strip() == mistake

    changed_to("while True: pass")
    part.get_by_role("button", name="Run", exact=True).click()
    page.wait_for_timeout(1000)
    assert press(part, "Stop") == "Stopped."
    assert press(part, "Back to the original") == ""
    assert best(part) == original
    assert part.locator(".cm-line").all_text_contents() == lines


@on_lesson(0, ["chromium"])
def test_the_playground(page):
    part = shown(page.locator(".explorer").last)
    menu = part.locator(".menus select").first
    names = menu.locator("option").all_inner_texts()
    menu.select_option(next(name for name in names if "pPSA" in name))
    expect(part.get_by_role("slider", name="σ max")).to_be_visible()
    redrawn(shown(part), part.get_by_role("button", name="Twin view").click)
    assert part.locator(".pso-arena").count() == 2

    landscape = part.locator(".pso-chart .pso-heading")
    first = landscape.inner_text()
    part.locator(".menus select").last.select_option("Step")
    expect(landscape).to_have_text("Step")
    part.get_by_role("button", name="Reset").click()
    expect(landscape).to_have_text(first)


OWN_EXERCISES = """
# %% markdown
# Sheet 1
# %%
from pso_teach import algorithms, explore, own_numbers, problems
# %%
size = int(own_numbers("A.2").integers(5, 40))
print("Your swarm has", size, "particles.")
# %%
explore(algorithms.pso, problems.sphere(), particles=size, controls=["particles"], iterations=5, band=False)
"""
PAIRS = """
# %%
pairs = size * (size - 1) // 2  # SOLUTION
# %% judge
@exercise("A.2")
def _(pairs):
    assert pairs == size * (size - 1) // 2, "Count each pair once."
# %%
check("A.2", pairs)
"""


@pytest.mark.parametrize("is_handout, width", [(False, 1366), (True, 390)], ids=["source", "handout"])
def test_a_student_signs_and_answers_a_lecturers_own_exercises(browser, is_handout, width, tmp_path):
    notebook = notebook_of(OWN_EXERCISES)
    notebook.cells += documented().cells + notebook_of(PAIRS).cells
    source = save(notebook, tmp_path / "sheet.ipynb")
    if is_handout:
        assert main(["handout", str(source), "--out", str(tmp_path / "handout")]) == 0
    build(tmp_path / "handout" if is_handout else source, tmp_path / "site")

    with hosting(tmp_path / "site") as (address, _):
        page = watched_page(browser, address, width=width)
        page.goto(f"{address}/sheet.html")
        assert "@exercise" not in page.locator("main").inner_text()
        pairs = exercise(page, "A.2")
        type_into(pairs, "pairs = 1")
        assert "Type your ID" in press(pairs, "Check")

        box = page.get_by_label("Your student ID")
        for typed, said in ('"><b>', "is not an ID"), ("someone else", "Signed: someone"), ("00'Neil", "Signed: 00'"):
            box.fill(typed)
            box.press("Enter")
            expect(page.locator(".sign .said")).to_contain_text(said)
        expect(page.locator(".personal .printed")).to_have_count(2)
        swarm, quiz = page.locator(".personal .printed").all()
        expect(quiz).to_contain_text("Where does it land?")
        (size,) = map(int, re.findall(r"\d+", swarm.inner_text()))
        x, v = map(int, re.findall(r"\d+", quiz.inner_text()))
        expect(shown(page.locator(".explorer")).get_by_label("Type a value for particles")).to_have_value(str(size))

        assert "Count each pair once." in press(pairs, "Check")
        type_into(pairs, f"pairs = {size * (size - 1) // 2}")
        clamp = exercise(page, "A.1")
        clamp.scroll_into_view_if_needed()
        assert press(clamp, "Check") == "Not tried yet."
        type_into(clamp, "def clamp(v, vmax):\n    return vmax if v > 0 else -vmax")  # only the hidden test fails it
        assert press(clamp, "Check").startswith("Marked later.")
        type_into(exercise(page, "Q.1"), f"new_x = {x + v}")
        assert press(exercise(page, "Q.1"), "Check").startswith("Marked later.")

        page.reload()
        expect(box).to_have_value("00'Neil")
        pairs.scroll_into_view_if_needed()
        assert press(pairs, "Check") == "✓ Right."
        assert page.evaluate("document.documentElement.scrollWidth") == width
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the notebook").last.click()
        download.value.save_as(tmp_path / "class" / "sheet.ipynb")
        assert page.faults == []

    marks = tmp_path / "marks.csv"
    assert main(["grade", str(tmp_path / "class"), "--against", str(source), "--out", str(marks)]) == 0
    (row,) = table(marks)
    assert row["student"] == "00'Neil"
    assert [row[f"exercise {name}"] for name in ("A.1", "A.2", "Q.1")] == ["wrong", "right", "right"]
