"""The judges of 15_real_jobs."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, close, expect, number
from pso_teach.machinery import checks
from pso_teach.swarm import Array

Roads = Sequence[Sequence[float]]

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

MOST_READS = 8  # in 15.3: four distances, and room to read each twice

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


def _roads_between(count: int) -> list[list[float]]:
    """The distances between some random cities."""
    cities = np.random.default_rng(15).uniform(0, 100, (count, 2))
    return [[math.dist(a, b) for b in cities] for a in cities]


def _tour_length(road: Roads, tour: Sequence[int]) -> float:
    return sum(road[tour[k - 1]][tour[k]] for k in range(len(tour)))


def _change_by_reversing(road: Roads, tour: list[int], i: int, j: int) -> float:
    """How much longer the tour becomes when places i to j are reversed, found by measuring both whole tours."""
    piece = tour[i : j + 1]
    new = tour[:i] + piece[::-1] + tour[j + 1 :]
    return _tour_length(road, new) - _tour_length(road, tour)


def _reversal_slips(road: Roads, tour: list[int], i: int, j: int) -> dict[float, str]:
    """The number that each usual mistake gives, and the words for it."""
    right = _change_by_reversing(road, tour, i, j)
    new_roads = road[tour[i - 1]][tour[j]] + road[tour[i]][tour[(j + 1) % len(tour)]]
    swapped = list(tour)
    swapped[i], swapped[j] = tour[j], tour[i]
    places = list(range(len(tour)))
    return {
        -right: "The sign is wrong. Return the new length minus the old one",
        new_roads: "That is the length of the two new roads. Subtract the two roads that go",
        _tour_length(road, tour) + right: "That is the new length. Return only the change",
        _change_by_reversing(road, tour, i, j - 1): "Place j is included in the piece",
        _change_by_reversing(road, tour, i + 1, j): "Place i is included in the piece",
        _change_by_reversing(road, places, i, j): "i and j are places in the tour. The city in place i is tour[i]",
        _tour_length(road, swapped) - _tour_length(road, tour): "That swaps two cities. Reverse the whole piece",
    }


def _count_reads(length_change: Function) -> int:
    """How many distances an answer looks up for one reversal in a long tour."""
    reads = 0

    class CountingRow(list[float]):
        def __getitem__(self, city: Any) -> Any:
            nonlocal reads
            reads += 1
            return super().__getitem__(city)

    road = [CountingRow(row) for row in _roads_between(40)]
    length_change(road, list(range(40)), 10, 30)
    return reads


@exercise("15.3")
def _(length_change: Function) -> str:
    """The change in a tour's length when a piece is reversed, from four distances."""
    road = _roads_between(8)
    tour = [3, 6, 0, 5, 2, 7, 1, 4]
    last = len(tour) - 1
    # A long piece in the middle comes first, since it tells all the slips apart.
    for i, j in [(2, 5), *itertools.combinations(range(1, len(tour)), 2)]:
        call = f"length_change(road, {tour}, {i}, {j})"
        given = list(tour)
        try:
            got = length_change(road, given, i, j)
        except IndexError:
            if j < last:
                raise
            raise Wrong(f"{call} went past the end of a list. After the last place, the van comes home.") from None
        if given != tour:
            raise Wrong(f"{call} changed the tour. Leave it as it is, since 2-opt may not want this reversal.")
        right = round(_change_by_reversing(road, tour, i, j), 9)  # so that no change is 0, and not 5e-14
        if not close(number(got), right) and abs(number(got) - right) < 0.051:
            raise Wrong(f"{call} is nearly right. Do not round it, since 2-opt compares small changes too.")
        if j == last:
            slips, otherwise = {}, "After the last place, the van comes home to tour[0]"
        else:
            slips = _reversal_slips(road, tour, i, j)
            otherwise = "Only the road into the piece and the road out of it change"
        expect(got, right, slips, otherwise, call=call)
    reads = _count_reads(length_change)
    if reads > MOST_READS:
        raise Wrong(f"The numbers are right, but with 40 cities you read {reads} distances, and four are enough.")
    return "The roads inside the piece are driven backward, but their lengths stay the same."


def _require_honest_split(chosen_on: set[int], known: set[int], tested: set[int], rows: set[int]) -> None:
    """Require that the features are chosen on one random half of the rows, and tested on the other."""
    if not known | tested <= rows:
        raise Wrong("`error` got numbers that are not in `rows`, such as places in it. Shuffle `rows` itself.")
    if known & tested:
        raise Wrong(f"{len(known & tested)} rows are both known and tested. Give `error` two different halves.")
    if chosen_on & tested:
        seen = len(chosen_on & tested)
        raise Wrong(f"`choose` saw {seen} of the tested rows, so they are no longer unseen. Give it the other half.")
    if known | tested != rows or abs(len(known) - len(tested)) > 2:
        raise Wrong(f"`error` got {len(known)} known and {len(tested)} tested rows. Give it the two halves of `rows`.")
    if chosen_on != known:
        raise Wrong(f"`choose` got {len(chosen_on)} rows. Give it the {len(known)} known rows, and no others.")
    if max(known) < min(tested) or max(tested) < min(known):
        raise Wrong("The rows are sorted by kind, so each half misses a kind. Shuffle them, and split the new order.")


@exercise("15.4")
def _(honest_error: Function) -> str:
    """A test of chosen features on rows that had no part in the choice."""
    rows = np.arange(100, 160)  # not from 0, so that a place in the array is not taken for a row
    bits = np.array([1.0, 0.0, 1.0])
    true_error = 12.5
    chosen_on: set[int] = set()
    tests: list[tuple[Any, set[int], set[int]]] = []

    def choose(some_rows: Any) -> Any:
        chosen_on.update(some_rows)
        return bits.copy()

    def error(bits: Any, known: Any, tested: Any) -> float:
        tests.append((bits, set(known), set(tested)))
        return true_error

    got = honest_error(choose, error, rows.copy(), np.random.default_rng(0))
    if len(tests) != 1:
        raise Wrong(f"Call `error` once, to test the chosen bits. You called it {len(tests)} times.")
    tested_bits, known, tested = tests[0]
    if not np.array_equal(tested_bits, bits):
        raise Wrong("Give `error` the bits that `choose` returned, as its first argument.")
    _require_honest_split(chosen_on, known, tested, set(rows.tolist()))
    if not close(number(got), true_error):
        raise Wrong(f"`error` gave {true_error}, but you returned {number(got):g}. Return it as it is.")
    return "The tested rows had no part in the choice, so their error is a fair guess of the error on new wines."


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
    return "One set of measurements chooses, and another reports. A network is judged on unseen data for that reason."
