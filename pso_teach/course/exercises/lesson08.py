"""The judges of 08_stability."""

from typing import Any

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, alike, close, draws, expect, number
from pso_teach.experiment.stability import eigenvalues, lone_paths, mean_limit, variance_limit, verdict
from pso_teach.swarm import Array


@exercise("8.1")
def _(for_mean: float, for_variance: float) -> str:
    """The largest c1 = c2 at w = 0.6 with which the mean settles, and with which the variance does."""
    tolerance = 0.012
    if close([for_mean, for_variance], [6.4, 3.84], tolerance):
        raise Wrong("Those are the limits on c1 + c2. The question asks for each of the two equal pulls.")
    if close([for_variance, for_mean], [3.2, 1.92], tolerance):
        raise Wrong("The two numbers are right, but they have changed places. The mean's limit comes first.")
    halve_it = "The question asks for each of the two equal pulls."

    slips = {6.4: f"{for_mean:g} is the mean's limit on c1 + c2. {halve_it}"}
    otherwise = f"{for_mean:g} is not the mean's limit. Put w = 0.6 into Eq. 5."
    expect(for_mean, 3.2, slips, otherwise, tolerance=tolerance)

    slips = {3.84: f"{for_variance:g} is the variance's limit on c1 + c2. {halve_it}"}
    otherwise = f"The mean's limit is right, but {for_variance:g} is not the variance's. Put w = 0.6 into Eq. 6."
    expect(for_variance, 1.92, slips, otherwise, tolerance=tolerance)
    return "So at this w, the popular c1 = c2 = 2 is a little too strong for the variance, but not for the mean."


@exercise("8.2")
def _(w: float, c: float) -> str:
    """A setting at which the theory says that nothing settles, and yet the typical particle does."""
    said = verdict(w, c)
    if said != "neither settles":
        raise Wrong(f"At w = {w:g}, c = {c:g} the theory says that {said}. Look outside both regions.")
    final_positions = lone_paths(w, c, iterations=300, count=101)[-1]
    distance = np.median(np.abs(final_positions))
    if distance < 0.1:
        return f"The typical particle ends {distance:.2g} from the bests. The mean grows only because of rare paths."
    if c <= 0:
        advice = "Nothing pulls it toward them. Look above the dashed border."
    elif abs(w) >= 1:
        advice = "It never loses speed. Look above the dashed border, where w is between 0 and 1."
    elif c > mean_limit(w) + 0.35:
        advice = "Move down, to just above the dashed border."
    elif w > 0:
        advice = "Follow the dashed border toward a lower w."
    else:
        advice = "Stay on the map, near the dashed border."
    ends = f"after 300 iterations it is {distance:.2g} from the bests"
    raise Wrong(f"At w = {w:g}, c = {c:g} the typical particle does not settle: {ends}. {advice}")


@exercise("8.3")
def _(rate: Function) -> str:
    """The larger |λ| of Eq. 4."""
    for w, c in (0.2, 0.3), (0.2, 5.0), (0.81, 1.0), (0.0, 1.0), (1.21, 2.0):
        roots = eigenvalues(w, c)
        slips = {np.abs(roots.real).max(): "These roots are complex, and their imaginary part counts too"}
        if w < 0.5:  # in these cases the roots are real
            slips[roots.real.max()] = "A negative λ can be the larger in size"
        slips[np.abs(roots).min()] = "That is the smaller |λ|, whose part of the path shrinks faster"
        slips[np.abs(eigenvalues(w, 2 * c)).max()] = "The mean pull is c/2, not c"
        right = np.abs(roots).max()
        otherwise = "That is not the larger |λ| of Eq. 4"
        expect(rate(w, c), right, slips, otherwise, call=f"rate({w}, {c})", tolerance=ROUNDING)
    return "Wherever the roots are complex the rate is √w, whatever c is."


def _ends_as_it_should(final_x: Function, steps: int) -> bool:
    """Whether the final positions are spread as the theory's are, with w = 0.5 and c1 = c2 = 2."""
    got = draws(lambda rng: number(final_x(0.5, 2.0, 2.0, steps, rng)), count=4000)
    final_positions = lone_paths(w=0.5, c=4.0, iterations=steps, count=4000, seed=1)[-1]
    expected = final_positions.reshape(-1, 1)
    return alike(got, expected) and alike(np.abs(got), np.abs(expected))


