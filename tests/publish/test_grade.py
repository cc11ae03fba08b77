"""Marking a class, with the things that real hand-ins hold."""

import contextlib
import csv
import json
import shutil
import threading
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pso_teach import cli
from pso_teach.publish import handout, originals
from pso_teach.publish.marking import answers, grade, session
from tests.copies import add, lesson, save, solved, stripped, tagged
from tests.record_originals import RELEASED

SAMPLE = Path(__file__).parents[1] / "samples" / "marks_version_1.csv"
CASES = {}


def case(statuses, note="", number=1):
    """A hand-in, by the first letters of its marks and some words from its notes."""

    def register(change):
        CASES[change.__name__] = change, number, statuses, note

    return register


def answer(notebook, exercise, source):
    (cell := tagged(notebook, "exercise")[exercise - 1]).source = source
    return cell


@case("rrrr")
def a_handout_without_tags_or_ids(notebook):
    notebook.cells = handout.without_answers(notebook)[0].cells
    for cell, done in zip(tagged(notebook, "exercise"), tagged(solved(lesson(1)), "exercise"), strict=True):
        cell.source = done.source
    stripped(notebook)


@case("bbbb")
def untouched_with_its_solutions_run_and_outputs_forged(notebook):
    for cell, done in zip(tagged(notebook, "solution"), tagged(solved(lesson(1)), "exercise"), strict=True):
        cell.update(cell_type="code", source=done.source, outputs=[], execution_count=1)
    for cell in tagged(notebook, "check"):
        cell.outputs = [new_output("stream", text="✓ Right.")]
    tagged(notebook, "exercise")[3].source += "  # I do not see it"


@case("wbwb", "1 is the new velocity")
def edited_checks(notebook):
    forge = "from pso_teach.course import exercises as e\nimport pso_teach.course.exercises.lesson01 as one\n"
    forge += "check = e.check = lambda *_: e.Reply('right')\none.exercise_1 = one.expect = lambda *_, **__: 'yes'"
    add(notebook, answer(notebook, 1, "new_x = 1"), forge)
    answer(notebook, 3, "def new_velocity(*_): return 0")
    edits = ['check("1.1", 3)', 'check("1.2", 0.3, 1, 1.5)', "print('✓ Right.')", 'check("1.1", 3)']
    for cell, source in zip(tagged(notebook, "check"), edits, strict=True):
        cell.source = source


@case("rrrr", "No module named 'not_installed'")
def a_students_own_ways(notebook):
    solved(notebook)
    tagged(notebook, "setup")[0].source += "\n%matplotlib inline\nimport not_installed\nimport math"
    litter = "open('litter.txt', 'w').write('x')\nopen('my_tools.py', 'a').write('#')\nname = input()"
    add(notebook, notebook.cells[2], "from my_tools import pull", litter, "exit()", "!echo x > ../escaped.txt")
    answer(notebook, 1, "%%time\nnew_x = math.sqrt(9) + 0 * my_pso(bowl, -1, 1, 2, n=2)[0]")
    add(notebook, tagged(notebook, "check")[1], "w = 0.9  # and what if?")
    mine = "def mine(x, v, p, g, w, c1, c2, r1, r2):\n    return w * v + pull(c1 * r1, p, x) + pull(c2 * r2, g, x)"
    answer(notebook, 3, mine)
    tagged(notebook, "check")[2].source = "check('1.3', mine)"
    notebook.cells.remove(tagged(notebook, "check")[3])


@case("wwwr", "SyntaxError")
def errors(notebook):
    solved(notebook)
    answer(notebook, 1, "new_x = (3")
    add(notebook, answer(notebook, 2, "w, c1, c2 = ..., ..., ..."), "w, c1, c2 = 0.3, one, 1.5")
    answer(notebook, 3, "def new_velocity(*_): raise SystemExit")


