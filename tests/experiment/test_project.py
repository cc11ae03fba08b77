"""What a student's own project needs, in every call that runs a swarm."""

import math
import shutil
import subprocess
import traceback
import tracemalloc
import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
import pytest

from pso_teach import (
    Problem,
    Rival,
    Table,
    algorithms,
    compare,
    describe,
    explore,
    problems,
    repeat,
    run,
    sweep,
    toy_swarm,
)
from pso_teach.display.band import band
from pso_teach.engine.plan import Plan
from pso_teach.machinery import checks
from pso_teach.swarm import Array, best_known, fly, kept, neighbours, own_state, steer, update_best
from tests.support import Spy, both_paths, each_algorithm, needs_numba, same

PSO = algorithms.pso
SPHERE = problems.sphere()
STEPS = Problem(lambda x: (x[0] - 2.4) ** 2 + (x[1] - 0.3) ** 2, [(-0.5, 9.5), (-5, 5)], integrality=[True, False])


def guess(objective, bounds, evaluations, seed):
    for x in np.random.default_rng(seed).uniform(*np.transpose(bounds), (evaluations, len(bounds))):
        objective(x)


@both_paths
def test_a_first_guess_moves_only_the_first_particles(compiled):
    options = {"seed": 0, "iterations": 1, "record": True, "compiled": compiled}
    usual, one, two = (run(PSO, SPHERE, x0=x0, **options).frames.x[0] for x0 in (None, [1, 2], [[1, 2], [3, 4]]))
    assert one[0].tolist() == [1, 2]
    assert two[:2].tolist() == [[1, 2], [3, 4]]
    assert (one[1:] == usual[1:]).all()
    assert (two[2:] == usual[2:]).all()


@both_paths
def test_each_coordinate_has_its_own_speed_limit(compiled):
    frames = run(PSO, SPHERE, vmax=[0.1, 50], seed=0, record=True, compiled=compiled).frames
    assert np.abs(frames.v).max(axis=(0, 1)).tolist() == [0.1, 50]
    assert same(*(run(PSO, SPHERE, vmax=vmax, seed=0, compiled=compiled) for vmax in (3, [3, 3])))


def test_two_corners_are_a_box():
    assert Problem(sum, lower=[0, 10], upper=[20, 50]).bounds == [(0, 20), (10, 50)]
    assert Problem(sum, lower=0, upper=[1, 2]).bounds == [(0, 1), (0, 2)]
    assert Problem(sum, lower=0, upper=1, dims=3).bounds == [(0, 1)] * 3


@both_paths
def test_whole_numbers(compiled):
    result = run(PSO, STEPS, seed=0, compiled=compiled)
    assert result.x[0] == 2
    assert result.fun == STEPS(result.x) == pytest.approx(0.16)
    assert result.compiled == compiled
    assert run(PSO, STEPS.shifted([3, 0.5]), seed=0, compiled=compiled).x == pytest.approx([5, 0.8], abs=1e-3)


@each_algorithm
def test_every_algorithm_shows_the_objective_whole_numbers_inside_the_box(algorithm):
    spy = Spy()
    problem = Problem(spy, [(-0.7, 3.6), (-5, 5)], integrality=[1, 0], optimum=0)
    run(algorithm, problem, iterations=10, seed=0)
    assert {x[0] for x in spy.points} == {0, 1, 2, 3}
    assert len({x[1] for x in spy.points}) > 30


@both_paths
def test_patience_counts_iterations_in_a_row(compiled):
    whole, early = (run(PSO, problems.rastrigin(), seed=0, patience=n, compiled=compiled) for n in (None, 5))
    first = next(t for t in range(5, 100) if whole.history[t] == whole.history[t - 5])
    assert list(early.history) == list(whole.history[: first + 1])
    assert "patience=5" in early.message


def test_patience_waits_for_a_first_finite_value():
    mostly_infinite = Problem(lambda x: 1.0 if x[0] > 0.9 else math.inf, [(0, 1)])
    assert run(PSO, mostly_infinite, particles=1, patience=1, seed=0).nit > 2


