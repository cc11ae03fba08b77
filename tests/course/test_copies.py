"""A student's copies: no update loses their work, and no new copy holds any."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from pso_teach import cli
from pso_teach.course import copies, files, lessons, published
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import notebooks_in, read, shipped, tags
from pso_teach.publish.handout import hand_out
from pso_teach.publish.marking.session import Limits
from tests import record_originals
from tests.copies import add, lesson, save, solved, tagged

SOURCE = shipped()
ALL_NAMES = [path.name for path in notebooks_in(SOURCE)]
FIRST, ONE, TWO, THREE = ALL_NAMES[:4]
RELEASED_THREE = Path(__file__).parents[1] / "samples" / "lesson_3_of_8ab519d.ipynb"
ANSWER = "my_own_answer"


class Course:
    """A course of four lessons in a folder of its own, as a zip leaves it: without git."""

    def __init__(self, root, monkeypatch):
        self.source = root / "notebooks"
        self.mine = root / "pso_lessons"
        self.source.mkdir(parents=True)
        for name in FIRST, ONE, TWO, THREE:
            shutil.copyfile(SOURCE / name, self.source / name)
        monkeypatch.setattr(lessons, "shipped", lambda: self.source)
        monkeypatch.setattr(record_originals, "shipped", lambda: self.source)
        monkeypatch.setattr(published, "record", lambda: self.record)
        monkeypatch.setattr(copies, "FEWEST_WITH_SOLUTIONS", 3)
        self.publish()

    def publish(self):
        self.record = json.loads(record_originals.published_record())["lessons"]

    def upgrade(self, *names):
        """Unpack a newer zip, in which these lessons have a new cell."""
        for name in names:
            notebook = read(SOURCE / name)
            notebook.cells.append(new_markdown_cell("New in this version."))
            save(notebook, self.source / name)
        self.publish()

    def start(self):
        return "\n".join(copies.update(self.mine))


@pytest.fixture
def course(tmp_path, monkeypatch):
    return Course(tmp_path.resolve() / "course", monkeypatch)


def edit(path, change):
    notebook = read(path)
    change(notebook)
    return save(notebook, path).read_bytes()


def answer(notebook):
    tagged(notebook, "exercise")[0].source = f"{ANSWER} = 3"


def run_and_save(notebook):
    for cell in notebook.cells:
        cell.metadata.update(editable=True, trusted=True, tags=list(tags(cell)))
        cell.metadata.setdefault("slideshow", {"slide_type": ""})
        if cell.cell_type == "code":
            cell.outputs = [new_output("stream", text="another result")]
            cell.execution_count = 99
    notebook.cells.append(new_code_cell(""))
    notebook.metadata.language_info.version = "3.14.0"


WORK = {
    "an answer": answer,
    "a cell of their own": lambda notebook: add(notebook, notebook.cells[0], ANSWER),
    "a note in the text": lambda notebook: notebook.cells[0].update(source=ANSWER),
    "a changed set-up": lambda notebook: tagged(notebook, "setup")[0].update(source=ANSWER),
    "a deleted cell": lambda notebook: notebook.cells.pop(0),
    "a slide type": lambda notebook: notebook.cells[0].metadata.update(slideshow={"slide_type": "skip"}),
    "a tag": lambda notebook: notebook.cells[0].metadata.update(tags=["keep"]),
}
each_kind_of_work = pytest.mark.parametrize("work", WORK.values(), ids=WORK)


def everything_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def text(path):
    return path.read_text(encoding="utf-8")


def test_the_record_is_of_todays_lessons():
    is_current = text(published.RECORD) == record_originals.published_record()
    assert is_current, "run: python -m tests.record_originals"


def test_a_copy_is_the_whole_lesson_but_for_its_claims_and_its_links_hold(tmp_path):
    copies.update(tmp_path)
    for name in ALL_NAMES:
        copy = read(tmp_path / name)
        nbformat.validate(copy)
        assert copy.cells == [cell for cell in read(SOURCE / name).cells if "claims" not in tags(cell)]
        prose = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "markdown")
        links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
        assert links and set(links) <= set(ALL_NAMES)


@pytest.mark.slow
def test_a_copy_that_is_handed_in_is_marked(tmp_path):
    copies.update(tmp_path / "mine")
    save(solved(read(tmp_path / "mine" / ONE)), tmp_path / "class" / "Zoë.ipynb")
    assert cli.main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "marks.csv")]) == 0
    assert text(tmp_path / "marks.csv").count('"right"') == len(tagged(lesson(1), "exercise"))


def test_a_second_start_writes_nothing_and_a_deleted_lesson_comes_back(course):
    course.start()
    as_copied = everything_in(course.mine)
    after_a_run = edit(course.mine / TWO, run_and_save)
    (course.mine / ONE).unlink()
    assert "1 lessons copied, 0 renewed" in course.start()
    assert everything_in(course.mine) == as_copied | {TWO: after_a_run}


def test_an_update_renews_a_copy_that_was_only_run(course):
    course.start()
    edit(course.mine / TWO, run_and_save)
    course.upgrade(ONE, TWO)
    said = course.start()
    assert "2 renewed" in said and "Kept" not in said
    assert "New in this version" in text(course.mine / ONE) and "New in this version" in text(course.mine / TWO)


def test_an_update_of_the_results_alone_renews_a_copy(course):
    course.start()
    edit(course.source / ONE, run_and_save)
    course.publish()
    assert "1 renewed" in course.start() and "another result" in text(course.mine / ONE)


@each_kind_of_work
def test_an_update_keeps_and_names_an_edited_copy_and_the_advice_gives_the_new_one(course, work):
    course.start()
    mine = edit(course.mine / ONE, work)
    assert ONE not in course.start()  # there is nothing newer yet
    course.upgrade(ONE)
    said = course.start()
    assert f"not renewed: {ONE}." in said and "rename yours" in said
    (course.mine / ONE).rename(course.mine / "mine.ipynb")
    assert ONE not in course.start()
    assert (course.mine / "mine.ipynb").read_bytes() == mine and "New in this version" in text(course.mine / ONE)


@each_kind_of_work
def test_work_in_the_source_is_carried_once_and_outlasts_an_update(course, work):
    in_the_source = edit(course.source / ONE, work)
    cells = published.without_claims(read(course.source / ONE)).cells
    assert f"is now in {course.mine / ONE}" in course.start()
    assert (course.source / ONE).read_bytes() == in_the_source
    edit(course.source / ONE, run_and_save)
    assert "is now in" not in course.start()
    course.upgrade(ONE)
    course.start()
    assert read(course.mine / ONE).cells == cells and len(list(course.mine.glob("*.ipynb"))) == 4


@each_kind_of_work
def test_a_new_copy_is_clean_although_the_source_holds_work(course, work, tmp_path):
    clean = published.clean_copy(ONE)
    edit(course.source / ONE, work)
    course.start()
    (course.mine / ONE).unlink()
    course.start()
    assert ONE in copies.update(tmp_path / "other")[-1]
    for folder in course.mine, tmp_path / "other":
        assert published.work_digest(read(folder / ONE)) == published.work_digest(clean)
        assert ANSWER not in text(folder / ONE) and "image/png" in text(folder / ONE)


def test_a_new_copy_has_no_output_of_someones_run(course):
    edit(course.source / ONE, run_and_save)
    assert "is now in" not in course.start() and "another result" not in text(course.mine / ONE)


def test_work_in_both_places_is_kept_side_by_side(course):
    course.start()
    mine = edit(course.mine / ONE, WORK["a tag"])
    edit(course.source / ONE, answer)
    other = course.mine / ONE.replace(".ipynb", ".from_notebooks1.ipynb")
    assert str(other) in course.start()
    assert (course.mine / ONE).read_bytes() == mine and ANSWER in text(other)


def test_a_students_other_files_are_carried_and_replace_nothing(course):
    course.start()
    (course.mine / "mine.py").write_text("newer")
    for name in "mine.py", "data/towns.csv", "Untitled.ipynb", "__pycache__/mine.pyc":
        (course.source / name).parent.mkdir(exist_ok=True)
        (course.source / name).write_text("older")
    for _ in range(2):
        course.start()
    found = {name: data for name, data in everything_in(course.mine).items() if len(data) == 5}
    carried = dict.fromkeys(["mine.from_notebooks1.py", "data/towns.csv", "Untitled.ipynb"], b"older")
    assert found == {"mine.py": b"newer"} | carried


def test_a_lesson_with_conflict_marks_is_kept_beside_a_clean_one(course):
    (course.source / ONE).write_text(f"<<<<<<< HEAD\n{ANSWER}")
    course.start()
    assert ANSWER in text(next(course.mine.glob("*.from_notebooks1.ipynb")))
    assert tagged(read(course.mine / ONE), "exercise")[0].source == tagged(lesson(1), "exercise")[0].source


def test_an_answer_that_a_zip_has_replaced_comes_back_from_its_checkpoint(course):
    checkpoints = course.source / ".ipynb_checkpoints"
    edit(save(lesson(1), checkpoints / ONE.replace(".ipynb", "-checkpoint.ipynb")), answer)
    shutil.copyfile(RELEASED_THREE, checkpoints / THREE.replace(".ipynb", "-checkpoint.ipynb"))  # only opened
    assert course.start().count("is now in") == 1 and ANSWER in text(course.mine / ONE)


@pytest.mark.parametrize("change, is_renewed", [(run_and_save, True), (answer, False)])
def test_the_copies_of_the_release_are_taken_over(course, change, is_renewed):
    shutil.copytree(course.source, course.mine)
    (course.mine / FIRST).unlink()
    shutil.copyfile(RELEASED_THREE, course.mine / THREE)
    before = edit(course.mine / THREE, change)
    said = course.start()
    assert (course.mine / THREE).read_bytes() == (
        lessons.as_bytes(published.clean_copy(THREE)) if is_renewed else before
    )
    assert (THREE not in said) == is_renewed
    assert (course.mine / FIRST).exists() and not tagged(read(course.mine / ONE), "claims")


def test_an_answer_that_the_release_copied_is_not_carried_again(course):
    edit(course.source / ONE, answer)
    shutil.copytree(course.source, course.mine)
    assert "is now in" not in course.start() and ANSWER in text(course.mine / ONE)


def a_whole_handout(folder):
    hand_out(notebooks_in(SOURCE), folder, Limits(60))


def a_handout_of_one(folder):
    hand_out([SOURCE / ONE], folder, Limits(60))


def three_chosen_lessons(folder):
    for number in 1, 2, 3:
        save(lesson(number), folder / ALL_NAMES[number])


def other_things(folder):
    save(lesson(1), folder / "week 1" / ONE)


def another_clones_source(folder):
    shutil.copytree(SOURCE, folder)
    (folder.parent / "start.py").touch()


@pytest.mark.parametrize(
    "fill", [a_whole_handout, a_handout_of_one, three_chosen_lessons, other_things, another_clones_source]
)
def test_open_leaves_a_folder_that_it_did_not_fill(fill, tmp_path, monkeypatch):
    folder = tmp_path / "notebooks"
    fill(folder)
    before = everything_in(folder)
    launched = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", launched.append)
    cli.main(["open", "notebooks"])
    assert everything_in(folder) == before and Path.cwd().samefile(folder)
    opened = re.findall(r"default_url=/lab/tree/(.*)", launched[0][-1])
    assert opened == sorted(path.name for path in folder.glob("*.ipynb"))[:1]


def test_the_source_is_opened_for_its_author_and_left_alone(course):
    before = everything_in(course.source)
    assert "authors" in copies.update(course.source)[0] and everything_in(course.source) == before


def test_a_folder_that_holds_only_litter_is_filled(course):
    course.mine.mkdir()
    (course.mine / ".DS_Store").touch()
    assert "4 lessons copied" in course.start()


def test_a_damaged_copy_and_a_damaged_log_cost_nothing(course):
    course.start()
    (course.mine / ONE).write_text("half a notebook")
    (course.mine / copies.LOG_FILE).write_text("[")
    with pytest.raises(CourseError, match="damaged. Empty it"):
        course.start()
    (course.mine / copies.LOG_FILE).write_text("")
    assert ONE in course.start() and text(course.mine / ONE) == "half a notebook"


@pytest.mark.skipif(os.name != "posix", reason="a link needs special rights elsewhere")
def test_a_link_to_the_source_is_not_written_through(course):
    course.start()
    (course.mine / ONE).unlink()
    (course.mine / ONE).symlink_to(course.source / ONE)
    course.upgrade(ONE)
    course.start()
    assert tagged(read(course.source / ONE), "claims")


@pytest.mark.parametrize("is_an_update", [False, True])
def test_a_lesson_that_is_saved_while_it_is_copied_is_kept(course, is_an_update, monkeypatch):
    if is_an_update:
        course.start()
        course.upgrade(ONE)
    replace = files.replace

    def save_meanwhile(path, before, data):
        if path.name == ONE:
            path.write_text("mine")
        return replace(path, before, data)

    monkeypatch.setattr(files, "replace", save_meanwhile)
    course.start()
    assert text(course.mine / ONE) == "mine"


def test_a_file_is_not_taken_for_a_folder(tmp_path):
    with pytest.raises(CourseError, match="Give a folder"):
        copies.update(save(lesson(0), tmp_path / "a.ipynb"))


def test_a_lecturer_is_told_that_their_copy_or_the_source_is_edited(course, monkeypatch, capsys):
    monkeypatch.chdir(course.source.parent)
    monkeypatch.setattr("pso_teach.publish.slides.write_decks", lambda *_, **__: [])
    monkeypatch.setattr("pso_teach.publish.slides.live.present", lambda *_, **__: None)

    def said_by(*command):
        assert cli.main(list(command)) == 0
        return capsys.readouterr().err

    course.start()
    edit(course.mine / ONE, run_and_save)
    assert "pso_lessons" not in said_by("slides") + said_by("present", "1")
    edit(course.mine / ONE, answer)
    assert "give the folder: slides pso_lessons" in said_by("slides")
    assert str(Path("pso_lessons", ONE)) in said_by("present", "1") and said_by("present", "2") == ""
    edit(course.source / TWO, answer)
    assert TWO in said_by("slides")
