"""Other processes see a student's code as it is now, or are not used; and Ctrl-C keeps what is finished."""

import importlib
import os
import sys
import threading

import numpy as np
import pytest

from pso_teach import Problem, Rival, algorithms, audit, compare, problems, repeat, sweep
from tests.support import same

PSO, SMALL = algorithms.pso, {"particles": 5, "iterations": 4, "runs": 4, "seed": 0}
MODEL = "FEE = 0\ndef cost(x):\n    return {} * sorted({{'x': x[0] ** 2}}.values())[0] + FEE\n"


@pytest.fixture
def model(tmp_path, monkeypatch):
    (tmp_path / "mymodel.py").write_text(MODEL.format(1))
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("mymodel")
    del sys.modules["mymodel"]


def guess(objective, bounds, evaluations, seed):
    for x in np.random.default_rng(seed).uniform(-1, 1, (evaluations, 1)):
        objective(x)


def said(capsys):
    return "".join(capsys.readouterr())


def test_workers_see_a_module_as_it_is_now(model, capsys):
    def check(lowest):
        problem = Problem(model.cost, [(-1, 1)])
        two, one = (compare({"PSO": PSO, "guess": Rival(guess)}, problem, workers=n, **SMALL) for n in (2, 1))
        assert two.to_frame().equals(one.to_frame()) and round(two.to_frame()["fun"].min()) == lowest
        assert not said(capsys)

    check(0)
    model.FEE = 1000
    check(1000)
    with open(model.__file__, "w") as file:
        file.write(MODEL.format(0).replace("FEE = 0", "FEE = -7000"))
    importlib.reload(model)
    check(-7000)


def test_a_slow_objective_is_spread_only_when_asked_and_what_it_prints_comes_home(capsys):
    problem = Problem(lambda x: print(os.getpid()) or float(x[0]), [(0, 1)])
    at_home = repeat(PSO, problem, **SMALL)
    assert said(capsys).split() == [str(os.getpid())] * 100
    away = repeat(PSO, problem, workers=2, **SMALL)
    assert sum(pid != str(os.getpid()) for pid in said(capsys).split()) == 100
    assert all(same(a, b) and a.problem is problem for a, b in zip(away, at_home, strict=True))


def test_an_audit_takes_workers():
    one, two = (
        audit(Rival(lambda f, box, *_: f(np.mean(box, 1))), runs=5, dims=2, evaluations=60, workers=n) for n in (1, 2)
    )
    assert one.equals(two)


SEEN = []


def noting(swarm, rng):
    SEEN.append(swarm.value.min())
    algorithms.pso(swarm, rng)


def test_an_algorithm_that_keeps_a_list_stays_at_home_and_says_so(capsys):
    lists = []
    for workers in 1, 2:
        SEEN.clear()
        repeat(noting, problems.sphere(), workers=workers, **SMALL)
        lists.append(SEEN.copy())
    assert lists[0] == lists[1] and len(SEEN) == 16 and said(capsys).startswith("Using one worker, not 2")


def test_numpys_global_generator_is_state_too():
    noisy, found = Problem(lambda x: x[0] + np.random.rand(), [(0, 1)]), []
    for workers in 1, 2:
        np.random.seed(1)
        found.append(list(repeat(PSO, noisy, workers=workers, **SMALL).fun))
    assert found[0] == found[1]


def importing(x):
    import mymodel

    return mymodel.cost(x)


LOCK = threading.Lock()


@pytest.mark.parametrize(
    "objective, why",
    [
        (importing, "imports mymodel"),
        (lambda x: x[0] + 1000 + LOCK.locked(), "cannot be sent"),
        (lambda x: x[0] + getattr(np, "fee", 0), "gives"),
    ],
)
def test_what_a_worker_cannot_see_stays_at_home(objective, why, model, monkeypatch, capsys):
    model.FEE = 1000
    monkeypatch.setattr(np, "fee", 1000, raising=False)
    assert repeat(PSO, Problem(objective, [(0, 1)]), workers=2, **SMALL).fun.min() >= 1000 and why in said(capsys)


def test_an_error_in_a_worker_is_raised_at_its_own_line():
    with pytest.raises(KeyError) as caught:
        repeat(PSO, Problem(lambda x: {}["mine"], [(0, 1)]), workers=2, **SMALL)
    assert caught.traceback[-1].name == "<lambda>"


def tiring(after):
    calls = iter(range(after, -1, -1))

    def objective(x):
        if not next(calls):
            raise KeyboardInterrupt
        return float(x[0])

    return Problem(objective, [(0, 1)])


@pytest.mark.parametrize(
    "experiment, rows",
    [
        (lambda problem: repeat(PSO, problem, **SMALL), 3),
        (lambda problem: compare({"a": PSO, "b": algorithms.gcpso, "c": PSO}, problem, **SMALL | {"runs": 2}), 3),
        (lambda problem: sweep(PSO, problem, w=[0.1, 0.2, 0.3], **SMALL | {"runs": 2}), 3),
    ],
)
def test_ctrl_c_keeps_the_finished_runs(experiment, rows):
    with pytest.raises(KeyboardInterrupt) as caught:
        experiment(tiring(3 * 25 + 10))
    kept = caught.value.result
    assert kept.to_frame().equals(experiment(tiring(999)).to_frame()[:rows]) and len(kept.summary())
    (note,) = caught.value.__notes__
    assert note.startswith("The finished runs") and "sys.last_value.result" in note
    assert not hasattr(kept, "figure") or kept.figure().png()
