"""Each algorithm against its equations: steps worked by hand, and limits in which it becomes another."""

import math

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, algorithms, problems, run, toy_swarm
from pso_teach.algorithms.brownian import two_others
from pso_teach.algorithms.comprehensive import Learning, choose_exemplars
from pso_teach.algorithms.diffusion import temperature
from pso_teach.algorithms.guaranteed import adapt_rho
from pso_teach.algorithms.molecular import Forces
from pso_teach.algorithms.standard import draw_in_sphere
from pso_teach.machinery import EVALUATIONS
from pso_teach.swarm import fly, own_state
from tests.support import Dice, same

PITS = problems.rastrigin().shifted((1.7, -2.3))


def pair(**more):
    """In 1-D: particle 0 at 4 with v = 1 and pbest 3; particle 1 at rest on gbest, 2."""
    return toy_swarm([[4.0], [2.0]], [[1.0], [0.0]], [[3.0], [2.0]], **more)


def test_pso_by_hand():
    swarm = pair()
    algorithms.pso(swarm, Dice(0.5, 0.25, 0.9, 0.9), w=0.5, c1=2, c2=3)
    assert swarm.v[:, 0] == approx([0.5 - 1 - 1.5, 0])
    assert swarm.x[:, 0] == approx([2, 2])


def test_every_coordinate_draws_its_own_numbers():
    swarm = toy_swarm([[1.0, 1.0]], pbest=[[0.0, 0.0]])
    algorithms.pso(swarm, Dice(0.1, 0.2, 0.3, 0.4), w=0, c1=1, c2=10)
    assert swarm.v[0] == approx([-2.1, -4.3])


def test_constriction_by_hand():
    swarm = pair()
    algorithms.constriction_pso(swarm, Dice(0.5, 0.25, 0, 0))
    assert swarm.v[0, 0] == approx(0.7298438 * (1 - 1.025 - 1.025))


@pytest.mark.parametrize(
    "progress, per_particle, dice, w",
    [
        (0.5, False, [0, 0, 0, 0], [0.5, 0.5]),
        (0.25, True, [0, 0, 0, 0], [0.7, 0.7]),
        (0.51, False, [0.25, 0, 0, 0, 0], [0.3, 0.3]),
        (0.51, True, [0.25, 0, 0, 1, 0, 0], [0.3, 0.9]),
    ],
)
def test_random_activation_inertia(progress, per_particle, dice, w):
    swarm = toy_swarm([[4.0], [2.0]], 1.0, progress=progress)
    rng = Dice(*dice)
    algorithms.random_activation_pso(swarm, rng, per_particle=per_particle)
    assert swarm.v[:, 0] == approx(w)
    assert not rng.left


@pytest.mark.parametrize(
    "model, progress, first, sigma",
    [("max_min", 0.49, [], 2), ("max_min", 0.5, [], 1), ("linear", 0.25, [], 1.75), ("random", 0.1, [0.3], 1.3)],
)
def test_perturbed_best_by_hand(model, progress, first, sigma):
    swarm = pair(progress=progress)
    dice = Dice(*first, 0.5, 0, 1, -1, 0, 1)
    algorithms.perturbed_pso(swarm, dice, w=0, c1=1, c2=1, sigma_max=2, sigma_min=1, model=model)
    assert swarm.x[:, 0] == approx([2 + 0.5 * sigma, 2 - sigma])
    assert swarm.gbest == [2]
    assert swarm.machinery.counts[EVALUATIONS] == 4


def test_gcpso_moves_its_leader_about_gbest():
    swarm = toy_swarm([[4.0], [7.0]], [[1.0], [2.0]], [[3.0], [2.0]])
    algorithms.gcpso(swarm, Dice(0, 0, 0.1), w=0.5)
    assert swarm.x[:, 0] == approx([4.5, 2 + 0.5 * 2 + 0.8])


