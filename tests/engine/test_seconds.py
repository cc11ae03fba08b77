"""`seconds` stops a run, which says so and can be replayed. The clock here is our own."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from pso_teach import Problem, Rival, algorithms, compare, load, problems, repeat, run
from pso_teach.engine import one_run
from tests.support import both_paths, needs_numba, same

PSO, PITS = algorithms.pso, problems.rastrigin(3).shifted(1.5)


@pytest.fixture
def slow(monkeypatch):
    """A problem whose every evaluation takes a second."""
    clock = SimpleNamespace(perf_counter=lambda: clock.now, now=0.0)
    monkeypatch.setattr(one_run, "time", clock)

    def simulator(x):
        clock.now += 1
        return PITS(x)

    return Problem(simulator, PITS.bounds)


def guess(objective, bounds, evaluations, seed):
    for x in np.random.default_rng(seed).uniform(-5, 5, (evaluations, 3)):
        objective(x)


@pytest.mark.parametrize("algorithm", [PSO, Rival(guess)])
@pytest.mark.parametrize("seconds, nit", [(0.5, 0), (10, 0), (11, 1), (65, 6)])
def test_it_stops_after_the_iteration_that_passes_the_time(slow, algorithm, seconds, nit):
    result = run(algorithm, slow, particles=10, seconds=seconds)
    assert (result.nit, result.nfev) == (nit, 10 * (nit + 1))
    assert result.message.startswith(f"It passed seconds={seconds} in iteration {nit}.")
    assert same(result, run(algorithm, slow, particles=10, seed=result.seed, iterations=nit))


def test_another_limit_may_come_first_or_with_it(slow):
    for seconds in 1000, 35:
        assert run(PSO, slow, particles=10, iterations=3, seconds=seconds).message == "It made all 3 iterations."


@both_paths
@pytest.mark.parametrize("limit", [{"iterations": 10**7}, {"evaluations": 10**8}])
def test_the_message_replays_it_on_the_same_schedule(compiled, limit):
    options = limit | {"w": (0.9, 0.4), "compiled": compiled}
    result = run(algorithms.perturbed_pso, PITS, seconds=0.02, **options)
    replay = {name: int(value) for name, value in re.findall(r"(seed|stop_after)=(\d+)", result.message)}
    again = run(algorithms.perturbed_pso, PITS, **options, **replay)
    assert same(result, again) and again.message == f"It reached stop_after={result.nit}."


@both_paths
@pytest.mark.parametrize("last", [0, 1, 37])
def test_stop_after_gives_the_start_of_the_whole_run(compiled, last):
    whole, part = (run(PSO, PITS, w=(0.9, 0.4), seed=0, compiled=compiled, stop_after=n) for n in (None, last))
    assert part.history.tolist() == whole.history[: last + 1].tolist()


def test_each_run_of_a_repeat_or_a_contest_gets_the_time_and_a_file_keeps_the_message(slow, tmp_path):
    assert [result.nit for result in repeat(PSO, slow, runs=3, seconds=100)] == [3, 3, 3]
    compare({"PSO": PSO, "guess": Rival(guess)}, slow, runs=2, seconds=100).save(tmp_path / "timed.npz")
    frame = load(tmp_path / "timed.npz").to_frame()
    assert frame["nfev"].tolist() == [120] * 4 and frame["message"].str.contains("seconds=100").all()


@needs_numba
def test_a_race_between_python_and_compiled_code_is_pointed_out():
    entries = {"ours": PSO, "mine": lambda swarm, rng: PSO(swarm, rng)}
    with pytest.warns(RuntimeWarning, match="ran out of seconds in Python, while pso was compiled"):
        compare(entries, PITS, runs=1, seconds=1e-9)
    compare(entries, PITS, runs=1, seconds=1e-9, compiled=False)


@pytest.mark.parametrize("seconds", [0, -1, "60", float("nan"), True])
def test_bad_seconds_are_refused(seconds):
    with pytest.raises((ValueError, TypeError), match="seconds="):
        run(PSO, PITS, seconds=seconds)
