"""A student's whole loop in `run`, `repeat`, `compare`, `sweep` and `explore`."""

from functools import partial

import numpy as np
import pytest

from pso_teach import Problem, Rival, algorithms, compare, explore, fast, load, problems, repeat, run, sweep
from pso_teach.course.claims import on_screen
from tests.course.loops import ASKS_AGAIN, ROWS, STYLES, loop

PITS = problems.rastrigin().shifted((1.7, -2.3))
WITH_ITERATIONS = [("seed=0)", "seed=0, iterations=40)"), ("range(100)", "range(iterations)")]
each_style = pytest.mark.parametrize("style", STYLES)


def alone(my_pso, **settings):
    """The points that the loop evaluates when it is called with nothing of ours."""
    points = []

    def f(x):
        if np.ndim(x) == 2:
            return np.array([f(point) for point in x])
        points.append(np.array(x))
        return PITS(x)

    my_pso(f, -5.12, 5.12, 2, **settings)
    return np.array(points)


@each_style
def test_a_run_is_the_loops_own_run(style):
    my_pso = loop(STYLES[style])
    points = alone(my_pso, n=7, w=0.6, seed=3)
    result = run(my_pso, PITS, n=7, w=0.6, seed=3)
    assert result.nfev == len(points)
    assert result.fun == min(map(PITS, points)) == PITS(result.x) == result.history[-1]
    assert result.nit == (99 if style == "objects" else 100)  # that one's first turn evaluates the start
    assert result.message == "The loop ended by itself."


@each_style
def test_the_frames_hold_the_loops_own_particles(style):
    """With w = c1 = 0, each of them steps straight toward a best, so two that were mixed up would show."""
    frames = run(loop(STYLES[style]), PITS, particles=6, w=0, c1=0, c2=0.01, iterations=20, seed=1, record=True).frames
    assert frames.x.shape == (21, 6, 2)
    assert 0 < np.abs(np.diff(frames.x, axis=0)).max() < 0.11
    assert np.array_equal(frames.pbest_value, np.minimum.accumulate(frames.value))
    assert [PITS(point) for point in frames.gbest] == frames.pbest_value.min(axis=1).tolist()


def test_asking_again_changes_the_cost_and_not_the_frames():
    thrifty = loop(ASKS_AGAIN, ("f(pbest[i])", "remembered(pbest[i])"), ("f(gbest)", "remembered(gbest)"))
    thrifty.__globals__["remembered"] = PITS
    cheap, dear = (run(each, PITS, seed=0, record=True) for each in (thrifty, loop(ASKS_AGAIN)))
    assert np.array_equal(cheap.frames.x, dear.frames.x)
    assert cheap.nfev == 3030
    assert dear.nfev > 6000


@each_style
def test_every_limit_stops_it(style):
    my_pso = loop(STYLES[style])
    assert run(my_pso, PITS, evaluations=100, seed=0).nfev == 100
    assert run(my_pso, PITS, evaluations=7, seed=0).nfev == 7
    assert run(my_pso, PITS, iterations=5, seed=0).nit == 5
    assert run(my_pso, PITS, stop_after=4, seed=0).nit == 4
    assert run(my_pso, PITS, callback=lambda result: result.nit == 3, seed=0).nit == 3
    assert run(my_pso, PITS, target=5, seed=0).message == "It reached target=5."
    assert "patience" in run(my_pso, PITS, patience=1, seed=0).message


def test_any_box_and_maximising():
    hill = Problem(lambda x: -((x[0] - 0.3) ** 2) - (x[1] / 100 - 7) ** 2, [(0, 1), (500, 900), (2, 2)], maximize=True)
    result = run(loop(STYLES["objects"]), hill, seed=0)
    assert result.x == pytest.approx([0.3, 700, 2], rel=1e-3)
    assert result.fun == hill(result.x)


def test_a_point_outside_the_box_costs_an_evaluation_and_never_wins():
    no_walls = loop(ROWS, ("np.clip(x[i] + v[i], low, high)", "x[i] + v[i]"))
    result = run(no_walls, Problem(lambda x: x[0], (0, 1), dims=1), seed=0)
    assert result.nfev == 3030
    assert 0 <= result.fun < 1e-3


