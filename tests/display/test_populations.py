"""Individuals that are replaced, and do not fly: what their scene and their still picture hold."""

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from pytest import approx

from pso_teach import algorithms, describe, explore, problems, run
from pso_teach.algorithms.genetic import ELITE, MUTATED
from pso_teach.display.scene import ROWS

PSO, GA, DE = algorithms.pso, algorithms.genetic, algorithms.differential_evolution
SMALL = {"particles": 8, "iterations": 6, "walls": "none"}
each_rival = pytest.mark.parametrize("algorithm", [GA, DE], ids=["GA", "DE"])
each_dims = pytest.mark.parametrize("dims", [1, 2])


def pits(dims=2):
    return problems.rastrigin(dims).shifted(1.5)


def explorer_of(algorithm, dims=2, **keywords):
    return explore(algorithm, pits(dims), band=False, compiled=False, **SMALL | keywords)


def scene_of(algorithm, dims=2, **keywords):
    demo = explorer_of(algorithm, dims, **keywords).demo
    return demo.play(demo.start)[0]


def drawn_points(algorithm, dims, **settings):
    """The dots, and each overlay's points as [frame, individual, point, coordinate], in the problem's own units."""
    scene = scene_of(algorithm, dims, **settings)
    (panel,) = scene["panels"]
    low, high = np.array(scene["view"])
    found = {overlay["label"]: overlay["at"].reshape(7, 8, -1, 2) for overlay in panel["overlays"]}
    found["dots"] = panel["x"]
    return {label: (low + points * (high - low))[..., :dims] for label, points in found.items()}


def near(points):
    return approx(points, abs=1e-4)  # a scene has four bytes a number


def is_among(points, population):
    return np.abs(points[:, None] - population).max(axis=2).min(axis=1).max() < 1e-4


def legend_of(explorer):
    return {text.get_text() for text in explorer.picture().legends[0].texts}


@each_dims
def test_a_child_is_drawn_with_its_parents_their_box_and_its_mutation(dims):
    settings = {"pm": 0.4, "alpha": 0.25}
    drawn = drawn_points(GA, dims, **settings)
    frames = run(GA, pits(dims), seed=0, record=True, **SMALL, **settings).frames
    assert drawn["dots"] == near(frames.x)
    assert np.isnan(drawn["its parents"][0]).all()
    for t in range(1, 7):
        for i, role in enumerate(frames.role[t]):
            parents, (low, high), (tail, head) = (drawn[name][t, i] for name in list(drawn)[:3])
            assert np.isnan(parents).all() == (role == ELITE)
            assert np.isnan(head).all() == (role != MUTATED)
            if role == ELITE:
                continue
            assert is_among(parents, frames.x[t - 1])
            assert high - low == near(1.5 * abs(parents[0] - parents[1]))
            blended = tail if role == MUTATED else frames.x[t, i]
            assert (low - 1e-4 <= blended).all() and (blended <= high + 1e-4).all()
            assert role != MUTATED or head == near(frames.x[t, i])


@each_dims
def test_differential_evolution_shows_its_population_and_how_the_next_trial_is_made(dims):
    settings = {"f": (0.9, 0.3), "cr": 1}
    drawn = drawn_points(DE, dims, **settings)
    frames = run(DE, pits(dims), seed=0, record=True, **SMALL, **settings).frames
    assert drawn["dots"] == near(frames.pbest)
    assert np.isnan(drawn["its trial"][-1]).all()
    for t in range(6):
        base, difference, step, mutant, trial = (points[t] for points in list(drawn.values())[:5])
        assert all(is_among(points, frames.pbest[t]) for points in (base[:, 0], difference[:, 0], difference[:, 1]))
        assert step == near(np.concatenate([base, mutant], axis=1))
        assert np.diff(step, axis=1) == near((0.8 - 0.1 * t) * np.diff(difference, axis=1))
        assert mutant[:, 0] == near(frames.x[t + 1])
        assert trial[:, 0] == near(frames.x[t + 1])


def test_under_a_curve_each_overlay_has_its_row():
    (panel,) = scene_of(DE, dims=1)["panels"]
    assert [overlay["at"][0, 0, 1] for overlay in panel["overlays"]] == approx([ROWS[k] for k in (1, 0, 1, 1, 2)])


def test_the_spread_is_that_of_the_population():
    (panel,) = scene_of(DE)["panels"]
    population = run(DE, pits(), seed=0, record=True, **SMALL).frames.pbest[-1]
    spread = np.linalg.norm(population - population.mean(axis=0), axis=1).mean()
    assert panel["charts"]["spread"]["lines"][""][-1] == approx(spread)


@each_dims
@each_rival
def test_only_the_swarm_has_trails_and_personal_bests(algorithm, dims):
    assert not {"personal best", "particle", "left the picture here"} & legend_of(explorer_of(algorithm, dims))
    twins = explorer_of(algorithm, dims, against=PSO)
    assert {"personal best", "particle"} <= legend_of(twins)
    has_trails = [any(isinstance(part, LineCollection) for part in ax.collections) for ax in twins.picture().axes]
    assert has_trails == [dims == 2, False, False]


@each_rival
def test_an_unused_velocity_is_not_called_diverging(algorithm):
    (panel,) = scene_of(algorithm, iterations=30, start_speed=50)["panels"]
    assert not panel["diverging"]


def test_a_population_that_runs_away_is_called_diverging():
    (panel,) = scene_of(GA, iterations=30, alpha=5, tournament=1)["panels"]
    assert panel["diverging"]


@each_rival
@pytest.mark.parametrize("pause_at", [0, 25, 30])
def test_a_close_up_copes_with_frames_that_have_nothing_to_draw(algorithm, pause_at):
    square = scene_of(algorithm, iterations=30, pause_at=pause_at)["close_up"]
    assert square is None or np.isfinite(list(square.values())).all()


def test_the_slider_for_the_size_stops_where_the_algorithm_still_works():
    assert explorer_of(DE, controls=["particles"]).demo.knobs[0].low == 4


def test_a_students_algorithm_can_say_the_same_of_itself():
    def mine(swarm, rng):
        DE(swarm, rng)

    describe(mine, "mine", flies=False, pbest="population")
    (own,), (shipped,) = scene_of(mine)["panels"], scene_of(DE)["panels"]
    assert (own["x"] == shipped["x"]).all() and own["pbest"] is None and not own["flies"]
    with pytest.raises(ValueError, match="pbest='populaton'"):
        describe(mine, "mine", pbest="populaton")
