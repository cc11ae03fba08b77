"""`a | b` warns of two different problems with one name, and only then."""

import numpy as np
import pytest

from pso_teach import Problem, algorithms, compare, load, problems


def contest(name, problem):
    return compare({name: algorithms.pso}, problem, runs=2, evaluations=60, seed=0, compiled=False)


def from_a_file(name, problem, folder):
    contest(name, problem).save(folder / name)
    return load(folder / name)


def bowl(x):
    return (x[0] - 0.5) ** 2


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (problems.sphere().shifted(1), problems.sphere().shifted(2)),
        (Problem(bowl, [(0, 3)], optimum=0), Problem(lambda x: bowl(x) + 1, [(0, 3)], optimum=1, name="bowl")),
        (Problem(bowl, [(0, 3)]), Problem(bowl, [(0, 3)], integrality=[True])),
    ],
    ids=["shift", "optimum", "whole numbers"],
)
def test_different_problems_are_noticed_in_files_too(first, second, tmp_path):
    with pytest.warns(UserWarning, match="different problems"):
        contest("a", first) | contest("b", second)
    with pytest.warns(UserWarning, match="different problems"):
        from_a_file("a", first, tmp_path) | from_a_file("b", second, tmp_path)


def test_an_objective_whose_data_has_changed_is_another_problem():
    data = {"fine": 1}
    problem = Problem(lambda x: bowl(x) + data["fine"], [(0, 3)])
    first = contest("a", problem)
    data["fine"] = 2
    with pytest.warns(UserWarning, match="different problems"):
        first | contest("b", problem)


@pytest.mark.filterwarnings("error")
def test_the_same_problem_joins_in_silence(tmp_path):
    noise = np.random.default_rng(0)
    noisy = Problem(lambda x: bowl(x) + noise.random(), [(0, 3)])
    assert (contest("a", noisy) | contest("b", noisy)).algorithms == ["a", "b"]

    told, not_told = Problem(bowl, [(0, 3)], optimum=0, optimum_x=[0.5]), Problem(bowl, [(0, 3)])
    joined = from_a_file("a", told, tmp_path) | from_a_file("b", not_told, tmp_path) | contest("c", told)
    assert joined.algorithms == ["a", "b", "c"]
