"""The theory of the lone particle against the real `pso`, and the live map without a browser."""

import numpy as np
import pytest

from pso_teach import algorithms, problems, run
from pso_teach.display.precomputed import precompute
from pso_teach.display.stability import explore_stability
from pso_teach.experiment import stability as theory


@pytest.mark.parametrize("w, c", [(0, 1), (0.2, 5), (0.8, 1), (1.1, 3), (-0.5, 1)])
def test_the_eigenvalues_are_those_of_one_iteration(w, c):
    step = [[1 - c / 2, w], [-c / 2, w]]  # acts on (x, v)
    assert np.allclose(np.sort_complex(theory.eigenvalues(w, c)), np.sort_complex(np.linalg.eigvals(step)))


@pytest.mark.parametrize("w", [-0.5, 0, 0.3, 0.7, 0.9])
def test_each_border_parts_shrinking_from_growing(w):
    for limit, path in (theory.mean_limit, theory.mean_path), (theory.variance_limit, theory.mean_square_path):
        inside, outside = (abs(path(w, share * limit(w), 1500)[-1]) for share in (0.97, 1.03))
        assert inside < 0.1
        assert outside > 10


def test_the_verdicts():
    assert theory.verdict(0.7298, 2.99236) == theory.verdict(0.45, 4) == "mean and variance settle"
    assert theory.verdict(0.5, 4) == theory.verdict(0.3, 4) == theory.verdict(0.99, 7) == "only the mean settles"
    for point in (1, 2), (1.2, 0.1), (0.5, 0), (0.5, 6), (0.1, 4.4), (-1, 1):
        assert theory.verdict(*point) == "neither settles"


def test_real_particles_have_the_exact_mean_and_mean_square():
    paths = theory.lone_paths(0.6, 3, iterations=6, count=10_000)
    for sample, exact in (paths, theory.mean_path(0.6, 3, 6)), (paths**2, theory.mean_square_path(0.6, 3, 6)):
        assert np.all(abs(sample.mean(axis=1) - exact) <= 5 * sample.std(axis=1) / 100)


@pytest.mark.parametrize("problem", [None, problems.sphere().shifted(20)], ids=["lone", "swarm"])
def test_a_survey_finds_the_regions(problem):
    found = theory.survey(problem, iterations=200, steps=(4, 4))
    assert found.settled[found.c < theory.variance_limit(found.w)].all()
    assert not found.settled[(found.w > 1) | (found.c > 5)].any()
    assert found.settled[1, 2]
    assert theory.verdict(found.w[1, 2], found.c[1, 2]) == "only the mean settles"
    if problem:
        assert found.digits[0, 2] > 10
    else:
        assert not found.digits.any()


def test_a_drag_moves_the_sliders_the_swarm_and_the_lone_particle():
    explorer = explore_stability()
    explorer._hear(None, {"set": {"w": 0.9, "c": 4}}, [])
    assert [control.value for control in explorer.controls.values()] == [0.9, 4]
    assert explorer.player.scene["extra"]["point"] == [0.9, 4]
    assert "only the mean" in explorer.player.scene["extra"]["status"]
    drawn = explorer.demo.play(explorer.state)[0]["panels"][0]
    again = eval(explorer.code, {"run": run, "algorithms": algorithms, "problems": problems})
    assert "w=0.9, c1=2.0, c2=2.0" in explorer.code
    assert np.array_equal(again.history, drawn["best"])
    assert np.array_equal(drawn["charts"]["lone"]["lines"]["x"], theory.lone_paths(0.9, 4)[:, 0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("w, c, dims", [(0, 0, 2), (0, 8, 2), (1.2, 0, 2), (1.2, 8, 5)])
def test_the_corners_can_be_drawn(w, c, dims):
    explorer = explore_stability(problems.sphere(dims), w=w, c=c, particles=3, iterations=200)
    assert explorer.picture().png()


def test_a_slide_has_stops_in_all_three_regions():
    data = precompute(explore_stability(particles=2, iterations=2).demo)
    assert [control["key"] for control in data["controls"]] == ["w", "c"]
    assert len({show["scene"]["extra"]["status"] for show in data["shows"]}) == 3


@pytest.mark.parametrize("name, value", [("w", 2), ("w", (0.9, 0.4)), ("c", -1), ("c1", 2), ("controls", ["w"])])
def test_what_the_map_cannot_show_is_refused(name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name}="):
        explore_stability(**{name: value})
