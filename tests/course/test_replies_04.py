"""The replies of lessons 4 and 5 are true of the answer given, and their advice helps."""

import itertools
import re
from functools import cache

import numpy as np
import pytest

from pso_teach import algorithms, check, problems, repeat

PITS = problems.rastrigin().shifted((1.7, -2.3))
GREEDY = dict(w=0.4, c1=1, c2=1, particles=12)
CORNER = dict(start=(2.56, 5.12), walls="none", vmax=1, particles=20, w=(0.9, 0.4), c1=1, c2=1)


def counts(algorithm, goal, **settings):
    """How many of 25 runs end in the deepest pit, and how many reach the goal."""
    runs = repeat(algorithm, PITS, runs=25, seed=0, **settings)
    in_deepest = [result for result in runs if not np.round(result.x - (1.7, -2.3)).any()]
    return len(in_deepest), runs.reached(goal).sum()


@cache
def blurred(sigma_max, sigma_min, alpha):
    return counts(algorithms.perturbed_pso, 1e-10, sigma_max=sigma_max, sigma_min=sigma_min, alpha=alpha, **GREEDY)


@cache
def reply_to_4_2(*answer):
    return check("4.2", *answer)


def obey(text, sigma_max, sigma_min, alpha):
    """As a student might, who does not know the values that the check tried."""
    if "raise σ max" in text:
        sigma_max = 1.25
    elif "lower σ max" in text:
        sigma_max = max(1, sigma_max / 4)
    if "raise α" in text or "lower α" in text:
        alpha = 0.45
    if "σ min to 0" in text:
        sigma_min = 0
    return sigma_max, sigma_min, alpha


@pytest.mark.exhaustive
@pytest.mark.parametrize("answer", list(itertools.product([0, 0.25, 1.5, 8], [0, 0.001, 0.1], [0, 0.1, 0.5, 0.8, 1])))
def test_4_2_counts_truly_and_its_advice_leads_to_a_right_answer(answer):
    for _ in range(3):
        reply = reply_to_4_2(*answer)
        if reply:
            break
        found, polished = blurred(*answer)
        sigma_max, sigma_min, _ = answer
        assert f"{found} of 25 seeds find" in reply.text
        if "raise σ max" in reply.text:
            assert sigma_max < 1
        if "σ min" in reply.text:
            assert sigma_min > 0
        answer = obey(reply.text, *answer)
        found_after, polished_after = blurred(*answer)
        if found < 18:
            assert found_after > found, reply
        else:
            assert f"only {polished} reach" in reply.text
            assert polished_after > polished, reply
    assert reply_to_4_2(*answer)


def aim_with(noise):
    """An answer to 4.3 that scales this noise by the right σ."""

    def aim(gbest, s, sigma_max, sigma_min, alpha, rng):
        sigma = sigma_max if s < alpha else sigma_min
        return gbest + sigma * noise(rng)

    return aim


@pytest.mark.parametrize(
    "noise, says",
    [
        (lambda rng: rng.uniform(-(3**0.5), 3**0.5, 2), "sd is about right"),
        (lambda rng: rng.standard_normal() * np.array([1, -1]), "sd is about right"),
        (lambda rng: np.zeros(2), "their sd is 0,"),
        (lambda rng: np.random.default_rng().standard_normal(2), "from rng"),
    ],
)
def test_4_3_names_the_real_fault(noise, says):
    reply = check("4.3", aim_with(noise))
    assert not reply
    assert says in reply.text


@pytest.mark.parametrize(
    "offsets, says",
    [
        (lambda rng: rng.normal(0, 0.5, (4, 2)).cumsum(axis=0), "add up"),
        (lambda rng: rng.normal(0, 0.5, (4, 2)) * [[1], [2], [3], [4]], "its own normal draw"),
        (lambda rng: rng.normal(0, 0.5, (3, 2))[[0, 1, 2, 0]], "its own normal draw"),
        (lambda rng: rng.normal(0, 0.25, (4, 2)), "with sd σ"),
        (lambda rng: np.random.default_rng().normal(0, 0.5, (4, 2)), "from rng"),
    ],
)
def test_4_4_names_the_real_fault(offsets, says):
    reply = check("4.4", lambda gbest, sigma, particles, rng: gbest + offsets(rng))
    assert not reply
    assert says in reply.text


@pytest.mark.parametrize("share", [0, 0.001, 0.01, 0.02, 0.03, 5, 20, 100])
def test_4_5_says_which_way_to_go(share):
    reply = check("4.5", lambda width: share * width)
    assert not reply
    assert ("too small" if share < 0.1 else "too large") in reply.text
    advised_share = 0.1 if "too small" in reply.text else 0.5
    assert check("4.5", lambda width: advised_share * width)


