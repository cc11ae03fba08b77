"""`pause_at`, without a browser."""

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

from pso_teach import algorithms, explore, problems, run

BOWL = problems.sphere(bounds=(-5, 5)).shifted((1.7, -2.3))
FEW = {"particles": 6, "iterations": 20, "start_speed": 2}


@pytest.mark.parametrize("t", [0, 3, 12])
def test_the_still_picture_shows_that_iteration_with_large_arrows(t):
    ax = explore(algorithms.pso, BOWL, select=0, pause_at=t, **FEW).picture().axes[0]
    assert ax.get_title() == f"plain PSO, iteration {t}"
    assert ax.findobj(FancyArrowPatch)

    frames = run(algorithms.pso, BOWL, seed=0, record=True, **FEW).frames
    start = frames.x[t, 0]
    heads = start + np.cumsum(frames.terms[t + 1, 0, :, :3].T, axis=0)
    move = np.clip([start, *heads, frames.pbest[t, 0], frames.gbest[t]], BOWL.lower, BOWL.upper)
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
    assert (low - 1e-6 <= move).all() and (move <= high + 1e-6).all()
    assert np.max(np.ptp(move, axis=0) / (high - low)) > 1 / 3


def test_a_run_that_a_slider_has_shortened_is_shown_at_its_end():
    explorer = explore(algorithms.pso, BOWL, controls=["iterations"], select=0, pause_at=15, **FEW)
    explorer.controls["iterations"].value = 10
    assert explorer.picture().axes[0].get_title() == "plain PSO, iteration 10"


def test_a_problem_without_a_landscape_can_pause():
    picture = explore(algorithms.pso, problems.sphere(5), select=0, pause_at=7, **FEW).picture()
    assert picture.axes[0].lines[-1].get_xdata() == [7, 7]


@pytest.mark.parametrize("pause_at", [-1, 21, 2.5, "3"])
def test_an_iteration_that_the_run_lacks_is_refused(pause_at):
    with pytest.raises((TypeError, ValueError), match="pause_at"):
        explore(algorithms.pso, BOWL, pause_at=pause_at, **FEW)


def test_the_arrows_have_the_textbooks_names():
    explorer = explore(algorithms.pso, BOWL, select=0, **FEW)
    legend = {text.get_text() for text in explorer.picture().legends[0].texts}
    assert {"inertia", "cognitive", "social", "personal best", "global best"} <= legend
    assert [knob.hint.partition(":")[0] for knob in explorer.demo.knobs] == ["inertia", "cognitive", "social"]
