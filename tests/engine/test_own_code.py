"""A student's algorithms and problems get all that ours get."""

import subprocess
import sys
import threading
import traceback
import types
from functools import partial
from typing import Literal

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, algorithms, compare, problems, repeat, run
from pso_teach.swarm import best_known, fly, progress, steer
from tests.support import Spy, both_paths, marked, needs_numba, same

SPHERE = problems.sphere()
CELL = """
import numpy as np
from pso_teach import algorithms
DATA = np.array([1.0, 2.0])
OFFSET = 0.0
def gap(x):
    return sum([(x[d] - DATA[d]) ** 2 for d in range(2)])
def f(x):
    return gap(x) + OFFSET + config.extra
def inertia():
    return 0.5
def mine(swarm, rng):
    algorithms.pso(swarm, rng, inertia())
"""


def jumpy(swarm, rng, k=3, size=0.1, shake=True, noise: Literal["normal", "flat"] = "normal"):
    for i in range(swarm.particles):
        steer(swarm, rng, i, best_known(swarm, i), 0.6, 1.5, 1.5)
        for _ in range(k if shake else 0):
            swarm.v[i] += size * (rng.normal(0, 1, swarm.dims) if noise == "normal" else rng.uniform(-1, 1, swarm.dims))
        swarm.memory[i] = swarm.x[i]
        fly(swarm, i)


@needs_numba
def test_an_algorithm_with_every_kind_of_setting_compiles():
    mine = partial(jumpy, k=2, size=(0.5, 0))
    slow, fast = (run(mine, SPHERE, seed=0, iterations=20, compiled=c) for c in (False, True))
    assert fast.history == approx(slow.history) and fast.compiled
    assert not same(slow, run(mine, SPHERE, seed=0, iterations=20, k=1))


@needs_numba
def test_an_edit_gives_the_new_answer():
    config = types.ModuleType("config")
    config.extra = 0.0
    cell = {"config": config}
    exec(CELL, cell)
    problem = Problem(cell["f"], (-9, 9), 2)

    def solve(compiled=True):
        result = run(cell["mine"], problem, seed=0, compiled=compiled)
        assert result.compiled == compiled
        return result

    assert solve().x == approx([1, 2], abs=1e-4)
    cell["DATA"][0] = -4
    assert solve().x == approx([-4, 2], abs=1e-4)
    cell["OFFSET"], config.extra = 7.0, 0.0
    assert solve().history[50] == approx(7)
    config.extra = 1.0
    assert solve().history[50] == approx(8)
    exec("def gap(x): return (x[0] - 5) ** 2 + x[1] ** 2", cell)
    assert solve().x == approx([5, 0], abs=1e-4)
    exec("def inertia(): return 0.9", cell)
    assert solve().history == approx(solve(False).history)


@needs_numba
def test_so_does_a_changed_closure():
    centre = np.array([1.0])
    problem = Problem(lambda x: np.sum((x - centre) ** 2), [(-9, 9)])
    for centre[0] in 1, 3:
        result = run(algorithms.pso, problem, seed=0, compiled=True)
        assert result.compiled
        assert result.x == approx(centre, abs=1e-4) and result.fun == problem(result.x) == result.history[-1]


def with_a_dict(swarm, rng):
    algorithms.pso(swarm, rng, **{"w": 0.5})


@needs_numba
def test_what_cannot_be_compiled_runs_interpreted_and_says_so_once(all_work_is_long, capsys):
    result = run(marked(with_a_dict), SPHERE, seed=0)
    assert same(result, run(algorithms.pso, SPHERE, seed=0, w=0.5, compiled=False))
    said = "".join(capsys.readouterr())
    assert said.count("\n") == 1 and "with_a_dict on 'Sphere' cannot be compiled" in said
    with pytest.raises(ValueError, match="compiled=True, but with_a_dict"):
        run(with_a_dict, SPHERE, compiled=True)


def test_numpys_global_generator_is_never_swapped_for_numbas():
    noisy, found = Problem(marked(lambda x: x[0] + np.random.rand()), [(0, 1)]), []
    for compiled in None, False:
        np.random.seed(1)
        found.append(run(algorithms.pso, noisy, seed=0, iterations=3, compiled=compiled).fun)
    assert found[0] == found[1]


def overruns(swarm, rng):
    swarm.x[swarm.particles, 0] = 0.0


def makes_nan(swarm, rng):
    swarm.v[0, 0] = np.sqrt(-1.0 - rng.random())
    fly(swarm, 0)


@both_paths
@pytest.mark.parametrize(
    "algorithm, kind, line", [(overruns, IndexError, "swarm.x["), (makes_nan, ValueError, "np.sqrt")]
)
def test_a_bug_shows_at_the_students_line(algorithm, kind, line, compiled):
    with pytest.raises(kind) as caught:
        run(algorithm, SPHERE, compiled=compiled)
    assert line in traceback.extract_tb(caught.tb)[-1].line
    assert "numba" not in "".join(traceback.format_exception(caught.value))


