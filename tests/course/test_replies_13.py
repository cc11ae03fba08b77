"""Lesson 13: the advice that a reply gives leads to a right answer."""

import itertools
import math
import re

import pytest

from pso_teach import check


@pytest.mark.parametrize("vmax", [0.5, 2, 4, 4.5, 4.7, 6, 1000])
def test_the_advice_on_vmax_points_toward_the_answer(vmax):
    reply = check("13.1", vmax)
    assert not reply and ("Raise it" if vmax < math.log(99) else "Lower it") in reply.text


@pytest.mark.exhaustive
def test_following_the_advice_on_the_ring_holds_all_four():
    moves = {"more particles": (20, 0), "fewer particles": (-20, 0), "Lower w": (0, -0.1), "Raise w": (0, 0.1)}
    replies = {}
    for start in itertools.product([20, 60, 160], [0.1, 0.7, 0.9]):
        path = [start]
        while not (reply := replies[path[-1]] if path[-1] in replies else check("13.3", *path[-1])):
            replies[path[-1]] = reply
            (advice,) = re.findall("|".join(moves), reply.text)
            path.append((path[-1][0] + moves[advice][0], round(path[-1][1] + moves[advice][1], 1)))
            assert path[-1] not in path[:-1], path
        replies[path[-1]] = reply
