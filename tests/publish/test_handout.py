"""A handout holds the blank exercises and no answer, whatever was tried in the lesson before."""

import builtins
import json
import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pso_teach import cli
from pso_teach.course import copies, lessons
from pso_teach.course.lessons import read, tags
from pso_teach.publish import handout
from pso_teach.publish.statements import needs, statements
from pso_teach.publish.without_answers import without_answers
from tests.copies import add, documented, lesson, notebook_of, save, solved, stripped, tagged
from tests.support import LESSON_NUMBERS

each_lesson = pytest.mark.parametrize("number", LESSON_NUMBERS)
LEAK = "the_leak"
TESTS = Path(__file__).parents[1]
RELEASED = TESTS / "released" / "notebooks"


def sources(notebook):
    return [cell.source for cell in notebook.cells if "sign" not in tags(cell)]


def made_of(notebook):
    """The handout's notebook and notes."""
    made = without_answers(notebook)
    return made.notebook, made.notes


def hand_out(notebook, tmp_path, capsys):
    """The text that was written, or None, and all that the command said."""
    path, out = save(notebook, tmp_path / "mine.ipynb"), tmp_path / "out"
    status = cli.main(["handout", str(path), "--out", str(out)])
    assert out.exists() == (status == 0)
    return None if status else "\n".join(sources(read(out / path.name))), "".join(capsys.readouterr())


def expected(number):
    return [cell for cell in lesson(number).cells if not tags(cell) & {"solution", "claims"}]


def undefined(notebook):
    code = [statements(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    return needs([statement for cell in code for statement in cell], set()) - set(dir(builtins))


@each_lesson
def test_an_untouched_lesson_loses_only_its_solutions_and_claims(number):
    made, notes = made_of(lesson(number))
    nbformat.validate(made)
    assert sources(made) == [cell.source for cell in expected(number)] and notes == []
    assert len(tagged(made, "sign")) == (number > 0)
    for cell, original in zip([cell for cell in made.cells if cell.id != "sign"], expected(number), strict=True):
        kept = [] if "check" in tags(cell) else original.get("outputs", [])
        assert [o.get("data") for o in cell.get("outputs", [])] == [o.get("data") for o in kept]
        assert (cell.id, tags(cell)) == (original.id, tags(original))
    assert not any(word in json.dumps(made) for word in ('"mistakes"', '"challenge"', "source_hidden"))
    assert undefined(made) <= undefined(lesson(number))


@pytest.mark.parametrize("number", LESSON_NUMBERS[1:])
def test_nothing_that_was_tried_is_handed_out(number):
    tried = solved(lesson(number))
    for cell in tagged(tried, "exercise") + tagged(tried, "check") + tagged(tried, "panel"):
        cell.source += f"\n# {LEAK}"
        add(tried, cell, f"{LEAK} = 3", new_markdown_cell(f"### My answer\n{LEAK}"))
    for cell in tagged(tried, "solution"):
        add(tried, cell, LEAK, new_markdown_cell(f"So it is {LEAK}."))
    add(tried, tagged(tried, "setup")[0], f"check('{number}.1', '{LEAK}')")
    tried.cells.append(new_code_cell(f"'{LEAK}'"))
    for cell in tried.cells:
        cell.metadata.note = LEAK
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text=LEAK)]
        else:
            cell.attachments = {"pasted.png": {"image/png": LEAK}}
    tried.metadata.widgets = {"state": LEAK}
    made, notes = made_of(tried)
    assert sources(made) == [cell.source for cell in expected(number)] and LEAK not in json.dumps(made)
    assert {note[:8] for note in notes} == {"Left out", "Put back"}


@pytest.mark.parametrize("number", range(len(lessons.notebooks_in(RELEASED))))
def test_a_released_lesson_loses_its_claims_and_no_name_that_it_needs(number):
    released = lesson(number, RELEASED)
    made, _ = made_of(released)
    assert "# Checks" in "".join(sources(released)) and "# Checks" not in "".join(sources(made))
    assert undefined(made) <= undefined(released)


def test_answers_typed_into_the_shipped_folder_itself_are_not_taken_for_blanks(tmp_path, monkeypatch):
    wanted = [cell.source for cell in expected(1) if cell.cell_type == "code"]
    path = save(solved(lesson(1)), tmp_path / "course" / "01.ipynb")
    monkeypatch.setattr(lessons, "shipped", lambda: path.parent)
    assert cli.main(["handout", "--out", str(tmp_path / "out")]) == 0
    assert set(wanted) <= set(sources(read(tmp_path / "out" / "01.ipynb")))


