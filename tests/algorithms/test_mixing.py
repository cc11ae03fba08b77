"""Shipped algorithms can be mixed and wrapped: each keeps its own state, and makes its own checks."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, algorithms, explore, problems, run, toy_swarm
from pso_teach.algorithms import gcpso, perturbed_pso
from pso_teach.algorithms.guaranteed import Cube
from pso_teach.swarm import Array, best_known, fly, iteration, kept, own_state, progress, steer
from tests.released.record import BUSY
from tests.support import ALL, both_paths, each_algorithm, same

VALLEY = problems.rosenbrock(3, bounds=(-3, 3))
SMALL = {"particles": 6, "iterations": 20, "seed": 0}


def blur_then_guarantee(swarm, rng):
    if progress(swarm) <= 0.5:
        perturbed_pso(swarm, rng)
    else:
        gcpso(swarm, rng)


@both_paths
def test_rho_starts_at_1_after_another_algorithm(compiled):
    result = run(blur_then_guarantee, VALLEY, record=True, compiled=compiled, **SMALL)
    cube = result.frames.state(Cube)
    assert result.compiled == compiled
    assert list(cube.rho[:13, 0]) == [1] * 13
    assert np.isnan(cube.previous[10, 0])
    assert cube.previous[11, 0] == result.history[10]


@each_algorithm
def test_no_other_algorithm_and_no_student_disturbs_its_state(algorithm):
    def busy(function, swarm, rng):
        function(swarm, rng, **BUSY.get(function.__name__, {}))

    def disturbed(swarm, rng):
        """Let every other algorithm move first, and undo all that it did except to its own state."""
        x = swarm.x.copy()
        v = swarm.v.copy()
        for other in ALL:
            if other is not algorithm:
                counts = swarm.machinery.counts.copy()
                best_x = swarm.machinery.best_x.copy()
                busy(other, swarm, np.random.default_rng(0))
                swarm.x[:], swarm.v[:] = x, v
                swarm.machinery.counts[:] = counts
                swarm.machinery.best_x[:] = best_x
        swarm.role[:] = iteration(swarm) % 2
        swarm.memory[:] = 7
        busy(algorithm, swarm, rng)
        assert (swarm.memory == 7).all()

    alone = run(algorithm, VALLEY, **SMALL, **BUSY.get(algorithm.__name__, {}))
    assert same(run(disturbed, VALLEY, **SMALL), alone)


def wrapped(algorithm, **settings):
    """A student's function that only calls the algorithm. Its one setting is in its source, so that it compiles."""
    if not settings:
        settings = {"c1": 1.0}
    ((name, value),) = settings.items()
    names = {"algorithm": algorithm}
    exec(f"def mine(swarm, rng): algorithm(swarm, rng, {name}={value!r})", names)
    return names["mine"]


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "algorithm, settings, problem, particles",
    [
        (algorithms.gradient_pso, {}, Problem(problems.formulas.sphere, (0, 1), 2), 5),
        (algorithms.constriction_pso, {"c1": 1.95}, VALLEY, 5),
        (algorithms.brownian_pso, {}, VALLEY, 2),
        (algorithms.diffusion_pso, {}, VALLEY, 1),
    ],
)
def test_a_wrapped_algorithm_gives_the_error_of_the_bare_one(algorithm, settings, problem, particles, compiled):
    if compiled:
        pytest.importorskip("numba")
    with pytest.raises(ValueError) as bare:
        run(algorithm, problem, particles=particles, iterations=0, **settings)
    with pytest.raises(ValueError) as inside:
        run(wrapped(algorithm, **settings), problem, particles=particles, compiled=compiled)
    assert str(inside.value) == str(bare.value)
    assert "{" not in str(bare.value)


@pytest.mark.parametrize("algorithm, name", [(perturbed_pso, "model"), (algorithms.brownian_pso, "anchor")])
def test_a_wrapper_cannot_pass_on_a_misspelt_choice(algorithm, name):
    with pytest.raises(ValueError, match=f"{name}='gbset'"):
        run(wrapped(algorithm, **{name: "gbset"}), VALLEY)