@both_paths
def test_a_callback_hears_of_each_iteration_and_true_stops(compiled):
    heard = []
    hill = Problem(lambda x: -abs(x[0]), [(-1, 1)], maximize=True)

    def listen(result):
        heard.append(result)
        return np.bool_(True) if result.nit == 7 else len(heard)

    result = run(PSO, hill, callback=listen, seed=0, compiled=compiled)
    assert [so_far.fun for so_far in heard] == list(result.history[1:]) == list(heard[-1].history[1:])
    assert all(so_far.fun == hill(so_far.x) for so_far in heard)
    assert (result.nit, result.message, result.compiled) == (7, "The callback stopped it.", compiled)


@pytest.mark.parametrize(
    "algorithm, options, message",
    [
        (PSO, {}, "It made all 100 iterations."),
        (PSO, {"evaluations": 1000}, "It used all 1,000 evaluations."),
        (PSO, {"target": 1}, "It reached target=1."),
        (Rival(guess), {"patience": 2}, "It did not improve in patience=2 iterations."),
        (Rival(guess), {"callback": lambda result: True}, "The callback stopped it."),
        (Rival(guess), {"x0": [0, 0], "target": 0}, "It reached target=0."),
        (Rival(lambda f, *_: f([1, 1])), {}, "The rival ended by itself."),
    ],
)
def test_a_result_says_why_it_stopped(algorithm, options, message):
    assert run(algorithm, SPHERE, seed=0, **options).message == message


def test_the_options_mean_the_same_in_every_call():
    def stop(result):
        return result.nit == 9

    options = {"x0": [7, 1], "vmax": [2, 0.5], "patience": 6, "callback": stop, "topology": [[1, 2], [0], [0]]}
    runs = repeat(PSO, STEPS, runs=3, seed=0, **options)
    contest = compare({"PSO": PSO, "guess": Rival(guess)}, STEPS, runs=3, seed=0, iterations=100, **options)
    explorer = explore(PSO, STEPS, seed=runs[0].seed, runs=3, **options)
    alone = run(PSO, STEPS, seed=runs[0].seed, **options)
    assert same(alone, runs[0])
    assert same(alone, contest.runs["PSO", "objective"][0])
    assert alone.nfev <= 30
    with pytest.warns(UserWarning, match="limit for each coordinate"):
        assert same(alone, sweep(PSO, STEPS, w=[0.7298, 1], runs=1, seed=0, **options)[0.7298][0])
    code = explorer.code.replace("your_lambda", "STEPS.function")
    assert same(alone, eval(code, globals() | {"stop": stop}))
    assert explorer.picture().png()
    assert list(band(explorer.demo, explorer.state)["bands"][0]["ends"]) == list(runs.fun)
    explorer.landscape.value = "Rosenbrock"
    assert not explorer.player.error


def test_a_row_a_run():
    contest = compare({"a": PSO, "b": algorithms.gcpso}, [SPHERE, problems.ackley(3)], runs=3, evaluations=90, seed=0)
    frame = contest.to_frame()
    result = contest.runs["b", "Ackley 3-D"][1]
    row = frame.set_index(["algorithm", "problem", "run"]).loc["b", "Ackley 3-D", 1]
    assert len(frame) == 12
    assert (row["seed"], row["fun"], row["x[2]"]) == (result.seed, result.fun, result.x[2])
    assert frame["x[2]"].isna().sum() == 6


@pytest.mark.parametrize(
    "topology, expected",
    [
        ("global", [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]]),
        ("ring", [[1, 3], [0, 2], [1, 3], [0, 2]]),
        ("von_neumann", [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]]),
        ([[2, 1], [], [2, 3], [0]], [[1, 2], [], [3], [0]]),
        ([[], [], [], []], [[], [], [], []]),
    ],
)
def test_neighbours(topology, expected):
    swarm = toy_swarm([[4], [3], [2], [1]], topology=topology)
    assert [neighbours(swarm, i).tolist() for i in range(4)] == expected
    assert [best_known(swarm, i)[0] for i in range(4)] == [4 - max([i, *heard]) for i, heard in enumerate(expected)]


