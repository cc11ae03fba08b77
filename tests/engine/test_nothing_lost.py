"""An objective may make runs of its own, and an error keeps what was finished."""

import _thread
import contextlib
import itertools
import subprocess
import sys
import threading
import traceback
from dataclasses import dataclass

import pytest

from pso_teach import Problem, algorithms, compare, problems, repeat, run, sweep
from pso_teach.engine import batch
from pso_teach.engine.tracebacks import explain
from pso_teach.papers import firefly
from pso_teach.problems.objective import TURN
from tests.support import same

PSO, SPHERE = algorithms.pso, problems.sphere()
SMALL = {"particles": 5, "iterations": 3, "seed": 0}  # 20 evaluations

NESTED = """
from concurrent.futures import ThreadPoolExecutor
from pso_teach import Problem, algorithms, fast, problems, repeat, run
from pso_teach.engine import forecast
forecast.SLOW = 0  # so that even these runs are spread over threads
PSO, SMALL = algorithms.pso, dict(particles=4, iterations=3, seed=0)
marked, plain = (Problem(f, (-5, 5), 2) for f in (fast(lambda x: x[0] ** 2), lambda x: x[0] ** 2))
def in_a_thread(w):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run, PSO, plain, w=w, **SMALL).result().fun
for inner in (
    lambda w: run(PSO, problems.sphere(), w=w, **SMALL).fun,
    lambda w: run(PSO, plain, w=w, **SMALL).fun,
    lambda w: repeat(PSO, marked, w=w, runs=4, workers=2, **SMALL).fun.mean(),
    in_a_thread,
):
    best = run(PSO, Problem(lambda x: inner(x[0]), [(0, 1)]), **SMALL)
    print(best.nfev == 16 and best.fun == inner(best.x[0]))
"""


@pytest.mark.slow
def test_an_objective_may_make_runs_to_tune_a_setting():
    done = subprocess.run([sys.executable, "-c", NESTED], capture_output=True, text=True, timeout=300)
    assert done.stdout == "True\n" * 4, done.stderr


def test_an_explorers_thread_still_takes_turns_with_the_main_one():
    locks = []
    for name in "pso_teach", "a user's":
        thread = threading.Thread(target=lambda: locks.append(TURN.lock), name=name)
        thread.start()
        thread.join()
    assert [lock is TURN.lock for lock in locks] == [True, False]


def failing(after, error=None):
    calls = itertools.count()

    def simulator(x):
        if next(calls) >= after:
            raise error or OSError("no licence")
        return SPHERE(x)

    return Problem(simulator, SPHERE.bounds)


def test_an_error_in_run_11_keeps_ten_runs():
    with pytest.raises(OSError, match="no licence") as caught:
        repeat(PSO, failing(after=10 * 20 + 17), runs=20, **SMALL)
    kept = caught.value.result
    assert len(kept) == 10 and all(map(same, kept, repeat(PSO, SPHERE, runs=10, **SMALL)))
    assert "".join(caught.value.__notes__).count("sys.last_value.result") == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda problem: compare({"a": PSO, "b": algorithms.gcpso}, problem, runs=3, **SMALL),
        lambda problem: sweep(PSO, problem, w=[0.2, 0.5, 0.8], runs=3, **SMALL),
    ],
)
def test_so_does_one_in_a_contest_or_a_sweep(call):
    with pytest.raises(OSError) as caught:
        call(failing(after=4 * 20))
    assert [len(runs) for runs in caught.value.result.runs.values()] == [3, 1]


def test_an_error_in_a_single_run_keeps_the_best_so_far_unless_it_had_hardly_begun():
    with pytest.raises(OSError) as caught:
        run(PSO, failing(after=15), **SMALL)
    assert caught.value.result.fun == run(PSO, SPHERE, **SMALL).history[2]
    with pytest.raises(OSError) as caught:
        run(PSO, failing(after=7), **SMALL)
    assert not hasattr(caught.value, "result")


def test_an_explorers_line_of_error_offers_no_result():
    with pytest.raises(OSError) as caught:
        run(PSO, failing(after=15), **SMALL)
    assert "no licence" in explain(caught.value) and "last_value" not in explain(caught.value)


def test_an_inner_runs_best_is_not_taken_for_the_outer_ones():
    with pytest.raises(OSError) as caught:
        run(PSO, Problem(lambda x: run(PSO, failing(after=15), **SMALL).fun, [(0, 1)]))
    assert not hasattr(caught.value, "result") and "best so far" not in "".join(caught.value.__notes__)


@dataclass
class Crash(Exception):
    result: str


def test_an_errors_own_result_is_left_alone():
    with pytest.raises(Crash) as caught:
        repeat(PSO, failing(after=40, error=Crash("the log")), **SMALL)
    assert caught.value.result == "the log" and len(caught.value.pso_teach_result) == 2
    assert "sys.last_value.pso_teach_result" in caught.value.__notes__[-1]


def test_a_stopped_replication_shows_no_library_frames(monkeypatch):
    presses, execute = [_thread.interrupt_main], batch.execute

    def stopping(*arguments):
        with contextlib.suppress(IndexError):
            presses.pop()()
        return execute(*arguments)

    monkeypatch.setattr(batch, "execute", stopping)
    with pytest.raises(KeyboardInterrupt) as caught:
        firefly.experiment(firefly.LITERAL)
    shown = "".join(traceback.format_exception(caught.value))
    assert "site-packages" not in shown and "During handling" not in shown
    assert caught.value._render_traceback_()[0] == "KeyboardInterrupt: stopped."  # what a notebook shows


def test_a_stop_in_a_students_own_code_shows_their_line():
    with pytest.raises(KeyboardInterrupt) as caught:
        repeat(PSO, failing(after=30, error=KeyboardInterrupt()), **SMALL)
    assert not hasattr(caught.value, "_render_traceback_")
