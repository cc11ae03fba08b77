"""The explorer, the figures and the source view, without a browser."""

import gc
import html
import inspect
import io
import itertools
import re
import threading
import time
import tracemalloc
from functools import partial
from typing import Annotated, Literal

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image
from pytest import approx

from pso_teach import Problem, algorithms, compare, explore, figures, problems, repeat, run, save_animation, show_source
from pso_teach.course.claims import on_screen
from pso_teach.display import background, terrain
from pso_teach.display.band import band
from pso_teach.display.demo import LANDSCAPES
from pso_teach.display.knobs import FINEST
from pso_teach.display.playground import playground
from pso_teach.display.precomputed import precompute
from pso_teach.swarm import iteration
from tests.support import each_algorithm

PSO, PITS = algorithms.pso, problems.rastrigin().shifted((1.7, -2.3))
SMALL = {"particles": 5, "iterations": 8}


def curve(explorer, panel=-1):
    return np.frombuffer(explorer.player.scene["panels"][panel]["best"]["bytes"])


def settings(explorer):
    """The settings that have controls. A pair, such as a falling w, has two: `w:0` and `w:1`."""
    return list(dict.fromkeys(key.partition(":")[0] for key in explorer.controls))


def code_repeats_the_picture(explorer):
    return list(eval(explorer.code).history) == list(curve(explorer))


@each_algorithm
def test_every_control_at_both_ends_gives_the_run_that_its_code_repeats(algorithm):
    explorer = explore(algorithm, PITS, against=PSO, **SMALL)
    assert settings(explorer) == list(inspect.signature(algorithm).parameters)[2:]
    assert list(curve(explorer)) == list(run(algorithm, PITS, seed=0, **SMALL).history)
    assert curve(explorer, 0)[0] == curve(explorer)[0]
    for end in 0, -1:
        for control in explorer.controls.values():
            stops = [value for _, value in getattr(control, "options", [])] or [False, True]
            control.value = [control.min, control.max][end] if hasattr(control, "min") else stops[end]
            assert explorer.player.error == "" and code_repeats_the_picture(explorer)
    assert "image/png" in explorer._repr_mimebundle_()[0]


@each_algorithm
def test_a_mouse_reaches_every_step_of_a_usual_slider_and_its_start_hides_no_end(algorithm):
    for knob in explore(algorithm, PITS, **SMALL).demo.knobs:
        if knob.kind == "slider":
            assert round((knob.high - knob.low) / knob.step) <= FINEST, knob.key
            assert [knob.from_slider(end) for end in (knob.low, knob.high)] == [knob.low, knob.high], knob.key


def test_the_tools():
    controls = ["w", "c1", "vmax", "shift", "walls", "topology", "particles", "iterations", "start_speed"]
    explorer = explore(algorithms.firefly_pso, PITS, controls=controls, w=(0.9, 0.4), start=(2, 5), **SMALL)
    first, seen = explorer.code, {explorer.code}
    changes = {"w:1": 0.1, "vmax": 0.5, "shift": 1.0, "walls": "wrap", "topology": "ring", "particles": 7}
    actions = [partial(setattr, explorer.controls[key], "value", value) for key, value in changes.items()]
    actions += [explorer.new_seed.click, explorer.move_optimum.click, explorer.move_optimum.click]
    actions += [partial(setattr, explorer.controls["shift"], "value", explorer.controls["shift"].max)]
    actions += [partial(setattr, explorer.landscape, "value", name) for name in LANDSCAPES if name != PITS.name]
    for action in actions:
        action()
        assert explorer.player.error == "" and explorer.code not in seen and code_repeats_the_picture(explorer)
        seen.add(explorer.code)
    explorer.reset.click()
    assert explorer.code == first and "c1=1.49618" in first


def test_the_twin_follows_the_shared_sliders():
    explorer = explore(algorithms.firefly_pso, PITS, against=partial(PSO, c2=1), **SMALL)
    explorer.controls["w"].value, explorer.controls["c2"].value = 0.2, 2.5
    assert list(curve(explorer, 0)) == list(run(PSO, PITS, seed=0, w=0.2, c2=1, **SMALL).history)


def test_the_code_on_view_brings_its_imports_and_repeats_both_swarms():
    explorer = explore(algorithms.firefly_pso, PITS, against={"it's mine": partial(PSO, c2=1)}, w=0.5, **SMALL)
    imports, call = explorer.player.scene["code"].split("\n", 1)
    exec(imports, names := {})
    results = eval(call, names)
    assert list(results) == ["it's mine", "firefly MPSO"]
    assert [list(result.history) for result in results.values()] == [list(curve(explorer, k)) for k in (0, 1)]