def by_neighbours(swarm, rng):
    for i in range(swarm.particles):
        best = i
        for j in neighbours(swarm, i):
            if swarm.pbest_value[j] < swarm.pbest_value[best]:
                best = j
        steer(swarm, rng, i, swarm.pbest[best], 0.7298, 1.49618, 1.49618)
        fly(swarm, i)


@both_paths
@pytest.mark.parametrize("topology", ["global", "random", [[(i - 1) % 9, (i + 4) % 9] for i in range(9)]])
def test_the_best_of_the_neighbours_is_the_best_known(topology, compiled):
    options = {"topology": topology, "particles": 9, "iterations": 30, "seed": 0, "compiled": compiled}
    assert same(run(by_neighbours, SPHERE, **options), run(PSO, SPHERE, **options))


def at_once(swarm, rng, again=False):
    for i in range(swarm.particles):
        steer(swarm, rng, i, best_known(swarm, i), 0.7, 1.5, 1.5)
        fly(swarm, i)
        update_best(swarm, i)
        if again:
            swarm.x[i, 1] += 1


@both_paths
def test_an_asynchronous_update_costs_nothing_unless_the_particle_moves_again(compiled):
    result = run(at_once, SPHERE, iterations=50, seed=0, record=True, compiled=compiled)
    frames = result.frames
    assert (result.nfev, result.compiled) == (1530, compiled)
    assert (frames.value == (frames.x**2).sum(axis=2)).all()
    assert (frames.pbest_value == np.minimum.accumulate(frames.value)).all()
    assert run(at_once, SPHERE, iterations=50, seed=0, again=True, compiled=compiled).nfev == 3030
    assert run(at_once, SPHERE, evaluations=100, seed=0, compiled=compiled).nfev == 100


def test_the_news_of_an_update_reaches_the_neighbours_at_once():
    swarm = toy_swarm([[9], [8], [7], [6], [5]], topology="ring")
    swarm.x[1] = 1
    update_best(swarm, 1)
    assert [best_known(swarm, i)[0] for i in range(5)] == [1, 1, 1, 5, 5]
    assert swarm.gbest[0] == 1


class Kicks(NamedTuple):
    count: Array = kept()


def kicking(swarm, rng, step=1):
    own_state(swarm, Kicks).count[0] += step
    swarm.role[0] = 1


def test_a_variant_names_its_roles_and_has_a_chart():
    describe(kicking, "Kicks", roles=["calm", "kicked"], charts={"kicks": lambda frames: frames.state(Kicks).count})
    explorer = explore(kicking, SPHERE, iterations=2, chart="kicks", controls={"step": (0, 1)}, select=0)
    explorer.controls["step"].value = 0.25
    (panel,) = explorer.demo.play(explorer.state)[0]["panels"]
    assert (panel["label"], panel["roles"], panel["arrows"]) == ("Kicks", ["calm", "kicked"], None)
    assert list(panel["charts"]["kicks"]["lines"][""]) == [0, 0.25, 0.5]
    assert explorer.picture().png()
    for fields, words in ({"roles": ["one"]}, "role to 1"), ({"charts": {"x": lambda frames: frames.x}}, "shape"):
        describe(kicking, "Kicks", **fields)
        with pytest.raises(ValueError, match=words):
            explore(kicking, SPHERE, iterations=2)


def test_an_edited_global_gives_a_new_landscape_and_only_the_run_prints(capsys):
    centre = [1.0]

    def talkative(x):
        print("hello")
        return abs(x[0] - centre[0])

    explorer = explore(PSO, Problem(talkative, (-5, 5), 2), iterations=2)
    band(explorer.demo, explorer.state)
    print("mine")
    assert capsys.readouterr().out.split() == ["hello"] * 90 + ["mine"]
    grounds = [explorer.player.ground]
    for new_centre, w in (1.0, 0.1), (-3.0, 0.2):
        centre[0] = new_centre
        explorer.controls["w"].value = w
        grounds.append(explorer.player.ground)
    assert grounds[0] is grounds[1]
    assert grounds[1] != grounds[2]


