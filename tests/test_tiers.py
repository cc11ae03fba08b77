"""Which tests each command runs, tried on a small project that has our conftest.py and our settings."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.copies import save

ROOT = Path(__file__).parent.parent
TESTS = """
import pytest

def test_plain(): pass

@pytest.mark.slow
def test_slow(): pass

@pytest.mark.browser
@pytest.mark.journey
def test_journey(): pass

@pytest.mark.browser
def test_browser(): pass

@pytest.mark.exhaustive
def test_exhaustive(): pass

@pytest.mark.install
def test_install(): pass
"""
QUICK = {"test_plain"}
USUAL = QUICK | {"test_slow", "test_journey", "Cell 0"}
ALL = USUAL | {"test_browser", "test_exhaustive", "test_install"}


def collect(folder, *flags):
    for name in "conftest.py", "pyproject.toml":
        shutil.copy(ROOT / name, folder)
    (folder / "test_kinds.py").write_text(TESTS)
    save(new_notebook(cells=[new_code_cell("1 + 1")]), folder / "lesson.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--collect-only", "--quiet", ".", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("flags, expected", [(["--quick"], QUICK), ([], USUAL), (["--all"], ALL)])
def test_each_tier_adds_to_the_one_before(flags, expected, tmp_path):
    listed = collect(tmp_path, *flags).stdout
    assert set(re.findall(r"::(.+)", listed)) == expected


@pytest.mark.slow
def test_two_tiers_at_once_are_refused(tmp_path):
    done = collect(tmp_path, "--quick", "--all")
    assert done.returncode == pytest.ExitCode.USAGE_ERROR
    assert "not both" in done.stderr
