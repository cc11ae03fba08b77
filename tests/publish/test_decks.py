"""What goes into a deck, what is warned of, and which files a build touches."""

import base64
import re
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell

from pso_teach import algorithms, explore, problems
from pso_teach.cli import main
from pso_teach.course import lessons
from pso_teach.display.serving import stops_of
from pso_teach.publish.slides.cells import deck_of
from pso_teach.publish.slides.live import Talk
from pso_teach.publish.slides.maths import Maths
from tests.browser.driving import write_talk
from tests.copies import notebook_of, save

LESSONS = lessons.notebooks_in(lessons.shipped())


def shown(*cells, folder=Path()):
    made = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    deck = deck_of(new_notebook(cells=made), folder / "a.ipynb")
    return "".join(part for slide in deck.slides for part in slide.parts), deck.warnings


def result(data):
    return new_code_cell("x", outputs=[new_output("display_data", data)])


def drawings(*cells):
    markup, warnings = shown(*cells)
    assert warnings == []
    return [piece.partition('"')[0] for piece in markup.split('src="')[1:]]


def build(folder):
    return main(["slides", str(folder), "--out", str(folder)])


@pytest.mark.parametrize(
    "cells, plain",
    [
        ([r"$$x = 1 \label{one}$$"], "$$x = 1$$"),
        ([r"\begin{equation}x \label{a} \tag{3}\end{equation}"], r"$$x \qquad\text{(3)}$$"),
        ([r"$\newcommand{\vx}{\mathbf{x}}$", r"$\vx^2 + \frac{\vx}{2}$"], r"$\mathbf{x}^2 + \frac{\mathbf{x}}{2}$"),
        ([r"$$\newcommand\n[1]{\|#1\|}$$", r"$\n{y}$"], r"$\|y\|$"),
        ([r"$\def\a{1}$", r"$\renewcommand{\a}{2}$", r"$x + \a$"], "$x + 2$"),
        ([r"$$\operatorname*{max}_x f$$"], r"$$\operatorname{max}\limits_x f$$"),
        ([r"$\DeclareMathOperator*{\am}{arg\,min}$", r"$$\am_x f$$"], r"$$\operatorname*{arg\,min}_x f$$"),
        ([r"\begin{align}x &= 1 \nonumber\\ y &= 2\end{align}"], r"$$\begin{aligned}x &= 1\\ y &= 2\end{aligned}$$"),
        (["It costs $5, and $ x $ is free."], "$x$"),
        ([r"It costs $10, or \$3 ($x$), and $2 y $ is free."], "$x$, $2y$"),
        (["<details><summary>$x<y$</summary>$$z$$ <code>$a$</code></details>"], "$x<y$ $$z$$"),
    ],
)
def test_an_equation_is_drawn_like_its_plain_spelling(cells, plain):
    assert drawings(*cells) == drawings(plain) != []


def test_a_bar_in_an_equation_does_not_break_a_table():
    markup, _ = shown("| a | b | c |\n|-|-|-|\n| $|x|$ | $5 | $6 |")
    assert markup.count("<td>") == 3 and markup.count("<img") == 1


def test_the_lectures_plan_names_the_right_slides():
    plan = (lessons.shipped().parent / "docs" / "teaching.md").read_text("utf-8")
    found = re.search(r"7, slides (\d+) to (\d+).*10, slide (\d+)", plan, re.DOTALL)
    first, last, checklist = map(int, found.groups())
    seven, ten = (deck_of(lessons.read(LESSONS[k]), LESSONS[k]).slides for k in (7, 10))
    assert "Part 2" in seven[first - 1].parts[0] and "Part 3" in seven[last].parts[0]
    assert "checklist" in ten[checklist - 1].parts[0]


def test_a_skipped_cell_may_define_commands():
    hidden = new_markdown_cell(r"$\newcommand{\R}{\mathbb{R}}$", metadata={"slideshow": {"slide_type": "skip"}})
    assert drawings(hidden, r"$\R$") == drawings(r"$\mathbb{R}$")


@pytest.mark.parametrize("text", ["$5 and $10", "from $5-$10", "5$ or 10$", "US$ 5 and US$ 6", "only $5"])
def test_money_stays_text(text):
    markup, warnings = shown(text)
    assert f"<p>{text}</p>" in markup and warnings == []


