"""A 1-D problem in the explorer, and the figures of a problem with a result on it."""

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch
from PIL import Image
from pytest import approx

from pso_teach import Problem, algorithms, explore, figures, load, problems, run, save_animation
from pso_teach.algorithms.about import about
from tests.support import each_algorithm

PSO = algorithms.pso
WAVES = problems.rastrigin(1).shifted(1.7)
PITS = problems.rastrigin().shifted((1.7, -2.3))
HILL = Problem(lambda x: 3 - x @ x, (-2, 1), 2, maximize=True)
FEW = {"particles": 6, "iterations": 8, "seed": 0, "start_speed": 2}


def marked(picture, marker):
    """The points of each line of the first panel that has this marker, as rows."""
    lines = [line for line in picture.axes[0].lines if line.get_marker() == marker]
    return [np.transpose(getattr(line, "get_data_3d", line.get_data)()) for line in lines]


def with_heights(problem, points):
    return np.array([[*point, problem(point)] for point in points])


@pytest.mark.parametrize("problem", [WAVES, Problem(lambda x: np.sin(x[0]), (0, 9), 1, maximize=True)])
def test_the_swarm_stands_on_the_curve(problem):
    picture = explore(PSO, problem, pause_at=2, **FEW).picture()
    frames = run(PSO, problem, record=True, **FEW).frames
    personal_bests, particles = marked(picture, "o")
    assert particles == approx(with_heights(problem, frames.x[2]), abs=0.01)
    assert personal_bests == approx(with_heights(problem, frames.pbest[2]), abs=0.01)
    assert marked(picture, "*")[0] == approx(with_heights(problem, frames.gbest[2:3]), abs=0.01)


def test_the_three_arrows_lie_level_and_head_to_tail_each_in_its_own_row():
    ax = explore(PSO, WAVES, select=0, pause_at=2, **FEW).picture().axes[0]
    frames = run(PSO, WAVES, record=True, **FEW).frames
    tails, heads = np.array([arrow._posA_posB for arrow in ax.findobj(FancyArrowPatch)]).swapaxes(0, 1)
    assert heads[:, 0] - tails[:, 0] == approx(frames.terms[3, 0, 0, :3], abs=1e-5)
    assert tails[:, 0] == approx([frames.x[2, 0, 0], *heads[:2, 0]], abs=1e-5)
    assert list(tails[:, 1]) == list(heads[:, 1]) and len(set(tails[:, 1])) == 3


@each_algorithm
def test_every_algorithm_flies_on_a_curve_beside_plain_pso(algorithm):
    topology = "ring" if about(algorithm).flies else "global"  # a population refuses a ring
    explorer = explore(algorithm, WAVES, against=PSO, select=0, topology=topology, **FEW)
    explorer.move_optimum.click()
    assert explorer.player.error == "" and explorer.player.scene["note"] == ""
    assert [ax.get_ylabel() for ax in explorer.picture().axes] == ["f(x)", "f(x)", "error of the best"]


@pytest.mark.filterwarnings("ignore:.*NaN")
@pytest.mark.parametrize(
    "problem",
    [
        Problem(lambda x: np.nan if x[0] < 0 else x[0], (-1, 1), 1),
        Problem(lambda x: 7, [(3, 3)], name="$\\bad$ <b>"),
        Problem(lambda x: x[0] ** 2, (-4, 4), 1, integrality=True),
    ],
)
def test_any_curve_can_be_drawn(problem):
    assert explore(PSO, problem, select=0, **FEW).picture().png() and figures.landscape(problem).png()


def test_a_curve_as_a_gif_with_a_swarm_that_leaves(tmp_path):
    path = save_animation(tmp_path / "a.gif", PSO, WAVES, particles=5, iterations=3, walls="none", w=1.2, c2=30)
    assert Image.open(path).n_frames == 4


def test_a_curve_shows_the_function_and_the_given_points():
    picture = figures.landscape(WAVES, points={"guesses": [0, 2]}, view=(-1, 3))
    x, y = picture.axes[0].lines[0].get_data()
    assert (x[0], x[-1]) == (-1, 3) and y == approx([WAVES(value) for value in x])
    assert marked(picture, "o")[0] == approx(with_heights(WAVES, [[0], [2]]), abs=0.01)


