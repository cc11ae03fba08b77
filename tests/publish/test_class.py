"""A whole class: whose each file is, the two tables, and the feedback."""

import json
import os
import shutil
import zipfile
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from pso_teach import cli
from pso_teach.course.lessons import as_bytes
from pso_teach.publish.marking import session, tables
from tests.copies import lesson, letters, notebook_of, save, table

SAMPLES = Path(__file__).parents[1] / "samples"
QUIZ = """
    # %% judge secret
    from pso_teach import check, exercise
    @exercise("{0}")
    def _(answer):
        assert answer == 3, f"{{answer}} is not it."
    # %%
    check("{0}", ...)
"""


def work(student, answer="3", exercise="A"):
    code = f"# %%\nfrom pso_teach import check, sign\nsign({student!r})\n# %%\ncheck({exercise!r}, {answer})"
    return as_bytes(notebook_of(code))


def zipped(path, members):
    """Each member is a name, its bytes, and perhaps its day of the month."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data, *day in members:
            archive.writestr(zipfile.ZipInfo(name, (2026, 3, *(day or [1]), 12, 0, 0)), data)
    return path


def unpacked(folder, members):
    for name, data, *day in members:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        os.utime(folder / name, (1e9, 1e9 + 86400 * sum(day)))
    return folder


def graded(place, status=0):
    """The marks by file, and the totals."""
    here = place.parent
    for name, exercise in ("first", "A"), ("second", "B"):
        save(notebook_of(QUIZ.format(exercise)), here / "mine" / f"{name}.ipynb")
    flags = {"against": "mine", "out": "marks.csv", "totals": "totals.csv", "feedback": "pages"}
    assert cli.main(["grade", str(place), *(f"--{flag}={here / name}" for flag, name in flags.items())]) == status
    return {row["file"]: row for row in table(here / "marks.csv")}, table(here / "totals.csv")


@pytest.fixture
def unrun(monkeypatch):
    """No process is started. A statement is read for its ID and its answer, and 3 is right."""

    def ask(_, method, *arguments):
        outcome = session.Outcome()
        if method == "run" and arguments[0].startswith(("sign(", "check(")):
            first, *rest = eval(arguments[0], dict.fromkeys(["sign", "check"], lambda *given: given))
            if rest:
                outcome.replies = [(first, "right" if rest == [3] else "wrong", f"{rest[0]} is not it.")]
            else:
                outcome.student = first
        return outcome

    monkeypatch.setattr(session.Session, "ask", ask)


def moodle(number, name):
    return f"Student {number:02}_47{number:02}_assignsubmission_file_/{name}"


def a_moodle_class(folder):
    inner = zipped(folder / "inner.zip", [("work\\a.ipynb", work("0006")), ("__MACOSX/._a.ipynb", b"")]).read_bytes()
    members = [
        (moodle(1, "Übung.ipynb"), work("0001", 4), 2),
        (moodle(1, "Übung (1).ipynb"), work("0001"), 3),
        (moodle(1, "b.ipynb"), work("", exercise="B")),
        (moodle(2, "a.ipynb"), work("s2", "'=<script>x</script>'")),
        (moodle(2, ".ipynb_checkpoints/a.ipynb"), work("s2"), 9),
        (moodle(3, "a.ipynb"), work("")),
        (moodle(4, "a.ipynb"), work("S4")),
        (moodle(5, "a.ipynb"), work("s4", 5)),
        (moodle(6, "all.zip"), inner),
        (moodle(7, "report.pdf"), b"%PDF\xff"),
        ("=Student 08_4708_assignsubmission_file_a.ipynb", work("0008")),
    ]
    return zipped(folder / "class.zip", members)


def test_a_moodle_class_gives_the_tables_in_the_samples(unrun, tmp_path, capsys):
    marks, totals = graded(a_moodle_class(tmp_path))
    assert [(row["student"], row["name"], row["lesson first"], row["total"]) for row in totals] == [
        ("0001", "Student 01", "1", "2"),
        ("0006", "Student 06", "1", "1"),
        ("0008", "'=Student 08", "1", "1"),
        ("s2", "Student 02", "0", "0"),
        ("S4", "", "", ""),
        ("", "Student 03", "1", "1"),
        ("", "Student 07", "", ""),
    ]
    notes = [row["notes"] for row in totals]
    assert "the latest counts" in notes[0] and "ID is missing in b.ipynb" in notes[0] and notes[1:4] == [""] * 3
    assert "2 people: Student 04 (1 right), Student 05 (0 right)" in notes[4]
    assert notes[5] == "The ID is missing." and "report.pdf: Not marked" in notes[6]
    assert len(marks) == 10 and "IDs missing, 2; IDs in two people's files, 1" in capsys.readouterr().out
    assert (tmp_path / "marks.csv").read_bytes() == (SAMPLES / "marks_version_2.csv").read_bytes()
    assert (tmp_path / "totals.csv").read_bytes() == (SAMPLES / "totals_version_1.csv").read_bytes()


def test_each_student_gets_a_page_with_their_own_replies_as_text(unrun, tmp_path):
    graded(a_moodle_class(tmp_path))
    pages = {path.stem: BeautifulSoup(path.read_bytes(), "html.parser") for path in (tmp_path / "pages").iterdir()}
    assert len(pages) == 8 and not any(page.script for page in pages.values())
    assert "✗ Wrong. =<script>x</script> is not it." in pages["s2_Student_02"].get_text()
    assert "Student 05" not in str(pages["S4_Student_04"]) and "1 of 1" in str(pages["S4_Student_04"])
    assert "report.pdf: Not marked" in str(pages["unsigned_Student_07"])

    graded(tmp_path / "class.zip")
    (edited := tmp_path / "pages" / "s2_Student_02.html").write_text("See me.")
    graded(tmp_path / "class.zip", status=1)
    assert edited.read_text() == "See me."


@pytest.mark.slow
def test_canvas_gives_each_student_their_own_latest_files(tmp_path):
    uses_mine = work("01", "__import__('mine').x")
    members = [
        ("studentone_11_900_a-1.ipynb", uses_mine),
        ("studentone_11_1000_mine-1.py", b"x = 3"),
        ("studentone_11_800_mine.py", b"x = 0"),
        ("studentone_11_99_z.ipynb", work("01", 0)),
        ("studenttwo_LATE_12_901_a.ipynb", uses_mine.replace(b"'01'", b"'02'")),
        ("studenttwo_LATE_12_902_mine.py", b"x = 4"),
    ]
    marks, totals = graded(zipped(tmp_path / "submissions.zip", members))
    assert [letters(row) for row in marks.values()] == ["r", "w", "w"]
    assert [(row["student"], row["name"], row["total"]) for row in totals] == [
        ("01", "studentone", "1"),
        ("02", "studenttwo", "0"),
    ]


@pytest.mark.slow
def test_in_one_folder_for_all_a_notebook_gets_the_files_that_it_names(tmp_path):
    code = "from pso_teach import check\nimport glob, mine\ncheck('A', mine.x + len(glob.glob('*.py')))"
    notebook = notebook_of(f"# %%\n{code}")
    members = [("a.ipynb", as_bytes(notebook)), ("mine.py", b"from lib.more import x"), ("lib/more.py", b"x = 2")]
    marks, _ = graded(unpacked(tmp_path / "class", [*members, ("another.py", b"")]))
    assert {name: letters(row) for name, row in marks.items()} == {"a.ipynb": "r", "another.py": ""}


def test_a_folder_is_a_person_only_if_it_has_one_id(unrun, tmp_path):
    members = [
        ("all/week 1/a.ipynb", work("01")),
        ("all/week 1/b.ipynb", work("02")),
        ("all/week 1/c.ipynb", work("", 0), 5),
        ("all/week 2/a.ipynb", work("01", exercise="B")),
        ("all/week 2/b.ipynb", work("02", 0, exercise="B")),
        ("all/one/a.ipynb", work("03")),
        ("all/other/a.ipynb", work("03")),
        ("all/late.ipynb", work("02", exercise="B"), 5),
    ]
    _, totals = graded(unpacked(tmp_path / "class", members))
    assert [(row["student"], row["total"]) for row in totals] == [("01", "2"), ("02", "2"), ("03", ""), ("", "0")]


def test_a_clean_copy_or_a_strangers_unsigned_file_does_not_count_as_the_latest(unrun, tmp_path):
    clean = as_bytes(notebook_of("# %%\nprint(check('A', ...))"))
    members = [(moodle(1, "a.ipynb"), work("01")), (moodle(1, "backup/a.ipynb"), clean, 9)]
    members += [("pair/a.ipynb", work("02")), ("pair/b.ipynb", work("", 0), 9), ("pair/data.csv", b"")]
    marks, totals = graded(unpacked(tmp_path / "class", members))
    assert len(marks) == 4 and [(row["student"], row["total"]) for row in totals] == [("01", "1"), ("02", "1")]
    assert all("an earlier one counts" in row["notes"] for row in totals)


def test_a_files_name_stays_text(unrun, tmp_path):
    names = ["+a.ipynb", "-a.ipynb.txt", "3-4", "=1+1,a.ipynb", "@a.ipynb"]
    marks, _ = graded(unpacked(tmp_path / "class", [(name, work("1")) for name in names]))
    assert {name: letters(row) for name, row in marks.items()} == {f"./{name}": "r" for name in names}


def test_a_zip_writes_nothing_outside_its_own_place(unrun, tmp_path):
    outside = tmp_path / "outside.ipynb"
    marks, _ = graded(zipped(tmp_path / "class.zip", [("../" * 20 + outside.as_posix().lstrip("/"), work("1"))]))
    assert [letters(row) for row in marks.values()] == ["r"] and not outside.exists()


CELL = {"cell_type": "code", "metadata": {}, "source": "", "id": "a"}
DAMAGED = [None, 3, [3], [{}], [CELL | {"source": None}], [CELL | {"metadata": {"tags": 3}}], [CELL | {"id": []}]]
UNREADABLE = ["", "[]", "{}", "[" * 9999, '{"nbformat": 9}', '{"nbformat": 4, "cells": [']
UNREADABLE += [json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}) for cells in DAMAGED]
UNREADABLE += [json.dumps({"nbformat": 4, "nbformat_minor": "5", "metadata": {}, "cells": []})]


@pytest.mark.filterwarnings("ignore:Cell is missing an id")
def test_a_file_that_cannot_be_marked_gets_a_row_that_says_why(tmp_path):
    members = [(f"{k}.ipynb", text.encode()) for k, text in enumerate(UNREADABLE)] + [("bad.zip", b"PK")]
    members += [("other.ipynb", work("1", exercise="C")), ("start.ipynb", as_bytes(lesson(0)))]
    marks, _ = graded(unpacked(tmp_path / "class", members))
    *damaged, other, start = (row["notes"] for row in marks.values())
    assert damaged == ["Not marked: it is not a readable notebook."] * (len(UNREADABLE) + 1)
    assert "no exercise C. Give --against" in other and "not a lesson with exercises" in start


@pytest.mark.parametrize("sample", ["marks_version_1.csv", "marks_version_2.csv"])
def test_only_marks_that_nobody_has_edited_are_replaced(sample, unrun, tmp_path, capsys):
    folder, out = unpacked(tmp_path / "class", [("a.ipynb", work("1"))]), tmp_path / "marks.csv"
    shutil.copy(SAMPLES / sample, out)
    assert list(graded(folder)[0]) == ["a.ipynb"]
    for mine in out.read_bytes().replace(b"right", b"wrong", 1), b"my own table":
        out.write_bytes(mine)
        graded(folder, status=1)
        assert out.read_bytes() == mine and "another name" in capsys.readouterr().err


def test_marks_that_are_saved_meanwhile_are_kept(unrun, tmp_path, monkeypatch):
    out, marks_table = tmp_path / "marks.csv", tables.marks_table
    monkeypatch.setattr(tables, "marks_table", lambda *given: out.write_text("mine") and marks_table(*given))
    assert cli.main(["grade", str(save(lesson(0), tmp_path / "a.ipynb")), "--out", str(out)]) == 1
    assert out.read_text() == "mine" and b"a.ipynb" in (tmp_path / "marks.new1.csv").read_bytes()


@pytest.mark.parametrize(
    "line, said",
    [
        ("nowhere", "no file in nowhere"),
        (". --timeout 0", "above 0"),
        (". --totals marks.csv", "a name of its own"),
        (". --against nowhere", "no notebook in nowhere"),
        ("bad.zip", "cannot be unpacked"),
    ],
)
def test_bad_arguments_write_nothing(line, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(unpacked(tmp_path, [("bad.zip", b"PK")]))
    assert cli.main(["grade", *line.split()]) == 1
    assert said in capsys.readouterr().err and os.listdir() == ["bad.zip"]
