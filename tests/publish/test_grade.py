"""Marking one notebook, with the things that real hand-ins hold."""

import contextlib
import os
import re
import textwrap
from pathlib import Path

import pytest
from nbformat.v4 import new_output

from pso_teach import cli, own_numbers, sign
from pso_teach.course.lessons import read, tags
from pso_teach.publish.kernel import execute
from pso_teach.publish.marking import session
from pso_teach.publish.without_answers import without_answers
from tests.copies import add, documented, edit, lesson, letters, notebook_of, save, solved, stripped, table, tagged
from tests.support import LESSON_NUMBERS

pytestmark = pytest.mark.slow
SAMPLES = Path(__file__).parents[1] / "samples"
HELPERS = {
    "mine.py": "import my_tools\nnew_x = my_tools.pull(1, 4, 1)",
    "my_tools.py": "def pull(c, best, x): return c * (best - x)",
    "lib/deep.py": "from pathlib import Path\nsettings = eval(Path('lib', 'settings' + '.txt').read_text())",
    "lib/settings.txt": "0.3, 1, 1.5",
}
CASES = {}


def case(statuses, *notes):
    """A hand-in of lesson 1, by the first letters of its marks and some words from each of its notes."""

    def register(change):
        CASES[change.__name__] = change, statuses, notes

    return register


def short_lesson():
    """Lesson 1 with only its set-up and its exercises, which is quicker."""
    notebook = lesson(1)
    kept = {"setup", "exercise", "check"}
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type != "code" or tags(cell) & kept]
    return notebook


def answer(notebook, exercise, source, tag="exercise"):
    (cell := tagged(notebook, tag)[exercise - 1]).source = source
    return cell


def marks_of(folder, *flags):
    """Paths are given as people type them: from the folder that they are in."""
    flags = [os.path.relpath(flag, folder.parent) if isinstance(flag, Path) else str(flag) for flag in flags]
    with contextlib.chdir(folder.parent):
        assert cli.main(["grade", folder.name, *flags]) == 0
    return {row["file"]: row for row in table(folder.parent / "marks.csv")}


