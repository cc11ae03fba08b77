"""A deck or a page shows what its notebook gives today, and an unedited lesson is still quick to build."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pso_teach.cli import main
from pso_teach.course import lessons
from pso_teach.publish import slides, stamp
from pso_teach.publish.site import article
from pso_teach.publish.slides.live import Talk
from pso_teach.publish.slides.running import cells_to_run
from tests.browser.driving import write_talk
from tests.copies import save

LESSONS = lessons.notebooks_in(lessons.shipped())
ON_A_SLIDE = {"slideshow": {"slide_type": "slide"}}


def deck(path):
    """Build the notebook's deck, and give its text."""
    out = path.parent / "out"
    assert main(["slides", str(path), "--out", str(out)]) == 0
    return (out / f"{path.stem}.html").read_text("utf-8")


def page(path):
    return "".join(part.shown for part in article.article_of(path).parts)


def refreshed(number):
    """A lesson with the stamp that `refresh` would give it today."""
    notebook = lessons.read(LESSONS[number])
    stamp.put_on(notebook, stamp.package_digest())
    return notebook


def replication_is_run(notebook):
    last = max(k for k, cell in enumerate(notebook.cells) if "paper.findings" in cell.source and cell.get("outputs"))
    return last in cells_to_run(notebook)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """Stands in for the package's folder. It gives the one file there, to be edited."""
    file = tmp_path / "package" / "swarm.py"
    file.parent.mkdir()
    file.write_bytes(b"W = 1\n")
    monkeypatch.setattr(stamp, "PACKAGE", file.parent)
    return file


@pytest.fixture
def runs(monkeypatch):
    """Gets an entry for each notebook that a build would run. None is run."""
    asked = []

    async def note(notebook, path):
        asked.append(path)

    monkeypatch.setattr(slides, "_run", note)
    monkeypatch.setattr(article, "execute", lambda notebook, path, cells: asked.append(path))
    return asked


@pytest.mark.slow
def test_a_cell_that_is_added_to_a_lesson_is_run_even_after_a_refresh(tmp_path):
    setup = next(cell for cell in lessons.read(LESSONS[0]).cells if "setup" in lessons.tags(cell))
    added = new_code_cell("import helper\nprint('N is', helper.N)", metadata=ON_A_SLIDE)
    path = save(new_notebook(cells=[setup, added]), tmp_path / "a.ipynb")
    (tmp_path / "helper.py").write_text("N = 1")
    assert main(["refresh", str(path)]) == 0
    assert "N is 1" in deck(path)

    (tmp_path / "helper.py").write_text("N = 22")
    assert "N is 22" in deck(path)
    assert "N is 22" in page(path)
    live = "".join(part for slide in Talk(path).deck.slides for part in slide.parts)
    assert "N is 1" not in live and "has not reached" in live


@pytest.mark.slow
def test_a_deck_follows_its_data_wherever_that_is(tmp_path):
    folder = tmp_path / "term" / "week"
    folder.mkdir(parents=True)
    code = """>>> import glob, sqlite3
print("files:", len(glob.glob("*.csv")))
print("far:", open("../../data.txt").read())
print("rows:", *sqlite3.connect("marks.db").execute("select count(*) from marks").fetchone())"""
    path = write_talk(folder / "a.ipynb", ("slide", code))
    for count in 1, 2:
        (folder / f"{count}.csv").touch()
        (tmp_path / "data.txt").write_text(str(count))
        with closing(sqlite3.connect(folder / "marks.db")) as database:
            database.executescript("create table if not exists marks (mark); insert into marks values (1)")
        assert f"files: {count}\nfar: {count}\nrows: {count}" in deck(path)


@pytest.mark.slow
def test_a_cell_whose_code_was_deleted_shows_no_old_result(tmp_path):
    emptied = new_code_cell("", outputs=[new_output("stream", text="an old number")])
    path = save(new_notebook(cells=[new_markdown_cell("# Title"), emptied]), tmp_path / "a.ipynb")
    assert "an old number" not in deck(path)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_shipped_lesson_was_refreshed_after_its_last_edit(path):
    """An edit to the package alone does not fail this. A build then runs the whole lesson."""
    notebook = lessons.read(path)
    assert stamp.is_as_refreshed(notebook), f"Run: pso-teach refresh {path}"
    assert stamp.has_only_course_code(notebook), "Run: python -m tests.record_originals"


