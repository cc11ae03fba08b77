"""start.py's decisions, with pip played by a stand-in. test_installs.py runs it for real."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from jupyterlab.labapp import LabApp

from pso_teach import cli
from pso_teach.course import copies

ROOT = Path(__file__).parent.parent
INSTALL = ["needs", "course", "numba"]


@pytest.fixture
def start(tmp_path, monkeypatch):
    for name in "start.py", "requirements.txt", "constraints.txt", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("start", tmp_path / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)
    start.calls, start.pips, start.pip_ends = [], [], []

    def call(command, **_):
        if command[2] == "venv":
            start.calls.append("venv")
            shutil.rmtree(start.VENV, ignore_errors=True)
            start.VENV.mkdir()
            return 0
        step = "numba" if "numba" in " ".join(command[3:]) else "course" if "--editable" in command else "needs"
        start.calls.append(step)
        start.pips.append(command)
        end = start.pip_ends.pop(0) if start.pip_ends else 0
        if end == "interrupt":
            raise KeyboardInterrupt
        if end == 0:
            (start.VENV / step).touch()
        return end

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(start.subprocess, "call", call)
    monkeypatch.setattr(start, "works", lambda *code: (start.VENV / ("numba" * ("numba" in code[-1]))).exists())
    return start


@pytest.mark.parametrize("name", ["requirements.txt", "constraints.txt", "pyproject.toml"])
def test_it_installs_again_only_when_the_requirements_change(start, name):
    for _ in range(2):
        start.set_up(testing=False)
    assert start.calls == ["venv", *INSTALL]
    (start.ROOT / name).write_text((start.ROOT / name).read_text() + "# changed\n")
    start.set_up(testing=False)
    assert start.calls == ["venv", *INSTALL, *INSTALL]


@pytest.mark.parametrize("python, pinned", [((3, 11, 0), True), ((3, 14, 9), True), ((3, 15, 0), False)])
def test_the_versions_are_pinned_on_the_pythons_that_the_pins_are_for(start, python, pinned, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(start.sys, "version_info", python)
        start.set_up(testing=False)
    assert ["--constraint=constraints.txt" in command for command in start.pips] == [pinned] * 3


@pytest.mark.parametrize(
    "ends, advice, recovery",
    [
        ([1], "network", INSTALL),
        ([0, 1], "network", INSTALL),
        (["interrupt"], "again", ["venv", *INSTALL]),
        ([0, 0, "interrupt"], "again", ["venv", *INSTALL]),
        ([0, 0, -9], "again", ["venv", *INSTALL]),
    ],
)
def test_a_broken_install_says_what_to_do_and_the_next_start_recovers(start, ends, advice, recovery):
    start.pip_ends += ends
    with pytest.raises(SystemExit, match=advice):
        start.set_up(testing=False)
    start.set_up(testing=False)
    assert start.calls == ["venv", *INSTALL[: len(ends)], *recovery]


def test_without_a_wheel_for_numba_the_course_starts_and_says_so_in_one_line(start, capsys):
    start.pip_ends += [0, 0, 1]
    start.set_up(testing=False)
    assert "without it" in capsys.readouterr().err
    start.set_up(testing=False)
    (line,) = capsys.readouterr().err.splitlines()
    assert "numba" in line and "network" not in line and start.calls == ["venv", *INSTALL]


def test_a_good_install_leaves_stdout_to_the_command_and_does_not_mention_numba(start, capsys):
    start.set_up(testing=False)
    said = capsys.readouterr()
    assert said.out == "" and "numba" not in said.err


def test_the_environment_finds_the_package_without_a_pth_file(start, monkeypatch):
    root = start.ROOT / "Ángel's course"
    (root / "pso_teach").mkdir(parents=True)
    (root / "pso_teach" / "__init__.py").write_text("from pso_teach.part import ANSWER")
    (root / "pso_teach" / "part.py").write_text("ANSWER = 42")
    (root / "pso_teach" / "__main__.py").write_text("import pso_teach, sys; sys.exit(pso_teach.ANSWER)")
    python = root / start.PYTHON.relative_to(start.ROOT)
    monkeypatch.setattr(start, "VENV", root / ".venv")
    venv.create(start.VENV, symlinks=os.name == "posix")
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": start.VENV}))

    def pip(*arguments):
        if "--editable" in arguments:
            (packages / "_pso_teach.pth").write_bytes(str(root).encode())
        return 0

    monkeypatch.setattr(start, "pip", pip)
    start.set_up(testing=False)
    assert list(packages.glob("*.pth")) == []
    assert subprocess.run([python, "-I", "-m", "pso_teach"]).returncode == 42


@pytest.mark.parametrize("room, cause", [(0, "Nothing can be written"), (160, "too long.*260")])
def test_a_folder_that_cannot_hold_the_install_is_named_before_it(start, room, cause, monkeypatch):
    touch = Path.touch

    def touch_as_on_windows(path):
        if len(path.name) > room:
            raise OSError
        touch(path)

    monkeypatch.setattr(start, "ON_WINDOWS", True)
    monkeypatch.setattr(Path, "touch", touch_as_on_windows)
    with pytest.raises(SystemExit, match=f"{cause}.*Move the course"):
        start.set_up(testing=False)
    assert start.calls == [] and len(os.listdir(start.ROOT)) == 4


def test_the_tests_still_run_offline_without_their_extra(start):
    start.set_up(testing=False)
    start.pip_ends.append(1)
    start.set_up(testing=True)
    assert start.calls == ["venv", *INSTALL, "needs"]
    assert ["playwright" in " ".join(map(str, command)) for command in start.pips] == [False, False, False, True]


@pytest.mark.parametrize("has_extra", [True, False])
def test_the_tests_ask_for_several_cores_only_if_the_extra_is_there(start, has_extra, monkeypatch):
    ran = []
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.setattr(start, "set_up", lambda testing: None)
    monkeypatch.setattr(start, "works", lambda *code: has_extra)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", ran.append)
    start.main(["test", "--quick"])
    assert ("--dist=loadgroup" in ran[0]) == has_extra and ran[0][-1] == "--quick"


@pytest.mark.parametrize(
    "word, advice",
    [("slide", "start.py slides"), ("tset", "start.py test"), ("handouts", "start.py handout"), ("x.ipynb", "--help")],
)
def test_a_mistyped_command_names_the_nearest_before_any_install(start, word, advice):
    with pytest.raises(SystemExit, match=f"'{word}' is not a command.*{advice}$"):
        start.main([word])
    assert start.calls == []


def test_every_command_of_pso_teach_is_passed_on_in_the_users_folder(start, monkeypatch):
    monkeypatch.chdir(ROOT)
    for name in re.search(r"{(.*)}", cli._parser().format_usage())[1].split(","):
        assert start.command_for([name, "x"]) == ["pso_teach", name, "x"] and Path.cwd() == ROOT


@pytest.mark.parametrize("line", ["", "--port 9999", "--no-browser -y"])
def test_it_opens_the_students_copies_which_git_ignores(start, line):
    folder = start.ROOT / copies.USUAL_FOLDER
    assert start.command_for(line.split()) == ["pso_teach", "open", str(folder), *line.split()]
    assert f"/{folder.name}/" in (ROOT / ".gitignore").read_text().split()


@pytest.mark.parametrize("line", [".", "mine", "mine/a.ipynb -y", "--notebook-dir=a", "stop 8888", *LabApp.subcommands])
def test_jupyterlab_gets_its_own_commands_and_paths(start, line):
    (start.ROOT / "mine").mkdir()
    (start.ROOT / "mine" / "a.ipynb").touch()
    assert start.command_for(line.split()) == ["pso_teach.course.lab", *line.split()]


@pytest.mark.parametrize("path", ["notebooks", "notebooks/02_luck.ipynb"])
def test_the_source_is_not_opened_by_accident(start, path):
    with pytest.raises(SystemExit, match="python start.py open notebooks"):
        start.command_for([path])


def test_a_students_module_in_the_current_folder_is_not_imported(start, monkeypatch):
    (start.ROOT / "argparse.py").write_text("raise SystemExit('a student wrote this')")
    ran = []
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.setattr(start, "set_up", lambda testing: None)
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", ran.append)
    start.main(["grade", "--help"])
    assert "--timeout" in subprocess.run([sys.executable, *ran[0][1:]], capture_output=True, text=True).stdout
