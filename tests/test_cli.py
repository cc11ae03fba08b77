"""What the command line prints, which folder `open` fills, and what starts beside JupyterLab."""

import io
import os
import runpy
import subprocess
import sys

import jupyterlab.labapp
import pytest

from pso_teach import cli
from pso_teach.papers import report


def printed_under_cp1252(monkeypatch, *arguments):
    file = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", file)
    assert cli.main(list(arguments)) == 0
    return file.buffer.getvalue().decode("utf-8")


@pytest.fixture
def launched(tmp_path, monkeypatch):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", lambda command: commands.append(command) or 0)
    return commands


def test_a_redirected_replication_is_utf8(monkeypatch):
    monkeypatch.setattr(report, "page", lambda: "σ ≤ 0.1 × ρ")
    assert printed_under_cp1252(monkeypatch, "replicate") == "σ ≤ 0.1 × ρ\n"


@pytest.mark.parametrize("command", ["open", "handout --out"])
def test_a_folders_name_is_printed_in_any_script(command, launched, monkeypatch):
    assert "课程: 16 " in printed_under_cp1252(monkeypatch, *command.split(), "课程")


@pytest.mark.parametrize(
    "line, folder, flags",
    [
        ("", "pso_lessons", ""),
        ("--port 9999", "pso_lessons", "--port 9999"),
        ("--ServerApp.port 9999", "pso_lessons", "--ServerApp.port 9999"),
        ("--no-browser 02_luck.ipynb", "pso_lessons", "--no-browser 02_luck.ipynb"),
        ("wanted --port 9999", "wanted", "--port 9999"),
        ("wanted 02_luck.ipynb", "wanted", "02_luck.ipynb"),
        ("9999 --port 9999", "9999", "--port 9999"),
        ("--no-browser wanted", "wanted", "--no-browser"),
        ("-y wanted", "wanted", "-y"),
        ("--port 9999 wanted --no-browser", "wanted", "--port 9999 --no-browser"),
        ("--port=9999 wanted", "wanted", "--port=9999"),
    ],
)
def test_open_fills_the_folder_that_was_meant(line, folder, flags, launched, tmp_path):
    assert cli.main(["open", *line.split()]) == 0
    assert os.listdir(tmp_path) == [folder] and launched[0][6:] == flags.split()


@pytest.mark.parametrize("line", ["--version wanted", "wanted --version", "--help-all"])
def test_a_question_for_jupyterlab_is_answered_and_makes_no_folder(line, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda *_: pytest.fail("a server was started"))
    assert cli.main(["open", *line.split()]) == 0
    assert ("--no-browser" if "help" in line else jupyterlab.__version__) in capfd.readouterr().out
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("line, is_quiet", [("", True), ("--debug", False), ("--log-level INFO", False)])
def test_jupyterlabs_log_leaves_our_news_on_the_screen_unless_it_is_asked_for(line, is_quiet, launched):
    cli.main(["open", *line.split()])
    assert ("--log-level=WARN" in launched[0]) == is_quiet


def test_a_students_module_among_the_lessons_does_not_stop_jupyterlab(launched, tmp_path):
    cli.main(["open", "mine"])
    (tmp_path / "mine" / "random.py").write_text("raise SystemExit('a student wrote this')")
    command = launched[0][: launched[0].index("-m")]
    assert subprocess.run([*command, "-c", "import random"], cwd=tmp_path / "mine").returncode == 0


def test_a_flag_without_its_value_makes_no_folder(launched, tmp_path):
    with pytest.raises(SystemExit):
        cli.main(["open", "--port"])
    assert os.listdir(tmp_path) == []


@pytest.mark.skipif(os.name != "posix", reason="it reads POSIX's priorities")
def test_the_cache_fills_beside_jupyterlab_silently_and_at_the_lowest_priority(tmp_path, monkeypatch, capfd):
    (tmp_path / "pso_teach" / "course").mkdir(parents=True)  # a stand-in, which the child finds first
    (tmp_path / "pso_teach" / "__init__.py").touch()
    (tmp_path / "pso_teach" / "course" / "precompile.py").write_text(
        "import os, sys, time\nprint('noise', flush=True)\nprint('noise', file=sys.stderr)\n"
        "for _ in range(600):\n    if os.path.exists('lab started'): sys.exit(os.nice(0))\n    time.sleep(0.1)"
    )
    children, popen = [], subprocess.Popen
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", "")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(subprocess, "Popen", lambda *given, **options: children.append(popen(*given, **options)))

    def lab():
        assert os.getpgid(children[0].pid) != os.getpgid(0)
        (tmp_path / "lab started").touch()

    monkeypatch.setattr(jupyterlab.labapp, "main", lab)
    runpy.run_module("pso_teach.course.lab", run_name="__main__")
    assert [child.wait() for child in children] == [19] and capfd.readouterr() == ("", "")