@pytest.mark.parametrize(
    "cell, words",
    [
        (r"$\nonsense{x}$", r"\nonsense is not known"),
        (r"$x^$", "cannot be drawn"),
        (r"$\newcommand{\a}[1][2]{#1}$", "optional argument"),
        (r"\begin{tabular}{c}x\end{tabular}", "tabular is not known"),
        (r"See \eqref{one}.", r"\eqref{one}"),
        ("![x](no%20such.png)", "no such.png is not there"),
        ("![x](attachment:gone.png)", "gone.png is not there"),
        ("![x](https://example.invalid/x.png)", "cannot go into a deck"),
        ("```mermaid\ngraph LR\n```", "Mermaid"),
        ("- a point\n" * 41, "over 40 lines"),
        (new_raw_cell("text"), "raw cell"),
        (result({"text/html": '<script src="//example.invalid/x.js"></script>'}), "x.js cannot go into a deck"),
        (result({"application/vnd.plotly.v1+json": {}}), "plotly"),
    ],
)
def test_what_cannot_be_shown_gets_a_warning_that_names_the_cell(cell, words):
    markup, (warning,) = shown("# Title", cell)
    assert warning.startswith("a.ipynb, cell 2: ") and words in warning and "example.invalid" not in markup


@pytest.mark.parametrize(
    "text",
    [
        "![x](my%20pic.png)",
        "![x](<my pic.png>)",
        "![x](../été.png)",
        '<img src="my%20pic.png" width="50">',
        "![x](attachment:pasted%20pic.png)",
    ],
)
def test_a_picture_goes_into_the_deck(text, tmp_path):
    (tmp_path / "talk").mkdir()
    for name in "talk/my pic.png", "été.png":
        (tmp_path / name).write_bytes(b"pixels")
    pixels = base64.b64encode(b"pixels").decode()
    cell = new_markdown_cell(text, attachments={"pasted pic.png": {"image/png": pixels}})
    markup, warnings = shown(cell, folder=tmp_path / "talk")
    assert f'src="data:image/png;base64,{pixels}"' in markup and warnings == []


def test_stray_tags_and_terminal_codes_stay_in_their_cell():
    printed = new_code_cell("x", outputs=[new_output("stream", text="10%\r\x1b[31mdone\x1b[0m")])
    markup, _ = shown("<section><div>open", "</div></div>shut", printed)
    assert markup.count("<div") == markup.count("</div>") and "section" not in markup and ">done<" in markup


@pytest.mark.slow
def test_widgets_show_what_they_can_and_warn_of_the_rest(tmp_path, capsys):
    toy = "explore(algorithms.pso, problems.sphere(), iterations=2, band=False{})"
    write_talk(
        tmp_path / "a.ipynb",
        ("skip", ">>> from ipywidgets import HTML, VBox, interact\nfrom pso_teach import *"),
        ("slide", ">>> @interact(n=(0, 10))\ndef f(n=4): print('n is', n)"),
        ("slide", f">>> VBox([HTML('<b>boxed</b>'), {toy.format(', controls=[chr(119)]')}])"),
        ("slide", ">>> " + toy.format("")),
        ("skip", ">>> " + toy.format("")),
    )
    assert build(tmp_path) == 0
    deck, (widgets, controls) = (tmp_path / "a.html").read_text("utf-8"), capsys.readouterr().err.splitlines()
    assert "n is 4" in deck and "<b>boxed</b>" in deck and deck.count('<div class="pso-demo">') == 2
    assert "cell 2" in widgets and "IntSlider" in widgets and "cell 4" in controls and "lacks c2" in controls


EXERCISES = """
# %% markdown
# Sheet
# %% sign show-code
from pso_teach import check, exercise, sign
sign("")
# %% markdown
Still the first slide.
# %% judge show-code
@exercise("A.1")
def _(n):
    assert n > 0, "an open judge"
# %% judge secret show-code
@exercise("A.1")
def _(n):
    return "a secret judge"
# %%
n = 40 + 2  # SOLUTION
# %%
print("n is", n, check("A.1", n))
# %%
check("A.1", n)
"""


@pytest.mark.slow
@pytest.mark.parametrize("slide_type, slides", [("", 1), ("slide", 3)])
def test_judges_checks_and_signing_make_no_slide_and_a_lecturers_deck_runs_the_solution(slide_type, slides, tmp_path):
    notebook = notebook_of(EXERCISES)
    for cell in notebook.cells:
        cell.metadata["slideshow"] = {"slide_type": slide_type}
    path = save(notebook, tmp_path / "a.ipynb")
    assert build(tmp_path) == 0
    deck = (tmp_path / "a.html").read_text("utf-8")
    assert deck.count('<section><div class="body">') == slides
    assert "n is 42 Marked later." in deck
    assert not re.search("an open judge|a secret judge|Not signed", deck)
    assert "a secret judge" not in str(Talk(path).notebook)


