"""Checks for 05_firefly."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, repeat
from pso_teach.course.exercises.tools import PITS, Function, Wrong, alike, close, draws, one_of
from pso_teach.swarm import Array


def exercise_1(distance: float) -> str:
    slips = {
        0.0: "At 0 the weight is largest, but the arrow that it multiplies has no length.",
        0.43: "That is the length of the longest pull. At which distance does it occur?",
        0.5: "That is the square of the distance.",
    }
    if abs(distance - 0.5**0.5) > 0.004:
        raise Wrong(slips.get(round(distance, 2), f"The slope of r·exp(−r²) is not zero at r = {distance:g}."))
    return "The pull peaks at 1/√2, whatever the size of the box."


def exercise_2(changes: Any) -> str:
    plain = "Eq. 1 is linear: make every length 1,000 times larger, and plain PSO's moves grow to match."
    neither = "What is the weight of a pull at r = 1, and at r = 1,000?"
    one_of(changes, "firefly", {"plain": plain, "both": plain, "neither": neither})
    return "exp(−r²) has a length built into it, so the firefly step depends on your units."


def _velocity(
    x: Array, v: Array, pbest: Array, gbest: Array, w: float, alpha: float, rng: np.random.Generator, slip: str = ""
) -> Array:
    """Eq. 5's second case, or one of the usual slips."""
    r_px, r_gx = np.linalg.norm(pbest - x), np.linalg.norm((pbest if slip == "printed" else gbest) - x)
    power = 1 if slip == "unsquared" else 2
    memory = rng.random(len(x)) * np.exp(-(r_px**power)) * (pbest - x)
    social = rng.random(len(x)) * np.exp(-(r_gx**power)) * (gbest - x)
    noise = rng.random(1 if slip == "shared" else len(x)) - 0.5 * (slip != "uncentred")
    return w * v + memory + social + alpha * noise


def exercise_3(firefly_velocity: Function) -> str:
    slips = {
        "printed": "Both pulls fade by the distance to pbest, as printed; here the social one should use r_gx",
        "unsquared": "The distances in the exponents are not squared",
        "uncentred": "The noise is never negative, so the swarm would drift",
        "shared": "One random number serves every coordinate of the noise",
    }
    x, v, pbest, gbest = [1.0, 2.0], [0.5, -1.0], [1.3, 2.4], [0.1, 2.8]

    def tries(rule: Function, w: float, alpha: float, seed: int = 1) -> Array:
        return draws(lambda rng: rule(*map(np.array, (x, v, pbest, gbest)), w, alpha, rng), seed=seed)

    for w, alpha in (0.7, 0.0), (0.4, 2.0):
        got = tries(firefly_velocity, w, alpha, seed=0)
        if not alike(got, tries(_velocity, w, alpha)):
            found = (text for slip, text in slips.items() if alike(got, tries(partial(_velocity, slip=slip), w, alpha)))
            why = next(found, "That is not Eq. 5 with fresh random numbers for each coordinate")
            raise Wrong(f"{why} (tried with {x=}, {v=}, {pbest=}, {gbest=}, {w=}, {alpha=}).")
    return "Inertia, two fading pulls and noise: that is the firefly step."


def exercise_4(attract: Function) -> str:
    def bowl(x: Array) -> float:
        return float(x @ x)

    high, low = np.array([1.0, 1.0]), np.array([0.7, 0.6])
    pull = np.exp(-0.25) * (low - high)
    if not close(attract(low.copy(), high.copy(), bowl), low):
        raise Wrong("On a bowl, the firefly at [0.7, 0.6] is moved by the one at [1, 1], which is higher and so worse.")
    got = attract(high.copy(), low.copy(), bowl)
    if not close(got, high + pull):
        why = "moves away from" if close(got, high - pull) else "does not cover exp(−r²) of the way to"
        raise Wrong(f"On a bowl, the firefly at [1, 1] {why} the better one at [0.7, 0.6].")
    return "We minimise, so brightness is −f. With the other sign the fireflies gather just as neatly, uphill."


def exercise_5(alpha: Any) -> str:
    corner = {"start": (2.56, 5.12), "walls": "none", "vmax": 1, "particles": 20, "w": (0.9, 0.4), "c1": 1, "c2": 1}
    runs = repeat(algorithms.firefly_pso, PITS, runs=25, seed=0, pa=0.5, alpha=alpha, **corner)
    found, wins = runs.reached(0.5).sum(), runs.reached(1e-4).sum()
    if wins < 18:
        why = "too few escape" if found < 18 else "the late noise blurs the answer"
        raise Wrong(f"{found} of 25 seeds find the deepest pit, and {wins} reach 1e-4: {why}.")
    return f"{wins} of 25 seeds escape and then settle. Noise early and quiet late is the same idea as a falling w."
