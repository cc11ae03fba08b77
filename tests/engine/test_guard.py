"""Compiling a student's marked code changes no answer, hides no exception, and leaves Stop working."""

import math
import random
import subprocess
import sys
import warnings

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, Rival, algorithms, audit, compare, fast, problems, repeat, run
from pso_teach.display.band import seeded_runs
from pso_teach.display.demo import Demo
from pso_teach.swarm import evaluate, fly, iteration, progress, steer
from tests.support import both_paths, needs_numba, same

pytestmark = needs_numba
PSO, SPHERE = algorithms.pso, problems.sphere()
SMALL = {"particles": 6, "iterations": 25, "seed": 0}


def outcome(algorithm, problem, **options):
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return run(algorithm, problem, **SMALL | options)
    except (ArithmeticError, ValueError, TypeError, NameError) as error:
        return type(error)


def is_pythons(algorithm, problem, **options):
    """Asserts that compiling changes nothing. Says how the compiled call went."""
    python, ours = (outcome(algorithm, problem, compiled=way, **options) for way in (False, None))
    if isinstance(python, type):
        assert ours is python
        return "raised"
    assert ours.history == approx(python.history, rel=1e-6, abs=1e-9) and ours.x == approx(python.x, rel=1e-6, abs=1e-6)
    assert ours.fun == problem(ours.x) and ours.nfev == python.nfev
    return "compiled" if ours.compiled else "interpreted"


@fast
def halving(swarm, rng):
    step = 2 ** -(iteration(swarm) // 10)
    for i in range(swarm.particles):
        swarm.x[i] = swarm.gbest + step * rng.normal(0, 1, swarm.dims)


@fast
def forgetful(swarm, rng):
    if progress(swarm) < 0.5:
        w = 0.7
    algorithms.pso(swarm, rng, w)


@fast
def hopeful(swarm, rng):
    """Its `best` and `i` might be unset, for all that a compiler can tell."""
    lowest = math.inf
    for i in range(swarm.particles):
        if swarm.value[i] < lowest:
            lowest, best = swarm.value[i], swarm.x[i].copy()
    algorithms.pso(swarm, rng)
    swarm.x[i] = best


@fast
def careful(x):
    try:
        return math.log(x[0]) ** 2
    except Exception:
        return -1.0


BYTES = np.array([200, 100], np.uint8)
RARELY = {  # each differs only in a sliver of the box, where no spot check looks
    "a hidden domain error": lambda x: x[0] + (max(0.0, math.sqrt(-x[0])) if 3 < x[0] < 3.001 else 0.0),
    "a hidden overflow": lambda x: x[0] + (1 / math.exp(300 * x[0]) if 3 < x[0] < 3.001 else 0.0),
    "the whole part of infinity": lambda x: x[0] + (int(x[0] * 1e308) if 3 < x[0] < 3.001 else 0.0),
    "a large product": lambda x: x[0] + (-1.0 * (int(x[0]) * 2**62 > 0) * 99 if 3 < x[0] < 3.001 else 0.0),
    "a large shift": lambda x: x[0] + (-99.0 * (1 << 30 * int(x[0]) > 2**62) if 3 < x[0] < 3.001 else 0.0),
    "two numpy truths": lambda x: x[0] + (99.0 * ((x[0] > 0) + (x[0] > 1)) - 198 if 3 < x[0] < 3.001 else 0.0),
    "two bytes": lambda x: x[0] + (1.0 * (BYTES[0] + BYTES[int(x[0]) - 2]) - 300 if 3 < x[0] < 3.001 else 0.0),
}


@pytest.mark.parametrize(
    "algorithm, problem, why",
    [
        (halving, SPHERE, "may not compute `step = 2 ** -"),
        (PSO, Problem(fast(lambda x: 2 ** int(x[0]) / 1.9 ** x[0]), [(0, 80)], maximize=True), "may not compute"),
        (PSO, Problem(careful, [(-1, 9)]), "careful has a `try`"),
    ],
)
def test_what_numba_reads_otherwise(algorithm, problem, why, all_work_is_long, capsys):
    assert is_pythons(algorithm, problem) != "compiled" and why in "".join(capsys.readouterr())


def test_a_variable_is_read_only_once_it_is_set(monkeypatch):
    monkeypatch.setattr("pso_teach.engine.execute.iterations_to_check", lambda plan, place: ())
    assert (is_pythons(forgetful, SPHERE), is_pythons(hopeful, SPHERE)) == ("raised", "compiled")


@pytest.mark.slow
@pytest.mark.parametrize("name", RARELY)
def test_a_difference_at_one_point_of_a_run(name):
    problem = Problem(fast(RARELY[name]), [(0, 9)])
    assert is_pythons(PSO, problem) == "compiled"
    assert is_pythons(PSO, problem, x0=3.0005, start_speed=1) != "compiled"


@fast
def sliding(swarm, rng, how=0):
    algorithms.pso(swarm, rng)
    x = swarm.x
    if iteration(swarm) == 7:  # between the spot checks
        if how == 0:
            x -= x[0]
        elif how == 1:
            x[:, 0] -= x[::-1, 0]
        else:  # these read nothing that they have written
            x[0] += x[1]
            x[2] *= x[2]
            x -= swarm.gbest


def test_an_array_that_is_changed_by_a_part_of_itself():
    assert [is_pythons(sliding, SPHERE, how=how) for how in (0, 1, 2)] == ["interpreted", "interpreted", "compiled"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "order, went",
    [("np.argsort(x)", "interpreted"), ("x.argsort()", "interpreted"), ("np.argsort(x, kind='mergesort')", "compiled")],
)
def test_an_argsort_compiles_only_if_it_keeps_ties_in_order(order, went):
    tour = eval(f"lambda x: float(np.abs(np.diff({order})).sum())")
    assert is_pythons(PSO, Problem(fast(tour), (0, 1), 20)) == went


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_large_fine_hides_no_difference():
    fined = Problem(fast(lambda x: flipped(x) + 1e10 * (x[0] < 0.9)), (-1, 1), 2)
    assert is_pythons(PSO, fined, start=(-1, 0), start_speed=2) == "interpreted"


@fast
def flipping(swarm, rng):
    """Python's ~True is -2, and numba's is False. Nothing but the spot check knows that."""
    algorithms.pso(swarm, rng, 0.5 + 0.1 * ~(iteration(swarm) > 20) * (iteration(swarm) > 20))


@fast
def flipped(x):
    return x[0] ** 2 + ~(len(x) > 0) * x[1]


def guess(objective, bounds, evaluations, seed):
    for x in np.random.default_rng(seed).uniform(-1, 1, (evaluations, 2)):
        try:
            objective(x)
        except Exception:
            continue


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "algorithm, problem",
    [(flipping, SPHERE), (PSO, Problem(flipped, (-1, 1), 2)), (Rival(guess), Problem(flipped, (-1, 1), 2))],
)
def test_one_failed_spot_check_sends_every_run_back_to_python_with_one_line(algorithm, problem, capsys):
    ours, python = (repeat(algorithm, problem, runs=9, compiled=way, **SMALL) for way in (None, False))
    assert all(same(a, b) and not a.compiled for a, b in zip(ours, python, strict=True))
    (line,) = "".join(capsys.readouterr()).splitlines()
    assert "for Python's own answer" in line


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_an_explorers_band_is_guarded_too():
    demo = Demo(flipping, SPHERE, SMALL | {"runs": 4})
    assert list(seeded_runs(demo, demo.start)["flipping"].fun) == list(
        repeat(flipping, SPHERE, runs=4, compiled=False, **SMALL).fun
    )