@both_paths
def test_an_algorithm_that_returns_its_positions_is_told(compiled):
    def returning(swarm, rng):
        return swarm.x + 1

    def moving(swarm, rng):
        swarm.x[:] += swarm.v  # at rest, so it stands still
        return swarm.x.copy()

    with pytest.raises(TypeError, match=r"returning returns its new positions.*swarm.x\[:\]"):
        run(returning, SPHERE, compiled=compiled)
    assert run(moving, SPHERE, compiled=compiled, iterations=2).nit == 2


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Problem(sum, ([-4, -4], [4, 4])), r"lower=\[-4, -4\], upper=\[4, 4\]"),
        (lambda: Problem(sum, np.array([[0, 10], [20, 50]])), r"x\[0\] from 0 to 10.*lower="),
        (lambda: repeat(PSO, SPHERE, start=[-3, 4], runs=2), "x0="),
        (lambda: explore(PSO, SPHERE, start=[-3, 4], iterations=2), "x0="),
        (lambda: compare({"a": PSO, "b": PSO}, problems.sphere(3), start=[(0.9, 0.9)] * 3, runs=1), "x0="),
        (lambda: run(PSO, Problem(lambda x: 1 / abs(x[0]), [(0, 1)], maximize=True), seed=0), "returned inf"),
        (lambda: contest(lambda x: x[0]) | contest(lambda x: x[0] ** 2, "b"), "different problems called 'objective'"),
        (lambda: contest(SPHERE) | contest(SPHERE.shifted(1).named("Sphere"), "b"), "different problems"),
        (lambda: contest(SPHERE) | contest(SPHERE, "b", evaluations=90), "600 evaluations and the other 90"),
        (lambda: contest(SPHERE) | contest(SPHERE, w=0.1), "Both contests have 'a'"),
    ],
)
def test_a_call_that_can_be_read_two_ways_warns_once_at_its_own_line(call, words):
    with pytest.warns(Warning, match=words) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


def contest(problem, name="a", **options):
    problem = problem if isinstance(problem, Problem) else Problem(problem, [(0, 1)])
    return compare({name: PSO}, problem, **{"evaluations": 600, "runs": 2, "seed": 0} | options)