def test_gcpso_rho_changes_after_more_than_15_successes_or_5_failures():
    swarm = pair()
    assert [adapt_rho(swarm) for _ in range(8)] == [1] * 6 + [0.5, 0.25]
    rhos = []
    for _ in range(17):
        swarm.pbest_value[1] -= 0.1
        rhos.append(adapt_rho(swarm))
    assert rhos == [0.25] * 15 + [0.5, 1]


@pytest.mark.parametrize("as_printed, social", [(False, math.exp(-4)), (True, math.exp(-1))])
def test_firefly_step_by_hand(as_printed, social):
    swarm = pair()
    dice = Dice(0.71, 0.5, 0.25, 0.9, 0.7, 0, 0)
    algorithms.firefly_pso(swarm, dice, w=0.5, pa=0.7, alpha=2, as_printed=as_printed)
    assert swarm.v[0, 0] == approx(0.5 - 0.5 * math.exp(-1) - 0.5 * social + 0.8)
    assert list(swarm.role) == [1, 0]


def test_firefly_coin_per_coordinate():
    swarm = toy_swarm([[1.0, 1.0]], 2.0)
    dice = Dice(0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0.2, 0.8)
    algorithms.firefly_pso(swarm, dice, w=0.5, pa=0.5, alpha=1, per_coordinate=True)
    assert swarm.v[0] == approx([1, 1.5])


def test_gradient_step_goes_downhill_and_doubles():
    swarm = toy_swarm([[3.0, 4.0], [30.0, 0.0]], 1.0)
    algorithms.gradient_pso(swarm, Dice(0, 0, 0, 0), w=1, r=25)
    assert swarm.x == approx(np.array([[2.94, 3.92], [31, 1]]))
    assert list(swarm.role) == [1, 0]
    assert swarm.machinery.counts[EVALUATIONS] == 4 + 3
    swarm.value[0] = 4.9**2
    algorithms.gradient_pso(swarm, Dice(0, 0, 0, 0), r=25)
    assert np.linalg.norm(swarm.x[0]) == approx(4.7)


@pytest.mark.parametrize("practical, roles", [(False, [1, 1, 1]), (True, [1, 0, 1])])
def test_a_failed_line_search_costs_20_halvings_and_the_practical_form_then_flies(practical, roles):
    swarm = toy_swarm([[0.0]])
    seen = []
    for _ in range(3):
        algorithms.gradient_pso(swarm, Dice(0, 0), r=0, practical=practical)
        seen.append(swarm.role[0])
    assert seen == roles
    assert swarm.machinery.counts[EVALUATIONS] == 2 + sum(roles) * 22


def test_the_gradient_trigger_is_mirrored_when_maximising():
    hill = Problem(lambda x: 5 - x[0] ** 2, [(-9, 9)], maximize=True, optimum=5)
    swarm = toy_swarm([[0.9], [1.1]], problem=hill)
    algorithms.gradient_pso(swarm, Dice(0, 0), r=1)
    assert list(swarm.role) == [1, 0]
    assert swarm.x[0, 0] == approx(0.8)


def test_molecular_repulsion_has_hysteresis():
    swarm = toy_swarm([[1.0], [3.0], [5.0], [23.0]], problem=problems.sphere(1, (-50, 50)))  # gaps 7, 5, 3, 15
    own_state(swarm, Forces).repelled[:] = 1, 0, 0, 1
    algorithms.molecular_pso(swarm, Dice(*[0.5] * 8), w=0, c1=1, c2=1, d_low=0.04, d_high=0.1)
    assert list(swarm.role) == [1, 0, 1, 0]
    assert swarm.v[:, 0] == approx([0, -1, 2, -11])


@pytest.mark.parametrize("anchor, shrunk", [("origin", [2, 5]), ("gbest", [3, 6])])
def test_brownian_by_hand_from_the_old_positions(anchor, shrunk):
    swarm = toy_swarm([[4.0], [2.0], [10.0]], pbest=[[3.0], [2.0], [10.0]])
    dice = Dice(0, 0, 0.1, 0.5, 0.25, 0, 0, 0.9, 0, 0, 0.1, 0, 0)
    algorithms.brownian_pso(swarm, dice, w=0.5, c1=1, c2=1, delta=0.1, crossover=0.5, anchor=anchor)
    assert swarm.x[:, 0] == approx([shrunk[0] - 0.5 - 0.5 + 0.1 * (2 - 10), 2, shrunk[1] + 0.1 * (4 - 2)])