def test_insisting_gives_pythons_answer_and_a_warning():
    with pytest.warns(RuntimeWarning, match="compiled=True, but"):
        assert run(PSO, Problem(careful, [(-1, 9)]), compiled=True, **SMALL).fun == -1


def test_a_callback_hears_each_iteration_once_when_a_run_begins_again():
    heard = []
    assert not run(halving, SPHERE, callback=lambda result: heard.append(result.nit), **SMALL).compiled
    assert heard == list(range(1, 26))


def test_a_callback_may_change_what_the_objective_reads():
    fee = np.zeros(1)
    result = run(PSO, Problem(fast(lambda x: x[0] - fee[0]), [(0, 1)]), callback=lambda r: fee.fill(r.nit), **SMALL)
    assert result.fun == -24


def test_a_callbacks_error_is_not_taken_for_the_compilers():
    errors = [KeyError("mine")]

    def fail_once(result):
        if errors:
            raise errors.pop()

    with pytest.raises(KeyError, match="mine"):
        run(PSO, Problem(fast(lambda x: x[0]), [(0, 1)]), callback=fail_once, **SMALL)


def expression(rng, depth, reals, wholes, whole=False):
    """Little sums of the kind that students write, some of which numba reads otherwise."""
    if depth == 0:
        return rng.choice([*wholes, "2", "3"] if whole else [*reals, "0.5"])
    forms = [
        "({i} + {j})",
        "({i} - {j})",
        "({i} * {j})",
        "({i} // 3)",
        "({i} % 7)",
        "abs({i})",
        "int({a})",
        "2 ** ({i} % 90)",
    ]
    if not whole:
        forms = ["({a} + {b})", "({a} - {b})", "({a} * {b})", "({a} / (1 + {b} ** 2))", "({a} + {i} / 7)", "abs({a})"]
        forms += ["math.sin({a})", "math.sqrt({a} + 4)", "math.log(abs({a}))", "max({a}, {b})", "min({a}, {i})"]
        forms += ["2 ** -({i} % 4)", "({a} if {b} > 0 else {i})", "(({a} > 0) + ({b} > 0))", "math.exp(min({a}, 9))"]
    a, b, i, j = (expression(rng, depth - 1, reals, wholes, kind) for kind in (False, False, True, True))
    return rng.choice(forms).format(a=a, b=b, i=i, j=j)