def test_a_plain_call_is_silent():
    with warnings.catch_warnings(action="error"):
        assert Problem(sum, [(0, 10), (20, 50)]).bounds == [(0, 10), (20, 50)]
        assert Problem(sum, [[0, 1], [0, 1]])
        run(PSO, SPHERE, start=(-3, 4), iterations=1)
        joined = contest(lambda x: x[0]) | contest(lambda x: x[0], "b", target=0.1) | contest(SPHERE, evaluations=90)
        assert len((joined | joined).runs) == 3


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Problem(sum), "bounds=None"),
        (lambda: Problem(sum, [(0, 1)], lower=[0], upper=[1]), "either bounds"),
        (lambda: Problem(sum, lower=[0]), "upper=None"),
        (lambda: Problem(sum, lower=0, upper=1), "dims"),
        (lambda: Problem(sum, lower=[0, 3], upper=[1, 2]), "above upper"),
        (lambda: Problem(sum, lower=[0, 0], upper=[1, 2, 3]), "lower=.*dims=3"),
        (lambda: Problem(sum, ([0, 0, 0], [1, 1, 1])), "lower="),
        (lambda: Problem(sum, (0, 1), 3, integrality=[0, 2]), "integrality=.*dims=3"),
        (lambda: Problem(sum, [(0.2, 0.8)], integrality=True), "no whole number from 0.2 to 0.8"),
        (lambda: STEPS.shifted(0.5), "by=0.5"),
        (lambda: STEPS.rotated(), "whole numbers"),
        (lambda: run(PSO, SPHERE, integrality=True), "belongs in Problem"),
        (lambda: run(PSO, SPHERE, x0=[1, 2, 3]), "x0=.*dims=2"),
        (lambda: run(PSO, SPHERE, x0=[1, 200]), "x0=.*outside"),
        (lambda: run(PSO, SPHERE, x0=[1, math.nan]), "x0=.*NaN"),
        (lambda: run(PSO, SPHERE, x0=np.zeros((3, 2)), particles=2), "3 points"),
        (lambda: run(PSO, SPHERE, start=[4, -3]), "x0="),
        (lambda: run(PSO, SPHERE, vmax=[1, 0]), "vmax=.*positive"),
        (lambda: run(PSO, SPHERE, vmax=[1, -1]), r"vmax\[1\]=-1"),
        (lambda: run(PSO, SPHERE, patience=0), "patience=0"),
        (lambda: run(PSO, SPHERE, callback=3), "callback=3"),
        (lambda: run(PSO, SPHERE, topology=[[1], [2]]), r"topology\[1\]=\[2\]"),
        (lambda: run(PSO, SPHERE, topology=[[1], [0]], particles=3), "2 lists"),
        (lambda: run(PSO, SPHERE, topology=np.eye(3, dtype=int)), "different particles"),
        (lambda: run(PSO, Problem(lambda x, data: 0, [(0, 1)])), "partial"),
        (lambda: run(PSO, Problem(lambda x, *, data: 0, [(0, 1)])), "partial"),
        (lambda: run(PSO, Problem(lambda x: x[:, 0], [(0, 1)])), "one point at a time"),
        (lambda: run(PSO, Problem(lambda x: x.sum(axis=1), [(0, 1)])), "one point at a time"),
        (lambda: explore(PSO, SPHERE, vmax=[1, 2], controls=["vmax"]), "given as a list"),
        (lambda: describe(kicking, "a", role=["b"]), "role=.*roles"),
        (lambda: describe(kicking, "a", roles="ab"), "roles='ab'"),
        (lambda: describe(kicking, "a", charts=[len]), "charts="),
        (lambda: sweep(PSO, SPHERE, w=(0.9, 0.4)), "got none"),
        (lambda: sweep(PSO, SPHERE, w=[1], c1=[1], c2=[1]), "got w, c1, c2"),
        (lambda: sweep(PSO, SPHERE, w=[1, 1]), "w=.*different"),
        (lambda: sweep(PSO, SPHERE, w=[]), r"w=\[\]"),
        (lambda: sweep(PSO, SPHERE, ww=[1]), "Did you mean 'w'"),
        (lambda: sweep(algorithms.firefly_pso, SPHERE, pa=[1, 2]), "pa=2"),
    ],
)
def test_a_refusal_names_the_argument_and_the_fix(call, words):
    with pytest.raises((ValueError, TypeError, IndexError), match=words):
        call()


def test_frames_hold_the_problems_own_values():
    hill = Problem(lambda x: 5 - x[0] ** 2, [(-1, 1)], maximize=True)
    result = run(PSO, hill, iterations=3, record=True)
    assert result.frames.value[2, 4] == hill(result.frames.x[2, 4])
    assert result.frames.pbest_value.max() == result.fun


def test_runs_that_stop_at_a_target_are_ranked_by_cost():
    entries = {"slow": PSO, "quick": partial(PSO, w=0.3), "wild": partial(PSO, w=1.2)}
    raced = compare(entries, SPHERE, target=1e-4, runs=12, seed=0)
    table = raced.versus("slow")
    assert list(table["outcome"]) == ["win", "loss"]
    assert list(raced.ranks().index) == ["quick", "slow", "wild"]
    assert table["to target"].iloc[0] < table["baseline to target"].iloc[0] < table["to target"].iloc[1]


