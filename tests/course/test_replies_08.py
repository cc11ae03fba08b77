"""Lessons 8 and 9: each diagnosis is true of the answer given, and its advice helps.

What the solutions state is asserted here, since a Checks cell would give the answers away in a handout.
"""

import itertools
import re
from functools import cache, partial

import numpy as np
import pytest

from pso_teach import algorithms, check, compare, problems, run
from pso_teach.course.claims import Screen, on_screen
from pso_teach.course.lessons import notebooks_in, read, shipped, tags
from pso_teach.display.sketches.hidden import turned_pso
from pso_teach.display.stability import C_STOPS, W_STOPS, explore_stability
from pso_teach.experiment import stability as theory


def number_after(words, reply):
    """The number that follows these words in a reply."""
    return float(re.search(rf"{words} (\d[\d.]*(?:e[+-]\d+)?)\b", reply.text)[1])


def test_a_mouse_can_reach_every_stop_of_the_map():
    w, c = explore_stability(particles=2, iterations=2).demo.knobs
    assert set(W_STOPS) <= set(w.positions())
    assert set(C_STOPS) <= set(c.positions())
    assert len(c.positions()) == 81


def test_only_a_solution_works_out_an_eigenvalue():
    (path,) = [path for path in notebooks_in(shipped()) if path.name.startswith("08")]
    assert not [cell for cell in read(path).cells if cell.cell_type == "code" and re.search("eig|roots", cell.source)]
    assert any("np.roots" in cell.source for cell in read(path).cells if "solution" in tags(cell))


def test_the_numbers_in_the_solutions():
    assert np.allclose(abs(theory.eigenvalues(0.8, 1)), 0.8**0.5)
    usual = abs(theory.eigenvalues(0.7298, 2 * 1.49618)).max()
    assert 0.845 < usual < 0.855
    assert 14 < -1 / np.log10(usual) < 16
    x = np.ones(1000)
    v = np.zeros(1000)
    for pull in 2 * np.random.default_rng(0).random((100, 2, 1000)).sum(axis=1):
        new_v = 0.45 * v - pull * x
        x = x + v  # the old v, so the pull acts one step late
        v = new_v
    assert abs(x).min() > 1e6
    assert np.isclose(np.linalg.eigvals([[1, 1], [-2, 0.45]]).prod(), 2.45)


def test_limits_that_have_changed_places():
    assert "changed places" in check("8.1", 1.92, 3.2).text


@pytest.mark.exhaustive
def test_the_advice_on_the_map_leads_to_a_particle_that_settles():
    judge = cache(partial(check, "8.2"))  # the walks join
    for w, c in [*itertools.product([0, 0.3, 0.6, 0.9, 1.1], [0, 3, 8]), (0.5, 6.1), (1, 4)]:
        if theory.verdict(w, c) != "neither settles":
            assert theory.verdict(w, c) in check("8.2", w, c).text
            continue
        for _ in range(6):
            reply = judge(round(w, 2), round(c, 1))
            if reply:
                break
            assert number_after("it is", reply) >= 0.1
            if "Look above" in reply.text:
                assert c == 0 or w >= 1
                w = 0.4
                c = 6.5
                continue
            if "lower w" in reply.text:
                w = max(0, w - 0.3)
            else:
                assert "Move down" in reply.text
                assert c > theory.mean_limit(w) + 0.1
            c = theory.mean_limit(w) + 0.1
        assert reply, reply


def test_a_rate_is_never_refused_as_the_number_that_was_wanted():
    for digits in range(1, 7):
        reply = check("8.3", lambda w, c, digits=digits: round(abs(theory.eigenvalues(w, c)).max(), digits))
        if not reply:
            got, wanted = re.search(r"gave (\S+), not (\S+)\.$", reply.text).groups()
            assert got != wanted


@pytest.mark.exhaustive
def test_the_advice_on_the_big_bowl_lowers_the_median():
    for w, c in [*itertools.product([0.1, 0.5, 0.7, 0.9], [1, 3.3, 4.4]), (0.6, 3.5), (1.1, 0.1), (0.5, 0)]:
        reply = check("8.5", w, c)
        border = theory.variance_limit(w)
        assert not reply
        both_settle = theory.verdict(w, c) == "mean and variance settle"
        if "too far outside" in reply.text:
            assert not both_settle
        if "too deep inside" in reply.text:
            assert both_settle
        if "close to" in reply.text:
            assert abs(c - border) <= 0.6

        name = re.search(r"(?:Raise|Lower) (w|c)", reply.text)[1]
        up = "Raise" in reply.text
        if name == "c":
            new_w = w
        elif up:
            new_w = w + 0.3
        else:
            new_w = min(w - 0.1, 0.7)
        new_c = theory.variance_limit(new_w) - 0.35
        if name == "c":
            assert (new_c > c) == up
        assert number_after(" is", check("8.5", new_w, new_c)) < number_after(" is", reply), reply