def test_brownian_partners_are_all_the_pairs_of_others():
    rng = np.random.default_rng(0)
    assert {two_others(rng, 4, 1) for _ in range(200)} == {(0, 2), (0, 3), (2, 0), (2, 3), (3, 0), (3, 2)}


def test_a_diffusion_trial_replaces_the_other_populations_best():
    swarm = toy_swarm([[3.0], [9.0], [5.0], [8.0]], [[2.0], [0.0], [4.0], [0.0]])
    assert (temperature(swarm.v, 0), temperature(swarm.v, 1)) == (5, 0)
    joins = [1 - math.exp(-2 / 5) - 1e-9, 1 - math.exp(-8 / 5) - 1e-9]
    algorithms.diffusion_pso(swarm, Dice(*joins, 0, 0, *[1] * 8), w=0, c1=0, c2=1)
    assert swarm.x[:, 0] == approx([3, 1, 3, 1])
    assert swarm.machinery.counts[EVALUATIONS] == 8 + 1


def test_a_pool_of_one_makes_no_trial():
    swarm = toy_swarm([[3.0], [9.0], [5.0], [8.0]], [[2.0], [0.0], [4.0], [0.0]])
    algorithms.diffusion_pso(swarm, Dice(1 - math.exp(-2 / 5) + 1e-9, 0, *[1] * 8), w=0, c1=0, c2=1)
    assert swarm.x[:, 0] == approx([3, 8, 3, 8])


def test_bare_bones_by_hand():
    swarm = pair()
    algorithms.bare_bones_pso(swarm, Dice(-0.2, 3))
    assert swarm.x[:, 0] == approx([2.5 - 0.2 * 1, 2])  # the leader's cloud is one point


def test_fully_informed_by_hand():
    swarm = toy_swarm([[4.0], [2.0], [9.0], [7.0]], 1.0, [[3.0], [2.0], [8.0], [6.0]], topology="ring")
    algorithms.fully_informed_pso(swarm, Dice(0.5, 0.25, *[0] * 6), chi=0.5, phi=4)
    assert swarm.v[:, 0] == approx([0.5 * (1 + 2 * 0.5 * (2 - 4) + 2 * 0.25 * (6 - 4)), 0.5, 0.5, 0.5])


def test_comprehensive_by_hand():
    swarm = toy_swarm([[4.0, 4.0], [1.0, 2.0], [5.0, 7.0]], 1.0, [[3.0, 3.0], [1.0, 2.0], [5.0, 7.0]])
    learning = own_state(swarm, Learning)
    learning.failures[1:] = 0
    learning.exemplar[1:] = [[1, 1], [2, 2]]
    # Particle 0's first coordinate learns from the better of particles 2 and 1; its second keeps its own best.
    dice = Dice(0.049, 0.9, 0.1, 0.051, 0.5, 0.25, *[0] * 4)
    algorithms.comprehensive_pso(swarm, dice, w=0.5, c=2)
    assert list(learning.exemplar[0]) == [1, 0]
    assert not dice.left
    assert swarm.v[0] == approx([0.5 + 2 * 0.5 * (1 - 4), 0.5 + 2 * 0.25 * (3 - 4)])


@pytest.mark.parametrize("i, chance", [(0, 0.05), (9, 0.05 + 0.45 * math.expm1(9) / math.expm1(10)), (10, 0.5)])
def test_the_chance_of_learning_from_another(i, chance):
    swarm = toy_swarm(np.zeros((11, 4000)))
    exemplar = np.zeros(4000)
    choose_exemplars(swarm, np.random.default_rng(0), i, exemplar)
    assert np.mean(exemplar != i) == approx(chance, abs=0.02)


