"""A description is used, or refused: it is never ignored."""

from dataclasses import dataclass
from functools import partial

import pytest

from pso_teach import algorithms, describe, explore, problems
from pso_teach.algorithms.about import about


@dataclass  # it compares by its fields, and so has no hash
class Calm:
    w: float = 0.4

    def __call__(self, swarm, rng):
        algorithms.pso(swarm, rng, w=self.w)

    def step(self, swarm, rng):
        self(swarm, rng)


def label_of(algorithm):
    return explore(algorithm, problems.sphere(), iterations=1, band=False, compiled=False).demo.label


def test_a_partial_is_refused_and_its_function_keeps_its_name():
    before = about(algorithms.pso)
    with pytest.raises(TypeError, match=r"is a partial.*def mine\(swarm, rng\)"):
        describe(partial(algorithms.pso, w=0.5), "mine")
    assert about(algorithms.pso) == before


def test_a_partial_has_its_functions_description():
    def mine(swarm, rng, w=0.5):
        algorithms.pso(swarm, rng, w=w)

    describe(mine, "my PSO")
    assert label_of(partial(mine, w=0.1)) == "my PSO"


def test_a_method_is_described():
    calm = Calm()
    describe(calm.step, "calm PSO")
    assert label_of(calm.step) == "calm PSO"  # each `calm.step` is a new object


def test_an_object_with_no_hash_is_refused_but_still_runs():
    with pytest.raises(TypeError, match=r"has no hash.*def mine\(swarm, rng\)"):
        describe(Calm(), "calm PSO")
    assert label_of(Calm()) == "Calm"
