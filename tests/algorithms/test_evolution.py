"""The genetic algorithm and differential evolution: steps worked by hand, and seeded properties."""

import itertools
from functools import partial

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, algorithms, compare, problems, repeat, run, toy_swarm
from pso_teach.algorithms.differential import Choices, three_others
from pso_teach.algorithms.genetic import CHILD, ELITE, MUTATED, Births, mutate, select
from pso_teach.search import evaluate_all, update_bests
from tests.support import Dice, both_paths, same

GA, DE = algorithms.genetic, algorithms.differential_evolution
PITS = problems.rastrigin(3).shifted(1.5)
SMALL = {"particles": 8, "iterations": 30, "seed": 0}
each_rival = pytest.mark.parametrize("algorithm", [GA, DE], ids=["GA", "DE"])


def frames_of(algorithm, problem=PITS, **keywords):
    return run(algorithm, problem, record=True, **SMALL | keywords).frames


def test_a_generation_by_hand():
    box = problems.sphere(2, (-10, 10))
    swarm = toy_swarm([[4, 6], [1, 0], [2, -2]], problem=box)  # the values are 52, 1 and 8
    first = [0.0, 0.9, 0.89, 0.0, 0.1]  # 2 beats 0; crossover; 0 meets itself
    first += [0.25, 1.0]  # the blend draws from [1, 5] and from [-6, 10]
    first += [0.05, -0.5, 0.1]  # only the first gene mutates, by 0.2 × 20 × -0.5
    second = [0.0, 0.0, 0.9]  # 0 meets itself, and there is no crossover: a copy of where 0 was
    second += [0.3, 0.3, 0.5, 0.5]
    dice = Dice(*first, *second)
    GA(swarm, dice, tournament=2, pc=0.9, alpha=0.5, pm=0.1, sigma=0.2)
    assert swarm.x == approx(np.array([[2 - 2, 10], [1, 0], [4, 6]]))
    assert list(swarm.role) == [MUTATED, ELITE, CHILD]
    assert not dice.left


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_tournament_chooses_each_rank_as_often_as_theory_says(size):
    swarm = toy_swarm([[1], [2], [3], [4], [5]])
    rng = np.random.default_rng(0)
    shares = np.bincount([select(swarm, rng, size) for _ in range(5000)]) / 5000
    no_better = np.array([5, 4, 3, 2, 1, 0]) / 5  # the chance that one pick has this rank or a worse one
    assert shares == approx(-np.diff(no_better**size), abs=0.02)


def test_a_mutation_is_measured_in_each_coordinates_own_width():
    swarm = toy_swarm([[0, 0]], problem=Problem(sum, [(-1, 1), (-100, 100)]))
    child = np.zeros(2)
    assert mutate(swarm, Dice(0, 1, 0, 1), child, pm=0.5, sigma=0.1)
    assert child == approx([0.2, 20])


@pytest.mark.parametrize("maximize", [False, True])
def test_the_elite_is_the_best_so_far_and_is_paid_for_again(maximize):
    problem = Problem(PITS, PITS.bounds, maximize=maximize)
    result = run(GA, problem, record=True, pm=0.5, **SMALL)
    is_elite = result.frames.role[1:] == ELITE
    assert (is_elite.sum(axis=1) == 1).all()
    assert list(result.frames.value[1:][is_elite]) == list(result.history[:-1])
    assert set(np.diff(result.nfev_history)) == {8}


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_children_fill_their_parents_blend_box(alpha):
    frames = frames_of(GA, alpha=alpha, pm=0, walls="none", particles=40, iterations=5)
    t, i = np.nonzero(frames.role[1:] != ELITE)
    first, second = frames.state(Births).parents[t + 1, i].astype(int).T
    a, b, child = frames.x[t, first], frames.x[t, second], frames.x[t + 1, i]
    differ = a != b
    share = (child - a)[differ] / (b - a)[differ]  # 0 at one parent, 1 at the other
    assert -alpha <= share.min() < -alpha + 0.05
    assert 1 + alpha - 0.05 < share.max() <= 1 + alpha
    assert (child[~differ] == a[~differ]).all()


def test_selection_alone_makes_no_new_point():
    frames = frames_of(GA, pc=0, pm=0)
    assert (frames.x[-1] == frames.gbest[0]).all()


def test_the_genetic_algorithm_reads_no_personal_best():
    def forgetful(swarm, rng):
        swarm.pbest[:] = 0
        GA(swarm, rng)

    assert same(run(forgetful, PITS, **SMALL), run(GA, PITS, **SMALL))