def test_a_schedule_is_not_placed_by_its_middle():
    reply = check("8.5", (0.9, 0.1), 3.7)
    assert not reply
    assert "part of the run" in reply.text
    assert "border" not in reply.text


@pytest.mark.parametrize("guess", [0, 1e-5, 0.002, 0.04, 0.12, 0.5, 0.78, 0.96, 1])
def test_a_guess_at_the_share_is_not_taken_for_a_slip(guess):
    assert ("too high" if guess > 0.8**30 else "too low") in check("9.1", guess).text


def test_a_rounded_share_is_right():
    assert check("9.1", 0.001)
    assert check("9.1", 0.0012)


@pytest.mark.exhaustive
def test_the_median_on_screen_leads_to_the_right_angle():
    valley = problems.ellipsoid(bounds=(-5, 5)).shifted((1.7, -2.3)).rotated(seed=2)
    screen = on_screen(turned_pso, valley, controls={"angle": (0, 90, 1)}, particles=20, walls="reflect")
    medians = {angle: screen(angle=angle).median for angle in [*range(19, 31), *range(0, 91, 15)]}
    best = min(medians, key=medians.get)
    assert check("9.2", best)
    for angle, median in medians.items():
        reply = check("9.2", angle)
        if not reply:
            assert median > 100 * medians[best]
            if "within 5°" in reply.text:
                assert abs(angle - best) <= 5


def test_at_an_angle_of_0_the_turned_swarm_is_plain_pso():
    def median_end(algorithm):
        ends = [run(algorithm, problems.sphere(), iterations=10, seed=k).fun for k in range(60)]
        return np.median(ends)

    assert 0.4 < median_end(turned_pso) / median_end(algorithms.pso) < 2.5


def test_only_a_chain_is_told_to_join_its_ends():
    rules = [lambda i, f: i, lambda i, f: (i + 1) % len(f), lambda i, f: 1, lambda i, f: 0.5, lambda i, f: len(f)]
    for rule in rules:
        reply = check("9.4", rule)
        assert not reply
        assert "first particle and the last" not in reply.text


@pytest.mark.exhaustive
def test_a_study_is_told_its_own_outcome():
    bowl = problems.sphere(10, bounds=(-5, 5)).shifted(1.7)
    entries = {f"w = {w}": partial(algorithms.pso, w=w) for w in (0.5, 0.8)}
    seen = set()
    for options in {}, {"particles": 6}, {"particles": 15}, {"vmax": 0.01}, {"walls": "wrap"}, {"particles": 3000}:
        contest = compare(entries, bowl, evaluations=3000, runs=25, seed=0, **options)
        outcome = contest.versus("w = 0.8").outcome.item()
        reply = check("9.5", options, {"particles": 6})
        assert {"win": "Two honest", "tie": "It is a tie", "loss": "It loses"}[outcome] in reply.text
        if outcome == "loss":
            assert check("9.5", {"particles": 60}, options)
        seen.add(outcome)
    assert len(seen) == 3


def charts_at(w, c):
    """The name of the second chart that exercise 8.2 shows, and all of its charts, with the point at (w, c)."""
    (path,) = [path for path in notebooks_in(shipped()) if path.name.startswith("08")]
    cells = read(path).cells
    (k,) = [k for k, cell in enumerate(cells) if cell.source.startswith("### Exercise 8.2")]
    demo = eval(cells[k + 1].source, {"explore_stability": explore_stability, "bowl": problems.sphere()}).demo
    scene, _ = demo.play(Screen(demo, demo.start)(w=w, c=c).state)
    return scene["chart"], scene["panels"][-1]["charts"]


def test_8_2_shows_a_chart_that_tells_settling_from_exploding():
    ends = []
    for c in 4.2, 5.5:
        shown, charts = charts_at(0, c)
        assert charts[shown]["log"]
        (line,) = charts[shown]["lines"].values()
        ends.append(line[-1])
    assert ends[0] < 0.1
    assert ends[1] > 1e10


@pytest.mark.parametrize("c", [4.2, 5.5])
def test_a_mean_that_explodes_does_not_flatten_the_lone_particles_path(c):
    _, charts = charts_at(0, c)
    path, mean = charts["lone"]["lines"].values()
    assert np.nanmax(np.abs(mean)) <= 3 * np.abs(path).max()
    assert mean[1] == pytest.approx(1 - c / 2)