@pytest.mark.parametrize("name", ["index.html", "b.html"])
def test_a_page_of_ones_own_is_not_overwritten(name, tmp_path, capsys):
    for stem in "ab":
        write_talk(tmp_path / f"{stem}.ipynb", ("slide", "# Hello"))
    (tmp_path / name).write_text("mine")
    assert build(tmp_path) == 1 and name in capsys.readouterr().err
    assert [(file.name, file.read_text()) for file in tmp_path.glob("*.html")] == [(name, "mine")]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["index.html", "a.html"])
def test_a_page_that_is_saved_during_the_build_is_not_overwritten(name, tmp_path):
    write_talk(tmp_path / "a.ipynb", ("slide", f">>> import pathlib\npathlib.Path({name!r}).write_text('mine')"))
    assert build(tmp_path) == 1 and (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize("name", ["index.html", "a.html"])
def test_a_second_build_replaces_its_own_page_but_not_an_edited_one(name, tmp_path, capsys):
    for title in "Hello", "Goodbye":
        write_talk(tmp_path / "a.ipynb", ("slide", f"# {title}"))
        assert build(tmp_path) == 0
    edited = (tmp_path / name).read_bytes().replace(b"Goodbye", b"Farewell")
    (tmp_path / name).write_bytes(edited)
    assert build(tmp_path) == 1 and name in capsys.readouterr().err
    assert (tmp_path / name).read_bytes() == edited


def test_a_live_slider_has_round_stops_between_the_listed_ones():
    controls = {"w": [0, 0.2, 1], "particles": [3, 5, 10], "vmax": [0.5, 1, None], "c1": (1, 2, 0.5)}
    w, particles, vmax, c1 = map(
        stops_of, explore(algorithms.pso, problems.sphere(), controls=controls, particles=5).demo.knobs
    )
    assert w[:3] == [0, 0.02, 0.04] and {0.2, 0.7298, 1} < set(w) and particles == list(range(3, 11))
    assert vmax[-3:] == [0.95, 1, "off"] and c1 == [1, 1.49618, 1.5, 2]


@pytest.mark.parametrize("operator", ["sum", "prod", "int", "bigcup"])
def test_brackets_around_a_large_operator_are_about_its_height(operator):
    drawn = Maths().draw(rf"\left( v + \{operator}_k a \right)", inline=False)
    assert 1.5 < float(re.search(r"height:([\d.]+)em", drawn)[1]) < 4


def test_a_row_may_begin_with_a_bracket():
    rows = r"\begin{align}a &= 1 \\ %s &= 2\end{align}"
    assert drawings(rows % "[x, y]") == drawings(rows.replace(" %s", "%s") % "[x, y]") == drawings(rows % "{}[x, y]")
    assert drawings(rows % "[x, y]") != drawings(rows % "")
    assert drawings(rows.replace(" %s", "%s") % "[2pt] b") == drawings(rows % "b")


@pytest.mark.parametrize(
    "texts",
    [
        ["# A\n\none\n\n## B\n\ntwo\n\n## C"],
        ["# A\n\none", "---\n## B\n\ntwo", "***\n\n## C"],
        ["# A\n\none", '<div class="alert"><h2>B</h2>two</div>', "<div>\n\n## C\n\n</div>"],
        ["<div>\n\n# A\n\none\n\n## B\n\ntwo\n\n## C\n\n</div>"],
        ["A\n===\n\none\n\n<details><summary>More</summary>\n\n## Folded\n\n</details>\n\nB\n---\n\ntwo\n\n### C"],
    ],
)
def test_every_heading_divides_a_notebook_without_slide_types(texts):
    deck = deck_of(new_notebook(cells=[new_markdown_cell(text) for text in texts]), Path("a.ipynb"))
    words = [re.findall(r"\b(?:[ABC]|one|two)\b", "".join(slide.parts)) for slide in deck.slides]
    assert words == [["A", "one"], ["B", "two"], ["C"]]


@pytest.mark.slow
def test_flags_show_the_code_and_use_the_saved_results(tmp_path, capsys):
    saved = new_output("stream", text="the saved result\n")
    save(new_notebook(cells=[new_code_cell("print(my_lost_data)", outputs=[saved])]), tmp_path / "a.ipynb")
    command = ["slides", str(tmp_path), "--out", str(tmp_path)]
    assert main(command) == 1
    assert "--saved" in capsys.readouterr().err

    assert main([*command, "--saved"]) == 0
    deck = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "the saved result" in deck
    assert "my_lost_data" not in deck
    assert "--show-code" in capsys.readouterr().err

    assert main([*command, "--saved", "--show-code"]) == 0
    assert "my_lost_data" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert capsys.readouterr().err == ""
    assert "show-code" in Talk(tmp_path / "a.ipynb", show_code=True).notebook.cells[0].metadata.tags