def test_differential_evolution_by_hand():
    population = [[4, 4], [1, 2], [3, -1], [-1, 1]]
    swarm = toy_swarm(np.full((4, 2), 50), pbest=population)  # the old trials must play no part
    dice = Dice(
        *[0.0, 0.25, 0.25, 0.5, 0.75], 0.0, 0.9, 0.59,  # 0 and 1 are drawn again; one forced, one by chance
        *[0.0, 0.5, 0.75], 0.5, 0.6, 0.9,  # only the forced second coordinate
        *[0.75, 0.25, 0.0], 0.0, 0.1, 0.1,
        *[0.25, 0.5, 0.0], 0.0, 0.9, 0.9,
    )  # fmt: skip
    DE(swarm, dice, f=0.5, cr=0.6)
    assert swarm.x == approx(np.array([[1 + 2, 2 - 1], [1, 4 - 1], [-1 - 1.5, 1 - 1], [1 - 0.5, 1]]))
    assert not dice.left

    evaluate_all(swarm)
    update_bests(swarm)
    assert swarm.pbest == approx(np.array([[3, 1], [1, 2], [-2.5, 0], [0.5, 1]]))  # the second trial lost


def test_the_three_others_are_every_order_of_the_others():
    rng = np.random.default_rng(0)
    assert {three_others(rng, 4, 1) for _ in range(200)} == set(itertools.permutations([0, 2, 3]))


@pytest.mark.parametrize("cr, changed", [(0, 1), (0.5, 2), (1, 3)])
def test_a_trial_takes_one_coordinate_from_the_mutant_and_the_others_by_chance(cr, changed):
    frames = frames_of(DE, cr=cr, walls="none", particles=40, iterations=10)
    t = np.arange(10)[:, None]
    a, b, c = (frames.pbest[t, k] for k in np.moveaxis(frames.state(Choices).others[1:].astype(int), -1, 0))
    from_mutant = frames.x[1:] == a + 0.5 * (b - c)
    assert (from_mutant | (frames.x[1:] == frames.pbest[:-1])).all()
    assert from_mutant.any(axis=2).all()
    assert from_mutant.sum(axis=2).mean() == approx(changed, abs=0.1)


@each_rival
def test_only_the_order_of_the_values_matters(algorithm):
    upside_down = Problem(lambda x: -4 * PITS(x), PITS.bounds, maximize=True)
    assert (frames_of(algorithm, upside_down).x == frames_of(algorithm).x).all()


@each_rival
def test_speeds_change_nothing(algorithm):
    assert same(run(algorithm, PITS, vmax=0.01, start_speed=5, **SMALL), run(algorithm, PITS, **SMALL))
    assert not frames_of(algorithm).v.any()


@each_rival
def test_it_finds_a_best_in_whole_numbers(algorithm):
    problem = Problem(lambda x: (x[0] - 2.2) ** 2 + (x[1] + 0.4) ** 2, (-9, 9), 2, integrality=[True, False])
    assert run(algorithm, problem, seed=0).x == approx([2, -0.4], abs=1e-3)


@both_paths
@each_rival
def test_a_topology_is_refused_and_the_advice_works(algorithm, compiled):
    with pytest.raises(ValueError, match=r"topology= is for a swarm.*partial\(algorithms.pso, topology='ring'\)"):
        run(algorithm, PITS, topology="ring", compiled=compiled)
    entries = {"ring": partial(algorithms.pso, topology="ring"), "rival": algorithm}
    assert len(compare(entries, PITS, runs=2, evaluations=60, compiled=compiled, workers=1).summary()) == 2


@pytest.mark.slow
def test_other_processes_find_the_function_although_its_file_has_the_same_name():
    alone, shared = (repeat(GA, PITS, runs=4, compiled=False, workers=n, **SMALL) for n in (1, 2))
    assert list(alone.fun) == list(shared.fun)


@pytest.mark.parametrize("algorithm, fewest", [(GA, 2), (DE, 4)])
def test_too_few_individuals_are_refused_bare_or_wrapped(algorithm, fewest):
    assert run(algorithm, PITS, particles=fewest, iterations=5).nit == 5
    for entry, iterations in (algorithm, 0), (lambda swarm, rng: algorithm(swarm, rng), 1):
        with pytest.raises(ValueError, match=f"particles={fewest - 1} is too few.*Give {fewest} or more"):
            run(entry, PITS, particles=fewest - 1, iterations=iterations)
