"""How the time of `handout` grows with a notebook, and that of `grade` with a class. Run it from the project's folder:

python -m benchmarks.growth

A notebook has an exercise of its own in every four cells. A class is one folder, with a helper file for each student.
"""

import contextlib
import io
import tempfile
import time
from pathlib import Path

from pso_teach import cli
from tests.copies import notebook_of, save

SET_UP = "# %%\nfrom pso_teach import check, exercise, sign\n"
EXERCISE = """# %% markdown
## Exercise {0}
# %% judge
@exercise("A.{0}")
def _(x):
    assert x == {0}
# %%
x = {0}  # SOLUTION
# %%
check("A.{0}", x)
"""


def seconds_for(*command):
    began = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        assert cli.main([str(word) for word in command]) == 0
    return time.perf_counter() - began


def time_handout(cells, folder):
    text = SET_UP + "".join(EXERCISE.format(k) for k in range(cells // 4))
    return seconds_for("handout", save(notebook_of(text), folder / "mine.ipynb"), "--out", folder / "out")


def time_class(students, folder):
    source = save(notebook_of(SET_UP + EXERCISE.format(1)), folder / "mine.ipynb")
    for k in range(students):
        work = f"{SET_UP}sign('{k}')\nfrom mine{k} import x\ncheck('A.1', x)"
        save(notebook_of(work), folder / "class" / f"{k}.ipynb")
        (folder / "class" / f"mine{k}.py").write_text("x = 1")
    outputs = "--out", folder / "marks.csv", "--totals", folder / "totals.csv", "--feedback", folder / "pages"
    seconds = seconds_for("grade", folder / "class", "--against", source, *outputs)
    assert (folder / "marks.csv").read_text(encoding="utf-8").count('"right"') == students
    return seconds


if __name__ == "__main__":
    for measure, unit, sizes in (time_handout, "cells", (1000, 4000)), (time_class, "students", (40, 160)):
        times = []
        for size in sizes:
            with tempfile.TemporaryDirectory() as scratch:
                times.append(measure(size, Path(scratch)))
        print(f"{sizes[0]} and {sizes[1]} {unit}: {times[0]:.1f} s and {times[1]:.1f} s, {times[1] / times[0]:.1f}×")