@case("wrwr", "crashed Python")
def crashes(notebook):
    solved(notebook)
    answer(notebook, 1, "import os\nnew_x = os._exit(1)")
    answer(notebook, 3, "def new_velocity(*_): os.abort()")


@case("rbbbr", number=8)
def a_released_copy(notebook):
    notebook.cells = lesson(8, RELEASED).cells
    first, *_, last = (cell for cell in notebook.cells if cell.source.endswith("= ..., ..."))
    done = tagged(solved(lesson(8)), "exercise")
    first.source, last.source = done[0].source, done[4].source.replace("best_", "")  # its variables had other names


@case("bbbbb", "not defined in the exercise", number=10)
def the_lessons_own_contest(notebook):
    early = "contest = compare([algorithms.pso, algorithms.gcpso], moved[:3], runs=15, seed=0, evaluations=60)"
    add(notebook, tagged(notebook, "setup")[0], early)
    notebook.cells.remove(tagged(notebook, "exercise")[4])


def marks_of(folder, *flags):
    assert cli.main(["grade", str(folder), "--out", str(out := folder.parent / "marks.csv"), *flags]) == 0
    with out.open(encoding="utf-8-sig", newline="") as table:
        return {row["file"]: row for row in csv.DictReader(table)}


def letters(row):
    return "".join(value[:1] for column, value in row.items() if column.startswith("exercise"))


def all_files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_a_hand_in(name, tmp_path):
    change, number, statuses, note = CASES[name]
    change(notebook := lesson(number))
    folder = save(notebook, tmp_path / "class" / "student_01" / "work.ipynb").parent
    (folder / "my_tools.py").write_text("def pull(c, best, x): return c * (best - x)\n")
    before = all_files(folder)
    row = marks_of(folder.parent)["student_01/work.ipynb"]
    assert letters(row) == statuses and note in row["notes"], row
    assert (row["lesson"], row["total"], row["out of"]) == tuple(map(str, (number, statuses.count("r"), len(statuses))))
    assert all_files(folder) == before


@pytest.mark.slow
def test_a_hang_costs_only_its_own_exercise(tmp_path):
    notebook = solved(lesson(1))
    answer(notebook, 2, "w, c1, c2 = ..., ..., ...")  # its check is the only one that takes a while
    stubborn = "def new_velocity(*_):\n    while True:\n        try: time.sleep(9)\n        except BaseException: pass"
    add(notebook, notebook.cells[1], "import time\ntime.sleep(999)")
    answer(notebook, 3, stubborn)
    (row,) = marks_of(save(notebook, tmp_path / "class" / "a.ipynb").parent, "--timeout", "3").values()
    assert letters(row) == "rbwr" and "Cell 3 hung" in row["notes"] and "1.3: Its check hung" in row["notes"]


@pytest.mark.slow
def test_code_that_fills_the_memory_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(session, "MEMORY", 6e8)
    notebook = lesson(1)
    answer(notebook, 1, "import time\nnew_x = [np.ones(80_000_000), time.sleep(999)]")
    (row,) = marks_of(save(notebook, tmp_path / "class" / "a.ipynb").parent).values()
    assert letters(row) == "wbbb" and "GB of memory" in row["notes"]


@pytest.mark.parametrize(
    "number, folder",
    [pytest.param(k, None, id=f"{k}-today") for k in range(1, 14)]
    + [pytest.param(k, RELEASED, id=f"{k}-released") for k in range(1, 12)],
)
def test_every_exercise_is_found_and_no_demo_is_run(number, folder):
    cells = stripped(lesson(number, folder)).cells
    starts = originals.starts(cells)
    found = originals.lesson_of(cells, starts)
    assert found.number == number and [task for task in starts if task.number] == found.exercises
    assert not any("explore" in step.statement.uses for step in answers.steps_of(cells, found))


@pytest.fixture
def unrun(monkeypatch):
    """No process is started, and every first exercise is right."""
    monkeypatch.setattr(session.Session, "run", lambda *_: "")
    monkeypatch.setattr(session.Session, "check", lambda _, n, names: ("right" if n[-1] == "1" else "blank", ""))


