"""Lessons 6 and 7: a reply is true of the answer given, and its advice helps."""

import math
from functools import cache, partial
from itertools import product

import numpy as np
import pytest

from pso_teach import algorithms, check, compare, problems, repeat, run
from pso_teach.course.exercises.tools import PITS

SLOW = dict(w=(1.2, 0.1), c1=0.2, c2=0.2, particles=20, iterations=60, walls="clamp")
GREEDY = dict(w=0.4, c1=1, c2=1, particles=12)


@cache
def on_a_budget(r, practical):
    """The percentage of runs that succeed, and their mean cost, with the settings of 6.2."""
    runs = repeat(algorithms.gradient_pso, PITS, runs=25, seed=0, r=r, practical=practical, **SLOW)
    return round(100 * runs.success(1e-6)), runs.nfev.mean()


def shortfall(r, practical):
    """How far the settings are from passing 6.2: 0 if they pass."""
    rate, cost = on_a_budget(r, practical)
    return max(0, 1 - rate / 80) + max(0, cost / 5000 - 1)


@pytest.mark.exhaustive
@pytest.mark.parametrize("practical", [False, True])
def test_6_2_names_what_is_missed_and_its_advice_helps(practical):
    for r in 0, 0.5, 1, 1.5, 2, 2.5, 3, 5, 8, 10, 10.5, 11, 12, 15, 20, 40:
        reply = check("6.2", r, practical)
        (rate, cost) = on_a_budget(r, practical)
        assert bool(reply) == (rate >= 80 and cost <= 5000)
        assert f"{rate}%" in reply.text
        assert f"mean of {cost:,.0f}" in reply.text
        assert ("too few" in reply.text) == (rate < 80)
        assert ("too costly" in reply.text) == ("is for one run" in reply.text) == (cost > 5000)
        if "nobody walks" in reply.text:
            assert cost == 20 * 61
        if not reply:
            moves = {"Raise r": (r + 1, practical), "Lower r": (r / 2, practical), "practical on": (r, True)}
            (move,) = [move for words, move in moves.items() if words in reply.text]
            assert shortfall(*move) < shortfall(r, practical), reply


def test_6_2_explains_a_pictured_run_that_is_within_the_limit():
    assert run(algorithms.gradient_pso, PITS, seed=0, r=11, practical=True, **SLOW).nfev < 5000
    assert "the limit is on the mean" in check("6.2", 11, True).text


def test_6_3_needs_r():
    assert "whatever r is" in check("6.3", lambda value, optimum, r, maximize: abs(value - optimum) <= 0.5).text


@pytest.mark.parametrize(
    ("choose", "says"),
    [
        (lambda f, path: path[-1], "the last point"),
        (lambda f, path: min(map(f, path)), "the best value"),
        (lambda f, path: min(path[:-1], key=f), "last step is left out"),
        (lambda f, path: min(path[1:], key=f), "start is the best"),
        (lambda f, path: max(path, key=f), "not the lowest"),
    ],
)
def test_6_4_tells_the_causes_apart(choose, says):
    def polish(f, step, start, steps):
        path = [start]
        for _ in range(steps):
            path.append(step(path[-1]))
        return choose(f, path)

    reply = check("6.4", polish)
    assert not reply
    assert says in reply.text


@cache
def escapes(d_low, d_high):
    """The percentage of runs that find the deepest pit, with the settings of 7.2."""
    runs = repeat(algorithms.molecular_pso, PITS, runs=25, seed=0, d_low=d_low, d_high=d_high, **GREEDY)
    return round(100 * runs.success(0.5))


@cache
def frames_at(d_low, d_high):
    return run(algorithms.molecular_pso, PITS, seed=0, record=True, d_low=d_low, d_high=d_high, **GREEDY).frames


def times_repelled(d_low, d_high):
    """How often a particle's role changes from attracted to repelled, in one run."""
    roles = frames_at(d_low, d_high).role.astype(int)
    return np.count_nonzero(np.diff(roles, axis=0) > 0)


@pytest.mark.exhaustive
def test_7_2_gives_a_true_cause_and_its_advice_helps():
    lows = [0, 0.001, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.3]
    highs = [0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.3]
    for low, high in product(lows, highs):
        reply = check("7.2", low, high)
        rate = escapes(low, high)
        assert bool(reply) == (rate >= 90)
        assert f"{rate}%" in reply.text
        if reply:
            continue
        repelled = frames_at(low, high).role
        assert ("no particle is ever repelled" in reply.text) == (not repelled.any()), reply
        if "too few particles" in reply.text:
            assert times_repelled(low, high) < times_repelled(0.04, high), reply
        if "that is close" in reply.text:
            assert rate >= 80
            assert any(check("7.2", low + step, high) for step in (-0.002, -0.001, 0.001, 0.002))
            continue
        moves = {"Raise d_low": (0.04, high), "Lower d_low": (0.04, high)}
        moves |= {"Raise d_high": (low, 0.07), "Lower d_high": (low, 0.07)}
        (words,) = [words for words in moves if words in reply.text]
        move = moves[words]
        assert (move > (low, high)) == words.startswith("Raise"), reply
        assert escapes(*move) > rate, reply


def test_7_3_takes_a_rounded_answer():
    assert check("7.3", lambda g, w, c1, c2: round((c1 + c2) * g / (2 - 2 * w + c1 + c2), 3))


def test_7_4_says_when_the_optimum_is_outside_the_box():
    assert "inside its box" in check("7.4", problems.sphere(bounds=(268, 278))).text
    assert "3-D" in check("7.4", problems.sphere(3)).text


@pytest.mark.parametrize("guard", [0, 1e-12, 1e-6, 1e-5, 3e-5, 1e-4, 1e-3, 1])
def test_7_5_takes_a_small_guard_and_shows_what_a_large_one_changes(guard):
    def chances(v):
        energy = (v**2).sum(axis=1) / 2
        return 1 - np.exp(-energy / (energy.mean() + guard))

    reply = check("7.5", chances)
    assert bool(reply) == (guard < 1e-4)
    if not reply:
        _, _, both_values = reply.text.removesuffix(".").partition(" gave ")
        got, right = both_values.split(", not ")
        assert got != right


def test_7_6_refuses_one_algorithm_under_two_names():
    contest = compare({"PSO": algorithms.pso, "DPPSO": partial(algorithms.pso)}, PITS, runs=25, evaluations=90, seed=0)
    assert "the same runs" in check("7.6", contest).text


def test_7_7_asks_for_no_more_digits_than_the_paper_has():
    assert check("7.7", 10, -5.90e-11)
    assert check("7.7", 10, -5.9045e-11)
    assert "wrong sign" in check("7.7", 10, math.e - 2.7182818284).text
    assert all("is not it" in check("7.7", 10, lowest).text for lowest in (1, 0, -5.9e-10, math.inf))
