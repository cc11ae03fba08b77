"""Predictions on slides, the speaker's preview, and the decks of notebooks that were not written for slides."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from pso_teach.cli import main
from tests.browser.driving import expect, open_deck, presenting, slide_number, speakers_slide, write_talk

pytestmark = pytest.mark.browser
OPTIONS = """Open the option that you chose.

<details><summary><b>A.</b> Yes.</summary>

**No.** Not at all.

</details>

<details><summary><b>B.</b> Never.</summary>

**Right.** Here is why.

</details>"""


def built(path):
    assert main(["slides", str(path), "--out", str(path.parent / "out")]) == 0
    return path.parent / "out" / f"{path.stem}.html"


def the_answer_waits_for_a_key(page):
    slide = page.locator("section.present .body")
    why = slide.get_by_text("Here is why.")
    page.keyboard.press("PageDown")
    expect(slide.get_by_text("Never.")).to_be_visible()
    expect(why).to_be_hidden()
    slide.get_by_text("Yes.").click()  # the option that the class chose
    expect(slide.get_by_text("Not at all.")).to_be_visible()
    page.keyboard.press("Space")
    expect(why).to_be_visible()
    expect(slide.get_by_text("Not at all.")).to_be_hidden()
    assert slide_number(page) == 2
    page.keyboard.press("PageUp")
    expect(why).to_be_hidden()
    assert page.faults == []


def test_a_key_reveals_the_right_option_in_both_decks(browser, tmp_path):
    slide = {"slideshow": {"slide_type": "slide"}}
    cells = [new_markdown_cell("## Will it?", metadata=slide)]
    cells.append(new_markdown_cell(OPTIONS, metadata=slide | {"tags": ["prediction"]}))
    nbformat.write(new_notebook(cells=cells), tmp_path / "vote.ipynb")
    the_answer_waits_for_a_key(open_deck(browser, built(tmp_path / "vote.ipynb")))
    with presenting("vote.ipynb", tmp_path) as server:
        page = open_deck(browser, server.address)
        expect(page.locator(".status")).to_have_text("")
        the_answer_waits_for_a_key(page)


def test_the_preview_shows_the_next_slide_even_if_it_is_slow_to_start(browser, tmp_path):
    path = write_talk(tmp_path / "talk.ipynb", *[("slide", f"## Slide {k}") for k in range(1, 6)])
    deck = built(path)
    is_preview = "/receiver/.test(location.search) && !/postMessageEvents/.test(location.search)"
    delay = f"if ({is_preview}) await new Promise((go) => setTimeout(go, 1500));\nawait demosReady;"
    deck.write_text(deck.read_text(encoding="utf-8").replace("await demosReady;", delay), encoding="utf-8")
    page = open_deck(browser, deck)
    page.keyboard.press("PageDown")
    page.keyboard.press("PageDown")
    window, _ = speakers_slide(page)
    preview = window.frame_locator("#upcoming-slide iframe")
    preview.locator("body[data-ready]").wait_for()
    expect(preview.locator("section.present h2")).to_have_text("Slide 4")
    assert slide_number(page) == 3


def test_an_animation_has_buttons_and_a_progress_bar_no_warning(browser, tmp_path, capsys):
    animation = (
        "import matplotlib.pyplot as plt\n"
        "from IPython.display import HTML\n"
        "from matplotlib.animation import FuncAnimation\n"
        "from tqdm.notebook import trange\n"
        "for _ in trange(3): pass\n"
        "figure = plt.figure(figsize=(4, 2)); plt.close()\n"
        "HTML(FuncAnimation(figure, lambda k: figure.suptitle(str(k)), frames=3).to_jshtml())"
    )
    cell = new_code_cell(animation, metadata={"slideshow": {"slide_type": "slide"}})
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "film.ipynb")
    page = open_deck(browser, built(tmp_path / "film.ipynb"))
    assert capsys.readouterr().err == ""
    widths = page.locator(".anim-buttons i").evaluate_all("all => all.map((icon) => icon.offsetWidth)")
    assert len(widths) == 9
    assert min(widths) > 0
    page.get_by_role("button", name="Last frame").click()
    expect(page.locator(".anim-slider")).to_have_value("2")
    assert page.faults == []