def test_a_table_shows_the_digits_that_differ():
    raised = Problem(lambda x: 100 + x[0] ** 2 + x[1] ** 2, (-5, 5), 2)
    both = compare({"a": PSO, "b": partial(PSO, w=0.9)}, raised, evaluations=900, runs=9, seed=0)
    shown = both.versus("a")._cells().iloc[0]
    assert 100 <= float(shown["baseline median"]) < float(shown["median"]) < 100.1
    assert len(set(both.summary()._cells()["median"])) == 2
    assert shown["median"] in both.versus("a").to_latex()


def test_latex_keeps_names_and_digits(tmp_path):
    names = ["50% & more_", "σ = $1 #2", "[x]^{2}~\\"]
    text = Table({"success %": [2.5e-9, math.nan, 12345.0], "a_b": names}, index=names).rename_axis("my_pso").to_latex()
    for part in r"success \%", r"50\% \& more\_ & 2.5e-09", r"\sigma", r"\$1 \#2", "{}[x]", "12,345", r"my\_pso":
        assert part in text
    assert "0.2500" in Table({"a%": [0.25]}).to_latex(float_format="%.4f")
    if shutil.which("pdflatex"):
        page = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{text}\end{{document}}"
        (tmp_path / "page.tex").write_text(page, encoding="utf-8")
        subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, check=True, capture_output=True)


@needs_numba
def test_a_long_run_takes_the_memory_that_was_counted():
    options = {"particles": 1, "iterations": 100_000, "w": lambda progress: 0.5, "compiled": True}
    run(PSO, SPHERE, **options | {"iterations": 1})
    tracemalloc.start()
    run(PSO, SPHERE, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * Plan(PSO, SPHERE, options).memory < 5e6


def mistaken(swarm, rng):
    fly(swarm, 99)


@pytest.mark.parametrize(
    "call", [run, repeat, explore, partial(sweep, particles=[3]), lambda f, p: compare({"": f}, p)]
)
def test_a_traceback_holds_the_students_frames_and_one_of_ours(call):
    for arguments, last in ((mistaken, SPHERE), "mistaken"), ((PSO, Problem(lambda x: x[5], (0, 1), 2)), "<lambda>"):
        with pytest.raises(IndexError) as caught:
            call(*arguments)
        frames = traceback.extract_tb(caught.tb)
        theirs = [frame.name for frame in frames if not checks.is_ours(frame.filename)]
        after_theirs = [frame.name for frame in frames[len(theirs) :]]
        assert theirs[-1] == last
        assert len(theirs) <= 3
        assert after_theirs in ([], ["fly"])


def test_a_sweep_holds_a_repeat_for_each_cell():
    found = sweep(
        PSO, SPHERE, w=np.linspace(0.1, 0.7, 3), c1=[0, 1], c2=(2, 1), runs=3, iterations=9, seed=0, success=1
    )
    cell = repeat(PSO, SPHERE, w=0.7, c1=0, c2=(2, 1), runs=3, iterations=9, seed=0)
    assert list(found[0.7, 0].fun) == list(cell.fun)
    assert found.medians.shape == (3, 2)
    assert (found.medians[2, 0], found.rates[2, 0]) == (np.median(cell.fun), 100 * cell.success(1))
    ax = found.figure().axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.images[0].get_array()[0, 2]) == ("w", "c1", found.rates[2, 0])
    assert list(found.to_frame().query("w == 0.7 and c1 == 0")["fun"]) == list(cell.fun)


@pytest.mark.parametrize(
    "grid",
    [
        {"w": [0.9, 0.1, 0.5]},
        {"w": [0.5, (0.9, 0.4), math.cos]},
        {"w": [0.5]},
        {"topology": ["ring", "global"], "vmax": [None, 1, math.inf]},
        {"particles": range(2, 30, 2), "walls": ["wrap"]},
    ],
)
def test_a_sweep_shows_any_grid(grid):
    for problem in SPHERE, Problem(lambda x: 0.0, (0, 1), 2, maximize=True, name="$a"):
        found = sweep(PSO, problem, runs=2, iterations=2, **grid)
        assert found._repr_mimebundle_()[0]["image/png"]
        assert np.isfinite(found.medians).all()
        assert len(found.to_frame()) == 2 * found.medians.size
