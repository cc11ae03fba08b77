"""Steps by hand."""

import numpy as np
import pytest

from pso_teach import algorithms, toy_swarm
from pso_teach.search import evaluate_all, search, spread_news, update_bests


@pytest.mark.parametrize("topology", ["global", "ring", "von_neumann"])
def test_whole_iterations_by_hand_are_those_of_the_search_loop(topology):
    start = np.random.default_rng(1).uniform(-9, 9, (6, 2))
    by_hand, by_loop = (toy_swarm(start, topology=topology, iterations=9) for _ in range(2))

    rng = np.random.default_rng(0)
    for _ in range(8):  # a toy swarm has had its first iteration
        algorithms.pso(by_hand, rng)
        evaluate_all(by_hand)
        update_bests(by_hand)
        spread_news(by_hand)

    rng = np.random.default_rng(0)
    search(by_loop, lambda swarm: algorithms.pso(swarm, rng))
    assert np.array_equal(by_hand.x, by_loop.x)
    assert np.array_equal(by_hand.pbest, by_loop.pbest)


def test_progress_is_a_share():
    with pytest.raises(ValueError, match="progress=50 is out of range"):
        toy_swarm([[0]], progress=50)
