"""What `save` writes, `load` gives back whole; and no file is lost on the way."""

import errno
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from pso_teach import Problem, algorithms, compare, figures, load, problems, repeat, run, sweep
from tests.support import needs_numba

PSO = algorithms.pso
SPHERE = problems.sphere()
# As the first `save` wrote it. Never write it again.
SAMPLE = Path(__file__).parents[1] / "samples" / "contest_version_1.npz"
HILL = Problem(lambda x: 100 - x[0] ** 2, [(-3, 3), (0, 9)], maximize=True, integrality=[0, 1], name="σ/$hill$")


def contest(**options):
    entries = {"PSO": PSO, "_p, 50%": partial(algorithms.perturbed_pso, patience=2)}
    return compare(entries, [SPHERE.shifted(3), HILL], runs=3, particles=4, evaluations=40, seed=2**70, **options)


def alike(a, b):
    """Assert that the two give the same tables and figures."""
    assert type(a) is type(b)
    assert repr(a) == repr(b)
    assert a.to_frame().equals(b.to_frame())
    assert a.summary(1).equals(b.summary(1))
    assert repr(a.summary()) == repr(b.summary())
    for figure in partial(figures.convergence, x="evaluations"), figures.distribution:
        assert figure(a).png() == figure(b).png()


def test_a_contest_gives_the_same_tables_and_figures(tmp_path):
    path = tmp_path / "new" / "week 3"
    saved = contest(target=99.9)
    saved.save(path)
    loaded = load(path)
    alike(loaded, saved)
    assert loaded.versus("PSO").equals(saved.versus("PSO"))
    assert loaded.ranks().equals(saved.ranks())
    assert all(np.load(path, allow_pickle=False)[name].dtype != object for name in np.load(path).files)
    assert np.load(path)["version"] == 1
    assert os.listdir(path.parent) == ["week 3"]
    with pytest.raises(ValueError, match="no objective"):
        loaded.runs["PSO", HILL.name].problem([0, 0])


def test_a_repeat_and_a_sweep(tmp_path):
    runs = repeat(PSO, HILL, runs=2, iterations=3)
    grid = sweep(PSO, HILL, w=[0.5, (1, 0)], vmax=[None, 1], runs=2)
    runs.save(tmp_path / "runs.npz")
    grid.save(tmp_path / "grid.npz")
    alike(load(tmp_path / "runs.npz"), runs)
    assert load(tmp_path / "runs.npz").seed == runs.seed
    again = load(tmp_path / "grid.npz")
    assert again.figure().png() == grid.figure().png()
    assert list(again[(1, 0), None].fun) == list(grid[(1, 0), None].fun)


def test_a_result_keeps_its_frames_also_when_saved_again(tmp_path):
    result = run(algorithms.gcpso, HILL, iterations=5, record=True, topology="ring")
    result.save(tmp_path / "a.npz")
    load(tmp_path / "a.npz").save(tmp_path / "b.npz")
    loaded = load(tmp_path / "b.npz")
    cube = algorithms.guaranteed.Cube
    assert loaded.problem.bounds == HILL.bounds
    assert list(loaded.problem.integrality) == [False, True]
    np.testing.assert_equal(vars(loaded) | {"problem": 0, "frames": 0}, vars(result) | {"problem": 0, "frames": 0})
    np.testing.assert_equal(
        [*loaded.frames[:-1], *loaded.frames.state(cube)], [*result.frames[:-1], *result.frames.state(cube)]
    )


@pytest.mark.filterwarnings("error")
def test_a_file_of_version_1_opens_and_joins_a_new_contest():
    old = load(SAMPLE)
    now = contest(record=True)
    old_rows = old.to_frame().drop(columns="compiled").round(9)
    new_rows = now.to_frame().drop(columns="compiled").round(9)
    assert old_rows.equals(new_rows)
    assert old.runs["PSO", HILL.name][2].frames.x.shape == (10, 4, 2)
    assert len((old | compare({"new": PSO}, HILL, runs=2, particles=4, evaluations=40)).algorithms) == 3
    with pytest.warns(UserWarning, match="different problems"):
        old | compare({"new": PSO}, Problem(sum, HILL.bounds, maximize=True, name=HILL.name), evaluations=40, runs=1)


def test_only_overwrite_replaces_another_file(tmp_path):
    first, second = (run(PSO, SPHERE, iterations=1, seed=seed, compiled=False) for seed in (0, 1))
    path = tmp_path / "a.npz"
    first.save(path)
    first.save(path)  # as when a notebook is run again
    with pytest.raises(FileExistsError, match="overwrite=True"):
        second.save(path)
    assert load(path).seed == 0
    second.save(path, overwrite=True)
    assert load(path).seed == 1
    assert os.listdir(tmp_path) == ["a.npz"]


@needs_numba
@pytest.mark.parametrize("record", [False, True])
@pytest.mark.parametrize("name", ["pso", "gcpso"])
def test_the_same_result_saves_again_whichever_engine_made_it(name, record, tmp_path):
    path = tmp_path / "a.npz"
    for compiled in False, True, False:
        runs = repeat(getattr(algorithms, name), SPHERE, runs=2, iterations=5, seed=0, record=record, compiled=compiled)
        runs.save(path)
    assert load(path).fun.tolist() == runs.fun.tolist()


