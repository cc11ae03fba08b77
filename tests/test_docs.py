"""The code in the docs runs, what they say of the package is so, and their links lead somewhere."""

import contextlib
import importlib.util
import re
import shutil
import subprocess
import sysconfig
import traceback
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

import pso_teach
from pso_teach import algorithms, cli, figures, problems, run
from tests.released.record import names_used_in

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]}
CODE = {
    name: re.findall(r"```python\n(.*?)```", path.read_text(encoding="utf-8"), re.DOTALL)
    for name, path in PAGES.items()
}
NUMBERS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5}


def run_page(name, folder):
    """Run a page's code in a folder, and return the names that it defines."""
    script = folder / "page.py"  # a file, so that show_source can find the functions in it
    script.write_text("\n".join(CODE[name]), encoding="utf-8")
    names = {"__name__": "page"}
    with contextlib.chdir(folder):
        exec(compile(script.read_text(encoding="utf-8"), script, "exec"), names)
    return names


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in PAGES if CODE[name] and name != "bbob.md"])
def test_the_code_runs(name, tmp_path):
    run_page(name, tmp_path)


@pytest.fixture(scope="module")
def bbob(tmp_path_factory):
    pytest.importorskip("ioh")
    return SimpleNamespace(**run_page("bbob.md", tmp_path_factory.mktemp("bbob")))


def bbob_says(pattern):
    found = re.search(pattern, " ".join(PAGES["bbob.md"].read_text(encoding="utf-8").split()))
    assert found, f"bbob.md no longer says: {pattern}"
    return found.groups()


def test_bbob_states_the_ties_and_losses_that_its_code_gets(bbob):
    ties, lost_on = bbob_says(r"differential evolution ties on (\w+) functions and loses on the (\w+)\.")
    (losses,) = bbob_says(r"Random search loses on all (\w+)\.")
    score, outcomes = bbob.contest.score("PSO"), bbob.contest.versus("PSO").loc["DE", "outcome"]
    assert score.loc["DE"].to_dict() == {"wins": 0, "ties": NUMBERS[ties], "losses": 1}
    assert [name.split()[1].lower() for name in outcomes.index[outcomes == "loss"]] == [lost_on]
    assert score.loc["random search"].to_dict() == {"wins": 0, "ties": 0, "losses": NUMBERS[losses]}


def test_bbob_states_the_shares_that_its_code_gets(bbob):
    stated = bbob_says(r"PSO reaches (\d+%) of the targets, differential evolution (\d+%) and random search (\d+%)\.")
    (budget,) = bbob_says(r"With ([\d,]+) evaluations")
    shares = bbob.shares(bbob.contest, bbob.targets, int(budget.replace(",", "")))
    assert tuple(f"{shares[name][0]:.0%}" for name in ("PSO", "DE", "random search")) == stated


@pytest.mark.parametrize("name", PAGES)
def test_the_links_hold(name):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[name].read_text(encoding="utf-8"))
    assert [link for link in links if not (PAGES[name].parent / link).exists()] == []


def section(page, heading):
    text = PAGES[page].read_text(encoding="utf-8")
    return text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def test_the_reference_lists_each_module_that_a_lesson_or_a_page_imports():
    listed = re.findall(r"(?m)^\| `(pso_teach[\w.]*)`", section("reference.md", "Public modules"))
    texts = [path.read_text(encoding="utf-8") for path in PAGES.values()]
    for lesson in (ROOT / "notebooks").glob("*.ipynb"):
        texts += [cell.source for cell in nbformat.read(lesson, 4).cells]
    used = {path.partition(":")[0] for text in texts for path in names_used_in(text)}
    unlisted = used - set(listed) - {figures.__name__}  # that one is imported from pso_teach itself
    assert [name for name in unlisted if not name.startswith("pso_teach.algorithms.")] == []
    assert "pso_teach.papers.firefly" in used and all(map(importlib.util.find_spec, listed))


def test_a_run_takes_the_way_that_the_contributing_page_gives(monkeypatch):
    stacks = []
    monkeypatch.setattr(algorithms.plain, "fly", lambda swarm, i: stacks.append(traceback.extract_stack()))
    run(algorithms.pso, problems.sphere(), iterations=1, compiled=False)
    names = [frame.name for frame in stacks[0]]
    decorator = "with_short_traceback"
    frames = [frame for frame in stacks[0][names.index(decorator) : -1] if frame.name != decorator]

    table = section("contributing.md", "One run's way through the package")
    rows = re.findall(r"(?m)^\| `(\w+)` \| (written by )?`(.*?)`", table)
    assert [frame.name for frame in frames] == [name for name, _, _ in rows]
    for frame, (_, is_written, file) in zip(frames, rows, strict=True):
        assert is_written or Path(frame.filename).as_posix().endswith(file)


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"pso-teach {pso_teach.__version__}\n"
    assert f"\nversion: {pso_teach.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^## (.*)", PAGES["CHANGELOG.md"].read_text(encoding="utf-8"))[0] == pso_teach.__version__


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="it needs git")
def test_git_shows_a_lessons_change_as_text(tmp_path):
    def git(*arguments):
        done = subprocess.run(["git", *arguments], cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
        return done.stdout

    (tmp_path / "docs").mkdir()
    for name in ".gitattributes", "docs/lesson_as_text.j2":
        shutil.copy(ROOT / name, tmp_path / name)
    notebook = nbformat.read(ROOT / "notebooks" / "00_start_here.ipynb", 4)
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    git("init")
    git("add", ".")
    (command,) = re.findall(r'git config diff.lesson.textconv "(.*)"', section("contributing.md", "Lessons"))
    programs = Path(sysconfig.get_path("scripts")).as_posix()
    git("config", "diff.lesson.textconv", command.replace(".venv/bin", f'"{programs}"'))

    notebook.cells[0].source += "\nA new line."
    cell = next(cell for cell in notebook.cells if cell.get("outputs"))
    cell.metadata.tags = ["a new tag"]
    cell.outputs[0].data.update({"text/plain": "a new result", "image/png": "AAAA"})
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    added = [line for line in git("diff").splitlines() if re.match(r"\+(?!\+\+)", line)]
    assert [added[0], "a new tag" in added[1], *added[2:]] == ["+A new line.", True, "+a new result"]