def test_a_lecturers_own_text_demos_and_exercises_are_kept_and_named():
    mine = lesson(1)
    mine.cells[0].source += "\nDue on Friday."
    tagged(mine, "hint")[0].source = "<details><summary>Hint</summary>Draw it.</details>"
    harder = tagged(mine, "exercise")[3]
    harder.source, harder.metadata.tags = "def remember(*given): ...", ["exercise", "keep"]
    add(mine, mine.cells[1], "wide = problems.sphere(5)", "new_x = 3", "print(new_x)")
    own = new_code_cell("area = ...", metadata={"tags": ["exercise"]})
    answer = new_code_cell("area = 12", metadata={"tags": ["solution"]})
    add(mine, tagged(mine, "solution")[-1], new_markdown_cell("### 1.5 A box"), own, answer)
    made, notes = made_of(mine)
    text = "\n".join(sources(made))
    assert all(part in text for part in ("Friday", "Draw it", "remember(*given)", "wide =", "A box", "area = ..."))
    assert not any(part in text for part in ("new_x = 3", "area = 12", "def remember(x"))
    place = mine.cells.index(own) + 1
    hint, edited = (mine.cells.index(cell) + 1 for cell in (tagged(mine, "hint")[0], harder))
    assert f"cells 1, 3, 5, {hint}, {edited}, {place - 1}, {place}." in notes[0] and "answer: cell 4." in notes[1]


def test_an_edited_cell_that_needs_a_dropped_one_is_named():
    mine = lesson(1)
    add(mine, mine.cells[1], "w, c1, c2 = best = 0.3, 1, 1.5")
    mine.cells[4].source = "explore(algorithms.pso, pits, w=best[0])"
    assert made_of(mine)[1][-1] == "Uses a name from a cell that was left out: cell 5."


def test_a_solutions_cell_with_a_new_use_is_named():
    mine = lesson(1)
    solution = tagged(mine, "solution")[0]
    solution.update(source="Due on Friday.", metadata={})
    assert f"has a solution or its claims in that cell: cell {mine.cells.index(solution) + 1}." in made_of(mine)[1][0]


def test_the_documented_exercises_can_be_added_to_a_lesson():
    mine = lesson(1)
    imports, *cells = documented().cells
    add(mine, tagged(mine, "solution")[-1], imports, new_markdown_cell("### More"), *cells)
    made, notes = made_of(mine)
    assert imports.source in sources(made) and [note[:5] for note in notes] == ["Added"]


def test_a_pasted_copy_of_an_exercise_does_not_get_its_blank():
    mine = lesson(1)
    pasted = new_code_cell("area = ...", metadata=tagged(mine, "exercise")[0].metadata)
    add(mine, tagged(mine, "solution")[-1], pasted)
    assert tagged(made_of(mine)[0], "exercise")[-1].source == "area = ..."


MARKED = {
    f"def f():\n    ### BEGIN SOLUTION\n    {LEAK}\n    ### END SOLUTION": "def f():\n    raise NotImplementedError",
    f"a = 1\n# begin solution\n{LEAK} = 2\nx = {LEAK}\n#End Solution\nb = 2": "a = 1\n# Your answer\nx = ...\nb = 2",
    f"a = 1\n# SOLUTION\nx = {LEAK}": "a = 1\n# Your answer\nx = ...",
    f"%time 1\nx, y = {LEAK} # SOLUTION\nz = {LEAK} # SOLUTION NO PROMPT": "%time 1\nx, y = ..., ...",
    f"def f():\n    return ({LEAK} +\n        1)  # SOLUTION": "def f():\n    raise NotImplementedError",
    f"x = 1\r\n### BEGIN HIDDEN TESTS\r\nassert {LEAK}\r\n### END HIDDEN TESTS": "x = 1\r",
    f'# BEGIN SOLUTION NO PROMPT\n{LEAK}\n# END SOLUTION\n""" # BEGIN PROMPT\nx = 0\n"""; # END PROMPT': "x = 0",
}


@pytest.mark.parametrize("source", MARKED)
def test_a_marked_solution_becomes_a_blank(source):
    made, notes = made_of(new_notebook(cells=[new_code_cell(source), new_code_cell("check('1.1', x)")]))
    assert sources(made)[0] == MARKED[source] and notes == []


