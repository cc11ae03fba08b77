"""Lessons 10 and 11: each reply is true of the answer given, and its advice helps."""

import re
from functools import partial

import numpy as np
import pytest
from scipy.optimize import minimize

from pso_teach import algorithms, check, compare, problems, toy_swarm
from pso_teach.course.lessons import read, shipped
from pso_teach.swarm import evaluate, progress


@pytest.mark.parametrize("answer", [0.5, 0.4, 0.375])
def test_no_constant_passes_for_a_share(answer):
    assert not check("10.2", lambda errors, targets: answer)


def test_a_count_is_not_called_a_share():
    assert "number of pairs" in check("10.2", lambda errors, targets: (errors[:, None] <= targets).sum()).text


def simplex(first, later):
    """An answer to 10.3 whose first start and later starts come from these two functions."""

    def rival(objective, bounds, evaluations, seed):
        rng = np.random.default_rng(seed)
        for k in range(evaluations):
            choose_start = first if k == 0 else later
            low, high = np.transpose(bounds)
            start = choose_start(rng, low, high)
            minimize(objective, start, method="Nelder-Mead", bounds=bounds)

    return rival


def anywhere(rng, low, high):
    return rng.uniform(low, high)


def test_runs_that_share_only_their_first_start_are_not_called_alike():
    reply = check("10.3", simplex(lambda rng, low, high: 0 * low, anywhere))
    assert not reply
    assert "first start" in reply.text
    assert "alike" not in reply.text
    assert check("10.3", simplex(anywhere, anywhere))


@pytest.mark.parametrize(
    "start",
    [lambda rng, low, high: rng.uniform(-1, 1, 2), lambda rng, low, high: rng.normal((low + high) / 2, 0.1)],
    ids=["origin", "centre"],
)
def test_starts_near_the_textbook_optimum_do_not_pass(start):
    reply = check("10.3", simplex(start, start))
    assert not reply
    assert "not spread" in reply.text


def test_a_shared_first_rank_is_not_given_to_one_entrant():
    field = [problems.sphere().shifted(k).named(str(k)) for k in (1, 2, 3)]
    entries = {"one": algorithms.pso, "same": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
    assert "one and same" in check("10.5", compare(entries, field, runs=15, seed=0, evaluations=600)).text


@pytest.mark.parametrize("weight", [-2, 0, 3, 5, 5.95, 5.999, 6, 6.5, 100])
def test_the_reply_to_a_weight_names_the_true_minimum(weight):
    x = np.linspace(-2, 5, 70_001)
    lowest = x[np.argmin(x**2 + weight * np.maximum(0, 3 - x))]
    reply = check("11.2", weight)
    assert bool(reply) == (weight == 6)
    if weight < 6:
        assert float(re.search(r"x = (\S+),", reply.text)[1]) == pytest.approx(lowest, abs=1e-4)
    else:
        assert lowest == pytest.approx(3)


def area(x):
    return 2 * np.pi * x[0] * (x[0] + x[1])


def volume(x):
    return np.pi * x[0] ** 2 * x[1]


FINES = {
    "straight": lambda s: np.maximum(0, s),
    "squared": lambda s: np.maximum(0, s) ** 2,
    "flat": lambda s: np.where(s > 0, 1.0, 0.0),
    "signed": lambda s: s,
    "absolute": abs,
}
RADII = np.linspace(1, 20, 40_000)
CANS = np.array([RADII, np.minimum(2 * RADII, 20)])  # the cheapest shape for each volume


@pytest.mark.parametrize("fine", FINES)
@pytest.mark.parametrize("needed", [300, 320, 329, 330, 335])
def test_a_can_passes_only_if_its_minimum_holds_330_and_the_advice_leads_there(needed, fine):
    def can(x, weight, needed, fine):
        return area(x) + weight * FINES[fine](1 - volume(x) / needed)

    for weight in 0.01, 100, 250, 300, 1e4, 1e7:
        answer = {"weight": weight, "needed": needed, "fine": fine}
        for _ in range(12):
            objective = partial(can, **answer)
            reply = check("11.3", objective)
            if reply:
                break
            x = np.array(re.search(r"\[(.*), (.*?)\]", reply.text).groups(), float)
            paid = objective(x) - area(x)
            if "holds enough" in reply.text:
                got, shown = re.search(r": (\S+), for an area of (\S+)\.$", reply.text).groups()
                assert volume(x) >= 330
                assert got != shown
                assert ("pays a penalty" in reply.text) == (paid > 0)
                if answer["fine"] in ("straight", "squared", "flat"):
                    answer["needed"] = 330
                else:
                    answer["fine"] = "straight"
            elif "pays no penalty" in reply.text:
                assert volume(x) < 330
                assert paid <= 0
                answer["needed"] = 330
            else:
                assert "Raise the penalty" in reply.text
                assert volume(x) < 330
                assert objective(x) < area(CANS)[volume(CANS) >= 330].min()
                answer["weight"] *= 10
        assert reply
        cheapest = CANS[:, objective(CANS).argmin()]
        assert volume(cheapest) == pytest.approx(330, abs=0.6)


def test_a_can_without_a_lid_is_not_said_to_be_rewarded():
    reply = check("11.3", lambda x: area(x) - np.pi * x[0] ** 2 + 1000 * max(0, 1 - volume(x) / 330))
    assert not reply
    assert "less than its area" in reply.text


def test_a_variant_that_never_steers_is_not_told_about_steer():
    def no_else(swarm, rng, w, c1, c2):
        for i in range(swarm.particles):
            halfway = (swarm.x[i] + swarm.gbest) / 2
            if evaluate(swarm, halfway) < swarm.value[i]:
                swarm.x[i] = halfway

    reply = check("11.4", no_else)
    assert "did not move" in reply.text
    assert "steer" not in reply.text


def test_restless_pso_counts_only_a_strictly_better_value():
    (cell,) = [c for c in read(shipped() / "11_your_own.ipynb").cells if "def restless_pso" in c.source]
    names = {"algorithms": algorithms, "progress": progress}
    exec(cell.source.partition("describe(restless")[0], names)
    swarm = toy_swarm([[3, 4], [5, 6]])
    rng = np.random.default_rng(0)
    restarts = []
    for _ in range(4):  # both values tie with their bests, but particle 1 has a new best each time
        names["restless_pso"](swarm, rng, wait=2, c1=0, c2=0)
        swarm.value[1] -= 1
        swarm.pbest_value[1] = swarm.value[1]
        has_moved = (swarm.x != [[3, 4], [5, 6]]).all(axis=1)
        restarts.append(has_moved.tolist())
    assert restarts == [[0, 0], [0, 0], [0, 0], [1, 0]]
