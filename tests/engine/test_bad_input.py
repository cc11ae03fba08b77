"""Bad input gets the right answer or a clear error, compiled or not."""

import inspect
import math
import traceback
from functools import partial

import numpy as np
import pytest
from pytest import approx

from pso_teach import Problem, Rival, algorithms, compare, explore, figures, problems, repeat, run
from pso_teach.machinery.walls import WALLS
from tests.support import Spy, both_paths, marked, needs_numba

PSO, SPHERE = algorithms.pso, problems.sphere()


@pytest.fixture(params=["interpreted", pytest.param("marked if possible", marks=needs_numba)])
def solve(request):
    def solve(f, **more):
        if request.param != "interpreted" and inspect.isfunction(f):
            f = marked(f)
        return run(PSO, Problem(f, (-3, 3), 2), **{"particles": 10, "iterations": 40, "seed": 0} | more)

    return solve


def test_nan_never_becomes_a_best_and_one_warning_counts_it(solve):
    with pytest.warns(RuntimeWarning) as caught:
        result = solve(lambda x: np.sqrt(x[0]) + x[1] ** 2, record=True)
    nans = int((result.frames.x[:, :, 0] < 0).sum())
    assert len(caught) == 1 and f"NaN at {nans} of 410 points" in str(caught[0].message)
    assert result.x[0] >= 0 and (result.frames.gbest[:, 0] >= 0).all()


@pytest.mark.filterwarnings("ignore:The objective returned -inf")
@pytest.mark.parametrize("bad", [math.inf, -math.inf])
def test_nor_does_infinity(solve, bad):
    assert solve(lambda x: bad if x[0] < 1 else x[0]).fun == approx(1, abs=0.01)


def test_a_masked_value_counts_as_nan_and_not_as_zero(solve):
    with pytest.warns(RuntimeWarning, match="NaN at"):
        result = solve(lambda x: np.ma.sqrt(x[:1]).sum() + 1)
    assert result.x[0] >= 0 and result.fun >= 1


def test_a_small_finite_region_is_found(solve):
    assert solve(lambda x: x[0] if min(x[0], x[1]) > 2.3 else math.inf, iterations=100).fun < 3


@pytest.mark.parametrize(
    "objective, kind, words",
    [
        (lambda x: math.nan, ValueError, "never finite"),
        (lambda x: math.inf, ValueError, "never finite"),
        (lambda x: None, TypeError, "returned None"),
        (lambda x: 1.0 if x[0] > 0 else None, TypeError, "returned None"),
        (lambda x: "1.5", TypeError, "text '1.5'"),
        (lambda x: x[0] + 1j, TypeError, "complex"),
        (lambda x: x * x, TypeError, "2 values"),
        (lambda x: (x[0], x[1]), TypeError, "2 values"),
    ],
)
def test_an_objective_that_returns_no_real_number(solve, objective, kind, words):
    with pytest.raises(kind, match=words):
        solve(objective)


@pytest.mark.parametrize(
    "objective",
    [lambda x: x[:1] ** 2, lambda x: [x[0] ** 2], lambda x: int(x[0] ** 2), lambda x: np.float32(x[0] ** 2)],
)
def test_one_value_in_any_wrapping_is_fine(solve, objective):
    result = solve(objective)
    assert result.fun == result.problem(result.x) < 1e-3 and type(result.fun) is float


def test_an_objective_may_change_its_argument(solve):
    def spoiler(x):
        x -= 1
        return x[0] ** 2 + x[1] ** 2

    assert solve(spoiler).x == approx([1, 1], abs=0.05)


def refuses(x):
    if x[0] > 2:
        raise KeyError("mine")
    return x[0]


@pytest.mark.parametrize(
    "objective, kind",
    [
        (refuses, KeyError),
        (lambda x: math.sqrt(x[0]), ValueError),
        (lambda x: x[2], IndexError),
        (lambda x: math.exp(400 * x[0]), OverflowError),
    ],
)
def test_an_objective_that_raises_gives_its_own_exception_with_the_point(solve, objective, kind):
    with pytest.raises(kind) as caught:
        solve(objective)
    assert "at the point [" in caught.value.__notes__[0]
    assert traceback.extract_tb(caught.tb)[-1].filename == __file__ and caught.value.__context__ is None


@both_paths
@pytest.mark.parametrize("walls", WALLS)
def test_equal_bounds_fix_a_coordinate(compiled, walls):
    problem = problems.sphere(bounds=[(2, 2), (-5, 5)])
    result = run(PSO, problem, walls=walls, start_speed=3, iterations=20, compiled=compiled, record=True)
    assert (result.frames.x[:, :, 0] == 2).all()


@both_paths
def test_the_smallest_run(compiled):
    result = run(PSO, problems.sphere(1), particles=1, iterations=0, compiled=compiled)
    assert (result.nfev, result.nit, result.fun) == (1, 0, result.x[0] * result.x[0])


