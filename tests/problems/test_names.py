"""A problem's `names`, and what a result says about its walls."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pso_teach import Problem, algorithms, compare, explore, load, run

PSO = algorithms.pso
NAMES = ["Kp", "Ki", "Kd"]
BOX = [(0, 2), (0, 5), (-1, 1)]
# As the first `save` of names wrote it. Never write it again.
SAMPLE = Path(__file__).parents[1] / "samples" / "result_version_2.npz"


def cost(x):
    return (x[0] - 3) ** 2 + (x[1] - 1.5) ** 2 + (x[2] + 4) ** 2


GAINS = Problem(cost, BOX, names=NAMES)


def test_a_printed_result_labels_its_point_and_its_walls():
    first, second = repr(run(PSO, GAINS, seed=0)).splitlines()
    assert "x=[Kp=2, Ki=1.5, Kd=-1]" in first
    assert second.startswith("On a wall: Kp (upper), Kd (lower).")
    assert "On a wall: x[0] (upper), x[2] (lower)." in repr(run(PSO, Problem(cost, BOX), seed=0))


@pytest.mark.parametrize("walls", ["absorb", "clamp", "reflect"])
def test_the_walls_that_hold_a_result_back_are_found(walls):
    assert run(PSO, GAINS, seed=0, iterations=200, walls=walls).on_wall == {"Kp": "upper", "Kd": "lower"}


def test_a_result_inside_or_beyond_the_box_is_on_no_wall():
    for result in run(PSO, Problem(cost, (-9, 9), 3), seed=0), run(PSO, GAINS, seed=0, walls="none"):
        assert result.on_wall == {}
        assert "wall" not in repr(result)


def test_a_bit_or_a_fixed_coordinate_is_on_no_wall_but_a_whole_number_can_be():
    problem = Problem(sum, [(0, 1), (4, 4), (2, 7), (0, 1)], integrality=[True, False, True, False])
    assert run(PSO, problem, seed=0).on_wall == {2: "lower", 3: "lower"}


def test_long_lists_are_cut_short():
    problem = Problem(sum, (0, 1), 14, names=[f"w{d}" for d in range(14)])
    assert repr(run(PSO, problem, x0=np.zeros(14), iterations=0)).count("and 2 more") == 2


@pytest.mark.parametrize("names", [tuple(NAMES), np.array(NAMES), pd.Index(NAMES), dict.fromkeys(NAMES).keys()])
def test_names_may_come_in_any_ordered_collection(names):
    assert Problem(cost, BOX, names=names).shifted(0.1).named("other").names == ("Kp", "Ki", "Kd")


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("abc", "no list of names"),
        ({"a", "b", "c"}, "no list of names"),
        (3, "no list of names"),
        (["a", "b", 3], "no list of names"),
        (["a", "b", " "], "no list of names"),
        (["a", "b"], "does not fit dims=3"),
        (["a", "b", "a"], "twice"),
    ],
)
def test_bad_names_are_refused(names, words):
    with pytest.raises((TypeError, ValueError), match=f"names=.*{words}"):
        Problem(cost, BOX, names=names)


def test_the_explorer_names_its_axes_and_its_code_keeps_the_names():
    explorer = explore(PSO, Problem(sum, (0, 1), 2, names=["$a", "b"]), iterations=2)
    ax = explorer.picture().axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$a", "b")
    assert explorer.player.scene["axes"] == ["$a", "b"]
    assert "names=['$a', 'b']" in explorer.code


def test_a_file_keeps_the_names_and_says_that_it_is_version_2(tmp_path):
    contest = compare({"PSO": PSO}, [Problem(cost, BOX, name="plain"), GAINS], runs=2, evaluations=60, seed=0)
    contest.save(tmp_path / "a.npz")
    contest.save(tmp_path / "a.npz")  # as when a notebook is run again
    assert np.load(tmp_path / "a.npz")["version"] == 2
    loaded = load(tmp_path / "a.npz")
    for key, runs in contest.runs.items():
        assert repr(loaded.runs[key][0]) == repr(runs[0])


def test_a_file_of_version_2_opens():
    assert repr(load(SAMPLE)) == repr(run(PSO, GAINS, seed=0, iterations=5))


def test_a_frame_of_runs_names_its_columns():
    frame = compare({"PSO": PSO}, GAINS, runs=2, evaluations=60).to_frame()
    assert list(frame.columns[-3:]) == ["x[Kp]", "x[Ki]", "x[Kd]"]
