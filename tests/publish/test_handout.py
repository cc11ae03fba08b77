"""A handout holds the blank exercises and no answer, whatever was tried in the lesson before."""

import builtins
import copy
import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pso_teach import cli
from pso_teach.course import copies, lessons
from pso_teach.course.lessons import read, tags
from pso_teach.publish import handout, originals
from pso_teach.publish.statements import defined_in, needs, statements
from tests import record_originals
from tests.copies import add, lesson, save, solved, stripped, tagged

each_lesson = pytest.mark.parametrize("number", range(14))
LEAK = "the_leak"


def sources(notebook):
    return [cell.source for cell in notebook.cells]


def expected(number):
    return [cell for cell in lesson(number).cells if not tags(cell) & {"solution", "claims"}]


def undefined(notebook):
    code = [statements(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    return needs([statement for cell in code for statement in cell], set()) - set(dir(builtins))


def test_the_record_is_of_todays_lessons():
    fresh = originals.RECORD.read_text(encoding="utf-8") == record_originals.record()
    assert fresh, "run: python -m tests.record_originals"


@each_lesson
def test_an_untouched_lesson_loses_only_its_solutions_and_claims(number):
    made, notes = handout.without_answers(lesson(number))
    nbformat.validate(made)
    assert sources(made) == [cell.source for cell in expected(number)] and notes == []
    for cell, original in zip(made.cells, expected(number), strict=True):
        kept = [] if "check" in tags(cell) else original.get("outputs", [])
        assert [o.get("data") for o in cell.get("outputs", [])] == [o.get("data") for o in kept]
        assert (cell.id, tags(cell)) == (original.id, tags(original))
    assert not any(word in json.dumps(made) for word in ('"mistakes"', '"challenge"', "source_hidden"))
    assert undefined(made) <= undefined(lesson(number))


@pytest.mark.parametrize("number, saved", [*((k, copy.copy) for k in range(1, 14)), (1, stripped), (7, stripped)])
def test_nothing_that_was_tried_is_handed_out(number, saved):
    tried = solved(lesson(number))
    for cell in tagged(tried, "exercise") + tagged(tried, "check") + tagged(tried, "panel"):
        cell.source += f"\n# {LEAK}"
        add(tried, cell, f"{LEAK} = 3", new_markdown_cell(f"### My answer\n{LEAK}"))
    for cell in tagged(tried, "solution"):
        add(tried, cell, LEAK, new_markdown_cell(f"So it is {LEAK}."))
    add(tried, tagged(tried, "setup")[0], f"check('{number}.1', '{LEAK}')")
    tried.cells.append(new_code_cell(f"'{LEAK}'"))
    tried = saved(tried)
    for cell in tried.cells:
        cell.metadata.note = LEAK
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text=LEAK)]
        else:
            cell.attachments = {"pasted.png": {"image/png": LEAK}}
    tried.metadata.widgets = {"state": LEAK}
    made, notes = handout.without_answers(tried)
    assert sources(made) == [cell.source for cell in expected(number)] and LEAK not in json.dumps(made)
    assert notes[-1].startswith("Left out") and (saved is stripped or notes[0].startswith("Put back"))


@pytest.mark.parametrize("number", range(12))
def test_a_released_lesson_loses_its_claims_and_no_name_that_it_needs(number):
    released = lesson(number, record_originals.RELEASED)
    made, _ = handout.without_answers(released)
    assert "# Checks" in "".join(sources(released)) and "# Checks" not in "".join(sources(made))
    assert undefined(made) <= undefined(released)


def test_answers_typed_into_the_shipped_folder_itself_are_not_taken_for_blanks(tmp_path, monkeypatch):
    wanted = [cell.source for cell in expected(1)]
    path = save(solved(lesson(1)), tmp_path / "course" / "01.ipynb")
    monkeypatch.setattr(lessons, "shipped", lambda: path.parent)
    assert cli.main(["handout", "--out", str(tmp_path / "out")]) == 0
    assert sources(read(tmp_path / "out" / "01.ipynb")) == wanted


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
    made, notes = handout.without_answers(mine)
    text = "\n".join(sources(made))
    assert all(part in text for part in ("Friday", "Draw it", "remember(*given)", "wide =", "A box", "area = ..."))
    assert not any(part in text for part in ("new_x = 3", "print(new_x)", "area = 12", "def remember(x"))
    place = mine.cells.index(own) + 1
    assert (
        "cells 4, 5." in notes[0] and f"cells 3, 55, {place - 1}." in notes[1] and f"blank: cell {place}." in notes[2]
    )


def test_an_edited_cell_that_needs_a_dropped_one_is_named():
    mine = lesson(1)
    add(mine, mine.cells[1], "w, c1, c2 = 0.3, 1, 1.5")
    mine.cells[4].source = "explore(algorithms.pso, pits, w=w)"
    assert handout.without_answers(mine)[1][-1].startswith("Needs a cell that was left out: cell 5.")


def test_a_deleted_answer_cell_comes_back_and_a_deleted_exercise_does_not():
    mine = lesson(1)
    last = mine.cells.index(tagged(mine, "exercise")[-1])
    del mine.cells[last - 1 : last + 4]
    mine.cells.remove(tagged(mine, "exercise")[0])
    made, _ = handout.without_answers(mine)
    assert [defined_in(statements(cell.source)) for cell in tagged(made, "exercise")] == [
        {"new_x"},
        {"w", "c1", "c2"},
        {"new_velocity"},
    ]


def test_a_notebook_of_ones_own_keeps_its_cells():
    cells = [new_markdown_cell("### 1.1 Introduction"), new_code_cell("new_x = 3"), new_markdown_cell("**Answer:**")]
    made, notes = handout.without_answers(new_notebook(cells=cells))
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
    monkeypatch.setattr(handout, "hand_out", lambda *_: [])
    monkeypatch.setattr("pso_teach.publish.slides.write_decks", lambda *_, **__: [])
    copies.update(tmp_path)
    assert cli.main([command]) == 0
    assert capsys.readouterr().err == f"Using the course's own lessons, in {lessons.shipped()}.\n"
    save(solved(lesson(1)), tmp_path / "01_particle_swarm.ipynb")
    assert cli.main([command]) == 0
    assert f"give the folder: {command} .\n" in capsys.readouterr().err
