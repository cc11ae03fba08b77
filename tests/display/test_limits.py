"""The explorer where its arguments are at a limit, or clash with each other."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

from pso_teach import Problem, algorithms, explore, problems, run
from pso_teach.display.band import band
from pso_teach.display.serving import stops_of
from tests.display.test_display import PITS, PSO, SMALL, curve


@pytest.mark.parametrize("algorithm", [PSO, algorithms.bare_bones_pso])
def test_the_last_particle_is_selected_once_the_chosen_one_has_gone(algorithm):
    explorer = explore(algorithm, PITS, select=20, controls=["particles"], iterations=8)
    explorer.controls["particles"].value = 10
    assert explorer.player.scene["select"] == 9
    assert explorer.picture().png() == explore(algorithm, PITS, select=9, particles=10, iterations=8).picture().png()


def test_a_twin_that_lacks_the_selected_particle_shows_no_arrows():
    explorer = explore(PSO, PITS, select=20, against=partial(PSO, particles=5), iterations=8)
    twin, own, _ = explorer.picture().axes
    assert (len(twin.findobj(FancyArrowPatch)), len(own.findobj(FancyArrowPatch))) == (0, 3)


@pytest.mark.slow
def test_a_thousand_dimensions_get_their_curves():
    large = problems.sphere(1000)
    explorer = explore(PSO, large)
    assert list(curve(explorer)) == list(run(PSO, large, seed=0).history)
    assert "chart='spread'" in explorer.player.scene["note"] and explorer.picture().png()
    assert "spread" in explore(PSO, large, chart="spread").player.scene["panels"][0]["charts"]


@pytest.mark.parametrize(
    "dims, keywords, limit", [(2, {"particles": 20_000}, "0.2 GB"), (10_000, {"chart": "spread"}, "2 GB")]
)
def test_frames_that_a_picture_needs_are_refused_if_they_are_too_large(dims, keywords, limit):
    with pytest.raises(ValueError, match=f"the limit is {limit}"):
        explore(PSO, problems.sphere(dims), **keywords)


def test_a_familys_argument_called_shift_moves_the_problem_once():
    def moved(shift=1.0):
        return problems.sphere().shifted(shift)

    explorer = explore(PSO, moved, controls={"shift": [1, 2, 3]}, **SMALL)
    explorer.controls["shift"].value = 2
    assert list(curve(explorer)) == list(run(PSO, moved(2), seed=0, **SMALL).history)


def test_a_setting_called_vmax_may_be_off():
    def mine(swarm, rng, vmax: Literal["off", "on"] = "off"):
        pass

    assert "vmax='off'" in explore(mine, PITS, **SMALL).code


def test_a_twin_keeps_its_own_value_where_it_cannot_follow_and_says_so():
    def whole(swarm, rng, w: int = 1, c1: Annotated[float, 0, 2] = 1.0):
        PSO(swarm, rng, w, c1)

    explorer = explore(PSO, PITS, against=whole, c1=0.5, runs=2, **SMALL)
    assert explorer.player.scene["panels"][0]["label"] == "whole, w=1"
    assert list(curve(explorer, 0)) == list(run(whole, PITS, c1=0.5, seed=0, **SMALL).history)
    explorer.controls["w"].value = 0
    explorer.controls["c1"].value = 3
    assert explorer.player.scene["panels"][0]["label"] == "whole, c1=1.0"
    assert list(curve(explorer, 0)) == list(run(whole, PITS, w=0, seed=0, **SMALL).history)


def test_a_setting_called_w_need_not_suit_plain_pso():
    def mine(swarm, rng, w: Literal["high", "low"] = "high"):
        pass

    explorer = explore(mine, PITS, runs=2, **SMALL)
    baseline, _ = band(explorer.demo, explorer.state)["bands"]
    assert baseline["label"].endswith(", w=0.7298")


@pytest.mark.parametrize(
    "controls, words",
    [
        ({"w": (1, 1)}, r"controls\['w'\] cannot move from 1"),
        ({"w": [1, 1]}, r"controls\['w'\] cannot move from 1"),
        (["shift"], r"controls\['shift'\] cannot move from 0"),
        ({"particles": range(1, 10**12)}, "over 10,000 values"),
        ({"w": range(10**30)}, "over 10,000 values"),
    ],
)
def test_a_slider_with_no_room_or_with_endless_stops_is_refused(controls, words):
    best_in_a_corner = Problem(lambda x: -np.sum(x), (0, 1), 2, optimum=-2, optimum_x=[1, 1])
    with pytest.raises(ValueError, match=words):
        explore(PSO, best_in_a_corner, controls=controls, w=1, **SMALL)


def test_a_setting_that_allows_one_value_gets_no_slider():
    def mine(swarm, rng, pinned: Annotated[float, 1, 1] = 1.0, free=1.0):
        pass

    assert list(explore(mine, PITS, **SMALL).controls) == ["free"]


def test_a_familys_slider_gives_whole_numbers_if_it_was_given_only_those():
    got = {}

    def family(dims: int = 2, count=1, shift: float = 0, share=0):
        got.update(dims=dims, count=count, shift=shift, share=share)
        return problems.sphere(dims)

    controls = {"dims": [2, 30], "count": [1, 3], "shift": [0, 1], "share": [0, 0.5]}
    demo = explore(algorithms.pso, family, controls=controls, iterations=1).demo
    assert [type(value) for value in got.values()] == [int, int, float, float]
    assert all(isinstance(stop, int) for stop in stops_of(demo.knobs[0])) and 0.5 in stops_of(demo.knobs[2])
