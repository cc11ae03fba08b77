"""The code in the docs runs, the BBOB page states what its code gets, and the links lead somewhere."""

import contextlib
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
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