def test_a_particle_that_would_learn_nothing_follows_another_in_one_coordinate():
    exemplar = np.zeros(2)
    choose_exemplars(toy_swarm(np.zeros((3, 2))), Dice(0.9, 0.9, 0.6, 0.6), 0, exemplar)
    assert list(exemplar) == [0, 2]


def test_exemplars_are_chosen_again_only_after_gap_failures_in_a_row():
    swarm = toy_swarm(np.ones((3, 2)))
    rng = np.random.default_rng(0)
    chosen = []
    for t in range(10):
        if t == 5:
            swarm.pbest_value[0] -= 1
        own_state(swarm, Learning).exemplar[0] = 0  # no choice leaves it so
        algorithms.comprehensive_pso(swarm, rng, gap=3)
        if own_state(swarm, Learning).exemplar[0].any():
            chosen.append(t)
    assert chosen == [0, 3, 8]


def test_standard_2011_by_hand():
    swarm = toy_swarm([[6.0, 8.0], [3.0, 4.0]], [[2.0, 0.0], [0.0, 0.0]], [[3.0, 4.0], [0.0, 0.0]])
    algorithms.standard_pso_2011(swarm, Dice(3, -4, 0.5, 1, 0, 0.2), w=0.5, c=1)
    # Particle 0: G = (3, 4), with the radius 5. Particle 1 leads, so G = (1.5, 2), with the radius 2.5.
    assert swarm.x == approx(np.array([[1 + 3 + 2.5 * 0.6, 4 - 2.5 * 0.8], [1.5 + 0.5, 2]]))


def test_the_sphere_favours_no_direction_and_no_distance():
    rng = np.random.default_rng(0)
    points = np.zeros((4000, 2))
    for point in points:
        draw_in_sphere(rng, np.zeros(2), 2, point)
    directions, _ = np.histogram(np.arctan2(*points.T), bins=16, range=(-np.pi, np.pi))
    distances, _ = np.histogram(np.hypot(*points.T), bins=16, range=(0, 2))
    assert directions == approx(250, abs=55)
    assert distances == approx(250, abs=55)


@pytest.mark.parametrize(
    "variant, settings, plain",
    [
        (algorithms.firefly_pso, {"pa": 1}, {}),
        (algorithms.firefly_pso, {"pa": 1, "per_coordinate": True, "w": (0.9, 0.4)}, {"w": (0.9, 0.4)}),
        (algorithms.perturbed_pso, {"sigma_max": 0, "sigma_min": 0}, {}),
        (algorithms.molecular_pso, {"d_low": 0}, {}),
        (algorithms.gradient_pso, {"r": 0}, {}),
        (algorithms.random_activation_pso, {"switch": 1}, {"w": (0.9, 0.1), "c1": 1, "c2": 1}),
    ],
)
def test_a_variant_switched_off_is_plain_pso(variant, settings, plain):
    options = {"seed": 1, "particles": 8, "iterations": 20}
    assert same(run(variant, PITS, **options, **settings), run(algorithms.pso, PITS, **options, **plain))


@pytest.mark.parametrize(
    "walls, v, after",
    [
        ("absorb", 3, (10, 0)),
        ("clamp", 3, (10, 3)),
        ("reflect", 3, (8, -3)),
        ("reflect", 13, (2, 13)),
        ("reflect", -11, (2, 11)),
        ("wrap", 3, (2, 3)),
        ("wrap", -21, (8, -21)),
        ("none", 3, (12, 3)),
    ],
)
def test_walls_by_hand(walls, v, after):
    swarm = toy_swarm([[9.0]], v, problem=problems.sphere(1, (0, 10)), walls=walls)
    fly(swarm, 0)
    assert (swarm.x[0, 0], swarm.v[0, 0]) == approx(after)


def test_vmax_limits_each_coordinate():
    swarm = toy_swarm([[0.0, 0.0, 0.0]], [[5.0, -5.0, 1.0]], vmax=2)
    fly(swarm, 0)
    assert list(swarm.x[0]) == [2, -2, 1]
