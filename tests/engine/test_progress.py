"""The progress bar, and the stop button."""

import os
import re
import subprocess
import sys
from functools import partial
from types import SimpleNamespace

import pytest
import tqdm

from pso_teach import algorithms, compare, problems, repeat
from pso_teach.engine import batch, forecast, progress
from pso_teach.papers import firefly
from tests.support import needs_numba


@pytest.fixture
def bars(monkeypatch):
    """Every bar that is shown, however short the work."""
    made, real = [], partial(tqdm.tqdm, disable=False)
    monkeypatch.setattr(tqdm, "tqdm", lambda **keywords: made.append(real(**keywords)) or made[-1])
    monkeypatch.setattr(progress, "LONG", -1)
    return made


@pytest.mark.filterwarnings("error")
def test_the_bar_does_not_overflow(bars):
    bar = progress.Progress(1)
    for _ in range(9):  # nine ninths round to more than 1
        bar.add(1 / 9)
    assert bars[0].n == 1
    bar.close()


def test_the_time_left_allows_for_a_slow_job_that_comes_last(bars, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: clock.now, now=0)
    monkeypatch.setattr(progress, "time", clock)
    bar, said = progress.Progress(20), []
    bar.divide([10, 10])
    for job, seconds, runs in (0, 1, 1), (1, 10, 1), (0, 9, 9):
        bar.turn_to(job)
        clock.now += seconds
        bar.add(runs)
        said.append(bars[0].desc)
    bar.close()
    assert said == ["20 runs, running", "20 runs, about 99 s left", "20 runs, about 90 s left"]


@needs_numba
def test_compiled_jobs_take_turns_each_lane_is_timed_first_and_the_results_keep_their_order(monkeypatch):
    shares, choose_runner = [], batch._choose_runner

    def watched(tasks, *rest):
        shares.append("".join("abc"[task.job_number] for task in tasks))
        return choose_runner(tasks, *rest)

    monkeypatch.setattr(batch, "_choose_runner", watched)
    monkeypatch.setattr(forecast, "SLOW", 0)
    size = {"runs": 5, "iterations": 3, "seed": 0, "workers": 2}
    ways = {"a": (algorithms.pso, True), "b": (algorithms.gcpso, True), "c": (algorithms.firefly_pso, False)}
    entries = {name: partial(algorithm, compiled=compiled) for name, (algorithm, compiled) in ways.items()}
    contest = compare(entries, problems.sphere(), **size)
    assert shares == ["ab", "cc", "abababab", "ccc"]
    for name, entry in entries.items():
        alone = repeat(entry, problems.sphere(), **size | {"workers": 1})
        assert list(contest.runs[name, "Sphere"].fun) == list(alone.fun)


def test_a_replication_has_one_labelled_bar(bars, monkeypatch):
    monkeypatch.setattr(firefly, "PROTOCOL", firefly.PROTOCOL | {"runs": 2, "iterations": 2})
    contest = firefly.experiment(firefly.LITERAL)
    (bar,) = bars
    assert bar.desc.startswith(f"{sum(map(len, contest.runs.values()))} runs, ") and bar.n == pytest.approx(bar.total)


STOPPED = """
import os, signal, sys, traceback
from pso_teach import algorithms, problems, run
from pso_teach.engine import progress
signal.signal(signal.SIGINT, signal.default_int_handler)
progress.LONG = 0
def stop_once(event, arguments, waiting=[True]):
    if waiting and event == "import" and arguments[0] == {module!r}:
        waiting.clear()
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(stop_once)
def mine(swarm, rng):
    swarm.x[0, 0] *= 0.5
try:
    run(mine, problems.sphere(), compiled=True, iterations=10**7)
except KeyboardInterrupt as stop:
    print(len(traceback.extract_tb(stop.__traceback__)))
print(run(mine, problems.sphere(), compiled=True).compiled)
"""


@needs_numba
@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
@pytest.mark.parametrize("module", ["llvmlite.binding.ffi", "numba.core.typeconv.rules", "numba.cpython.unicode"])
def test_stop_while_numba_loads_or_compiles_is_short_and_the_next_call_works(module):
    env = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    code = STOPPED.format(module=module)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, env=env)
    frames, compiled = done.stdout.split()
    assert int(frames) <= 6 and compiled == "True" and re.search("1 run, compiling", done.stderr)


MANY_STOPS = """
import os, signal, sys, threading
from pso_teach import algorithms, problems, run
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.setswitchinterval(1e-5)
run(algorithms.gcpso, problems.sphere(), compiled=True)
stops = 0
for k in range(150):
    try:
        threading.Timer(0.003 + k * 7e-5, os.kill, (os.getpid(), signal.SIGINT)).start()
        for _ in range(100):  # recording enters compiled code in every iteration
            run(algorithms.gcpso, problems.sphere(), particles=2, iterations=1000, record=True, compiled=True)
    except KeyboardInterrupt:
        stops += 1
print(stops)
"""


@needs_numba
@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_a_stop_at_any_moment_of_a_compiled_run_stops_it():
    done = subprocess.run([sys.executable, "-c", MANY_STOPS], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "150\n"), done.stderr


def test_the_switch_that_hides_the_bar_hides_the_forecast_too(monkeypatch, capsys):
    """A saved lesson, and its test, must not depend on the machine's speed."""
    monkeypatch.setenv("TQDM_DISABLE", "1")
    monkeypatch.setattr(forecast, "SLOW", 0)
    monkeypatch.setattr(forecast, "TIMED", 0)
    repeat(lambda swarm, rng: algorithms.pso(swarm, rng), problems.sphere(), runs=3)
    assert capsys.readouterr() == ("", "")