DECLARED = [
    f"# %% Solution\n{LEAK}",
    f"# %%\n## Ignore ##\n{LEAK}",
    f"# %% secret keep\n{LEAK}",
    f"# %% markdown\n### BEGIN SOLUTION\n{LEAK}\n### END SOLUTION",
    f"# %% markdown\nWhy?\n=== BEGIN MARK SCHEME ===\n{LEAK}\n=== END MARK SCHEME ===",
    f"# %% raw\n# BEGIN SOLUTION\n# %% markdown\n{LEAK}\n# %% raw\n# END SOLUTION",
    f"# %% raw\n# BEGIN TESTS\n# %%\n# HIDDEN\n{LEAK}\n# %% raw\n# END TESTS",
]
DOUBTFUL = [
    f"# %% markdown\n## Solution\n# %%\n{LEAK}\n# %% markdown\nSo, {LEAK}.",
    f"# %% markdown\n### **Model answer to 2.1**\n{LEAK}",
    f"# %% markdown\n<details><summary><b>Answer</b></summary>{LEAK}</details>",
    f"# %% markdown hint\n<details><summary>Show the solution</summary>{LEAK}</details>",
    f"# %% markdown\n<details><summary><b>Click to see the solution</b></summary>{LEAK}</details>",
    f"# %% markdown\n## Solutions to the exercises\n{LEAK}",
    f"# %% markdown\n**Solution:** {LEAK}",
    f"# %% markdown\n**SOLUTION**\n\n{LEAK}",
    f"# %%\n# Solution:\n{LEAK}",
]


@pytest.mark.parametrize("text", DECLARED + DOUBTFUL)
def test_an_answer_is_left_out_and_a_doubtful_one_is_named(text, tmp_path, capsys):
    mine = notebook_of(f"# %% markdown\n# Solution quality\n{text}\n# %% markdown\n## More\n# %%\nanswer = 1")
    written, said = hand_out(mine, tmp_path, capsys)
    assert LEAK not in written and "quality" in written and "answer = 1" in written
    assert ("Left out, since it is headed as an answer: cell" in said) == (text in DOUBTFUL)
    assert "so it was not run" in said and "without" not in said


def test_a_cell_that_nbgrader_calls_a_solution_is_blanked_whole():
    cells = [new(LEAK, metadata={"nbgrader": {"solution": True}}) for new in (new_code_cell, new_markdown_cell)]
    assert sources(made_of(new_notebook(cells=cells))[0]) == ["# Your answer", "*Write your answer here.*"]


@pytest.mark.parametrize("source", ["### BEGIN SOLUTION\nx = 1", "x = 1\n### END SOLUTION", "x = (1 # SOLUTION"])
def test_a_broken_mark_stops_the_handout(source, tmp_path, capsys):
    written, said = hand_out(notebook_of(f"# %%\n1\n# %%\n{source}"), tmp_path, capsys)
    assert written is None and "mine.ipynb: Cell 2: " in said


def test_an_exercise_without_a_judge_is_named_and_the_lecturers_id_goes(tmp_path, capsys):
    written, said = hand_out(notebook_of("# %%\nsign('L17')\n# %% exercise\narea = 12"), tmp_path, capsys)
    assert written == 'sign("")\narea = 12' and "see for yourself that it is blank: cell 2." in said


OWN = "# %% judge\nfrom pso_teach import check, exercise\n@exercise('A')\ndef _(x):\n    assert x == 3\n"


SECRET = OWN.replace("judge", "judge secret", 1)
ANSWER = "# %% exercise\nx = ...\n# %%\ncheck('A', x)\n"


@pytest.mark.parametrize(
    "text, words",
    [
        (OWN + ANSWER + OWN, "Tag any other `secret`"),
        (ANSWER + OWN, "one open judge, above its check"),
        (OWN.replace("judge", "judge secert", 1) + ANSWER, "has the tag `secert`"),
        ("# %% solution\nright = 3\n" + OWN.replace("== 3", "== right") + ANSWER, "uses `right`, from a cell"),
        (OWN.replace("_(x)", "_(y)").replace("== 3", "== y") + ANSWER, "their own answer"),
        ((SECRET + ANSWER).replace("'A'", "'1.1'"), "Give your quiz another name"),
        (OWN + "# %% markdown\n### Solution\n" + ANSWER, 'calls check("A", …). Left out, since'),
    ],
)
def test_a_judge_that_would_leak_or_mislead_stops_the_handout(text, words, tmp_path, capsys):
    written, said = hand_out(notebook_of(text), tmp_path, capsys)
    assert written is None and words in said


def test_a_cell_that_may_be_only_for_the_lecturer_is_named():
    cells = f"# %% instructor\n{LEAK}\n# %%\ndef right(): return 3\n"
    made, notes = made_of(notebook_of(cells + SECRET.replace("== 3", "== right()") + ANSWER))
    assert LEAK not in json.dumps(made) and "not for students: cell 1." in notes[0] and "uses: cell 2." in notes[1]


def test_a_renumbered_check_is_put_back():
    mine = lesson(1)
    tagged(mine, "check")[2].source = 'check("1.2", new_velocity)'
    made, notes = made_of(mine)
    assert tagged(made, "check")[2].source == 'check("1.3", new_velocity)' and notes[0].startswith("Put back")