def test_a_list_gives_a_slider_with_those_stops_which_a_program_may_still_set_freely():
    explorer = explore(PSO, PITS, controls={"w": [0, 0.01, 1], "particles": [3, 9, 50]}, **SMALL)
    slider = explorer.controls["w"]
    assert [stop for _, stop in slider.options] == [0, 0.01, 0.7298, 1] and (slider.min, slider.max) == (0, 1)
    slider.value, explorer.controls["particles"].value = 0.33, 9
    assert "w=0.33," in explorer.code and "particles=9," in explorer.code and code_repeats_the_picture(explorer)
    explorer.reset.click()
    assert slider.value == 0.7298


def test_a_screen_gives_the_explorers_own_numbers_and_only_where_a_mouse_can_go():
    keywords = SMALL | {"controls": {"pa": [0, 0.3, 1], "w": None, "c1": (0, 4, 0.01)}, "success": 5, "runs": 9}
    explorer, screen = (
        explore(algorithms.firefly_pso, PITS, **keywords),
        on_screen(algorithms.firefly_pso, PITS, **keywords),
    )
    explorer.controls["pa"].value, explorer.controls["w"].value = 0.3, 0.57
    moved, shown = screen(pa=0.3, w=0.57), band(explorer.demo, explorer.state)
    assert list(moved.run.history) == list(curve(explorer)) and len(moved.runs) == shown["seeds"] == 9
    assert [(b["rate"], b["median"][-1]) for b in shown["bands"]] == [(s.rate, s.median) for s in (moved.twin, moved)]
    assert moved.typical.run.fun == np.median(moved.runs.fun) and moved.typical.run.seed == shown["typical"]
    for position in {"pa": 0.5}, {"w": 0.575}, {"c1": 1.0}:
        with pytest.raises(ValueError, match="A mouse cannot"):
            screen(**position)


def test_a_twins_typical_seed_is_ordinary_for_both():
    screen = on_screen(algorithms.firefly_pso, PITS, against=PSO, pa=0.2, **SMALL)
    places = np.array([side.runs.fun.argsort().argsort() - 12 for side in (screen, screen.twin)])
    chosen = [result.seed for result in screen.runs].index(screen.typical.run.seed)
    assert np.abs(places[:, chosen]).max() == np.abs(places).max(axis=0).min()


def test_a_curve_that_levels_off_far_from_zero_gets_a_linear_axis():
    raised = Problem(lambda x: 20 + x @ x, (-5, 5), 2)
    assert explore(PSO, raised).picture().axes[-1].get_yscale() == "linear"
    assert explore(PSO, PITS).picture().axes[-1].get_yscale() == "log"


def test_a_particle_that_has_gone_is_marked_on_the_edge_where_it_left():
    def leave(swarm, rng):
        swarm.x[:] = [[0, 0], [2, 1], [-1e9, 1e3], [-1e12, -1e12]][iteration(swarm) - 1]

    explorer = explore(leave, Problem(sum, (-1, 1), 2), particles=1, iterations=4, walls="none")
    (cross,) = [line for line in explorer.picture().axes[0].lines if line.get_marker() == "x"]
    assert cross.get_xydata().tolist() == [[1, 0.5]]


def test_the_playground_has_every_algorithm_and_landscape_and_keeps_no_old_widgets():
    toy = playground()
    assert len(toy.algorithm.options) == len(algorithms.__all__)
    assert len(toy.landscape.options) == len(problems.__all__) - 1
    old = toy.explorer.controls["w"]
    for (_, algorithm), (_, problem) in zip(itertools.cycle(toy.algorithm.options), toy.landscape.options):
        toy.algorithm.value, toy.landscape.value = algorithm, problem
        assert settings(toy.explorer) == list(inspect.signature(algorithm).parameters)[2:]
        assert toy.children[-1] is toy.explorer and toy.explorer.demo.problem is problem
    assert code_repeats_the_picture(toy.explorer) and old.comm is None


def test_controls_come_from_a_students_signature():
    def mine(
        swarm,
        rng,
        k=3,
        c1=2,
        size: Annotated[float, -1, 1] = 0.1,
        on=True,
        mode: Literal["a", "b"] = "a",
        table=(1, 2, 3),
    ):
        pass

    controls = explore(mine, PITS, **SMALL).controls
    kinds = [type(control).__name__ for control in controls.values()]
    assert kinds == ["IntSlider", "FloatSlider", "FloatSlider", "Checkbox", "Dropdown"]
    assert (controls["size"].min, controls["size"].max) == (-1, 1)