def test_assigning_to_the_swarm_explains_itself():
    def numpy_style(swarm, rng):
        swarm.x += 1

    with pytest.raises(AttributeError) as caught:
        run(numpy_style, SPHERE)
    assert "swarm.x[:] +=" in caught.value.__notes__[0]


@needs_numba
def test_the_reason_for_not_compiling_is_the_students_line():
    def spread_out(x):
        return np.linalg.norm(x.reshape(1, 2), axis=1)[0]

    with pytest.raises(ValueError, match="the line `return np.linalg.norm"):
        run(algorithms.pso, Problem(spread_out, (0, 1), 2), compiled=True)


def test_beating_the_stated_optimum_is_pointed_out():
    with pytest.warns(RuntimeWarning, match="beats optimum=1"):
        run(algorithms.pso, Problem(sum, (0, 1), 2, optimum=1), iterations=3, seed=0)


def test_an_algorithms_own_parameter_wins_a_clash():
    seen = set()

    def clashing(swarm, rng, vmax=1.0, runs=2, target=0.0):
        seen.add((vmax, runs, target))

    assert repeat(clashing, SPHERE, iterations=2, vmax=-5, runs=7, target=1e9)[29].nit == 2
    assert seen == {(-5, 7, 1e9)}


def test_an_object_with_state_is_called_nfev_times_from_one_thread(monkeypatch):
    monkeypatch.setattr("pso_teach.engine.forecast.SLOW", 0)
    threads = set()
    spy = Spy(lambda x: threads.add(threading.get_ident()) or float(x @ x))
    entries = {"PSO": algorithms.pso, "DPPSO": algorithms.diffusion_pso}
    contest = compare(entries, Problem(spy, (-1, 1), 2), evaluations=200, runs=4, workers=2)
    assert len(spy.points) == sum(runs.nfev.sum() for runs in contest.runs.values()) == 1600
    assert threads == {threading.get_ident()}


def test_an_ioh_problem_counts_what_we_count():
    ioh = pytest.importorskip("ioh")
    f = ioh.get_problem(1, 1, 3)
    result = run(algorithms.pso, Problem(f, f.bounds), evaluations=500, seed=0)
    assert (result.nfev, result.fun) == (f.state.evaluations, f.state.current_best.y)


def test_ctrl_c_leaves_the_best_so_far():
    def tiring(x):
        if len(spy.points) > 45:
            raise KeyboardInterrupt
        return float(x @ x)

    spy = Spy(tiring)
    with pytest.raises(KeyboardInterrupt) as caught:
        run(algorithms.pso, Problem(spy, (-1, 1), 2))
    assert (caught.value.result.fun, caught.value.result.nfev) == (min(x @ x for x in spy.points[:45]), 45)
    assert "sys.last_value.result" in caught.value.__notes__[0]


def test_a_slow_objective_gets_a_progress_bar_within_its_first_iteration():
    code = """
import os, time
os.environ.pop("TQDM_DISABLE", None)
from pso_teach import Problem, algorithms, run
from pso_teach.engine import progress
progress.LONG = 0.05
run(algorithms.pso, Problem(lambda x: time.sleep(0.03) or 0.0, [(0, 1)]), iterations=0)
"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr
    assert len({part.split("%")[0] for part in said.splitlines() if "%|" in part}) > 2


def test_without_numba_everything_works():
    code = """
import sys
sys.modules["numba"] = None
from pso_teach import Problem, algorithms, explore, fast, problems, repeat
from pso_teach.display.band import band
demo = explore(algorithms.pso, Problem(fast(lambda x: x[0]), (0, 1), 2), iterations=3).demo
assert band(demo, demo.start)["bands"]
print(repeat(algorithms.gcpso, problems.ackley(), runs=2, seed=0).fun.tolist())
"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert eval(said) == repeat(algorithms.gcpso, problems.ackley(), runs=2, seed=0).fun.tolist()


def test_an_optimum_in_tiny_units_is_checked_too():
    with pytest.warns(RuntimeWarning, match="beats optimum=1e-09"):
        run(algorithms.pso, Problem(lambda x: 1e-9 * (x @ x), (-5, 5), 2, optimum=1e-9), seed=0)


def test_each_run_draws_a_random_schedule_anew():
    seen, dice = [], np.random.default_rng(0)
    repeat(lambda swarm, rng, w=0.5: seen.append(w), SPHERE, runs=3, iterations=4, w=lambda _: dice.random())
    assert len(set(seen)) == 12


def test_an_algorithm_that_no_seed_replays_is_pointed_out():
    def shaky(swarm, rng):
        swarm.x[0] += np.random.normal()

    with pytest.warns(UserWarning, match="shaky draws from a global generator"):
        run(shaky, SPHERE, iterations=2)


@pytest.mark.parametrize("problem", [SPHERE, Problem(lambda x: x @ x, (-1, 1), 2)])
def test_progress_is_numpys_number_so_that_a_division_by_zero_is_inf(problem):
    seen = []
    run(lambda swarm, rng: seen.append(1 / (1 - progress(swarm))), problem, iterations=2)
    assert seen == [2, np.inf]