def test_a_needed_module_is_named_and_the_sources_folder_is_refused(tmp_path, capsys):
    (tmp_path / "tools.py").write_text("")
    assert "Its code names tools.py" in hand_out(notebook_of("# %%\nimport tools"), tmp_path, capsys)[1]
    assert cli.main(["handout", str(tmp_path), "--out", str(tmp_path)]) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "text, words",
    [
        (
            "# %% exercise\nx = 3\n# %%\ncheck('A', x)\ncheck('A', 4)",
            "exercise A is already right at its check, in cell 3",
        ),
        ("# %% solution\nx = 3\n# %%\ncheck('A', x)", "gives no reply in the handout"),
        ("# %%\ndef f():\n    return 3  # SOLUTION\n# %%\ncheck('A', f())", "no exercise in it is right (A)"),
    ],
)
def test_a_handout_is_proved_before_it_is_written(text, words, tmp_path, capsys):
    written, said = hand_out(notebook_of(OWN + text), tmp_path, capsys)
    assert words in said and (written is None) == ("othing was written" in said)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["keep", "stripped"])
def test_a_tried_exercise_that_cannot_be_put_back_stops_the_handout(how, tmp_path, capsys):
    mine = solved(lesson(1))
    tagged(mine, "exercise")[0].metadata.tags.append("keep")
    written, said = hand_out(stripped(mine) if how == "stripped" else mine, tmp_path, capsys)
    assert written is None and "exercise 1.1 is already right" in said


def test_the_hubs_recipe_brings_back_a_deleted_lesson_and_keeps_work(tmp_path, monkeypatch):
    recipe = (TESTS.parent / "docs" / "teaching.md").read_text(encoding="utf-8")
    command = re.search(r"'pso-teach (handout .*?); exec", recipe)[1].split()
    monkeypatch.chdir(tmp_path)
    assert cli.main(command) == 0
    _, first, second, *_ = sorted(Path("pso_lessons").iterdir())
    before = second.read_bytes()
    assert cli.main(command) == 0
    work = save(solved(lesson(1)), first).read_bytes()
    second.unlink()
    assert cli.main(command) == 1
    assert (first.read_bytes(), second.read_bytes()) == (work, before)


def test_a_notebook_of_ones_own_keeps_its_cells():
    cells = [new_markdown_cell("### 1.1 Introduction"), new_code_cell("new_x = 3"), new_markdown_cell("**Answer:**")]
    made, notes = made_of(new_notebook(cells=cells))
    assert made.cells == cells and notes == []


def test_images_come_along_from_a_notebook_with_a_bom(tmp_path, capsys):
    for name in "in/my pic.png", "in/figs/é.svg", "in/shown.jpg", "in/unused.png", "in/data.csv", "up.png":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(name.encode())
    text = "![a](my%20pic.png) <img width=9 src='figs/é.svg'> ![b][up] ![c](gone.png) ![d](attachment:p.png)"
    pasted = {"p.png": {"image/png": "AAAA"}}
    cells = [new_markdown_cell(f"{text}\n\n[up]: ../up.png", attachments=pasted)]
    path = save(
        new_notebook(cells=[*cells, new_code_cell("Image('shown.jpg'), open('data.csv')")]), tmp_path / "in/a.ipynb"
    )
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes())
    out = tmp_path / "deep" / "out"
    assert cli.main(["handout", str(path), "--out", str(out)]) == 0
    cell, said = read(out / "a.ipynb").cells[0], capsys.readouterr().err
    moved = cell.source.rpartition(" ")[2]
    found = {file.relative_to(out).as_posix() for file in out.parent.rglob("*.*")}
    assert found == {"a.ipynb", "my pic.png", "figs/é.svg", "shown.jpg", moved} and cell.attachments == pasted
    assert (out / moved).read_bytes() == b"up.png" and "gone.png is missing" in said and "data.csv" in said


@pytest.mark.parametrize("name", ["a.ipynb", "pic.png"])
def test_a_handout_overwrites_nothing(name, tmp_path, capsys):
    path = save(new_notebook(cells=[new_markdown_cell("![](pic.png)")]), tmp_path / "a.ipynb")
    (tmp_path / "pic.png").write_text("a picture")
    (out := tmp_path / "out").mkdir()
    (out / name).write_text("my work")
    assert cli.main(["handout", str(path), "--out", str(out)]) == 1
    assert [file.read_text() for file in out.iterdir()] == ["my work"] and "already holds" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["handout", "slides"])
def test_with_no_folder_the_source_is_named_and_edited_lessons_are_pointed_out(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(handout, "hand_out", lambda *_: "")
    monkeypatch.setattr("pso_teach.publish.slides.write_decks", lambda *_, **__: [])
    copies.update(tmp_path)
    assert cli.main([command]) == 0
    assert capsys.readouterr().err == f"Using the course's own lessons, in {lessons.shipped()}.\n"
    save(solved(lesson(1)), tmp_path / "01_particle_swarm.ipynb")
    assert cli.main([command]) == 0
    assert f"give the folder: {command} .\n" in capsys.readouterr().err
