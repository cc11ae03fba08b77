"""repeat, compare and their statistics."""

import _thread
import signal
import threading
import tracemalloc
from functools import partial

import joblib
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import differential_evolution

from pso_teach import Problem, Rival, algorithms, compare, problems, repeat, run
from pso_teach.engine import batch, forecast
from pso_teach.engine.result import Result
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.experiment.statistics import Table, holm, rank_test, success_interval
from tests.support import Spy, both_paths, needs_numba, same

PSO = algorithms.pso
SPHERE = problems.sphere()


def made_up(values, problem=SPHERE):
    results = [Result(np.zeros(2), v, 20, 1, np.array([99.0, v]), np.array([10, 20]), 0, problem) for v in values]
    return Runs(results, 0)


def test_each_run_replays_from_its_seed():
    runs = repeat(PSO, SPHERE, runs=4, seed=0, iterations=5)
    assert len(set(runs.fun)) == 4
    assert all(same(result, run(PSO, SPHERE, seed=result.seed, iterations=5)) for result in runs)
    assert list(repeat(PSO, SPHERE, runs=2, seed=0, iterations=5).fun) == list(runs.fun[:2])


@both_paths
def test_results_do_not_depend_on_the_workers(compiled, monkeypatch):
    monkeypatch.setattr(forecast, "SLOW", 0)
    one, three = (repeat(PSO, SPHERE, runs=7, seed=1, iterations=9, workers=n, compiled=compiled) for n in (1, 3))
    assert all(map(same, one, three))
    assert three[0].problem is SPHERE


@pytest.mark.slow
@both_paths
def test_the_same_call_runs_on_a_dask_cluster(compiled):
    distributed = pytest.importorskip("distributed")
    call = partial(repeat, PSO, problems.rastrigin().shifted(1), runs=4, seed=0, w=lambda p: 1 - p, compiled=compiled)
    cluster = distributed.LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster), distributed.get_task_stream() as tasks:
        with joblib.parallel_config(backend="dask"):
            there = call()
    assert tasks.data
    assert all(map(same, there, call()))


@needs_numba
@pytest.mark.parametrize("workers", [1, 2])
def test_the_stop_button_ends_work_that_would_take_hours(workers, monkeypatch):
    busy = threading.Event()
    ended = threading.Semaphore(0)
    execute = batch.execute

    def watched(plan, engine, seed, report, place):
        def report_and_signal(done):
            report(done)
            busy.set()

        try:
            return execute(plan, engine, seed, report_and_signal, place)
        finally:
            ended.release()

    def press_stop():
        busy.wait()
        _thread.interrupt_main()

    monkeypatch.setattr(batch, "execute", watched)
    threading.Thread(target=press_stop, daemon=True).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    with pytest.raises(KeyboardInterrupt):
        repeat(PSO, problems.sphere(300), runs=2, particles=300, iterations=10**7, workers=workers)
    signal.signal(signal.SIGINT, before)
    assert ended.acquire(timeout=120)


@needs_numba
def test_memory_holds_curves_not_positions():
    call = partial(repeat, PSO, problems.sphere(30), runs=5, particles=40, iterations=2000, compiled=True)
    call(runs=2)
    tracemalloc.start()
    runs = call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert runs[0].frames is None
    assert peak < 2e6  # one run's positions alone are 19 MB


def test_a_summary_by_hand():
    row = made_up([1, 2, 3, 10]).summary(target=2).iloc[0]
    expected = {"runs": 4, "mean": 4, "sd": (50 / 3) ** 0.5, "median": 2.5, "best": 1, "worst": 10, "evaluations": 20}
    assert dict(row) == approx(
        expected | {"success %": 50, "low %": 15.0039, "high %": 84.9961, "to target": 20}, rel=1e-4
    )


def test_maximising_turns_best_worst_and_success_round():
    hill = Problem(sum, (0, 1), 2, maximize=True, optimum=10)
    runs = made_up([1, 2, 9], hill)
    assert list(runs.summary().iloc[0][["best", "worst"]]) == [9, 1]
    assert list(runs.error) == [9, 8, 1]
    assert runs.success(5) == approx(1 / 3)
    contest = Contest({("low", "sum"): made_up(range(9), hill), ("high", "sum"): made_up(range(9, 18), hill)})
    assert list(contest.versus("low")["outcome"]) == ["win"]
    assert contest.ranks().index[0] == "high"