class Notes(NamedTuple):
    calls: Array = kept(start=10)
    last: Array = kept("particles", "dims")


class Cube2(NamedTuple):
    rho: Array = kept(2, start=5)


def noting(swarm, rng):
    gcpso(swarm, rng)
    notes = own_state(swarm, Notes)
    notes.calls[0] += 1
    notes.last[1, 2] = swarm.x[1, 2]
    own_state(swarm, Cube2).rho[1] = 0


@both_paths
def test_a_student_keeps_state_by_the_same_means(compiled):
    result = run(noting, VALLEY, record=True, compiled=compiled, **SMALL)
    notes = result.frames.state(Notes)
    assert result.compiled == compiled
    assert same(result, run(gcpso, VALLEY, **SMALL))
    assert list(notes.calls[:, 0]) == list(range(10, 31))
    assert list(result.frames.state(Cube2).rho[-1]) == [5, 0]
    assert list(notes.last[1:, 1, 2]) == list(result.frames.x[1:, 1, 2])
    assert not notes.last[:, 0].any()


def test_a_state_that_is_not_declared_is_refused():
    class Plain(NamedTuple):
        rho: float = 1.0

    for kind in Plain, dict, "rho":
        with pytest.raises(TypeError, match="kept"):
            own_state(toy_swarm([[0]]), kind)


@each_algorithm
def test_a_run_of_no_iterations_can_be_drawn(algorithm):
    assert explore(algorithm, problems.sphere(), iterations=0, controls=[]).picture().png()


@both_paths
def test_a_pair_as_a_weights_default_is_a_schedule(compiled):
    def mine(swarm, rng, w=(0.9, 0.4)):
        for i in range(swarm.particles):
            steer(swarm, rng, i, best_known(swarm, i), w, 1.49618, 1.49618)
            fly(swarm, i)

    for given, w in ({}, (0.9, 0.4)), ({"w": (0.7, 0.2)}, (0.7, 0.2)), ({"w": 0.5}, 0.5):
        result = run(mine, VALLEY, compiled=compiled, **SMALL, **given)
        assert same(result, run(algorithms.pso, VALLEY, w=w, **SMALL))
        assert result.compiled == compiled
    assert list(explore(mine, VALLEY, **SMALL).controls) == ["w:0", "w:1"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["w", "span"])
@pytest.mark.parametrize(
    "use", ["a, b = {0}", "a, b = {0}[0], {0}[1]", "k = 1; a, b = 0.9, 0 + {0}[k]", "a, b = slice(*{0}).start, 0.4"]
)
def test_a_pair_that_the_algorithm_takes_apart_stays_a_pair(name, use):
    names = {"seen": set()}
    exec(f"def mine(swarm, rng, {name}=(0.9, 0.4)):\n    {use.format(name)}\n    seen.add((a, b))", names)
    run(names["mine"], VALLEY, **SMALL)
    assert names["seen"] == {(0.9, 0.4)}


def test_any_other_pair_keeps_its_meaning_and_the_warnings_advice_works():
    seen = []

    def unclear(swarm, rng, kick=(1, 0)):
        seen.append(kick)

    def schedule(swarm, rng, kick: float = (1, 0)):
        seen.append(kick)

    def point(swarm, rng, kick: tuple = (1, 0)):
        seen.append(kick)

    with pytest.warns(UserWarning) as caught:
        for algorithm in unclear, schedule, point:
            run(algorithm, VALLEY, iterations=2)
    assert seen == [(1, 0), (1, 0), approx(0.5), approx(0), (1, 0), (1, 0)]
    (message,) = {str(warning.message) for warning in caught}
    assert "unclear" in message
    assert "`kick: float = (1, 0)`" in message
    assert "`kick: tuple = (1, 0)`" in message