@pytest.mark.parametrize(
    "draw, problem",
    [(figures.landscape, WAVES), (figures.landscape, PITS), (figures.surface, PITS), (figures.surface, HILL)],
)
def test_a_result_is_drawn_with_its_swarm_and_its_best(draw, problem):
    def drawn(points):
        is_map = draw is figures.landscape and problem.dims == 2
        return approx(np.array(points) if is_map else with_heights(problem, points), abs=0.01)

    result = run(PSO, problem, record=True, **FEW)
    frames = result.frames
    whole_run = draw(result)
    assert marked(whole_run, "o") == [drawn(frames.x[0])] and marked(whole_run, "D") == [drawn(frames.x[-1])]
    assert marked(whole_run, "*") == [drawn([result.x])] and whole_run.png()
    early = draw(result, iteration=1)
    assert marked(early, "o") == [drawn(frames.x[1])] and marked(early, "*") == [drawn([frames.gbest[1]])]

    with pytest.warns(UserWarning, match="record=True"):
        unrecorded = draw(run(PSO, problem, **FEW))
    assert marked(unrecorded, "o") == [] and marked(unrecorded, "*") == [drawn([result.x])]


def test_a_surface_has_the_functions_own_heights_also_when_maximising():
    ax = figures.surface(HILL).axes[0]
    assert tuple(ax.zz_dataLim.intervalx) == approx((-5, 3), abs=0.01)


@pytest.mark.parametrize("draw", [figures.landscape, figures.surface])
def test_what_cannot_be_drawn_is_refused_with_the_fix(draw, tmp_path):
    recorded = run(PSO, PITS, record=True, **FEW)
    recorded.save(tmp_path / "a.npz")
    for subject, keywords, words in [
        (Problem(sum, (0, 1), 3), {}, "dims=3 and no known optimum.*what `run` returns"),
        (problems.sphere(3), {"along": (0, 3)}, "along=3"),
        (problems.sphere(3), {"along": (1, 1)}, "two different"),
        (problems.sphere(3), {"along": (0, 1, 2)}, "makes no slice"),
        (problems.sphere(3), {"along": "Kp"}, "along='Kp'"),
        (Problem(sum, (0, 1), 2, names=["Kp", "Ki"]), {"along": ("kp", "Ki")}, "along='kp'.*Kp"),
        (load(tmp_path / "a.npz"), {}, "from a file.*the Problem that you defined"),
        (run(PSO, PITS, **FEW), {"iteration": 1}, "iteration=1.*record=True"),
        (PITS, {"iteration": 1}, "iteration=1.*record=True"),
        (recorded, {"iteration": 9}, "iteration=9"),
        (PITS, {"points": {"a": [1, 2, 3]}}, r"points\['a'\].*dims=2"),
        (sum, {}, "Give a Problem"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            draw(subject, **keywords)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_slice_goes_through_the_best_point(maximize):
    gains = Problem(lambda x: x[0] * x[1] + x[2] ** 2, [(1, 2), (3, 5), (-1, 4)], names=list("pid"), maximize=maximize)
    result = run(PSO, gains, **FEW)
    p, i, d = result.x

    ax = figures.landscape(result, along="d").axes[0]
    across, heights = ax.lines[0].get_data()
    assert (across[0], across[-1]) == (-1, 4)
    assert heights == approx(p * i + across**2)

    picture = figures.landscape(result, along=("d", 0), points={"beside": [1.5, 4.2, 0], "in": [1.5, i, 0]})
    ax = picture.axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.axis()) == ("d", "p", (-1, 4, 1, 2))
    assert float(ax.get_title().split("the slice at i = ")[1]) == approx(i, abs=0.005)
    assert [text.get_text() for text in picture.legends[0].get_texts()] == ["global best", "beside, projected", "in"]
    assert marked(picture, "*")[0] == approx(np.array([[d, p]]))
    assert marked(figures.surface(result), "*")[0] == approx(np.array([[p, i, result.fun]]))


def test_differential_evolution_is_drawn_with_its_population_and_not_its_trials():
    result = run(algorithms.differential_evolution, PITS, record=True, **FEW)
    assert marked(figures.landscape(result), "D")[0] == approx(result.frames.pbest[-1])


def test_a_slices_title_has_the_digits_that_its_box_needs():
    years = Problem(sum, [(0, 1), (0, 1), (2000, 2020)], optimum_x=[0, 0, 2009.5], name="f")
    assert figures.landscape(years).axes[0].get_title() == "f: the slice at x₃ = 2009.5"


def test_a_problem_is_sliced_through_its_optimum():
    ax = figures.landscape(problems.sphere(12).shifted(3), along=11).axes[0]
    across, heights = ax.lines[0].get_data()
    assert heights == approx((across - 3) ** 2)
    assert ax.get_xlabel() == "x₁₂"


def test_a_curve_has_no_surface():
    with pytest.raises(ValueError, match="dims=1.*figures.landscape"):
        figures.surface(WAVES)
