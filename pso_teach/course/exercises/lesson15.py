"""The judges of 15_real_jobs."""

import math
from typing import Any

import numpy as np

from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, close, number
from pso_teach.machinery import checks
from pso_teach.swarm import Array

# In 15.1: a response, the place in it from which it stays near the target, and what that case shows.
RESPONSES = (
    ([0.0, 0.5, 0.9, 0.97, 1.0, 1.0], 3, "Give the time of the first value from which all are within 0.05 of 1"),
    ([0.0, 0.98, 0.9, 0.8, 0.97, 1.0], 4, "A response that comes near 1 and then leaves has not settled yet"),
    ([0.0, 0.8, 1.3, 1.1, 1.02, 1.0], 4, "A value that is too high is as bad as one that is too low"),
    ([0.0, 0.98, 1.3, 1.0, 0.9, 1.04], 5, "Only the last stay near 1 counts, and it may be one value long"),
    ([1.0, 0.99, 1.0, 1.01, 1.0, 1.0], 0, "A response that is always near 1 has settled at the first time"),
    ([0.0, 0.6, 1.0, 1.0, 1.0, 1.2], None, "If the last value is not near 1, the response never settles"),
)
TIMES = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0]

# In 15.5.
RECIPES = [(160.0 + 5 * k, 215.0, 190.0) for k in range(10)]
NOISE = 2.0  # the standard deviation of one measurement
MOST_MEASUREMENTS = 100
TRIES = 300


@exercise("15.1")
def _(settling_time: Function) -> str:
    """The first time from which a response stays within 0.05 of 1."""
    for y, place, rule in RESPONSES:
        got = number(settling_time(np.array(TIMES), np.array(y)))
        right = math.inf if place is None else TIMES[place]
        if close(got, right):
            continue
        why = rule
        if got == place == 3:
            why = "That is a place in the list. Return the time at that place"
        elif place and got == TIMES[place - 1]:
            why = "At that time the response is still more than 0.05 from 1. It has settled one step later"
        raise Wrong(f"{why}: with t = {TIMES} and y = {y}, you gave {got:g}, not {right:g}.")
    return "This objective jumps, and is flat between its jumps. It has no useful gradient, but a swarm needs none."


def _four_arrays(got: Any) -> list[Array]:
    """The answer of `unpack`, if it is four arrays."""
    if not isinstance(got, tuple | list) or len(got) != 4:
        raise Wrong(f"Return four arrays, W1, b1, W2 and b2, not {checks.brief(got)}.")
    return [np.asarray(part, float) for part in got]


@exercise("15.2")
def _(unpack: Function) -> str:
    """A point as the weights of a network. Any order will do, if each coordinate is used exactly once."""
    for inputs, hidden, outputs in (4, 5, 3), (2, 3, 1), (3, 2, 6):
        shapes = {"W1": (inputs, hidden), "b1": (hidden,), "W2": (hidden, outputs), "b2": (outputs,)}
        dims = sum(math.prod(shape) for shape in shapes.values())
        x = np.arange(float(dims))  # each value is its own place, so the parts show where they came from
        case = f"With inputs = {inputs}, hidden = {hidden} and outputs = {outputs}"
        parts = _four_arrays(unpack(x.copy(), inputs, hidden, outputs))
        for part, (name, shape) in zip(parts, shapes.items(), strict=True):
            if part.shape != shape:
                raise Wrong(f"{case}, your {name} has the shape {part.shape}. It needs the shape {shape}.")

        used = np.concatenate([part.ravel() for part in parts])
        if not np.isin(used, x).all():
            raise Wrong(f"{case}, some of your weights are not in x. Take every weight from x, and do not change it.")
        uses = np.bincount(used.astype(int), minlength=dims)
        if uses.max() > 1:
            raise Wrong(
                f"{case}, x[{uses.argmax()}] is used more than once, and x[{uses.argmin()}] is never used. "
                "Start each part where the one before it ends."
            )
    return "Each coordinate is exactly one weight. The order does not matter, as long as it is always the same."


def _one_try(final_answer: Function, wastes: Array, rng: np.random.Generator) -> tuple[float, float]:
    """The true waste of the recipe that an answer chooses, and the waste that it reports."""
    waste_of = dict(zip(RECIPES, wastes, strict=True))
    measured = []

    def measure(recipe: Any) -> float:
        measured.append(_as_recipe(recipe))
        return waste_of.get(measured[-1], math.nan) + rng.normal(0, NOISE)

    got = final_answer(measure, list(RECIPES))
    if not set(measured) <= set(RECIPES):
        raise Wrong("Give `measure` one of the recipes itself, not its place in the list or another point.")
    if len(measured) > MOST_MEASUREMENTS:
        raise Wrong(f"You made {len(measured)} measurements, but you may make only {MOST_MEASUREMENTS}.")
    if not isinstance(got, tuple | list) or len(got) != 2 or _as_recipe(got[0]) not in RECIPES:
        raise Wrong(f"Return one of the recipes and then its waste, not {checks.brief(got)}.")
    return waste_of[_as_recipe(got[0])], number(got[1], "The waste")


def _as_recipe(point: Any) -> Any:
    """A list or an array as a tuple, which can be looked up."""
    return tuple(np.ravel(point).tolist())


@exercise("15.5")
def _(final_answer: Function) -> str:
    """The best of ten noisy recipes, and a report of its waste that is right on average."""
    rng = np.random.default_rng(0)
    cases = {
        "one recipe is 3 g better than the others": [10.0] + [13.0] * 9,
        "the recipes are equally good": [10.0] * 10,
    }
    for case, wastes in cases.items():
        tries = [_one_try(final_answer, rng.permutation(wastes), rng) for _ in range(TRIES)]
        true, reported = np.transpose(tries)
        found = np.mean(true == min(wastes))
        if found < 0.8:
            raise Wrong(
                f"When {case}, you choose it in only {found:.0%} of the tries. "
                "Measure each recipe several times, and take the one with the lowest mean."
            )

        errors = reported - true
        bias = errors.mean()
        spread = errors.std()
        if not abs(bias) <= 4.5 * spread / math.sqrt(TRIES):  # further from 0 than chance would put it
            side = "low" if bias < 0 else "high"
            raise Wrong(
                f"When {case}, your report is {abs(bias):.2f} g too {side} on average. "
                "Report the mean of new measurements of the winner, and leave out those that chose it."
            )
        if spread > 0.75:
            raise Wrong(
                f"Your report is often {spread:.1f} g from the truth. Measure the winner at least 10 more times."
            )
    return "One set of measurements chooses, and another reports. It is the same rule as training data and test data."