@pytest.mark.parametrize("edit", ["text", "claims", "code", "results"])
def test_the_replication_is_rerun_only_after_an_edit_to_code_or_results(edit):
    notebook = refreshed(3)
    code = [cell for cell in notebook.cells if cell.get("outputs")]
    if edit == "text":
        notebook.cells[0].source += "More."
    elif edit == "claims":  # a student's copy has none
        notebook.cells = [cell for cell in notebook.cells if "claims" not in lessons.tags(cell)]
    elif edit == "code":
        code[0].source += "\n"
    else:
        code[0].outputs = []
    assert replication_is_run(notebook) == (edit in ("code", "results"))


def test_a_claims_cell_that_is_put_on_a_slide_counts_as_code():
    notebook = refreshed(3)
    notebook.cells.append(new_code_cell("print(helper.N)", metadata=ON_A_SLIDE | {"tags": ["claims"]}))
    stamp.put_on(notebook, stamp.package_digest())
    assert len(notebook.cells) - 1 in cells_to_run(notebook)


def test_saved_results_are_not_trusted_after_an_edit_to_the_package(package, runs, tmp_path):
    notebook = refreshed(3)
    path = save(notebook, tmp_path / "a.ipynb")
    package.write_bytes(b"W = 1\r\n")  # as git checks it out on Windows
    page(path)
    assert not replication_is_run(notebook) and runs == []

    package.write_bytes(b"W = 2\n")
    page(path)
    assert replication_is_run(notebook) and runs == [path]


def test_saved_results_are_not_trusted_with_another_version_of_a_library(monkeypatch):
    notebook = refreshed(3)
    monkeypatch.setattr(stamp, "version", lambda library: "0.1")
    assert replication_is_run(notebook)


def test_a_package_that_is_edited_during_a_refresh_does_not_vouch_for_the_results(package, tmp_path, monkeypatch):
    path = shutil.copy(LESSONS[3], tmp_path / "a.ipynb")
    monkeypatch.setattr("pso_teach.publish.refresh.execute", lambda *_: package.write_text("W = 2"))
    assert main(["refresh", str(path)]) == 0
    assert replication_is_run(lessons.read(path))


def test_a_stamp_that_names_no_package_is_not_trusted():
    notebook = refreshed(3)
    notebook.metadata[stamp.KEY] = {"version": 1, "sha256": notebook.metadata[stamp.KEY]["sha256"]}
    assert replication_is_run(notebook)


def test_a_lessons_deck_is_built_again_only_after_a_change(package, runs, tmp_path, capsys):
    def is_built():
        runs.clear()
        deck(path)
        return bool(runs)

    notebook = refreshed(0)
    path = save(notebook, tmp_path / "a.ipynb")
    assert (is_built(), is_built()) == (True, False)

    notebook.cells.append(new_markdown_cell("![x](x.png)", metadata=ON_A_SLIDE))
    save(notebook, path)
    assert (is_built(), is_built()) == (True, False)
    assert capsys.readouterr().err.count("x.png is not there") == 2

    for file, text in (tmp_path / "x.png", "one"), (tmp_path / "x.png", "two"), (package, "W = 2"):
        file.write_text(text)
        assert (is_built(), is_built()) == (True, False)

    del notebook.cells[next(k for k, cell in enumerate(notebook.cells) if cell.cell_type == "code")]
    save(notebook, path)
    assert is_built()


def test_a_deck_that_is_left_from_an_earlier_build_is_named(tmp_path, capsys):
    first, second = (write_talk(tmp_path / f"{stem}.ipynb", ("slide", "# Hello")) for stem in "ab")
    deck(first)
    assert capsys.readouterr().err == ""
    deck(second)
    said = capsys.readouterr().err
    assert "a.html" in said and "b.html" not in said