def test_the_same_result_saves_again_whichever_program_packed_it(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, **np.load(SAMPLE))  # not compressed
    before = path.read_bytes()
    load(SAMPLE).save(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("change", [{"record": True}, {"evaluations": 900}, {"w": 0.5}])
def test_a_result_that_differs_in_anything_else_is_refused(change, tmp_path):
    same_call = partial(run, PSO, SPHERE, iterations=3, seed=0, compiled=False)
    same_call().save(tmp_path / "plain.npz")
    same_call(**change).save(tmp_path / "changed.npz")
    with pytest.raises(FileExistsError):
        same_call().save(tmp_path / "changed.npz")
    with pytest.raises(FileExistsError):
        same_call(**change).save(tmp_path / "plain.npz")


def test_a_foreign_file_or_a_folder_is_left_alone(tmp_path):
    result = run(PSO, SPHERE, iterations=1)
    path = tmp_path / "a.npz"
    for data in b"", b"mine", SAMPLE.read_bytes()[:-30]:
        path.write_bytes(data)
        with pytest.raises(FileExistsError, match="holds something else"):
            result.save(path)
        assert path.read_bytes() == data
    with pytest.raises(FileExistsError, match="holds something else"):
        result.save(tmp_path)


@pytest.fixture(params=["hard links", "no hard links"])
def any_disk(request, monkeypatch):
    def refuse(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")  # as on a FAT stick

    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", refuse)


@pytest.mark.usefixtures("any_disk")
def test_of_two_saves_to_one_new_name_one_is_refused(tmp_path, monkeypatch):
    """Each save waits for the other at its last moment, after any look at whether the name is free."""
    both_are_ready = threading.Barrier(2, timeout=30)
    has_waited = threading.local()

    def after_the_other(step):
        def waiting(*paths):
            if not vars(has_waited):
                has_waited.once = True
                both_are_ready.wait()
            return step(*paths)

        return waiting

    for name in "link", "rename", "replace":
        monkeypatch.setattr(os, name, after_the_other(getattr(os, name)))
    results = [run(PSO, SPHERE, iterations=1, seed=seed, compiled=False) for seed in (0, 1)]
    with ThreadPoolExecutor(2) as pool:
        saves = [pool.submit(result.save, tmp_path / "a.npz") for result in results]
    errors = [save.exception() for save in saves]
    assert {type(error) for error in errors} == {type(None), FileExistsError}
    assert load(tmp_path / "a.npz").seed == errors.index(None)
    assert os.listdir(tmp_path) == ["a.npz"]


def test_a_save_that_fails_at_its_last_step_leaves_the_name_free(tmp_path, monkeypatch):
    def fail(*paths):
        raise OSError(errno.EIO, "Input/output error")

    for name in "link", "rename", "replace":
        monkeypatch.setattr(os, name, fail)
    with pytest.raises(OSError, match="Input/output"):
        run(PSO, SPHERE, iterations=1).save(tmp_path / "a.npz")
    assert os.listdir(tmp_path) == []


def die_while_saving(folder, step):
    """Save in a process that ends at a `step`, with no chance to clean up."""
    program = (
        "import os, numpy, pso_teach\n"
        "result = pso_teach.run(pso_teach.algorithms.pso, pso_teach.problems.sphere(), iterations=1, compiled=False)\n"
        f"{step} = lambda *arguments, **keywords: os._exit(9)\n"
        "result.save('a.npz')"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=folder).returncode == 9


def test_a_save_that_is_killed_while_it_packs_leaves_nothing(tmp_path):
    die_while_saving(tmp_path, "numpy.savez_compressed")
    assert os.listdir(tmp_path) == []


def test_what_a_killed_save_leaves_is_removed_by_a_later_one(tmp_path):
    die_while_saving(tmp_path, "os.fsync")
    (leftover,) = tmp_path.iterdir()
    result = run(PSO, SPHERE, iterations=1)
    result.save(tmp_path / "a.npz")
    assert leftover.exists()  # it is so new that its writer may be at work

    download = tmp_path / "film.part"
    download.touch()
    for path in leftover, download:
        os.utime(path, (1e9, 1e9))
    result.save(tmp_path / "b.npz")
    assert sorted(os.listdir(tmp_path)) == ["a.npz", "b.npz", "film.part"]


def test_a_failed_save_leaves_what_was_there(tmp_path, monkeypatch):
    def half(file, **arrays):
        file.write(b"PK")
        raise KeyboardInterrupt

    (tmp_path / "a.npz").write_text("mine")
    monkeypatch.setattr(np, "savez_compressed", half)
    with pytest.raises(KeyboardInterrupt):
        run(PSO, SPHERE, iterations=1).save(tmp_path / "a.npz", overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_cut_spoilt_or_foreign_file_gets_a_clear_error(tmp_path):
    whole = SAMPLE.read_bytes()
    path = tmp_path / "a.npz"
    np.savez(path, a=np.array([print]))
    with zipfile.ZipFile(SAMPLE) as sample:
        at = sample.getinfo("1/history.npy").header_offset + 90
    spoilt = whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]  # one bit of an array is changed
    for data in path.read_bytes(), b"", b"fun,x\n1,2", pickle.dumps({}), whole[:100], whole[:-30], spoilt:
        path.write_bytes(data)
        with pytest.raises(ValueError, match="a.npz is not a file that pso_teach saved"):
            load(path)
    np.savez(path, **dict(np.load(SAMPLE)) | {"version": 3})
    with pytest.raises(ValueError, match="format version 3"):
        load(path)
    with pytest.raises(FileNotFoundError):
        load(tmp_path / "b.npz")
