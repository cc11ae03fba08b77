"""What holds for every run: seeded property tests, and the options one by one."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, algorithms, problems, run
from pso_teach.algorithms.about import about
from pso_teach.machinery.topology import TOPOLOGIES
from pso_teach.machinery.walls import WALLS
from pso_teach.swarm import best_known, evaluate, progress
from tests.support import Spy, both_paths, each_algorithm, needs_numba, same

BUSY = {  # settings under which each mechanism is at work in a short run
    algorithms.gradient_pso: {"r": 30},
    algorithms.firefly_pso: {"pa": 0.5},
    algorithms.molecular_pso: {"d_low": 0.1, "d_high": 0.2},
    algorithms.brownian_pso: {"crossover": 0.9, "delta": 1.5},
    algorithms.genetic: {"pm": 0.5, "sigma": 0.5},
}


def topologies_for(algorithm):
    """A population refuses a topology, which test_evolution.py tests."""
    return TOPOLOGIES if about(algorithm).flies else ["global"]


@each_algorithm
def test_properties_over_walls_and_topologies(algorithm):
    rng = np.random.default_rng(0)
    for walls, topology in itertools.product(WALLS, topologies_for(algorithm)):
        dims, budget, maximize = int(rng.integers(1, 5)), int(rng.integers(1, 200)), bool(rng.integers(2))
        low = rng.uniform(-5, 0.5, dims)
        spy = Spy(lambda x, sign=1 - 2 * maximize: sign * float(np.sum((x - 1) ** 2)))
        problem = Problem(spy, lower=low, upper=low + 7, maximize=maximize, optimum=0)
        particles = int(rng.integers(about(algorithm).fewest, 9))
        options = {"particles": particles, "start_speed": 20, "seed": int(rng.integers(99))}
        result = run(
            algorithm, problem, evaluations=budget, walls=walls, topology=topology, **options, **BUSY.get(algorithm, {})
        )
        assert result.nfev == len(spy.points) == budget == result.nfev_history[-1]
        assert len(result.history) == len(result.nfev_history) == result.nit + 1
        assert (np.diff(problem.sign * result.history) <= 0).all() and result.history[-1] == result.fun
        assert walls == "none" or all(map(problem.contains, spy.points))
        assert abs(result.fun) == min(abs(spy.function(x)) for x in spy.points)
        assert result.fun == problem(result.x)


@needs_numba
@each_algorithm
def test_compiled_runs_have_the_same_bits(algorithm):
    problem = problems.rastrigin(3).shifted(1).rotated(seed=2)
    for walls, topology in itertools.product(WALLS, topologies_for(algorithm)):
        options = {"particles": 6, "iterations": 25, "start_speed": 30, "walls": walls, "topology": topology, "seed": 4}
        slow, fast = (
            run(algorithm, problem, compiled=c, record=True, **options, **BUSY.get(algorithm, {}))
            for c in (False, True)
        )
        assert same(slow, fast) and (slow.compiled, fast.compiled) == (False, True)
        np.testing.assert_equal(tuple(slow.frames), tuple(fast.frames))


@needs_numba
@pytest.mark.parametrize(
    "algorithm, settings",
    [
        (algorithms.random_activation_pso, {"per_particle": True}),
        (algorithms.perturbed_pso, {"model": "linear"}),
        (algorithms.perturbed_pso, {"model": "random"}),
        (algorithms.firefly_pso, {"pa": (0.2, 0.8), "per_coordinate": True, "as_printed": True}),
        (algorithms.gradient_pso, {"practical": True, "r": 1, "w": lambda p: 1 - p * p}),
        (algorithms.brownian_pso, {"anchor": "gbest"}),
        (algorithms.diffusion_pso, {"diffuse": False}),
    ],
)
def test_so_do_the_other_readings(algorithm, settings):
    slow, fast = (
        run(algorithm, problems.rastrigin(4), evaluations=1500, seed=0, compiled=c, **settings) for c in (False, True)
    )
    assert same(slow, fast) and fast.compiled


@each_algorithm
@pytest.mark.parametrize("walls", ["absorb", "reflect", "none"])
def test_moving_the_problem_with_its_box_changes_only_rounding(algorithm, walls):
    def path(shift, **settings):
        problem = problems.rastrigin().shifted(0.7).shifted(shift, box=True)
        options = {"seed": 0, "particles": 8, "iterations": 6, "record": True, "walls": walls}
        return run(algorithm, problem, **options, **BUSY.get(algorithm, {}), **settings).frames.x - shift

    if algorithm is algorithms.brownian_pso:
        assert path(40) != approx(path(0), abs=0.1)
        assert path(40, w=1) == approx(path(0, w=1), abs=1e-9)
        assert path(40, anchor="gbest") == approx(path(0, anchor="gbest"), abs=1e-9)
    else:  # a finite difference magnifies rounding
        assert path(40) == approx(path(0), abs=1e-4 if algorithm is algorithms.gradient_pso else 1e-9)


@both_paths
@each_algorithm
def test_a_diverging_run_finishes(algorithm, compiled):
    settings = {
        algorithms.random_activation_pso: {"w_max": 50, "w_min": 50},
        algorithms.constriction_pso: {"c1": 50},
        algorithms.fully_informed_pso: {"chi": 50},
        algorithms.bare_bones_pso: {},
        algorithms.genetic: {"alpha": 50, "tournament": 1},
        algorithms.differential_evolution: {"f": 1e100},
    }.get(algorithm, {"w": 50})
    options = {"particles": 4, "iterations": 300, "walls": "none", "start_speed": 1, "seed": 0, "record": True}
    result = run(algorithm, problems.rastrigin(), compiled=compiled, **options, **settings)
    assert result.nit == 300 and np.isfinite(result.frames.x).all() and np.isfinite(result.fun)


def watch(**options):
    """The progress and the w that an algorithm sees in each iteration."""
    seen = []

    def watcher(swarm, rng, w=0.0, extra=0):
        seen.append((progress(swarm), w))
        for _ in range(extra):
            evaluate(swarm, swarm.gbest)

    result = run(watcher, problems.sphere(), particles=10, **options)
    return *np.array(seen).reshape(-1, 2).T, result


def test_schedules_follow_t_over_T():
    assert list(watch(iterations=4)[0]) == [0.25, 0.5, 0.75, 1]
    assert watch(iterations=4, w=(0.9, 0.1))[1] == approx([0.7, 0.5, 0.3, 0.1])
    assert watch(iterations=2, w=lambda p: p * p)[1] == approx([0.25, 1])


def test_a_budget_alone_sets_the_length_and_progress_follows_it():
    assert list(watch(evaluations=50)[0]) == [0.25, 0.5, 0.75, 1]
    seen, w, result = watch(evaluations=110, extra=15, w=lambda p: 2 * p)
    assert seen == approx([0.1, 0.35, 0.6, 0.85]) and w == approx(2 * seen) and result.nfev == 110


def test_the_first_limit_reached_stops_the_run():
    assert watch()[2].nit == 100
    assert watch(iterations=3, evaluations=1000)[2].nfev == 40
    assert watch(iterations=1000, evaluations=35)[2].nfev == 35
    assert watch(iterations=0)[2].nfev == 10


def test_a_target_stops_the_run():
    result = run(algorithms.pso, problems.sphere(), target=1e-3, seed=0)
    assert result.history[-1] <= 1e-3 < result.history[-2]
    result = run(algorithms.pso, problems.gradient_ripple(), target=1.12, seed=0)
    assert result.fun >= 1.12 and result.nit < 100


def test_an_extra_evaluation_can_become_the_result_and_one_past_the_budget_or_a_wall_is_inf():
    values = []

    def oracle(swarm, rng):
        values.extend(evaluate(swarm, np.array(point)) for point in ([500.0, 0], [np.nan, 0], [0.5, 0], [0.0, 0]))

    result = run(oracle, problems.sphere(), particles=3, evaluations=4, seed=0)
    assert values == [np.inf, np.inf, 0.25, np.inf] and list(result.x) == [0.5, 0]


def test_a_particle_placed_outside_is_brought_back():
    def thrower(swarm, rng):
        swarm.x[:] = np.inf

    for walls in WALLS[:-1]:
        assert (run(thrower, problems.sphere(), iterations=1, walls=walls, record=True).frames.x[1] == 100).all()


def test_the_start():
    frames = run(
        algorithms.pso, problems.sphere(), start=(5, 10), start_speed=2, iterations=0, record=True, seed=0
    ).frames
    assert 5 <= frames.x.min() < 6 and 9 < frames.x.max() <= 10
    assert -2 <= frames.v.min() < -1 and 1 < frames.v.max() <= 2


def test_bests_change_only_on_strict_improvement():
    frames = run(algorithms.pso, Problem(lambda x: 1.0, (-1, 1), 2), iterations=5, record=True).frames
    assert (frames.pbest == frames.x[0]).all() and (frames.gbest == frames.x[0, 0]).all()


@pytest.mark.parametrize(
    "topology, steps", [("ring", [-1, 0, 1]), ("von_neumann", [-3, -1, 0, 1, 3]), ("global", range(9))]
)
def test_best_known_is_the_best_in_the_neighbourhood(topology, steps):
    checked = []

    def inspector(swarm, rng):
        for i in range(9):
            best = min(((i + step) % 9 for step in steps), key=lambda j: swarm.pbest_value[j])
            checked.append((best_known(swarm, i) == swarm.pbest[best]).all())
        algorithms.pso(swarm, rng)

    run(inspector, problems.sphere(), particles=9, iterations=5, topology=topology, seed=0)
    assert checked == [True] * 45


def test_random_links_are_redrawn_only_after_an_iteration_without_improvement():
    result = run(algorithms.pso, problems.sphere(), topology="random", iterations=40, record=True, seed=0)
    redrawn = np.diff(result.frames.links, axis=0).any(axis=(1, 2))
    assert list(redrawn) == list(np.diff(result.history) == 0) and 0 < redrawn.sum() < 40


def test_a_long_run_can_be_recorded():
    assert len(run(algorithms.pso, problems.sphere(), particles=1, iterations=3000, record=True).frames.x) == 3001


def test_the_three_arrows_add_up_to_the_move():
    frames = run(algorithms.pso, problems.sphere(), walls="none", iterations=5, record=True).frames
    assert frames.terms[1:, :, :, :3].sum(axis=3) == approx(np.diff(frames.x, axis=0))


def test_a_run_without_a_seed_can_be_replayed():
    first, second = (run(algorithms.pso, problems.sphere(), iterations=5) for _ in range(2))
    assert not same(first, second)
    assert same(first, run(algorithms.pso, problems.sphere(), iterations=5, seed=first.seed))


def test_importing_and_running_load_nothing_heavy_and_leave_no_trace(tmp_path):
    code = """
import sys, numpy as np
state = np.random.get_state()[1].copy()
from pso_teach import run, algorithms, problems
run(lambda swarm, rng: algorithms.pso(swarm, rng), problems.sphere())
assert not {"numba", "scipy"} & set(sys.modules)
run(algorithms.pso, problems.sphere())
assert not {"pandas", "matplotlib", "ipywidgets"} & set(sys.modules)
assert (np.random.get_state()[1] == state).all()
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr, list(tmp_path.iterdir())) == (0, "", "", [])