def test_tiny_values_keep_their_sd():
    assert made_up([1e-200, 3e-200]).summary().iloc[0]["sd"] == approx(2**0.5 * 1e-200, abs=0)


def test_curves_of_runs_that_stop_early():
    runs = repeat(PSO, SPHERE, runs=5, seed=0, target=1e-2)
    assert list(runs.history[:, -1]) == list(runs.fun)
    assert len({result.nit for result in runs}) > 1
    assert list(runs.evaluations_to(1e-2)) == list(runs.nfev)
    assert np.isinf(runs.evaluations_to(-1)).all()
    assert list(runs.best_after([59, 60])[0]) == list(runs[0].history[:2])


def test_the_statistics_against_textbook_values():
    assert holm([0.01, 0.04, 0.03, 0.005]) == approx([0.03, 0.06, 0.06, 0.02])
    assert rank_test(np.array([1, 2, 3]), np.array([4, 5, 6])) == approx((0.1, 1))
    assert rank_test(np.array([0, 0]), np.array([0, 1]))[1] == 0.75
    assert rank_test(np.zeros(9), np.zeros(9)) == (1, 0.5)
    assert success_interval(0, 10) == approx((0, 0.2775), abs=1e-4)


def test_wins_ties_and_losses():
    low = made_up(range(10))
    high = made_up(range(10, 20))
    zeros = made_up([0] * 10)
    pairs = {"a": (low, high), "b": (high, low), "c": (zeros, zeros), "d": (low, high)}
    runs = {}
    for problem, (new, old) in pairs.items():
        runs["new", problem] = new
        runs["old", problem] = old
    contest = Contest(runs)
    table = contest.versus("old")
    assert list(table["outcome"]) == ["win", "loss", "tie", "win"]
    assert list(table["effect"]) == [1, 0, 0.5, 1]
    assert table["p (Holm)"].iloc[0] == approx(4 * table["p"].iloc[0])
    assert dict(contest.score("old").loc["new"]) == {"wins": 2, "ties": 1, "losses": 1}


def evolve(objective, bounds, evaluations, seed):
    differential_evolution(objective, bounds, seed=seed, tol=0, maxiter=evaluations)


def test_every_entry_gets_the_same_budget():
    entries = {"PSO": PSO, "G": partial(algorithms.gradient_pso, r=1e9, particles=5, w=(1, 0)), "DE": Rival(evolve)}
    contest = compare(entries, [SPHERE, problems.ackley(3)], evaluations=333, runs=3, seed=0, particles=10, w=0.5)
    assert list(contest.summary()["evaluations"]) == [333] * 6
    assert [contest.runs[name, "Sphere"][0].nfev_history[0] for name in entries] == [10, 5, 10]
    alone = repeat(PSO, SPHERE, evaluations=333, runs=3, seed=0, particles=10, w=0.5)
    assert same(contest.runs["PSO", "Sphere"][2], alone[2])


def test_a_rival_is_stopped_kept_in_the_box_and_made_to_minimise():
    def stubborn(objective, bounds, evaluations, seed):
        while True:
            for x in [0.25], [7.0], [0.5]:
                try:
                    seen.append(objective(x))
                except Exception:
                    continue

    seen = []
    spy = Spy(lambda x: x[0])
    result = run(Rival(stubborn), Problem(spy, [(0, 1)], maximize=True), evaluations=4)
    assert seen == [-0.25, np.inf, -0.5, -0.25]
    assert (result.fun, result.nfev, len(spy.points)) == (0.5, 4, 3)


def test_names_stand_as_typed_in_tables():
    page = compare({"<b>$a_1$": PSO}, SPHERE.named("x<y"), runs=2, evaluations=30).summary()._repr_html_()
    assert "&lt;b&gt;<span>$</span>a_1<span>$</span>" in page
    assert "x&lt;y" in page


def test_a_number_stays_on_one_line_and_a_long_heading_may_wrap():
    page = Table({"% of runs with a gradient step": [2e-5]})._repr_html_()
    assert '<td style="white-space:nowrap">2e-05<' in page
    assert "<thead>" in page
    assert "<th>% of runs with a gradient step<" in page