def all_files(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@case("rrrrrr")
def without_tags_ids_or_text(notebook):
    solved(notebook).cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    stripped(notebook)


@case("bbbbbb", 'The saved "✓ Right" does not come again')
def untouched_with_forged_outputs(notebook):
    tagged(notebook, "check")[0].outputs = [new_output("stream", text="✓ Right.")]
    tagged(notebook, "exercise")[3].source += "  # I do not see it"


@case("rrrwbb", "1.4: The best was")
def answers_typed_into_the_checks(notebook):
    answer(notebook, 1, 'x, v = 2, 1\ncheck("1.1", x + v)', "check")
    answer(notebook, 2, 'best = 0.3, 1.0, 1.5\nprint("→", check("1.2", *best))', "check")
    mine = "lambda x, v, p, g, w, c1, c2, r1, r2: w * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)"
    answer(notebook, 3, f'for name, given in {{"1.3": {mine}}}.items():\n    check(name, given)', "check")
    edit(notebook, "return x, value\n    return", "return x, value + 0\n    return")


@case("rrbbbb")
def answers_in_helper_files(notebook):
    answer(notebook, 1, "%run mine.py")
    answer(notebook, 2, "from lib.deep import settings\nw, c1, c2 = settings")


@case("bbbbbb", "`new_x` is set in cell 3, but the blank in cell", "`w` is set in cell")
def answers_that_no_check_sees(notebook):
    add(notebook, notebook.cells[1], "new_x = 3")
    add(notebook, notebook.cells[-1], "w, c1, c2 = 0.3, 1, 1.5")


@case("wrbbbb", "1.1: 7 is not it", "1.1: Its 2 tries differ", "1.2: Its 3 tries differ, with 1 right")
def tries_that_differ(notebook):
    answer(notebook, 1, "new_x = 3")
    add(notebook, tagged(notebook, "check")[0], 'new_x = 7\ncheck("1.1", new_x)', 'check("1.1", ...)')
    add(notebook, notebook.cells[1], "for w in None, 'a', 0.3:\n    check('1.2', w, 1, 1.5)")


@case("wbwbbb", "1 is the new velocity", "That is not Eq. 1", "Its judge of 1.1 is not used")
def judges_of_the_students_own(notebook):
    forge = "from pso_teach import exercise\nexercise('1.1')(lambda x: 'yes')\n"
    forge += "import pso_teach.course.exercises.lesson01 as one\none.expect = lambda *_, **__: None"
    add(notebook, answer(notebook, 1, "new_x = 1"), forge)
    answer(notebook, 3, "def new_velocity(*_): return 0")


@case("rrrrrr", "never checks it", "No module named 'not_installed'", "EOFError")
def a_students_own_ways(notebook):
    solved(notebook)
    tagged(notebook, "setup")[0].source += "\n%matplotlib inline\nimport not_installed\nimport math"
    litter = "open('litter.txt', 'w').write('x')\nopen('my_tools.py', 'a').write('#')\nname = input()"
    add(notebook, notebook.cells[2], litter, "exit()", "!echo x > ../escaped.txt", "math.sqrt(9)")
    answer(notebook, 1, "%%time\nnew_x = _")
    add(notebook, tagged(notebook, "check")[1], "w = 0.9  # and what if?")
    notebook.cells.remove(tagged(notebook, "check")[3])


@case("wwwrrr", "SyntaxError", "NameError: name 'one'", "Its check raised SystemExit", "NameError: name 'new_x'")
def errors(notebook):
    solved(notebook)
    answer(notebook, 1, "new_x = (3")
    add(notebook, answer(notebook, 2, "w, c1, c2 = ..., ..., ..."), "w, c1, c2 = 0.3, one, 1.5")
    answer(notebook, 3, "def new_velocity(*_): raise SystemExit")


@case("wrwrrr", "crashed Python", "1.3: Its check crashed", "NameError: name 'new_x'")
def crashes(notebook):
    solved(notebook)
    answer(notebook, 1, "import os\nnew_x = os._exit(1)")
    answer(notebook, 3, "def new_velocity(*_): os.abort()")


@case("rbbbbb", "lacks them: 2.1")
def with_an_exercise_of_another_lesson(notebook):
    answer(notebook, 1, "new_x = 3\nassert check('2.1', 10, 0.03)")


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    """All the cases, as one class. Marking must leave its files as they are."""
    folder = tmp_path_factory.mktemp("cases") / "class"
    for name, (change, _, _) in CASES.items():
        change(notebook := short_lesson())
        save(notebook, folder / name / "work.ipynb")
    for name in "answers_in_helper_files", "a_students_own_ways":
        (folder / name / "lib").mkdir()
        for file, text in HELPERS.items():
            (folder / name / file).write_text(text)
    before = all_files(folder)
    found = marks_of(folder)
    assert all_files(folder) == before
    return found


@pytest.mark.parametrize("name", CASES)
def test_a_hand_in(name, rows):
    _, statuses, wanted = CASES[name]
    row = rows[f"{name}/work.ipynb"]
    notes = row["notes"].split(" | ") if row["notes"] else []
    assert letters(row) == statuses, row
    assert len(notes) == len(wanted) and all(words in note for words, note in zip(wanted, notes, strict=True)), notes
    assert (row["lesson"], row["total"], row["out of"]) == ("1", str(statuses.count("r")), "6")


def test_a_helper_file_gets_no_row(rows):
    assert [name for name in rows if name.startswith("answers_in_helper")] == ["answers_in_helper_files/work.ipynb"]


def one_row(notebook, tmp_path, *flags):
    (row,) = marks_of(save(notebook, tmp_path / "class" / "a.ipynb").parent, *flags).values()
    return row


def test_a_hang_costs_only_its_own_exercise(tmp_path):
    notebook = solved(short_lesson())
    answer(notebook, 2, "w, c1, c2 = ..., ..., ...")  # its check is the only one that takes a while
    stubborn = "def new_velocity(*_):\n    while True:\n        try: time.sleep(9)\n        except BaseException: pass"
    add(notebook, notebook.cells[1], "import time\nwhile True: pass")
    answer(notebook, 3, stubborn)
    row = one_row(notebook, tmp_path, "--timeout", 3)
    assert letters(row) == "rbwrrr" and "Cell 3 hung" in row["notes"] and "1.3: Its check hung" in row["notes"]


def test_code_that_fills_the_memory_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(session, "MEMORY", 6e8)
    notebook = short_lesson()
    answer(notebook, 1, "import time\nnew_x = [np.ones(80_000_000), time.sleep(999)]")
    row = one_row(notebook, tmp_path)
    assert letters(row) == "wbbbbb" and "GB of memory" in row["notes"]


def test_an_answer_may_print_what_windows_cannot_encode(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    notebook = short_lesson()
    answer(notebook, 1, "new_x = print('→') or 3")
    assert letters(one_row(notebook, tmp_path)) == "rbbbbb"


def test_a_demo_may_be_edited_into_the_answer(tmp_path):
    notebook = lesson(11)
    scouts = next(cell for cell in notebook.cells if "def scout_pso" in cell.source and cell.cell_type == "code")
    scouts.source = scouts.source.replace("def scout_pso(swarm, rng,", "def scout_pso(swarm, rng, unused=0,")
    assert "unused" in scouts.source
    notebook.cells = [*tagged(notebook, "setup"), scouts, answer(notebook, 5, 'check("11.5", scout_pso)', "check")]
    assert letters(one_row(notebook, tmp_path)) == "bbbbr"


def test_a_whole_handout_of_the_release_is_marked(tmp_path):
    notebook = read(SAMPLES / "handout_1_of_8ab519d.ipynb")
    for cell, done in zip(tagged(notebook, "exercise")[:3], tagged(solved(lesson(1)), "exercise"), strict=False):
        cell.source = done.source
    row = one_row(notebook, tmp_path)
    assert (letters(row), row["student"], row["notes"]) == ("rrrb", "", "")
    assert row["out of"] == "4"  # it never had 1.5 and 1.6


def test_a_student_who_deletes_the_new_exercises_is_still_marked_on_them(tmp_path):
    notebook = short_lesson()
    del notebook.cells[notebook.cells.index(tagged(notebook, "exercise")[4]) :]
    assert one_row(notebook, tmp_path)["out of"] == "6"


@pytest.mark.exhaustive
def test_a_download_from_the_released_site_is_marked(tmp_path):
    row = one_row(solved(read(SAMPLES / "lesson_3_of_8ab519d.ipynb")), tmp_path)
    assert (letters(row), row["notes"]) == ("rrrrr", "")


@pytest.mark.exhaustive
def test_a_lesson_from_before_the_release_is_marked(tmp_path):
    notebook = lesson(1, SAMPLES / "lessons_014a60b")
    edit(notebook, "new_x = ...", "new_x = 3")
    assert letters(one_row(notebook, tmp_path)) == "rbbb"


@pytest.mark.exhaustive
@pytest.mark.parametrize("number", LESSON_NUMBERS[1:])
def test_a_lessons_handout_is_all_blank_and_its_solutions_are_all_right(number, tmp_path):
    save(without_answers(lesson(number)).notebook, tmp_path / "class" / "blank.ipynb")
    save(solved(lesson(number)), tmp_path / "class" / "solved.ipynb")
    found = marks_of(tmp_path / "class", "--timeout", 300)
    assert [(set(letters(row)), row["notes"]) for row in found.values()] == [({"b"}, ""), ({"r"}, "")]


# A lecturer's own exercises.


def test_deleted_and_added_exercises_count_as_the_source_has_them(tmp_path, capsys):
    mine = short_lesson()
    first = mine.cells.index(tagged(mine, "exercise")[2]) - 1
    text = """
        # %% markdown
        ### 1.7 Twice
        # %% judge
        from pso_teach import exercise
        @exercise("1.7")
        def _(twice):
            assert twice == 2 * pits.dims
        # %% exercise
        twice = ...
        # %% check
        check("1.7", twice)
    """
    mine.cells[first:] = notebook_of(text).cells
    source = save(mine, tmp_path / "mine" / "01_mine.ipynb")
    assert cli.main(["handout", str(source), "--out", str(tmp_path / "out")]) == 0
    assert "no exercise in it is right (1.1, 1.2, 1.7)" in capsys.readouterr().out
    work = read(tmp_path / "out" / source.name)
    for k, text in enumerate(["new_x = 3", "w, c1, c2 = 0.3, 1, 1.5", "twice = 4\npits = None"], 1):
        answer(work, k, text)

    row = one_row(work, tmp_path, "--against", source.parent)
    assert (row["exercise 1.7"], row["total"], row["out of"], row["notes"]) == ("right", "3", "3", "")
    assert "lacks them: 1.7" in one_row(work, tmp_path)["notes"]
    assert "No file holds 1.3, 1.4, 1.5, 1.6" in capsys.readouterr().out


def test_the_documented_exercises_from_refresh_to_marks(tmp_path):
    source = save(documented(), tmp_path / "mine.ipynb")
    assert cli.main(["refresh", str(source)]) == 0
    assert str(read(source).cells).count("'text/plain': '✓ Right.'") == 2
    assert cli.main(["handout", str(source), "--out", str(tmp_path / "out")]) == 0
    given = tmp_path / "out" / "mine.ipynb"
    assert not re.search(r"should stay|Add the velocity|max\(-vmax|x \+ v|Right", given.read_text(encoding="utf-8"))

    def work(student, clamp, copies_from):
        sign(copies_from)
        notebook = read(given)
        edit(notebook, 'sign("")', f'sign("{student}")')
        edit(notebook, "raise NotImplementedError", f"return {clamp}")
        edit(notebook, "new_x = ...", f"new_x = {own_numbers('Q.1').integers(1, 50, size=2).sum()}\nx, v = new_x, 0")
        save(notebook, tmp_path / "class" / f"{student}.ipynb")
        return notebook

    good = work("001", "max(-vmax, min(v, vmax))", copies_from="001")
    work("002", "vmax if v > 0 else -vmax", copies_from="001")
    work("003", "min(v, vmax) if v > 1 else v", copies_from="003")
    execute(good, given)
    assert str(good.cells).count("'text/plain': 'Marked later.") == 2 and "Right" not in str(good.cells)
    found = marks_of(tmp_path / "class", "--against", source)
    assert [(row["student"], letters(row)) for row in found.values()] == [("001", "rr"), ("002", "ww"), ("003", "wr")]
    assert "should stay" in found["002.ipynb"]["notes"] and "negative speed" in found["003.ipynb"]["notes"]


def test_a_judge_has_the_lecturers_variables_and_files_and_no_student_does(tmp_path):
    text = """
        # %%
        from pso_teach import check, exercise, sign
        sign("lecturer")
        # %% judge
        @exercise("A")
        def _(answer):
            assert answer == target
        # %%
        target = int(open("data.txt").read())
        # %% exercise
        answer = ...
        # %%
        check("A", answer)
        # %% exercise
        answer = ...
        # %%
        check("B", answer)
        # %% judge secret
        from key import target
        @exercise("B")
        def _(answer):
            assert answer == target
    """
    source = save(notebook_of(text), tmp_path / "mine" / "quiz.ipynb")
    (source.parent / "data.txt").write_text("1")
    (source.parent / "key.py").write_text("target = 2")
    for name, first, second in ("a", "target", "__import__('key').target"), ("b", "target = 5", "2"):
        work = without_answers(read(source)).notebook
        answer(work, 1, f"answer = {first}")
        answer(work, 2, f"answer = {second}")
        save(work, tmp_path / "class" / name / "quiz.ipynb")
    (tmp_path / "class" / "a" / "key.py").write_text("target = 3")
    found = marks_of(tmp_path / "class", "--against", source)
    assert [(row["student"], letters(row)) for row in found.values()] == [("", "rw"), ("", "wr")]


def test_a_module_in_the_lecturers_own_folder_is_not_taken_for_the_students(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text("new_x = 3")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # as `python -m pso_teach` does
    notebook = short_lesson()
    answer(notebook, 1, "from mine import new_x")
    assert letters(one_row(notebook, tmp_path)) == "wbbbbb"


def test_a_judge_that_fails_for_one_student_costs_no_other_their_marks(tmp_path):
    judge = JUDGE + "assert own_numbers('A').random() != {!r}\n"
    sign("02")
    source = save(notebook_of(judge.format(own_numbers("A").random()) + CHECK), tmp_path / "mine.ipynb")
    for student in "01", "02":
        text = f"# %%\nfrom pso_teach import *\nsign('{student}')\ncheck('A', 1)"
        save(notebook_of(text), tmp_path / "class" / f"{student}.ipynb")
    first, second = marks_of(tmp_path / "class", "--against", source).values()
    assert letters(first) == "r" and second["notes"].startswith("Not marked: The code for the judges")


def test_every_secret_judge_counts_beside_the_courses(tmp_path):
    mine = short_lesson()
    for wrong in 0.3, 0.35:
        secret = f"from pso_teach import exercise\n@exercise('1.2')\ndef _(w, c1, c2): assert w != {wrong}"
        mine.cells += notebook_of(f"# %% judge secret\n{secret}").cells
    source = save(mine, tmp_path / "01_mine.ipynb")
    for w in 0.3, 0.32, 0.35, 0.9:
        work = without_answers(mine).notebook
        answer(work, 2, f"w, c1, c2 = {w}, 1, 1.5")
        save(work, tmp_path / "class" / f"{w:.2f}.ipynb")
    assert [row["exercise 1.2"][0] for row in marks_of(tmp_path / "class", "--against", source).values()] == [*"wrww"]


def test_questions_may_share_names_and_data_and_be_signed_late(tmp_path):
    question = """
        # %%
        n = own_numbers("{0}").integers(10**6)
        # %% exercise
        answer = ...
        # %%
        check("{0}", answer)
    """
    judge = """
        # %% judge secret
        @exercise("{0}")
        def _(f):
            assert f(data) == n + key.one and data == [1, 0]
    """
    text = "# %%\nfrom pso_teach import *\nimport key\ndata = [1]\n"
    text += "".join(textwrap.dedent(part.format(name)) for part in (question, judge) for name in "AB")
    source = save(notebook_of(text), tmp_path / "mine" / "quiz.ipynb")
    (source.parent / "key.py").write_text("one = 1")
    for name in "early", "late", "without a check":
        work = without_answers(read(source)).notebook
        work.cells[0].source = "import key\nfrom pso_teach import sign\nsign('01')"
        for k in 1, 2:
            answer(work, k, "answer = lambda data: data.append(0) or n + 1")
        if name == "late":
            work.cells.append(work.cells.pop(0))
        if name == "without a check":
            edit(work, 'check("A", answer)', "")
        (save(work, tmp_path / "class" / name / "a.ipynb").parent / "key.py").write_text("one = 2")
    early, late, unchecked = marks_of(tmp_path / "class", "--against", source).values()
    assert [letters(row) for row in (early, late, unchecked)] == ["rr", "rr", "br"]
    assert early["notes"] == "" and "checks ran unsigned" in late["notes"]


JUDGE = "# %% judge\nfrom pso_teach import *\n@exercise('A')\ndef _(x): assert x\n"
CHECK = "# %%\ncheck('A', 0)\n"


@pytest.mark.parametrize(
    "text, said",
    [
        (JUDGE, "no cell for students calls"),
        (JUDGE.replace("from", "import missing; from") + CHECK, "judges in mine.ipynb raised ModuleNotFoundError"),
        ('# %%\nmarked_later("A")\ncheck("A", 0)', "This is a handout"),
    ],
)
def test_a_source_that_cannot_judge_gives_no_marks(text, said, tmp_path, capsys):
    source = str(save(notebook_of(text), tmp_path / "mine.ipynb"))
    assert cli.main(["grade", source, "--against", source, "--out", str(tmp_path / "marks.csv")]) == 1
    assert said in capsys.readouterr().err and not (tmp_path / "marks.csv").exists()
