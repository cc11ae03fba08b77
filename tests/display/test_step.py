"""The step to drag, without a browser."""

import itertools
import json

import numpy as np
import pytest
from pytest import approx

from pso_teach import explore_step, toy_swarm
from pso_teach.course.saving import WIDGET, keep_pictures
from pso_teach.display.web import DEMO
from pso_teach.swarm import steer

ODD = {"x": (3, -4), "v": (-1.5, 2), "pbest": (7, -9), "gbest": (-2, 1), "w": 0.7298, "c1": 2, "c2": 1.49618}


class Dice:
    """Gives `steer` these random numbers, in the order in which it asks for them."""

    def __init__(self, r1, r2):
        self.random = iter([r1[0], r2[0], r1[1], r2[1]]).__next__


def steered(x, v, pbest, gbest, w, c1, c2, r1, r2):
    """The new velocity that the real `steer` gives."""
    swarm = toy_swarm([x], v=[v])
    swarm.pbest[0] = pbest
    steer(swarm, Dice(r1, r2), 0, np.array(gbest, float), w, c1, c2)
    return swarm.v[0]


def landing_range(values):
    """The low and the high corner of where `steer` can send the particle."""
    ends = []
    for a, b, c, d in itertools.product((0, 1), repeat=4):
        ends.append(values["x"] + steered(**values | {"r1": (a, b), "r2": (c, d)}))
    return np.array([np.min(ends, axis=0), np.max(ends, axis=0)])


@pytest.mark.parametrize("keywords", [{}, ODD | {"r1": (0.1, 0.9), "r2": (1, 0.3)}])
def test_its_numbers_and_its_region_are_steers(keywords):
    step = explore_step(**keywords).step
    assert step.new_v == approx(steered(*step))
    assert step.region == approx(landing_range(step._asdict()))
    low, high = step.view
    assert low < step.region.min() and step.region.max() < high


def test_a_saved_notebook_keeps_a_picture_and_what_a_page_needs():
    data, metadata = explore_step(**ODD)._repr_mimebundle_()
    assert WIDGET in data
    keep_pictures({"cells": [{"outputs": [{"data": data, "metadata": metadata}]}]})
    assert set(data) == {"image/png", "text/plain", DEMO}
    assert json.loads(json.dumps(data[DEMO]))["step"]["values"]["pbest"] == [7, -9]


@pytest.mark.parametrize(
    "name, value", [("x", (1, 2, 3)), ("v", "fast"), ("gbest", (np.nan, 0)), ("w", -1), ("r1", 1.5), ("r2", (0, -1))]
)
def test_bad_input_is_refused_by_name(name, value):
    with pytest.raises((TypeError, ValueError), match=f"^{name}="):
        explore_step(**{name: value})
