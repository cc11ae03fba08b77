"""Lesson 13: the advice that a reply gives leads to a right answer."""

import itertools
import math
import re
from functools import cache, partial

import pytest

from pso_teach import check


@pytest.mark.parametrize("vmax", [0.5, 2, 4, 4.5, 4.7, 6, 1000])
def test_the_advice_on_vmax_points_toward_the_answer(vmax):
    reply = check("13.1", vmax)
    assert not reply
    assert ("Raise it" if vmax < math.log(99) else "Lower it") in reply.text


@pytest.mark.exhaustive
def test_following_the_advice_on_the_ring_holds_all_four():
    moves = {"more particles": (20, 0), "fewer particles": (-20, 0), "Lower w": (0, -0.1), "Raise w": (0, 0.1)}
    reply_to = cache(partial(check, "13.3"))  # the walks join
    for particles, w in itertools.product([20, 60, 160], [0.1, 0.7, 0.9]):
        path = [(particles, w)]
        reply = reply_to(particles, w)
        while not reply:
            (advice,) = re.findall("|".join(moves), reply.text)
            more_particles, more_w = moves[advice]
            particles += more_particles
            w = round(w + more_w, 1)
            assert (particles, w) not in path, path
            path.append((particles, w))
            reply = reply_to(particles, w)


@pytest.mark.slow
def test_the_check_counts_the_runs_as_the_lessons_own_cell_does():
    assert check("13.3", 50, 0.7298).text.startswith("15 of the 25")
