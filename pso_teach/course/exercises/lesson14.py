"""The judges of 14_swarm_or_genes."""

from typing import Any

import numpy as np
from numpy.random import Generator

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, close, draws, expect, require_same_rule
from pso_teach.machinery import checks
from pso_teach.swarm import Array

DIMS = 10  # in 14.4


@exercise("14.1")
def _(blended: float, child: float) -> str:
    """One child in 1-D. Its parents are 1 and 5, so with α = 0.5 it is drawn from −1 to 7."""
    slips = {
        4: "Your blend lies between the parents only. First widen that range by α times their gap, on each side.",
        4.25: "Widen the range by α times the gap between the parents, and not by α itself.",
        1: "Measure r from the low end of the range.",
        7: "The range does not start at a parent. It starts α gaps below the lower one.",
        9: "Your parents are the losers of the tournaments. The lower value of f wins.",
    }
    otherwise = "The blend is not right. Find the winner of each tournament, then the two ends of the range."
    expect(blended, 5, slips, otherwise)
    slips = {
        5: "The blend is right, but this gene also mutates.",
        4.95: "The blend is right. But σ is a share of the box, so multiply it by the box's width too.",
        4.5: "The blend is right. But the box goes from −10 to 10, so its width is 20.",
        6: "The blend is right. But z is negative, so the mutation goes down.",
    }
    expect(child, 4, slips, "The blend is right. Now add the mutation to it: σ times the box's width times z.")
    return "The child is better than one parent and worse than the other. A GA keeps it, whatever its value."


def _point(answer: Any, name: str) -> Array:
    """The answer as a point in 2-D."""
    is_pair = isinstance(answer, tuple | list | np.ndarray) and np.array(answer, object).shape == (2,)
    if not is_pair or not all(map(checks.is_number, answer)):
        raise Wrong(f"{name} should be a point, as in (1, 2), but it is {checks.brief(answer)}.")
    return np.array(answer, float)


def _expect_point(answer: Any, name: str, right: Any, slips: dict[Any, str], otherwise: str) -> None:
    point = _point(answer, name)
    if close(point, right):
        return
    for slip, words in slips.items():
        if close(point, slip):
            raise Wrong(words)
    raise Wrong(otherwise)


@exercise("14.2")
def _(mutant: Any, trial: Any, survivor: Any) -> str:
    """One step of DE for x = (1, 3), with a = (2, 1), b = (5, 2) and c = (1, 4)."""
    slips = {
        (0, 2): "Your difference points the wrong way. It is b − c.",
        (6, -1): "Multiply the difference by F before you add it.",
        (3, 2): "The mutant starts from the base vector a, and not from x.",
    }
    _expect_point(mutant, "mutant", (4, 0), slips, "The mutant is a + F (b − c), in each coordinate.")
    slips = {
        (4, 0): "The mutant is right. But the second coordinate is not forced, and its r is above CR. It comes from x.",
        (1, 3): "The mutant is right. But the forced coordinate comes from the mutant, whatever its r is.",
        (1, 0): "The mutant is right. But the first coordinate is forced, and the second has an r above CR.",
        (4, 1): "The mutant is right. But a coordinate that does not come from the mutant comes from x, and not a.",
    }
    _expect_point(trial, "trial", (4, 3), slips, "The mutant is right. Take each coordinate from it, or from x.")
    slips = {(4, 3): "The trial is right. But it replaces x only if its value is lower. Work out both values."}
    _expect_point(survivor, "survivor", (1, 3), slips, "The trial is right. The survivor is either the trial or x.")
    return "The trial's value is 25, and that of x is 10. So x stays: in DE, no individual ever gets worse."


def _line_blend(a: Array, b: Array, alpha: float, rng: Generator, slip: str = "") -> Array:
    """A right answer to 14.3, or one with the named slip."""
    low, high = -alpha, 1 + alpha
    if slip == "between":
        low, high = 0, 1
    elif slip == "one side":
        low = 0
    elif slip == "fixed":
        low, high = -0.5, 1.5
    share = rng.uniform(low, high, len(a) if slip == "box" else None)
    return a + share * (b - a)


def _where_children_lie(line_blend: Function, a: list[int], b: list[int], alpha: float) -> str:
    """What to say of an answer to 14.3 that is wrong, and has none of the named slips."""
    first, second = np.array(a, float), np.array(b, float)
    children = draws(lambda rng: line_blend(first.copy(), second.copy(), alpha, rng), count=1500, seed=0)
    if children.shape[1] != 2 or not np.isfinite(children).all():
        return "Each child should be two finite numbers"
    if not np.ptp(children, axis=0).any():
        return "Every child is the same point. Draw its place on the line from rng"
    shares = (children - first) / (second - first)
    if not np.allclose(shares[:, 0], shares[:, 1]):
        return "Your children are not on the line through a and b. Start at a, and use b − a with its signs"
    return (
        f"Your children lie at a + share (b − a), with shares from {shares.min():.1f} to {shares.max():.1f}. "
        f"The shares should be spread evenly from {-alpha:g} to {1 + alpha:g}"
    )


@exercise("14.3")
def _(line_blend: Function) -> str:
    """A child on the line through its parents, up to α gaps beyond each."""
    slips = {
        "box": "Your children fill a box, since each gene has its own random number. Draw one for the whole child",
        "between": "Your children lie only between the parents. Let them go α gaps beyond each",
        "one side": "Your children go beyond b, but never beyond a. The share must start at −α",
        "fixed": "Your children go half a gap beyond the parents, whatever α is. Use alpha",
    }
    for a, b, alpha in ([1, 5], [4, 3], 1.0), ([-2, -1], [2, 7], 0.2):
        otherwise = _where_children_lie(line_blend, a, b, alpha)
        require_same_rule(line_blend, _line_blend, slips, otherwise, a=a, b=b, alpha=alpha)
    parents = np.array([[1.0, 5.0], [4.0, 3.0]])
    line_blend(*parents, 0.5, np.random.default_rng(0))
    if not close(parents, [[1, 5], [4, 3]]):
        raise Wrong("The child is right, but you changed a parent, which may have more children. Make a new array.")
    return "The line turns with the parents, so this crossover has no favourite direction."


@exercise("14.4")
def _(f: float, cr: float) -> str:
    """An F and a CR with which DE solves the moved Rastrigin in 10-D, in 20 of 25 runs."""
    if not 0 <= f <= 1.5:
        raise Wrong(f"f = {f:g} does not fit. Give a number from 0 to 1.5.")
    if not 0 <= cr <= 1:
        raise Wrong(f"cr = {cr:g} is no chance. Give a number from 0 to 1.")
    pits = problems.rastrigin(DIMS).shifted(1.5)
    runs = repeat(algorithms.differential_evolution, pits, f=f, cr=cr, evaluations=10_000, runs=25, seed=0)
    solved = int((runs.fun < 0.01).sum())
    if solved >= 20:
        return f"{solved} of the 25 runs succeed. A low CR suits this problem, because it is separable."
    said = f"{solved} of the 25 runs succeed, and you need 20."
    if cr > 0.1:
        changed = 1 + cr * (DIMS - 1)
        raise Wrong(f"{said} A trial changes {changed:.1f} of the {DIMS} coordinates, on average. Lower CR.")
    if f < 0.6:
        raise Wrong(f"{said} This CR is low enough, but the steps are too short. Raise F.")
    raise Wrong(f"{said} This CR is low enough, but the steps are too long. Lower F.")