def test_an_error_shows_in_the_widget_and_the_next_move_recovers():
    def fragile(swarm, rng, size=1.0):
        swarm.v[0, 0] = 1 / size

    explorer = explore(fragile, PITS, **SMALL)
    explorer.controls["size"].value = 0
    assert "ZeroDivisionError" in explorer.player.error and "1 / size" in explorer.player.error
    explorer.controls["size"].value = 2
    assert explorer.player.error == "" and "size=2" in explorer.code


@pytest.mark.parametrize("walls", ["none", "clamp"])
def test_it_says_diverging(walls):
    for settings, expected in ({}, False), ({"w": 1.2, "c1": 3, "c2": 3}, True):
        assert explore(PSO, PITS, walls=walls, **settings).player.scene["panels"][0]["diverging"] is expected


@pytest.mark.parametrize("dims", [3, 5])
def test_other_dimensions_get_curves_and_a_reason(dims):
    explorer = explore(PSO, problems.sphere(dims), **SMALL)
    assert f"this problem has {dims}" in explorer.player.scene["note"] and explorer.picture().png()


@pytest.mark.parametrize(
    "problem",
    [
        Problem(lambda x: np.sqrt(x[0]) - x[1], (-1, 1), 2, maximize=True),
        Problem(lambda x: 0, [(3, 3), (0, 1e-9)], name="$\\bad$ <b>"),
        Problem(lambda x: -(x @ x), [(1e9, 1e9 + 1), (-1e6, 1e6)]),
    ],
)
def test_any_two_dimensional_problem_can_be_drawn(problem):
    assert explore(PSO, problem, **SMALL).picture().png() and figures.landscape(problem).png()


def test_the_band_is_what_repeat_gives():
    demo = explore(algorithms.firefly_pso, PITS, success=5, pa=0.5, **SMALL).demo
    expected = [repeat(a, PITS, runs=25, seed=0, **SMALL) for a in (PSO, partial(algorithms.firefly_pso, pa=0.5))]
    for drawn, runs in zip(band(demo, demo.start)["bands"], expected, strict=True):
        assert drawn["median"] == approx(np.median(runs.history, axis=0))
        assert drawn["rate"] == approx(100 * runs.success(5))


def test_the_background_drops_stale_jobs():
    started, release, finished, done = threading.Event(), threading.Event(), threading.Event(), []

    def first(report):
        started.set()
        release.wait()
        report(0)
        done.append("first")

    background.submit("owner", first)
    assert started.wait(120)
    background.submit("owner", lambda report: done.append("second"))
    background.submit("owner", lambda report: (done.append("third"), finished.set()))
    release.set()
    assert finished.wait(120) and done == ["third"]


@pytest.mark.slow
def test_memory_stays_flat_over_1000_moves():
    slider = explore(PSO, PITS, particles=3, iterations=2, compiled=False).controls["w"]
    tracemalloc.start()
    sizes = []
    for k in range(1100):
        slider.value = k / 1000
        if k in (99, 1099):
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 100_000


@pytest.mark.parametrize(
    "draw", [figures.convergence, figures.histogram, figures.distribution, partial(figures.success_rates, target=0)]
)
def test_figures_show_names_as_typed_cope_with_zeros_and_leave_matplotlib_alone(draw):
    name, before = r"_<b>$\oops$", dict(matplotlib.rcParams.items())
    field = [
        problems.step(bounds=(-0.4, 0.4)).named(name + "!"),
        problems.step(bounds=(-9, 9)),
        Problem(sum, (-1, 1), 2),
    ]
    picture = draw(compare({name: PSO, "other": algorithms.gcpso}, field, runs=4, evaluations=120, seed=0))
    for kind in "png", "svg", "pdf":
        picture.savefig(io.BytesIO(), format=kind)
    assert {name, name + "!"} <= {text.get_text() for text in picture.findobj(Text)}
    assert dict(matplotlib.rcParams.items()) == before


def test_a_convergence_figure_draws_the_median():
    runs = repeat(PSO, PITS, runs=5, seed=0, **SMALL)
    assert figures.convergence(runs).axes[0].lines[0].get_ydata() == approx(np.median(runs.history, axis=0))


def test_show_source_is_the_real_source_with_its_helpers():
    from pso_teach.swarm import confine, fly, steer

    text = repr(show_source(PSO))
    assert all(inspect.getsource(function).strip() in text for function in (PSO, steer, fly))
    assert inspect.getsource(confine) not in text
    assert "def rastrigin" in repr(show_source(PITS))