def test_an_exploding_swarm_shows_the_objective_only_finite_points():
    spy = Spy(lambda x: abs(x[0]))
    run(PSO, Problem(spy, [(-1, 1)]), w=1e30, particles=3, iterations=50, walls="none", seed=0)
    assert len(spy.points) == 153 and np.isfinite(spy.points).all()


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Problem(sum, [(3, 1)]), r"bounds.*reversed pair \(3, 1\)"),
        (lambda: Problem(sum, [(0, math.nan)]), "bounds=.*NaN"),
        (lambda: Problem(sum, (0, math.inf), 2), "bounds=.*infinity"),
        (lambda: Problem(sum, [(0, None)]), "bounds=.*real numbers"),
        (lambda: Problem(sum, [(0, 1)], dims=3), "1 pairs, but dims=3"),
        (lambda: Problem(sum, (0, 1)), "bounds=.*dims"),
        (lambda: Problem(sum, []), "bounds="),
        (lambda: Problem(3.0, (0, 1), 2), "function=3.0"),
        (lambda: Problem(sum, (0, 1), 2, optimum_x=5), "optimum_x=5"),
        (lambda: problems.sphere(0), "dims=0"),
        (lambda: problems.sphere(2.5), "dims=2.5"),
        (lambda: problems.rosenbrock(1), "dims=1"),
        (lambda: SPHERE([1, 2, 3]), "dims=2"),
        (lambda: SPHERE.shifted(101), "outside the box"),
        (lambda: SPHERE.shifted([1, 2, 3]), "by=.*dims=2"),
        (lambda: problems.schwefel_2_26().shifted(1), "known optimum"),
        (lambda: problems.schwefel_2_26().rotated(), "known optimum"),
        (lambda: Problem(sum, (0, 1), 2, optimum=0).shifted(0.1), "optimum_x"),
        (lambda: run(PSO, sum), "problem=.*Problem"),
        (lambda: run(PSO, problems.sphere), "problem="),
        (lambda: run("pso", SPHERE), "algorithm='pso'"),
        (lambda: run(SPHERE, PSO), "before the problem"),
        (lambda: run(partial(PSO, 0.5), SPHERE), "by position"),
        (lambda: run(PSO, SPHERE, partciles=3), "partciles=3.*Did you mean 'particles'"),
        (lambda: run(PSO, SPHERE, C1=3), "Did you mean 'c1'"),
        (lambda: run(PSO, SPHERE, walls="reflct"), "walls='reflct'.*Did you mean 'reflect'"),
        (lambda: run(PSO, SPHERE, topology="von neumann"), "Did you mean 'von_neumann'"),
        (lambda: run(algorithms.perturbed_pso, SPHERE, model="maxmin"), "Did you mean 'max_min'"),
        (lambda: run(algorithms.firefly_pso, SPHERE, pa=1.5), "pa=1.5.*from 0 to 1"),
        (lambda: run(algorithms.firefly_pso, SPHERE, pa=(1, -1)), "pa=-1"),
        (lambda: run(algorithms.firefly_pso, SPHERE, pa=lambda p: 2 * p), r"pa\(0.75\)=1.5"),
        (lambda: run(algorithms.firefly_pso, SPHERE, as_printed="no"), "as_printed='no'"),
        (lambda: run(algorithms.perturbed_pso, SPHERE, sigma_max=-1), "sigma_max=-1.*0 or more"),
        (lambda: run(PSO, SPHERE, vmax=-1), "vmax=-1"),
        (lambda: run(PSO, SPHERE, vmax=(1, 2, 3)), r"vmax=\[1.0, 2.0, 3.0\]"),
        (lambda: run(PSO, SPHERE, w=math.nan), "w=nan"),
        (lambda: run(PSO, SPHERE, w=math.inf), "w=inf"),
        (lambda: run(PSO, SPHERE, w="0.5"), "w='0.5'"),
        (lambda: run(PSO, SPHERE, w=None), "w=None"),
        (lambda: run(PSO, SPHERE, w=(1, 2, 3)), "w="),
        (lambda: run(PSO, SPHERE, particles=0), "particles=0"),
        (lambda: run(PSO, SPHERE, iterations=-1), "iterations=-1"),
        (lambda: run(PSO, SPHERE, evaluations=0), "evaluations=0"),
        (lambda: run(PSO, SPHERE, seed=-1), "seed=-1"),
        (lambda: run(PSO, SPHERE, start=(50, 150)), "start=.*outside"),
        (lambda: run(algorithms.constriction_pso, SPHERE, c1=2, c2=2), r"c1=2 and c2=2.*> 4"),
        (lambda: run(algorithms.constriction_pso, SPHERE, c1=(3, 1)), "c1=1 "),
        (lambda: run(algorithms.brownian_pso, SPHERE, particles=2), "particles=2.*3 or more"),
        (lambda: run(algorithms.diffusion_pso, SPHERE, particles=1), "particles=1"),
        (lambda: run(algorithms.gradient_pso, Problem(sum, (0, 1), 2)), "practical=True"),
        (lambda: problems.sphere(10**10), "dims=10000000000.*GB"),
        (lambda: problems.sphere(10**5).rotated(), "dims=100000.*GB"),
        (lambda: run(PSO, SPHERE, particles=10**9), "particles=1000000000.*GB"),
        (lambda: run(PSO, SPHERE, iterations=10**12), "iterations=.*GB"),
        (lambda: run(PSO, SPHERE, evaluations=10**14), "evaluations=.*GB"),
        (lambda: run(PSO, problems.sphere(1000), iterations=10**4, record=True), "record=True.*GB"),
        (lambda: repeat(PSO, SPHERE, runs=10**9), "runs=1000000000.*GB"),
        (lambda: repeat(PSO, SPHERE, runs=0), "runs=0"),
        (lambda: repeat(PSO, SPHERE, workers=0), "workers=0"),
        (lambda: repeat(PSO, SPHERE, run=3), "Did you mean 'runs'"),
        (lambda: compare([PSO], [SPHERE]), "entries="),
        (lambda: compare({"a": PSO}, []), "problems="),
        (lambda: compare({"a": PSO}, [SPHERE, SPHERE]), "twice"),
        (lambda: compare({"a": partial(PSO, evaluations=9)}, SPHERE), "evaluations=9"),
        (lambda: compare({"a": Rival(print)}, SPHERE, evaluatons=9), "Did you mean 'evaluations'"),
        (lambda: compare({"PSO": PSO}, SPHERE, runs=1, evaluations=9).versus("pso"), "Did you mean 'PSO'"),
        (lambda: Rival(3), "fn=3"),
        (lambda: explore(PSO, SPHERE, controls=["ww"]), "Did you mean 'w'"),
        (lambda: explore(PSO, SPHERE, contrls=["w"]), "Did you mean 'controls'"),
        (lambda: explore(algorithms.firefly_pso, SPHERE, controls={"pa": (0, 2)}), "pa.*=2"),
        (lambda: explore(algorithms.constriction_pso, SPHERE, controls={"c1": (0, 3)}), "> 4"),
        (lambda: explore(PSO, SPHERE, particles=1000, iterations=5000), "GB"),
        (lambda: explore(PSO, SPHERE, controls=5), "controls=5"),
        (lambda: explore(PSO, SPHERE, controls={"w": (0, 1, 0)}), r"controls\['w'\]'s step=0"),
        (lambda: explore(PSO, SPHERE, controls={"w": (0, 1, "fine")}), "step='fine'"),
        (lambda: explore(PSO, SPHERE, controls={"start_speed": (0, math.inf)}), "start_speed.*=inf"),
        (lambda: explore(PSO, SPHERE, controls={"walls": "wrap"}), "walls.*not a range"),
        (lambda: explore(PSO, SPHERE, controls={"walls": ["wrap", "reflct"]}), "Did you mean 'reflect'"),
        (lambda: explore(PSO, SPHERE, controls={"vmax": [-1, 5]}), "vmax=-1"),
        (lambda: explore(PSO, SPHERE, controls={"particles": (0, 10)}), "particles=0"),
        (lambda: explore(PSO, SPHERE, controls={"shift": (0, 500)}), "outside the box"),
        (lambda: explore(algorithms.brownian_pso, SPHERE, controls={"particles": (1, 9)}), "particles=1.*3 or more"),
        (lambda: explore(PSO, SPHERE, chart="sigma"), "chart='sigma'.*perturbed_pso"),
        (lambda: figures.convergence({}), "results={}"),
        (lambda: figures.landscape([]), r"problems=\[\]"),
        (lambda: figures.landscape(sum), "problems=.*Problem"),
        (lambda: figures.success_rates(run(PSO, SPHERE, iterations=1), None), "target=None"),
        (lambda: figures.histogram(run(PSO, SPHERE, iterations=1), bins=0), "bins=0"),
        (lambda: figures.lines([1], {"a": [1]}, xlabel="", ylabel="", log=True), "log=True"),
    ],
)
def test_a_refusal_names_the_argument(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


@pytest.mark.parametrize(
    "controls, stops",
    [
        ({"vmax": (0, 2, 0.5)}, [0, 0.5, 1, 1.5, 2, "off"]),
        ({"vmax": [5, None, 1]}, [1, 5, "off"]),
        ({"w": np.linspace(0, 1, 3)}, [0, 0.5, 0.7298, 1]),
        ({"particles": range(10, 40, 10)}, [10, 20, 30]),
        ({"walls": ("wrap", "reflect")}, ["absorb", "wrap", "reflect"]),
    ],
)
def test_a_control_takes_its_stops_in_any_usual_form(controls, stops):
    assert explore(PSO, SPHERE, controls=controls, iterations=2).demo.knobs[0].stops == stops