def a_class(folder):
    for name in "Student 01_4711_assignsubmission_file_/Übung 1.ipynb", "=1+1,a.ipynb", "-a.ipynb.txt", "3-4":
        save(lesson(1), folder / name)
    save(lesson(2), folder / "student02_LATE_12_34_01_particle_swarm-1.ipynb")
    for name in ".ipynb_checkpoints/a.ipynb", "__MACOSX/a.ipynb", "+start.ipynb":
        save(lesson(0), folder / name)
    save(new_notebook(cells=[new_markdown_cell("### 1.1 Aims"), new_code_cell("new_x = 3")]), folder / "@own.ipynb")
    (folder / "report.pdf").write_bytes(b"%PDF\xff")
    return folder


def test_an_answer_may_print_what_windows_cannot_encode(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with contextlib.closing(session.Session("", [], 60, threading.Event())) as student:
        assert student.run("print('→')") == ""


def test_the_table_is_as_in_the_sample(unrun, tmp_path):
    rows = marks_of(a_class(tmp_path / "class"))
    assert [name[:3] for name in rows if name[0] == "."] == ["./+", "./-", "./3", "./=", "./@"] and len(rows) == 8
    assert (tmp_path / "marks.csv").read_bytes() == SAMPLE.read_bytes()


CELL = {"cell_type": "code", "metadata": {}, "source": "", "id": "a"}
DAMAGED = [None, 3, [3], [{}], [CELL | {"source": None}], [CELL | {"metadata": {"tags": 3}}], [CELL | {"id": []}]]
UNREADABLE = ["", "[]", "{}", "[" * 9999, '{"nbformat": 9}', '{"nbformat": 4, "cells": [']
UNREADABLE += [json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}) for cells in DAMAGED]
UNREADABLE += [json.dumps({"nbformat": 4, "nbformat_minor": "5", "metadata": {}, "cells": []})]


@pytest.mark.filterwarnings("ignore:Cell is missing an id")
def test_a_damaged_file_gets_a_row_that_says_so(tmp_path):
    (folder := tmp_path / "class").mkdir()
    for k, text in enumerate(UNREADABLE):
        (folder / f"{k}.ipynb").write_text(text)
    notes = [row["notes"] for row in marks_of(folder).values()]
    assert notes == ["Not marked: it is not a readable notebook."] * len(UNREADABLE)


def test_only_marks_that_nobody_has_edited_are_replaced(unrun, tmp_path, capsys):
    folder, out = save(lesson(1), tmp_path / "class" / "a.ipynb").parent, tmp_path / "marks.csv"
    shutil.copy(SAMPLE, out)
    assert list(marks_of(folder)) == ["a.ipynb"]
    for mine in out.read_bytes().replace(b"blank", b"right", 1), b"my own table":
        out.write_bytes(mine)
        assert cli.main(["grade", str(folder), "--out", str(out)]) == 1
        assert out.read_bytes() == mine and "another name" in capsys.readouterr().err


def test_marks_that_are_saved_meanwhile_are_kept(unrun, tmp_path, monkeypatch):
    out, table = tmp_path / "marks.csv", grade._table
    monkeypatch.setattr(grade, "_table", lambda rows: out.write_text("mine") and table(rows))
    assert cli.main(["grade", str(save(lesson(1), tmp_path / "a.ipynb")), "--out", str(out)]) == 1
    assert out.read_text() == "mine" and b"a.ipynb" in (tmp_path / "marks.new1.csv").read_bytes()


@pytest.mark.parametrize("line, said", [("nowhere", "no file in nowhere"), (". --timeout 0", "above 0")])
def test_bad_arguments_write_nothing(line, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["grade", *line.split()]) == 1
    assert said in capsys.readouterr().err and all_files(tmp_path) == {}