def test_4_5_judges_each_unit_by_itself():
    assert re.search("width of 1024.*100 apart.*too small", check("4.5", lambda width: 1).text)
    assert re.search("width of 0.1024.*too large", check("4.5", lambda width: max(1, width / 6)).text)
    assert "σ is -1.024" in check("4.5", lambda width: -width / 10).text


@pytest.mark.parametrize("share", [0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5])
def test_4_5_passes_the_shares_that_its_solution_names(share):
    assert check("4.5", lambda width: share * width)


@pytest.mark.parametrize("distance", [0.1, 0.3, 0.7, 0.72, 1, 2])
def test_5_1_tells_the_true_slope(distance):
    before, after = (r * np.exp(-r * r) for r in (distance, distance + 1e-6))
    assert ("growing" if after > before else "shrinking") in check("5.1", distance).text


def test_5_1_knows_that_the_negative_root_is_a_root():
    assert "negative" in check("5.1", -(0.5**0.5)).text


def fading_pull(x, toward):
    return np.exp(-np.sum((toward - x) ** 2)) * (toward - x)


def velocity_with(numbers):
    """An answer to 5.3 that takes its three random numbers from `numbers(rng)`."""

    def velocity(x, v, pbest, gbest, w, alpha, rng):
        r1, r2, u = numbers(rng)
        cognitive = fading_pull(x, pbest)
        social = fading_pull(x, gbest)
        return w * v + r1 * cognitive + r2 * social + alpha * (u - 0.5)

    return velocity


@pytest.mark.parametrize(
    "velocity, says",
    [
        (velocity_with(lambda rng: np.random.default_rng().random((3, 2))), "from rng"),
        (velocity_with(lambda rng: (rng.random(), rng.random(), rng.random(2))), "fresh random numbers"),
        (velocity_with(lambda rng: (rng.random(), rng.random(2), rng.random(2))), "fresh random numbers"),
        (velocity_with(lambda rng: rng.random((2, 2))[[0, 0, 1]]), "fresh random numbers"),
        (lambda *_: None, "return an array of two numbers"),
    ],
)
def test_5_3_names_the_real_fault(velocity, says):
    reply = check("5.3", velocity)
    assert not reply
    assert says in reply.text


def test_5_4_wants_a_position_and_an_answer_that_reads_f():
    def toward_the_origin(x, other, f):
        if other @ other < x @ x:
            return x + fading_pull(x, other)
        return x

    assert "Return the firefly's position" in check("5.4", lambda x, other, f: None).text
    assert "around [2, 2], the firefly at [1, 1] is moved" in check("5.4", toward_the_origin).text


def noisy(alpha):
    return counts(algorithms.firefly_pso, 1e-4, pa=0.5, alpha=alpha, **CORNER)


def with_a_quiet_end(alpha):
    return lambda s: alpha(s) if s < 0.65 else 0


def with_a_loud_start(alpha):
    return lambda s: max(alpha(s), 2) if s < 0.6 else alpha(s)


SHAPES = {
    "constant": lambda s: 1,
    "falling": lambda s: 1 - s,
    "rising": lambda s: s,
    "brief": lambda s: 1 if s < 0.1 else 0,
    "a third": lambda s: 1 if s < 0.3 else 0,
    "nearly all": lambda s: 1 if s < 0.9 else 0,
}


@pytest.mark.exhaustive
@pytest.mark.parametrize("height", [0, 0.5, 1.5, 3, 100])
@pytest.mark.parametrize("shape", SHAPES)
def test_5_5_counts_truly_and_its_advice_leads_to_a_right_answer(shape, height):
    def alpha(s):
        return height * SHAPES[shape](s)

    for _ in range(2):
        reply = check("5.5", alpha)
        if reply:
            return
        found, wins = noisy(alpha)
        assert f"{found} of 25 seeds find the deepest pit, and {wins} reach" in reply.text
        if "late noise" in reply.text:
            assert alpha(0.75) > 0
            alpha = with_a_quiet_end(alpha)
            _, wins_after = noisy(alpha)
            assert wins_after > wins
        else:
            alpha = with_a_loud_start(alpha)
            found_after, _ = noisy(alpha)
            assert found_after > found
    assert check("5.5", alpha)


def test_5_5_takes_all_three_forms_as_its_solution_says():
    assert all("late noise" in check("5.5", alpha).text for alpha in (3, (3, 0), [3, 0]))
    assert check("5.5", lambda s: 3 if s < 0.6 else 0)
