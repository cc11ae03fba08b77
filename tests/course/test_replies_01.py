"""The replies of lessons 1 to 3 to wrong answers: each diagnosis is true, and following the advice does better."""

import itertools
import re
from functools import partial

import numpy as np
import pytest

from pso_teach import algorithms, check, compare, problems, repeat, run

BOWL = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3))
race = partial(repeat, algorithms.pso, BOWL, runs=25, seed=0, iterations=30)
slow_swarm = partial(repeat, algorithms.pso, seed=0, c1=1, c2=1, walls="none")
journey = partial(slow_swarm, problems.activation_rosenbrock(), runs=25, start=(7, 10), vmax=0.5)
small_search = partial(slow_swarm, problems.activation_sphere(), runs=100, particles=5)


def assert_true_of(text, runs, target):
    """The counts are right, and the pictures of the failed runs would show what the reply says."""
    failed = [result for result in runs if result.fun > target]
    assert text.startswith(f"{len(runs) - len(failed)} of {len(runs)} runs")
    assert f"the {len(failed)} that fail" in text
    ways_left = np.linalg.norm([result.x - runs.problem.optimum_x for result in failed], axis=1)
    steps = [np.ptp(result.frames.x[-2:], axis=0).mean() for result in failed] / ways_left
    if "stalls" in text:
        last_gains = [result.fun / result.history[-2] for result in failed]
        assert np.median(last_gains) > 0.9, text
        assert np.median(steps) < 0.05, text
    else:
        assert "still moving" in text, text
        assert np.median(steps) > 0.01, text


def assert_better(new, old, target):
    """The new runs succeed more often, or as often with a lower median."""
    assert (new.success(target), -np.median(new.fun)) > (old.success(target), -np.median(old.fun))


def follow(text, given):
    """The settings after the change that a reply advises."""
    way, name, value = re.search(r"A (higher|lower) (\w+) does better: try ([\d.]+)\.$", text).groups()
    assert (float(value) > given[name]) == (way == "higher")
    return given | {name: float(value)}


@pytest.mark.exhaustive
def test_the_race_down_the_bowl():
    for answer in itertools.product((0, 0.3, 0.7, 1.2), (1, 3), (0, 0.2, 1, 3)):
        given = dict(zip(("w", "c1", "c2"), answer, strict=True))
        reply = check("1.2", *answer)
        runs = race(record=True, **given)
        assert bool(reply) == (runs.success(1e-9) > 0.5)
        if not reply:
            assert_true_of(reply.text, runs, 1e-9)
            assert_better(race(**follow(reply.text, given)), runs, 1e-9)


@pytest.mark.exhaustive
def test_arrive_and_settle():
    for start, end in itertools.product((0, 0.7, 0.9, 1.2), (0, 0.3, 0.7, 1.2)):
        reply = check("3.2", start, end)
        runs = journey(w=(start, end), record=True)
        assert bool(reply) == (runs.success(1e-6) > 0.5)
        if not reply:
            assert_true_of(reply.text, runs, 1e-6)
            advised = follow(reply.text, {"start": start, "end": end})
            assert_better(journey(w=(advised["start"], advised["end"])), runs, 1e-6)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("exercise", "given"),
    [
        ("1.2", {"w": 0, "c1": 1, "c2": 1}),
        ("1.2", {"w": 1.2, "c1": 3, "c2": 3}),
        ("3.2", {"start": 0.9, "end": 0.1}),
        ("3.2", {"start": 0, "end": 1.2}),
    ],
)
def test_the_advice_leads_to_a_right_answer(exercise, given):
    for _ in range(8):
        reply = check(exercise, *given.values())
        if reply:
            return
        given = follow(reply.text, given)
    pytest.fail(reply.text)


@pytest.mark.exhaustive
@pytest.mark.parametrize("w", [(0, 0), (0.3, 0.3), (0.7, 0.7), (1.2, 1.2), (0.9, 0.1), (0.4, 0.9), (1.2, 0)])
def test_your_own_schedule(w):
    text = check("3.5", w).text
    runs = small_search(w=w, record=True)
    assert_true_of(text, runs, 1e-12)
    assert "e+" not in text

    start, end = w
    advised_change = 0.1 if "0.1 higher" in text else -0.1

    def followed(s):
        value = start + (end - start) * s
        half = "first half" if s <= 0.5 else "second half"
        if "throughout" in text or half in text:
            value += advised_change
        return value

    assert_better(small_search(w=followed), runs, 1e-12)


@pytest.mark.exhaustive
def test_choose_your_winner():
    for k, budget in itertools.product((0, 1), (110, 3000, 6000)):
        budgets = [500, 5000]
        budgets[k] = budget
        for _ in range(7):
            reply = check("2.4", *budgets)
            if reply:
                break
            assert f"With {budgets[k]:,} evaluations" in reply.text
            budgets[k] = budgets[k] * 2 if "larger" in reply.text else budgets[k] // 2
        assert reply


def test_a_contest_needs_two_swarms_that_differ_on_the_same_problems():
    suite = [problems.sphere(), problems.ackley(), problems.griewank()]
    contest = partial(compare, runs=20, evaluations=60, seed=0)
    plain = {"plain": algorithms.pso}
    mine = {"mine": partial(algorithms.pso, c2=1)}
    same = {"same": partial(algorithms.pso, w=0.7298)}
    assert "very same values" in check("2.5", contest(plain | same, suite)).text
    assert "'mine' against 'plain'" in check("2.5", contest(plain | same | mine, suite)).text
    assert "every problem" in check("2.5", contest(plain, suite) | contest(mine, suite[:1])).text


def test_a_rounded_result_is_not_told_that_it_differs_from_itself():
    def effect(ours, theirs):
        pairs = list(itertools.product(ours, theirs))
        wins = [(a, b) for a, b in pairs if a < b]
        ties = [(a, b) for a, b in pairs if a == b]
        return round((len(wins) + len(ties) / 2) / len(pairs), 4)

    assert check("2.3", effect)


@pytest.mark.parametrize("returned", [None, [[0.1] * 6], [run(algorithms.pso, BOWL, seed=0, iterations=0)] * 6])
def test_final_values_of_the_wrong_kind_are_shown(returned):
    assert re.search(r"a list of 6 values.*, not (None|\[\[0.1|\[Result)", check("2.2", lambda n: returned).text)
