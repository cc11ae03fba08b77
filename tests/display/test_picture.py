"""`picture=`: the best point so far, drawn as the thing that it stands for."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from pso_teach import Problem, algorithms, describe, explore, problems, run, save_animation
from pso_teach.display.demo import Demo
from pso_teach.display.precomputed import precompute
from pso_teach.display.serving import Server
from pso_teach.display.still import still

PSO = algorithms.pso
CALM = partial(PSO, w=0.1)
BOWL = problems.sphere(6, bounds=(-5, 5)).shifted(1)
FEW = {"particles": 6, "iterations": 12, "seed": 0}
ACROSS, UP = np.meshgrid(np.linspace(-1, 3, 21), np.linspace(0, 2, 11))


def triangle(x):
    return {"triangle": x.reshape(3, 2)}


def is_first(x):
    """Whether x is the best point at the start."""
    return np.all(x == run(PSO, BOWL, **FEW | {"iterations": 0}).x)


def still_at(t, algorithm=PSO, problem=BOWL, **keywords):
    demo = Demo(algorithm, problem, FEW | keywords)
    return still(*demo.play(demo.start), t)


def drawn(ax):
    """The points of each line, and then of each set of dots."""
    return [line.get_xydata() for line in ax.lines]


def test_each_frame_shows_the_best_point_so_far():
    frames = run(PSO, BOWL, record=True, **FEW).frames
    assert len(np.unique(frames.gbest, axis=0)) > 3
    demo = Demo(PSO, BOWL, FEW | {"picture": triangle})
    scene, terrain = demo.play(demo.start)
    for t in 0, 1, 5, 12:
        (line,) = drawn(still(scene, terrain, t).axes[0])
        assert line == approx(frames.gbest[t].reshape(3, 2), abs=1e-5)
    assert scene["note"] == ""


def test_a_saved_picture_shows_the_answer_and_names_its_axes_as_typed():
    picture = explore(PSO, BOWL, picture=("$east$", "north", triangle), **FEW).picture()
    ax = picture.axes[0]
    assert drawn(ax)[0] == approx(run(PSO, BOWL, **FEW).x.reshape(3, 2), abs=1e-5)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$east$", "north")
    assert not ax.xaxis.label.get_parse_math()


def test_the_function_gets_each_new_best_once_as_the_objective_saw_it_and_cannot_spoil_it():
    whole = Problem(lambda x: (x - 2) @ (x - 2), (0, 9), 6, integrality=True)
    seen = []

    def spoiling(x):
        seen.append(x.tolist())
        x[:] = 99
        return {"a": [0, 0]}

    explore(PSO, whole, picture=spoiling, **FEW)
    result = run(PSO, whole, **FEW)
    assert [whole(x) for x in seen] == list(dict.fromkeys(result.history))
    assert seen[-1] == result.x.tolist()


def test_twins_have_their_own_pictures_and_colours_on_the_same_axes():
    left, right, chart = still_at(12, against=CALM, picture=triangle).axes
    for ax, algorithm, curve in zip((left, right), (CALM, PSO), chart.lines, strict=False):
        assert drawn(ax)[0] == approx(run(algorithm, BOWL, **FEW).x.reshape(3, 2), abs=1e-5)
        assert ax.lines[0].get_color() == curve.get_color()
    assert left.axis() == right.axis()


def test_a_twin_is_drawn_again_when_the_picture_reads_something_new():
    height = [1]
    explorer = explore(PSO, BOWL, against=CALM, picture=lambda x: {"a": [[0, 0], [1, height[0]]]}, **FEW)
    height[0] = 7
    explorer.move_to(explorer.state)
    assert [drawn(ax)[0][1, 1] for ax in explorer.picture().axes[:2]] == approx([7, 7])


def test_marks_may_grow_shrink_and_be_left_out():
    def positives(x):
        marks = {"base": [[0, 0], [5, 0]], "above": {"dots": [[d, x[d]] for d in range(6) if x[d] > 1]}}
        if is_first(x):
            marks["first"] = {"dots": [0, x[0]]}
        return marks

    bests = run(PSO, BOWL, record=True, **FEW).frames.gbest
    demo = Demo(PSO, BOWL, FEW | {"picture": positives})
    scene, terrain = demo.play(demo.start)
    counts = [[len(points) for points in drawn(still(scene, terrain, t).axes[0])] for t in range(13)]
    assert counts == [[2, sum(x > 1), is_first(x)] for x in bests]
    assert {first for _, _, first in counts} == {0, 1}


@pytest.mark.parametrize("as_given", [lambda grid: grid, lambda grid: 1e-200 * grid, lambda grid: grid > 0])
def test_a_region_is_shaded_where_its_grid_is_positive(as_given):
    grid = np.minimum(ACROSS - 1.1, 0.9 - UP)  # the lower right corner
    region = {"region": as_given(grid), "over": [(-1, 3), (0, 2)]}
    ax = still_at(0, picture=lambda x: {"yes": region}).axes[0]
    (shaded,) = ax.collections[0].get_paths()
    assert shaded.get_extents().extents == approx([1.1, 0, 3, 0.9], abs=0.005)
    assert ax.axis() == (-1, 3, 0, 2)


def test_a_wild_first_picture_does_not_squeeze_the_last():
    def wild(x):
        return {"a": [[0, 0], [1, 1e300 if is_first(x) else 1], [np.nan, np.inf]]}

    low, high = still_at(0, picture=wild).axes[0].get_ylim()
    assert -0.1 < low < 0 and 1.5 < high < 1.6


def test_to_scale_keeps_a_shape():
    keywords = {"picture": lambda x: {"field": [[0, 0], [20, 5]]}}
    picture = still_at(0, to_scale=True, **keywords)
    picture.draw_without_rendering()
    box = picture.axes[0].get_window_extent()
    assert box.width / box.height == approx(4)
    assert still_at(0, **keywords).axes[0].get_aspect() == "auto"
    with pytest.raises(TypeError, match="Give picture= too"):
        still_at(0, to_scale=True)


def test_large_coordinates_keep_their_digits():
    points = [[1.7e9, 0], [1.7e9 + 1, 1], [1.7e9 + 3, 0]]
    assert drawn(still_at(0, picture=lambda x: {"a": points}).axes[0])[0] == approx(np.array(points), abs=1e-3, rel=0)


def test_a_family_gives_the_picture_the_sliders_that_it_names():
    def family(size=2, unused=0):
        return problems.sphere(3)

    controls = {"size": [2, 5], "unused": [0, 1]}
    demo = Demo(PSO, family, FEW | {"controls": controls, "picture": lambda x, size: {"a": [[0, 0], [size, 1]]}})
    moved = replace(demo.start, values={"size": 5, "unused": 0})
    assert drawn(still(*demo.play(moved)).axes[0])[0][1] == approx([5, 1])


def test_nothing_swaps_the_problem_under_a_picture():
    explorer = explore(PSO, problems.sphere(), picture=lambda x: {"a": x}, **FEW)
    assert explorer.move_optimum.disabled and explorer.landscape not in explorer.children[-1].children
    offer = Server(explorer.demo).offer(explorer.state)
    assert offer["landscapes"] == [{"key": None, "name": "Sphere", "movable": False}]


def test_it_stands_beside_a_plane_and_two_arenas():
    def mine(swarm, rng):
        PSO(swarm, rng)

    describe(mine, "mine", plane=("a", "b", lambda frames: {"fixed": [[0, 0], [1, 2]], "swarm": frames.x}))
    picture = still_at(3, mine, problems.sphere(), against=PSO, picture=lambda x: {"best": {"dots": x}})
    fixed, swarm = drawn(picture.axes[0])
    assert fixed == approx(np.array([[0, 0], [1, 2]]), abs=1e-4)
    assert swarm == approx(run(PSO, problems.sphere(), record=True, **FEW).frames.x[3], abs=1e-4)
    places = [ax.get_position() for ax in picture.axes]
    assert len(places) == 6 and [place.count_overlaps(places) for place in places] == [1] * 6


def test_a_gif_and_an_offline_page_have_it(tmp_path):
    gif = Image.open(save_animation(tmp_path / "a.gif", PSO, BOWL, picture=triangle, **FEW))
    below_the_title = (0, 60, gif.width // 2, gif.height)
    first = gif.convert("RGB").crop(below_the_title)
    gif.seek(12)
    changed = np.abs(np.subtract(first, gif.convert("RGB").crop(below_the_title), dtype=int)) > 100
    assert changed.any(axis=2).sum() > 200

    data = precompute(Demo(PSO, BOWL, FEW | {"picture": triangle, "controls": {"w": [0.2, 0.9]}, "band": False}))
    points = [tuple(show["scene"]["pictures"][0]["marks"][0]["points"]["bytes"]) for show in data["shows"]]
    assert len(set(points)) == len(points) > 1


@pytest.mark.parametrize(
    ("picture", "words"),
    [
        ({"a": [[0, 0]]}, "picture=.*Give a function"),
        (("across", triangle), "picture=.*'across', 'up'"),
        (lambda x: x.reshape(3, 2), "Return a dict"),
        (lambda x: None, "picture gave None"),
        (lambda x: {"dots": x.reshape(3, 2)}, "'dots' has no name"),
        (lambda x: {"region": UP, "over": (0, 1)}, "'region' has no name"),
        (lambda x: {"a": (x, x)}, r"'a' has the shape \(2, 6\).*column_stack"),
        (lambda x: {"a": x}, r"shape \(6,\)"),
        (lambda x: {"a": [[0, 1], [2]]}, "'a'.*no array of numbers"),
        (lambda x: {"a": {"points": [0, 0]}}, r"keys \['points'\].*'dots'"),
        (lambda x: {"a": {"region": UP}}, "'over'"),
        (lambda x: {"a": {"region": x, "over": (0, 1)}}, "grid of at least 2 rows"),
        (lambda x: {"a": {"region": UP, "over": (1, 0)}}, "over holds the reversed pair"),
        (lambda x: {"a": {"dots": x[:2]} if is_first(x) else x[:2]}, "'a' changes its form"),
        (lambda x: {"a": np.zeros((7_000_000, 2))}, "fewer points"),
    ],
)
def test_a_picture_that_cannot_be_drawn_is_refused_with_the_fix(picture, words):
    with pytest.raises((TypeError, ValueError), match=words):
        explore(PSO, BOWL, picture=picture, **FEW)


def test_an_error_in_the_function_says_whose_it_is():
    with pytest.raises(IndexError) as caught:
        explore(PSO, BOWL, picture=lambda x: {"a": x[9]}, **FEW)
    assert "picture= raised this at the point" in caught.value.__notes__[0]


def test_a_saved_picture_has_the_second_chart_and_says_what_it_shows():
    explorer = explore(PSO, BOWL, picture=triangle, chart="w", w=0.25, **FEW)
    lower = explorer.picture().axes[-1]
    assert lower.get_ylabel() == "w" and lower.lines[0].get_ydata()[-1] == 0.25
    assert "best point (triangle)" in repr(explorer)
