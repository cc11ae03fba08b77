"""The judges of 05_firefly."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pso_teach import algorithms, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import (
    PITS,
    Function,
    PitCounts,
    Schedule,
    Wrong,
    close,
    one_of,
    pit_counts,
    require_same_rule,
)
from pso_teach.swarm import Array

CORNER = {"start": (2.56, 5.12), "walls": "none", "vmax": 1, "particles": 20, "w": (0.9, 0.4), "c1": 1, "c2": 1}
NEEDED = 18  # of 25 seeds, in 5.5


@exercise("5.1")
def _(distance: float) -> str:
    """The distance r at which the pull r·exp(−r²) is longest."""
    peak = 0.5**0.5
    slips = {
        0.0: "At 0 the weight is largest, but it multiplies a distance of 0, so the pull has no length.",
        0.43: "That is the length of the longest pull. At which distance does it occur?",
        0.5: "That is the square of the distance.",
    }
    if distance < 0:
        raise Wrong(f"A distance cannot be negative, and {distance:g} is.")
    if abs(distance - peak) > 0.004:
        trend = "still growing" if distance < peak else "already shrinking"
        otherwise = f"At r = {distance:g} the pull is {trend}. Where is its slope zero?"
        raise Wrong(slips.get(round(distance, 2), otherwise))
    return "The pull is longest at r = 1/√2, whatever the size of the box."


@exercise("5.2")
def _(changes: Any) -> str:
    """Which kind of step changes its behaviour when the problem's units change."""
    plain = "Eq. 1 is linear: if every length is 1,000 times larger, each move of plain PSO is 1,000 times larger too."
    neither = "What is the weight of a pull at r = 1, and at r = 1,000?"
    one_of(changes, right="firefly", wrong={"plain": plain, "both": plain, "neither": neither})
    return "exp(−r²) always fades at a distance of about 2 units, so the firefly step depends on your units."


def _velocity(
    x: Array, v: Array, pbest: Array, gbest: Array, w: float, alpha: float, rng: np.random.Generator, slip: str = ""
) -> Array:
    """Eq. 5's second case, or one of the usual slips."""
    r_px = np.linalg.norm(pbest - x)
    r_gx = r_px if slip == "printed" else np.linalg.norm(gbest - x)
    power = 1 if slip == "unsquared" else 2
    cognitive = rng.random(len(x)) * np.exp(-(r_px**power)) * (pbest - x)
    social = rng.random(len(x)) * np.exp(-(r_gx**power)) * (gbest - x)
    noise = rng.random(1 if slip == "shared" else len(x))
    if slip != "uncentred":
        noise -= 0.5
    return w * v + cognitive + social + alpha * noise


@exercise("5.3")
def _(firefly_velocity: Function) -> str:
    """The firefly step of Eq. 5, judged by the spread of many draws."""
    slips = {
        "printed": "Both pulls fade by the distance to pbest, as printed; here the social one should use r_gx",
        "unsquared": "The distances in the exponents are not squared",
        "uncentred": "The noise is never negative, so the swarm would drift",
        "shared": "One random number is used for every coordinate of the noise",
    }
    particle = {"x": [1.0, 2.0], "v": [0.5, -1.0], "pbest": [1.3, 2.4], "gbest": [0.1, 2.8]}
    otherwise = "That is not Eq. 5 with fresh random numbers for each coordinate"
    for w, alpha in (0.7, 0.0), (0.4, 2.0):
        require_same_rule(firefly_velocity, _velocity, slips, otherwise, **particle, w=w, alpha=alpha)
    return "Inertia, two fading pulls and noise: that is the firefly step."


def _check_attraction(
    attract: Function, bowl_name: str, bottom: float, low: Sequence[float], high: Sequence[float]
) -> None:
    """On one bowl, require the firefly at `high` to move toward the one at `low`, and that one to stay."""

    def bowl(point: Array) -> float:
        return float((point - bottom) @ (point - bottom))

    def moved(x: Sequence[float], other: Sequence[float]) -> Any:
        got = attract(np.array(x, float), np.array(other, float), bowl)
        if np.shape(got) != (2,):
            raise Wrong("Return the firefly's position, whether it moves or not: here, an array of two numbers.")
        return got

    if not close(moved(low, other=high), low):
        raise Wrong(
            f"On {bowl_name}, the firefly at {low} is moved by the one at {high}, which is higher and so worse."
        )
    got = moved(high, other=low)
    pull = np.exp(-0.25) * np.subtract(low, high)  # the two are 0.5 apart
    if not close(got, high + pull):
        why = "moves away from" if close(got, high - pull) else "does not cover exp(−r²) of the way to"
        raise Wrong(f"On {bowl_name}, the firefly at {high} {why} the better one at {low}.")


@exercise("5.4")
def _(attract: Function) -> str:
    """A firefly moves toward a better one only. The second bowl shows whether the answer reads f."""
    _check_attraction(attract, "a bowl", bottom=0, low=[0.7, 0.6], high=[1, 1])
    _check_attraction(attract, "a bowl around [2, 2]", bottom=2, low=[1, 1], high=[0.7, 0.6])
    return "We minimise, so the brightness is −f. With the wrong sign, the fireflies gather on high ground."


def _counts(alpha: Any) -> PitCounts:
    """How many seeds end in the deepest pit, however roughly, and how many reach 1e-4."""
    runs = repeat(algorithms.firefly_pso, PITS, runs=25, seed=0, pa=0.5, alpha=alpha, **CORNER)
    return pit_counts(runs, target=1e-4)


@exercise("5.5")
def _(alpha: Schedule) -> str:
    """A schedule for the noise, with which enough seeds leave their corner and then reach 1e-4."""

    def ends_quietly(s: float) -> float:
        """The answer's noise, but none near the end."""
        if s >= 0.7:
            return 0.0
        if callable(alpha):
            return alpha(s)
        start_and_end = np.resize(alpha, 2)  # one number is both
        return np.interp(s, (0, 1), start_and_end)

    found, wins = _counts(alpha)
    if wins >= NEEDED:
        return f"{wins} of 25 seeds escape and then settle. A falling noise works in the same way as a falling w."
    if found >= NEEDED and _counts(ends_quietly).reached > wins:
        why = "The late noise limits the precision: give the swarm more iterations with no noise at the end."
    else:
        why = "More runs need to escape: make the early noise stronger, or keep it for longer."
    raise Wrong(f"{found} of 25 seeds find the deepest pit, and {wins} reach 1e-4. {why}")
