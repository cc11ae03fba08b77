"""The saved lessons, the command line, and the shape of the package."""

import os
import re
from pathlib import Path

import nbformat
import pytest

from pso_teach import cli
from pso_teach.course.lessons import notebooks_in, read, shipped
from pso_teach.course.saving import WIDGET, keep_pictures

LESSONS = notebooks_in(shipped())


def write(path, *sources):
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources]), path)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_saved_lesson_is_small_has_pictures_and_no_dead_widget_or_link(path):
    notebook = read(path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert path.stat().st_size < 750_000 and "widgets" not in notebook.metadata
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(
        WIDGET in o.get("data", {}) or o.output_type == "error" or o.get("name") == "stderr" for o in outputs
    )
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", "\n".join(c.source for c in notebook.cells if "outputs" not in c))
    assert all((path.parent / link).exists() for link in links)
    assert path == LESSONS[-1] or LESSONS[LESSONS.index(path) + 1].name in links


def test_saving_leaves_other_peoples_widgets_alone():
    outputs = [
        {"data": {WIDGET: 1}, "metadata": {}},
        {"data": {WIDGET: 1, "image/png": 2}, "metadata": {"pso_teach": 1}},
    ]
    keep_pictures({"cells": [{"outputs": outputs}, {}]})
    assert [output["data"] for output in outputs] == [{WIDGET: 1}, {"image/png": 2}]


def test_open_copies_what_is_missing_and_never_overwrites(tmp_path, monkeypatch, capsys):
    launched, folder = [], tmp_path / "my course"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(cli.subprocess, "call", launched.append)
    cli.main(["open", str(folder), "--port", "9999"])
    assert launched[0][-2:] == ["--port", "9999"] and LESSONS[0].name in launched[0][-3] and Path.cwd() == folder
    (folder / LESSONS[1].name).write_text("my work")
    (folder / LESSONS[2].name).unlink()
    cli.main(["open", str(folder)])
    assert (folder / LESSONS[1].name).read_text() == "my work"
    assert read(folder / LESSONS[2].name).cells[0] == read(LESSONS[2]).cells[0]
    assert "rename yours" in capsys.readouterr().out and len(list(folder.glob("*.ipynb"))) == len(LESSONS)


def test_a_failing_cell_is_reported_by_lesson_and_cell_and_the_other_decks_are_written(tmp_path, capsys):
    write(tmp_path / "a.ipynb", "x = 1", "x / 0")
    write(tmp_path / "b.ipynb", "print('<fine>')")
    (tmp_path / "c.ipynb").write_text("not JSON")
    before = (tmp_path / "b.ipynb").read_bytes()
    assert cli.main(["slides", str(tmp_path), "--out", str(tmp_path / "out")]) == 1
    said = capsys.readouterr().err
    assert "a.ipynb, cell 2 (x / 0): ZeroDivisionError" in said and "c.ipynb is not a readable notebook" in said
    assert "&lt;fine&gt;" in (tmp_path / "out" / "b.html").read_text(encoding="utf-8")
    assert (tmp_path / "b.ipynb").read_bytes() == before


def test_a_lessons_claims_do_not_refuse_a_lecturers_own_settings(tmp_path):
    claims = nbformat.v4.new_code_cell("assert w == 0.7", metadata={"tags": ["claims"]})
    claims.metadata.slideshow = {"slide_type": "skip"}
    cells = [nbformat.v4.new_code_cell("w = 0.4"), claims, nbformat.v4.new_code_cell("print('w is', w)")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    assert cli.main(["slides", str(tmp_path), "--out", str(tmp_path / "out")]) == 0
    assert "w is 0.4" in (tmp_path / "out" / "a.html").read_text(encoding="utf-8")


def test_an_empty_folder_is_reported(tmp_path, capsys):
    assert cli.main(["slides", str(tmp_path / "nowhere")]) == 1
    assert "no notebook" in capsys.readouterr().err


@pytest.mark.slow
def test_refresh_saves_a_picture_and_is_repeatable(tmp_path):
    path, saved = tmp_path / "a.ipynb", []
    write(path, "from pso_teach import algorithms, explore, problems\nexplore(algorithms.pso, problems.sphere())")
    for _ in range(2):
        assert cli.main(["refresh", str(path)]) == 0
        saved.append(path.read_bytes())
    assert saved[0] == saved[1] and set(read(path).cells[0].outputs[0].data) == {"image/png", "text/plain"}
