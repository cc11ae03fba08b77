"""A student's code runs in Python unless they ask, and long work says what asking would do."""

import functools
from types import SimpleNamespace

import numpy as np
import pytest

from pso_teach import Problem, Rival, algorithms, audit, compare, fast, problems, repeat, run
from pso_teach.display.demo import Demo, _ready_engine
from pso_teach.engine import compiling, progress
from pso_teach.engine.compiling.marks import is_marked
from pso_teach.engine.forecast import Forecast
from pso_teach.swarm import iteration
from tests.support import marked, needs_numba, same

PSO, SPHERE = algorithms.pso, problems.sphere()


def pull():
    return 1.4


def calm(swarm, rng):
    algorithms.pso(swarm, rng, 0.5, pull(), pull())


def bowl(x):
    return (x[0] - 1) ** 2 + x[1] ** 2


def problem_of(function):
    return Problem(function, (-5, 5), 2)


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setattr(compiling, "_compiled", lambda *_: pytest.fail("it was compiled"))


@needs_numba
@pytest.mark.parametrize(
    "algorithm, problem, compiled",
    [
        (PSO, SPHERE, True),
        (calm, SPHERE, False),
        (PSO, problem_of(bowl), False),
        (marked(calm), SPHERE, True),  # its helper needs no mark
        (functools.partial(marked(calm), particles=5), problem_of(marked(bowl)).shifted(1), True),
        (marked(calm), problem_of(bowl), False),
        (calm, problem_of(marked(bowl)), False),
    ],
)
def test_a_run_is_compiled_if_both_functions_are_shipped_or_marked_however_short(algorithm, problem, compiled):
    assert run(algorithm, problem, iterations=1).compiled == compiled
    assert run(algorithm, problem, iterations=1, compiled=True).compiled
    assert not run(algorithm, problem, iterations=1, compiled=False).compiled


def recentring(swarm, rng):
    algorithms.pso(swarm, rng)
    if iteration(swarm) % 30 == 0:
        x = swarm.x
        x -= x[0]
        x += swarm.gbest


def test_unmarked_work_is_never_compiled_however_long(no_compiler):
    pits = problems.rastrigin(10).shifted(1.5)
    long_job = {"iterations": 10**6, "stop_after": 35, "seed": 0}
    runs = repeat(recentring, pits, runs=2, **long_job)
    assert same(runs[1], run(recentring, pits, **long_job | {"seed": runs[1].seed}))


def test_nor_is_a_students_function_that_ours_wraps(no_compiler, monkeypatch):
    monkeypatch.setattr(algorithms.plain, "best_known", lambda swarm, i: swarm.gbest)
    assert not run(PSO, SPHERE, iterations=1).compiled


def test_a_mark_stays_on_its_own_function():
    inner = marked(bowl)
    wrapper = functools.wraps(inner)(lambda x: -inner(x))
    assert is_marked(inner) and not is_marked(wrapper) and not is_marked(bowl)
    assert fast(PSO) is PSO and not is_marked(PSO)


@pytest.mark.parametrize("thing", [functools.partial(bowl), SPHERE, True])
def test_only_a_function_can_be_marked(thing):
    with pytest.raises(TypeError, match="above a function's def"):
        fast(thing)


@needs_numba
def test_an_explorers_first_picture_of_marked_code_is_compiled_as_its_later_ones_are():
    demo = Demo(PSO, problem_of(fast(lambda x: abs(x[0] - 0.123))), {"iterations": 2})
    assert all(_ready_engine(plan).compiled for _, plan in demo.plans(demo.start, record=True))


def test_the_forecast_corrects_the_guesses_by_the_first_pace_and_is_said_once(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: clock.now, now=0)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(progress, "is_hidden", lambda: False)
    bar, said = progress.Progress(30), []
    bar.divide([10, 10, 10], Forecast([0, 1, 4], lambda seconds: f"{seconds:.0f} s left"))
    for lane, seconds, runs in (0, 9, 10), (1, 0.25, 0.5), (1, 0.25, 0.5), (1, 1, 2):
        bar.turn_to(lane)
        clock.now += seconds
        bar.add(runs * 1.0)
        said.append("".join(capsys.readouterr()).strip())
    assert said == ["", "", "24 s left", ""]  # five times as slow as guessed, with 4.9 s of guesses to go


@needs_numba
def test_long_work_names_every_function_to_mark_in_one_line(all_work_is_long, capsys):
    compare({"ours": PSO, "calm": calm}, [SPHERE, problem_of(bowl)], runs=2, evaluations=300)
    (line,) = "".join(capsys.readouterr()).splitlines()
    assert line.startswith("This will take about ") and "@fast (from pso_teach) on `calm` and `bowl` would" in line
    audit(calm, runs=5, dims=2, evaluations=60)
    assert len("".join(capsys.readouterr()).splitlines()) == 1


def test_it_promises_nothing_for_code_that_cannot_be_compiled(all_work_is_long, capsys):
    seen = []
    run(PSO, problem_of(lambda x: seen.append(x) or 0.0), iterations=30)
    assert "@fast would not help, since <lambda> reads seen, which is a list." in "".join(capsys.readouterr())


def guess(objective, bounds, evaluations, seed):
    for x in np.random.default_rng(seed).uniform(-1, 1, (evaluations, 2)):
        objective(x)


def test_nothing_is_said_if_python_was_asked_for_or_the_loop_is_a_rivals(all_work_is_long, capsys):
    run(calm, SPHERE, compiled=False)
    run(Rival(guess), problem_of(bowl))
    assert not "".join(capsys.readouterr())