OBJECTIVE = """
def f(x):
    total = 0.0
    for d in range(len(x)):
        total += (x[d] - 1) ** 2 + min(abs({}), 3) / 10
    return total
"""
ALGORITHM = """
def f(swarm, rng):
    t = iteration(swarm)
    for i in range(swarm.particles):
        r = rng.random()
        if {} > 0.3:
            pull = 1.5
        {}:
            pull = min(abs({}), 1.9)
        steer(swarm, rng, i, swarm.gbest, 0.6, 1.0, pull)
        fly(swarm, i)
"""


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", ["objective", "algorithm"])
def test_generated_code_means_the_same_compiled(kind):
    rng, went = random.Random(0), []
    for _ in range(14):
        if kind == "objective":
            source = OBJECTIVE.format(expression(rng, 3, ["x[d]", "x[0]"], ["d", "int(9 * x[0])"]))
        else:
            test, pull = (expression(rng, 2, ["r", "swarm.x[i, 0]"], ["i", "t"]) for _ in range(2))
            source = ALGORITHM.format(test, rng.choice(["else"] * 5 + ["elif t < 20"]), pull)
        print(source)
        exec(source, names := {"math": math, "iteration": iteration, "steer": steer, "fly": fly})
        fast(names["f"])
        pair = (PSO, Problem(names["f"], (-5, 5), 2)) if kind == "objective" else (names["f"], SPHERE)
        went.append(is_pythons(*pair, iterations=12 if kind == "objective" else 25))
    assert went.count("compiled") >= 4 and len(set(went)) > 1, went


def redrawing(swarm, rng):
    for i in range(swarm.particles):
        swarm.x[i, 0] = rng.uniform(-9, 9)
        while evaluate(swarm, swarm.x[i]) == math.inf:
            swarm.x[i, 0] = rng.uniform(-9, 9)


@both_paths
def test_a_loop_that_waits_for_a_finite_value_ends_with_the_budget(compiled):
    result = run(redrawing, SPHERE, evaluations=400, compiled=compiled, seed=0, record=True)
    assert (result.nfev, result.compiled) == (400, compiled) and result.fun == SPHERE(result.x) == result.history[-1]


ENDLESS = """
import os, signal, threading, time
from pso_teach import Problem, Rival, algorithms, problems, repeat, run
from pso_teach.engine import spot_check, execute
signal.signal(signal.SIGINT, signal.default_int_handler)
execute.iterations_to_check = lambda plan, place: ()  # or Python would be the one to hang
def stuck(swarm, rng, far=0.0):
    while rng.random() < far:
        swarm.x[0, 0] += 1
def long(x):
    for k in range(10**15 * (x[0] > 1)):
        x[1] = x[1] * 0.5 + k
    return x[1]
def once(objective, bounds, evaluations, seed):
    objective([2, 0])
run(stuck, problems.sphere(), compiled=True), run(algorithms.pso, Problem(long, (0, 1), 2), compiled=True)
for call in (
    lambda: run(stuck, problems.sphere(), far=2.0, compiled=True),
    lambda: run(algorithms.pso, Problem(long, (0, 9), 2), compiled=True),
    lambda: run(Rival(once), Problem(long, (0, 9), 2), compiled=True),
    lambda: repeat(stuck, problems.sphere(), far=2.0, compiled=True, workers=2),
):
    try:
        threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        call()
    except KeyboardInterrupt:
        print("stopped")
# Nor does a loop go on in the background.
while {thread.name for thread in threading.enumerate()} - {"MainThread", "tqdm_monitor"}:
    time.sleep(0.05)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_stop_ends_an_endless_compiled_loop():
    done = subprocess.run([sys.executable, "-c", ENDLESS], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout) == (0, "stopped\n" * 4), done.stderr


@fast
def centred(swarm, rng):
    swarm.x[0] = swarm.x.mean(axis=0)


def test_slow_work_says_how_long_and_shows_a_loop_that_compiles(all_work_is_long, capsys):
    audit(centred, runs=5, dims=2, evaluations=300)
    first, _, *loop = "".join(capsys.readouterr()).splitlines()
    assert "will take about" in first and "swarm.x.mean(axis=0)" in first
    exec("\n".join(["def looped(swarm, rng):", *loop, "    swarm.x[0] = mean"]), names := {"np": np})
    contest = compare({"numpy": centred, "loop": fast(names["looped"])}, SPHERE, runs=1, **SMALL)
    plain, looped = (runs[0] for runs in contest.runs.values())
    assert looped.compiled and looped.history == approx(plain.history)
