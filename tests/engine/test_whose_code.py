"""Installed code is never taken for a student's: not in a reply, and not when code is sent to a worker."""

import importlib.util
import os
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pso_teach import check
from pso_teach.engine.tracebacks import is_installed

STANDARD_LIBRARY = Path(statistics.__file__).parent
needs_links = pytest.mark.skipif(sys.platform == "win32", reason="a link needs special rights there")


def in_python(*inputs):
    return statistics.mean([])


def in_a_frozen_module(*inputs):
    return os.path.join(*inputs)


def in_numpy(*inputs):
    return np.linalg.inv([[0.0]])


def in_cython(*inputs):
    return np.random.default_rng(-1)


def in_pandas(*inputs):
    return pd.Series([1.0])["v"]


@pytest.mark.parametrize("answer", [in_python, in_a_frozen_module, in_numpy, in_cython, in_pandas])
def test_the_reply_quotes_the_students_line_when_a_library_raises(answer):
    assert f" in {answer.__name__}, at `return " in check("1.3", answer).text


@pytest.mark.parametrize(("folder", "quoted"), [("dist-packages", "answer"), ("notes on site-packages", "divide")])
def test_a_helper_is_quoted_unless_it_is_installed(folder, quoted, tmp_path):
    file = tmp_path / folder / "helper.py"
    file.parent.mkdir()
    file.write_text("def divide():\n    return 1 / 0\n")
    spec = importlib.util.spec_from_file_location("helper", file)
    helper = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(helper)

    def answer(*inputs):
        return helper.divide()

    assert f" in {quoted}, at " in check("1.3", answer).text


def test_a_folder_whose_name_only_begins_like_the_librarys_is_the_students():
    assert not is_installed(f"{STANDARD_LIBRARY}-course/mine.py")


@needs_links
def test_the_library_is_installed_under_any_of_its_names(tmp_path):
    (tmp_path / "opt").symlink_to(STANDARD_LIBRARY)
    assert is_installed(str(tmp_path / "opt" / "statistics.py"))


@needs_links
def test_with_homebrew_the_library_is_not_sent_to_workers(tmp_path):
    """There sysconfig names the library through a link, and modules are loaded from the real folder."""
    (tmp_path / "opt").symlink_to(STANDARD_LIBRARY)
    (tmp_path / "mine.py").touch()
    program = (
        "import os, sysconfig, mine\n"
        "sysconfig.get_path = lambda *arguments, **keywords: os.path.abspath('opt')\n"
        "from pso_teach.engine import workers\n"
        "print(*[module.__name__ for module in workers._own_modules()])"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["mine"]