def test_show_source_leaves_out_the_tools_that_a_function_calls_unless_they_are_named():
    from pso_teach.papers.firefly import experiment

    assert re.findall(r"(?m)^def (\w+)", repr(show_source(experiment))) == ["experiment", "_protocol"]
    assert "def pairings" in repr(show_source(experiment, helpers="pairings"))


def test_the_screen_shows_every_line_of_code_and_leaves_the_help_to_shift_tab():
    shown = html.unescape(re.sub("<[^>]*>", "", show_source(PSO, helpers=False)._repr_html_()))
    head, help_text, body = inspect.getsource(PSO).split('"""')
    assert ">>>" in help_text and shown == f'{head}"""{help_text.splitlines()[0]}"""{body}'.replace("\n", "")


def test_show_source_marks_what_a_paper_changes():
    listing = show_source(partial(algorithms.molecular_pso, d_low=0), against=PSO)
    marked = [line for line in repr(listing).splitlines() if line.startswith("+")]
    assert any("a * c1" in line for line in marked) and not any("fly(" in line for line in marked)
    assert "def centroid" in repr(listing) and "class Forces" in repr(listing) and "def steer" not in repr(listing)
    assert listing._repr_html_().count("background-color") == len(marked) and "&lt;" in listing._repr_html_()


def test_a_run_as_a_gif(tmp_path):
    assert Image.open(save_animation(tmp_path / "a.gif", PSO, PITS, particles=5, iterations=3)).n_frames == 4
    with pytest.raises(ValueError, match=".mp4"):
        save_animation(tmp_path / "a.mp4", PSO, PITS)


def test_one_pause_does_not_coarsen_a_landscape_and_a_slow_objective_does(monkeypatch):
    monkeypatch.setattr(terrain, "SECONDS_ALLOWED", 300)  # so that only the pauses below count

    def side(pauses):
        problem = Problem(lambda x: time.sleep(next(pauses, 0)) or x[0], (0, 1), 2)
        return len(terrain.Terrain(problem, np.array([[0, 0], [1, 1]])).shade)

    monkeypatch.setattr(terrain, "SIDE", 100)
    assert side(iter([0.5])) == 100 > side(iter([0.05] * 12))


def test_bits_that_rest_are_not_diverging_whatever_their_velocity():
    def sure(swarm, rng):
        swarm.v[:], swarm.x[:] = 4, 1

    bits = Problem(sum, bounds=(0, 1), dims=3, integrality=True)
    assert not explore(sure, bits, iterations=20).player.scene["panels"][0]["diverging"]


def test_bits_that_keep_flipping_are_not_diverging_but_whole_numbers_that_cross_the_box_are():
    def jump(swarm, rng):
        swarm.x[:] = swarm.upper * (iteration(swarm) % 2)

    for top, expected in (1, False), (100, True):
        whole = Problem(sum, bounds=(0, top), dims=3, integrality=True)
        assert explore(jump, whole, iterations=20).player.scene["panels"][0]["diverging"] is expected


def test_a_guessed_slider_ends_at_a_round_number():
    def restless(swarm, rng, kick=0.1, drift=-0.1):
        pass

    kick, drift = precompute(explore(restless, PITS, band=False, **SMALL).demo)["controls"]
    assert (kick["stops"][-1], drift["stops"][0]) == (0.3, -0.3)


def test_the_playground_names_each_lesson_and_reset_brings_back_its_first_landscape():
    toy = playground()
    assert {"plain PSO, lesson 1", "constriction PSO, lesson 4"} <= dict(toy.algorithm.options).keys()
    toy.algorithm.value = algorithms.firefly_pso
    first = toy.explorer.code
    toy.landscape.index = 0
    toy.explorer.controls["w"].value = 0.2
    toy.explorer.reset.click()
    assert toy.explorer.code == first


@pytest.mark.parametrize(
    "own, success",
    [(problems.sphere(), 2), (Problem(lambda x: 10 - x @ x, (-5, 5), 2, maximize=True, optimum=10), 8)],
)
def test_success_asks_for_the_same_error_on_another_landscape(own, success):
    screen = on_screen(PSO, own, success=success, **SMALL)(landscape=PITS.name)
    errors = repeat(PSO, PITS, runs=25, seed=0, **SMALL).error
    assert screen.rate == round(100 * np.mean(errors <= 2)) > 100 * np.mean(errors <= 0.001)
    assert band(screen.demo, screen.state)["goal"] == "error ≤ 2"


def test_a_success_whose_error_is_unknown_gives_no_rate_on_another_landscape():
    screen = on_screen(PSO, Problem(sum, (-1, 1), 2, name="Mine"), success=-1, **SMALL)(landscape=PITS.name)
    assert screen.rate is None and "only for Mine" in band(screen.demo, screen.state)["goal"]