def test_its_own_defaults_count_and_its_iterations_follow_the_run():
    my_pso = loop(ROWS, ("n=30", "n=10"), *WITH_ITERATIONS)
    assert run(my_pso, PITS).nfev == 410
    assert run(my_pso, PITS, iterations=150).nfev == 1510
    assert run(my_pso, PITS, evaluations=2005).nfev == 2005
    assert run(partial(my_pso, n=5), PITS).nfev == 205


def test_a_loop_that_leaves_its_budget_unspent_is_told():
    with pytest.warns(RuntimeWarning, match="after 100 iterations and 3,030 evaluations"):
        run(loop(ROWS), PITS, evaluations=6000)


def test_it_enters_repeats_contests_and_sweeps(tmp_path):
    my_pso = loop(ROWS)
    runs = repeat(my_pso, PITS, runs=3, iterations=10, seed=0)
    assert len(set(runs.fun)) == 3
    assert run(my_pso, PITS, iterations=10, seed=runs[2].seed).fun == runs.fun[2]

    entries = {"mine": my_pso, "wild": partial(my_pso, w=1.5), "PSO": algorithms.pso}
    contest = compare(entries, problems.sphere(), runs=8, evaluations=900, seed=0)
    assert {int(count) for runs in contest.runs.values() for count in runs.nfev} == {900}
    assert contest.versus("PSO").outcome.tolist() == ["tie", "loss"]
    contest.save(tmp_path / "mine.npz")
    assert load(tmp_path / "mine.npz").summary().equals(contest.summary())

    found = sweep(my_pso, problems.sphere(), w=[0.4, 1.5], runs=3, iterations=20, seed=0)
    assert found.medians[0] < found.medians[1]


@pytest.mark.slow
def test_workers_give_the_same_runs():
    runs = partial(repeat, loop(STYLES["whole swarm"]), PITS, runs=4, iterations=10, seed=0)
    assert runs(workers=2).fun.tolist() == runs().fun.tolist()


def test_it_flies_in_the_explorer_with_its_own_sliders():
    my_pso = loop(ROWS)
    explorer = explore(my_pso, PITS, against=algorithms.pso)
    assert list(explorer.controls) == ["w", "c1", "c2"]
    explorer.controls["w"].value = 0.4
    mine = explorer._drawn["panels"][1]
    assert mine["best"][-1] == min(map(PITS, alone(my_pso, w=0.4)))
    assert mine["x"].shape == (101, 30, 2)
    explorer.controls["c2"].value = 0  # nothing moves
    assert not explorer.player.error
    assert explorer.picture().axes
    screen = on_screen(my_pso, PITS, controls={"particles": [3, 30]}, success=0.5, runs=8)
    assert screen(particles=3).rate < screen.rate


@pytest.mark.parametrize(
    ("keywords", "says"),
    [
        ({"walls": "wrap"}, "cannot reach my_pso"),
        ({"w": (0.9, 0.4)}, "inside your loop"),
        ({"compiled": True}, "Python"),
    ],
)
def test_what_a_loop_cannot_take_is_refused(keywords, says):
    with pytest.raises((TypeError, ValueError), match=says):
        run(loop(ROWS), PITS, **keywords)


def test_a_wrong_signature_is_told_the_right_one():
    with pytest.raises(TypeError, match=r"needs no Rival.*fn\(objective, bounds, evaluations, seed\)"):
        Rival(loop(ROWS))
    for wrong in lambda f, low, high, dims: 0, lambda f, lb, ub, d: 0:
        with pytest.raises(TypeError, match=r"\(f, low, high, dims, n=30"):
            run(wrong, PITS)
    with pytest.raises(ValueError, match="never called f"):
        run(loop("\npass"), PITS)


def test_a_mark_does_no_harm():
    assert not run(fast(loop(ROWS)), PITS, iterations=2).compiled
