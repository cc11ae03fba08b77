"""The judges of 12_classics."""

import re
from typing import Any

import numpy as np

from pso_teach import Problem, algorithms, compare
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, one_of, require_same_rule
from pso_teach.experiment.audit import random_search
from pso_teach.swarm import Array

CHI = 0.7298
PHI = 4.1


@exercise("12.1")
def _(furthest: float) -> str:
    """The furthest point of Standard PSO's sphere, worked by hand."""
    slips = {
        5.6: "That is the centre G. The sphere reaches beyond it.",
        3.6: "That is the radius. Where is the centre?",
        7.2: "That is the diameter. The sphere begins at x = 2, not at 0.",
        8.0: "8 is g, and it is also where the sphere would end with c = 1. Here c = 1.2.",
        12.8: "That follows if you divide by 2. This particle has two different bests, so divide by 3.",
    }
    if abs(furthest - 9.2) > 0.005:
        otherwise = f"{furthest:g} is not right. Find G first, and then its distance to x."
        raise Wrong(slips.get(round(furthest, 2), otherwise))
    return "The centre is 5.6 and the radius 3.6. The sphere reaches past both bests, so a particle can fly past them."


@exercise("12.2")
def _(leaves: Any) -> str:
    """Which variant can leave a line on which the whole swarm lies."""
    wrong = {
        "bare bones": "In the second coordinate, p and g are both 0. How wide is the bell curve there?",
        "fully informed": "In the second coordinate, x and every neighbour's best are 0. How strong is each pull?",
        "comprehensive": "Whichever exemplar the second coordinate follows, its best has 0 there, and so has x.",
    }
    words = " ".join(re.findall("[a-z]+", str(leaves).lower()))
    short = re.sub(r" (learning|pso)\b", "", words)  # a full name will do too, such as "Standard PSO 2011"
    one_of(short.replace("spso", "standard"), right="standard", wrong=wrong)
    return "The sphere has one radius for all directions, so a distance in one coordinate gives a step in all."


def _draw(p: Array, g: Array, rng: np.random.Generator, slip: str = "") -> Array:
    """The bare-bones draw, or one of the usual slips."""
    mean = (p + g) / 2
    sd: Any = abs(p - g)
    random_numbers = len(p)
    if slip == "half":
        sd = abs(p - g) / 2
    elif slip == "squared":
        sd = (p - g) ** 2
    elif slip == "length":
        sd = np.linalg.norm(p - g)
    elif slip == "on g":
        mean = g
    elif slip == "on p":
        mean = p
    elif slip == "shared":
        random_numbers = 1
    elif slip == "signed":
        sd = p - g
        random_numbers = 1
    return mean + sd * rng.standard_normal(random_numbers)


@exercise("12.3")
def _(draw: Function) -> str:
    """The bare-bones draw, judged by the spread of many of them."""
    on_a_line = "One random number serves every coordinate, so the points lie on a line"
    slips = {
        "half": "The cloud is half as wide as it should be: the sd is the whole of |p − g|",
        "squared": "The sd is the square of |p − g|, but it should be |p − g| itself",
        "length": "All coordinates have the same sd, but each should have its own |p − g|",
        "on g": "The cloud is centred on g, and not halfway between the bests",
        "on p": "The cloud is centred on p, and not halfway between the bests",
        "shared": on_a_line,
        "signed": on_a_line,
    }
    otherwise = "That is not a normal cloud with the mean and the sd of the lesson"
    require_same_rule(draw, _draw, slips, otherwise, p=[1, 5], g=[4, 4.75])
    require_same_rule(draw, _draw, slips, otherwise, p=[-2, 3], g=[0, 3])
    return "Update the bests after each draw, and this one line is a whole optimiser."


def _velocity(x: Array, v: Array, bests: Array, rng: np.random.Generator, slip: str = "") -> Array:
    """The fully informed velocity, or one of the usual slips."""
    if slip == "whole":
        phi_each = PHI
    elif slip == "two":
        phi_each = PHI / 2
    else:
        phi_each = PHI / len(bests)
    pulls = phi_each * rng.random(bests.shape) * (bests - x)
    return CHI * (v + pulls.sum(axis=0))


@exercise("12.4")
def _(informed_velocity: Function) -> str:
    """The fully informed velocity, with five neighbours and with two."""
    slips = {
        "whole": "Every neighbour pulls with the whole of φ, so the total grows with their number",
        "two": "φ is divided by 2, which suits two neighbours only",
    }
    bests = [[3, 1], [4, -1], [2, 0], [5, -2], [3, -3]]
    otherwise = "That is not the fully informed rule, with a new random number for each neighbour and coordinate"
    for count in 5, 2:
        require_same_rule(informed_velocity, _velocity, slips, otherwise, x=[1, 2], v=[2, -3], bests=bests[:count])
    return "The neighbours share φ, so the total pull stays the same however many there are."


@exercise("12.5")
def _(trap: Problem) -> str:
    """A 2-D problem on which random search beats PSO."""
    if trap.dims != 2:
        raise Wrong(f"Your problem has dims={trap.dims}. Make it 2, so that you can draw it.")
    points = np.random.default_rng(0).uniform(trap.lower, trap.upper, (20, 2))
    values = [trap(x) for x in points]
    values_again = [trap(x) for x in points]
    if not np.array_equal(values, values_again, equal_nan=True):
        raise Wrong("Your objective gave two different values at one point. Make it depend on x alone.")
    entries = {"PSO": algorithms.pso, "random": random_search}
    contest = compare(entries, trap, runs=30, evaluations=1000, seed=0, compiled=False)
    found = contest.versus("PSO").iloc[0]
    medians = f"Its median is {found['median']:.3g}, and PSO's is {found['baseline median']:.3g}."
    if found.outcome == "loss":
        raise Wrong(f"Random search loses. {medians} Let the slope lead away from the best place.")
    if found.outcome == "tie":
        raise Wrong(f"Random search only ties. {medians} It must find a place in most runs that PSO usually misses.")
    return f"Random search wins. {medians} PSO expects better points near good ones, and here that is false."