def _after_two_steps(w: float, c1: float, c2: float) -> Array:
    """Where many particles are after two steps, a row for each. They start at rest at 1, with both bests at 0."""
    random_numbers = np.random.default_rng(1).random((2, 4000, 2))  # by step and particle: r1 and r2
    first_pull, second_pull = random_numbers @ [c1, c2]
    x = (1 - second_pull) * (1 - first_pull) - w * first_pull
    return x.reshape(-1, 1)


@exercise("8.4")
def _(final_x: Function) -> str:
    """Where a lone particle is after some steps, judged by the spread of many draws."""
    after_one_step = number(final_x(0.5, 2.0, 2.0, 1, np.random.default_rng(0)))
    where = "With w = 0.5 and c1 = c2 = 2,"
    if after_one_step == 1:
        raise Wrong(f"{where} the particle is still at 1 after one step. Which v does Eq. 2 add?")
    if not _ends_as_it_should(final_x, steps=1):
        raise Wrong(f"{where} one step should end at 1 − c1·r1 − c2·r2, with r1 and r2 two separate draws.")
    if not _ends_as_it_should(final_x, steps=12):
        raise Wrong(
            f"{where} one step is right, but twelve are not. "
            "Does every step get fresh random numbers, and follow Eqs. 1 and 2?"
        )
    # Equal pulls would hide a c1 in place of c2, and one w would hide a fixed number in place of w.
    got = draws(lambda rng: number(final_x(0.9, 0.2, 1.0, 2, rng)))
    if not alike(got, _after_two_steps(w=0.9, c1=0.2, c2=1.0)):
        raise Wrong("It is right for w = 0.5 and c1 = c2 = 2, but not for w = 0.9, c1 = 0.2, c2 = 1. Use all three.")
    return "The theory is right. A pull that acts one step late makes the swings larger instead of smaller."


@exercise("8.5")
def _(w: Any, c: float) -> str:
    """A w, or a pair for a changing w, and a c that bring the median on a 30-D bowl down to 3e-8."""
    is_pair = isinstance(w, tuple | list) and len(w) == 2
    ends = w if is_pair else (w, w)
    first_w, last_w = [number(end, "w") for end in ends]
    big_bowl = problems.sphere(30, bounds=(-5, 5)).shifted(1.7)
    settings = {"w": (first_w, last_w), "c1": c / 2, "c2": c / 2, "iterations": 500, "walls": "none"}
    runs = repeat(algorithms.pso, big_bowl, runs=11, seed=0, **settings)
    median = np.median(runs.fun)
    if median <= 3e-8:
        return f"The median is {median:.2g}. Settings tuned on one problem need a fresh test on the next."
    advice = _next_try(first_w, last_w, c)
    raise Wrong(f"With w = {w}, c = {c:g} the median of 11 runs is {median:.3g}, above 3e-8. {advice}")


def _next_try(w: float, last_w: float, c: float) -> str:
    """Where a setting lies on the map, and which way the 30-D bowl's best band is from there."""
    if w != last_w:
        return "A changing w is in the narrow dark strip for only part of the run. First find a fixed w that works."
    if c <= 0:
        return "Nothing pulls the particles toward the bests. Raise c, to a little inside the variance's border."
    border = float(variance_limit(w))
    beyond = c - border
    if beyond > 0.2 or abs(w) >= 1:
        place = "too far outside"
    elif beyond < -0.6:
        place = "too deep inside"
    else:
        place = "close to"

    in_band = -0.45 <= beyond <= -0.28
    if w < 0.45:
        advice = "Raise w, and keep c a little inside the border."
    elif w > 0.75 or (in_band and w > 0.55):
        advice = "Lower w, and keep c a little inside the border."
    elif in_band:
        advice = "Small steps matter here: change w or c by about 0.05."
    elif beyond > -0.28:
        advice = "Lower c, to about 0.3 or 0.4 inside the border."
    else:
        advice = "Raise c, to about 0.3 or 0.4 inside the border."
    return f"You are {place} the variance's border, which is at c = {border:.2f} for this w. {advice}"
