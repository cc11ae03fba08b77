"""The compiled engine cannot fail unseen, and its cache on disk never gives a wrong answer."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pso_teach
from pso_teach import Problem, algorithms, problems, repeat, run
from pso_teach.engine import compiling
from tests.support import needs_numba, same

pytestmark = needs_numba
# Prints each run's answer, compiled and interpreted, and how many of the engine's functions it had to compile.
SCRIPT = """
import json, sys
from numba.core import event
from pso_teach import Problem, algorithms, problems, run
{before}
with event.install_recorder("numba:compile") as compilations:
    results = [
        [run(getattr(algorithms, name), {problem}, seed=0, iterations=30, compiled=c) for c in (True, False)]
        for name in sys.argv[1:]
    ]
assert all(fast.compiled and fast.history.tolist() == slow.history.tolist() for fast, slow in results)
print(json.dumps([[fast.fun for fast, _ in results], len(compilations.buffer)]))
"""


def start(cache, *names, before="", problem="problems.sphere()", cwd=None):
    command = [sys.executable, "-c", SCRIPT.format(before=before, problem=problem), *names]
    env = os.environ | {"PSO_TEACH_CACHE": str(cache)}
    return subprocess.Popen(command, env=env, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process):
    said, complaints = process.communicate()
    assert (process.returncode, complaints) == (0, "")
    return json.loads(said)


def in_a_new_process(*arguments, **keywords):
    return finish(start(*arguments, **keywords))


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that two processes filled at the same time, each with a different algorithm."""
    folder = tmp_path_factory.mktemp("shared") / "new" / "cache"
    both = [start(folder, name) for name in ("pso", "gcpso")]
    assert all(compilations for _, compilations in map(finish, both))
    return folder


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


@pytest.mark.slow
def test_a_new_process_compiles_nothing_and_tells_the_algorithms_apart(cache):
    (plain, guaranteed), compilations = in_a_new_process(cache, "pso", "gcpso")
    assert compilations == 0 and plain != guaranteed and len(list(cache.iterdir())) == 4


@pytest.mark.slow
def test_spoilt_files_are_compiled_again(cache):
    files = sorted(cache.iterdir(), key=lambda path: path.stat().st_size)
    whole = [path.read_bytes() for path in files]
    middle = len(whole[1]) // 2
    flipped = whole[1][:middle] + bytes([whole[1][middle] ^ 1]) + whole[1][middle + 1 :]
    spoilt = [b"", flipped, whole[1], whole[3][:-100]]  # the third is sound, but holds another function
    for path, data in zip(files, spoilt, strict=True):
        path.write_bytes(data)
    assert in_a_new_process(cache, "pso", "gcpso")[1]
    assert all(path.read_bytes() != data for path, data in zip(files, spoilt, strict=True))
    assert not in_a_new_process(cache, "pso", "gcpso")[1]


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").write_text("mine")
    assert in_a_new_process(tmp_path / "file" / "cache", "pso")[1] and (tmp_path / "file").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize(
    "file, old, new",
    [
        ("swarm.py", "inertia = w * v[i, d]", "inertia = w * v[i, d] / 2"),
        ("problems/formulas.py", "total += x[d] * x[d]\n", "total += 2 * x[d] * x[d]\n"),
        ("algorithms/guaranteed.py", "kept(start=1.0)", "kept(start=3.0)"),
    ],
)
def test_an_edit_to_the_package_gives_the_new_answer(cache, tmp_path, file, old, new):
    copy = shutil.copytree(Path(pso_teach.__file__).parent, tmp_path / "pso_teach") / file
    copy.write_text(copy.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    before = run(algorithms.gcpso, problems.sphere(), seed=0, iterations=30).fun
    assert in_a_new_process(cache, "gcpso", cwd=tmp_path)[0] != [before]


@pytest.mark.slow
def test_so_does_a_change_in_memory_and_it_reaches_no_other_process(cache):
    change = "from pso_teach import swarm; algorithms.plain.fly = swarm.confine"
    changed, usual = in_a_new_process(cache, "pso", before=change), in_a_new_process(cache, "pso")
    assert changed[0] != usual[0] and not usual[1]


@pytest.mark.slow
def test_a_students_code_is_never_written_to_disk(cache):
    before = sorted(cache.iterdir())
    assert in_a_new_process(cache, "pso", problem="Problem(lambda x: abs(x[0]), (-1, 1), 2)")[1]
    assert sorted(cache.iterdir()) == before


@pytest.mark.slow
def test_precompiling_leaves_nothing_to_compile():
    folder = compiling.native().cache.FOLDER
    subprocess.run([sys.executable, "-m", "pso_teach.course.precompile"], check=True)
    assert in_a_new_process(folder, *algorithms.__all__, problem="problems.penalised_2(3).rotated()")[1] == 0


@pytest.fixture
def broken(monkeypatch):
    def fail(swarm, move):
        raise RuntimeError("broken on purpose")

    monkeypatch.setattr(compiling.native().stand_ins, "with_states", lambda *_: fail)


@pytest.mark.parametrize("compiled", [True, None])
def test_a_broken_engine_is_not_hidden(broken, compiled):
    with pytest.raises(RuntimeError, match="on purpose"):
        run(algorithms.pso, problems.sphere(), compiled=compiled)


@pytest.mark.filterwarnings("ignore:The objective returned -inf")
def test_a_students_code_that_fails_only_when_compiled_runs_interpreted_and_says_so():
    def steep(x):
        return min(1 / max(x[0], x[0] * 0), 5.0)  # numpy's 1 / 0 is inf, and numba's is an error

    problem = Problem(steep, [(-1, 1)])
    with pytest.warns(RuntimeWarning, match="compiled=True, but pso on 'steep' failed compiled"):
        result = run(algorithms.pso, problem, compiled=True, seed=0)
    assert not result.compiled and same(result, run(algorithms.pso, problem, compiled=False, seed=0))


def test_every_run_says_which_engine_made_it():
    for compiled in True, False:
        runs = repeat(algorithms.pso, problems.sphere(), runs=2, iterations=2, compiled=compiled)
        assert [result.compiled for result in runs] == [compiled] * 2
