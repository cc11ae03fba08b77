"""The test of the cognitive pull: to which of its earlier places does it draw a particle?"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pso_teach.course.diagnosis.pulls import WATCHED, fits, steps_of
from pso_teach.course.diagnosis.random_numbers import Readings
from pso_teach.course.diagnosis.trials import STEPS, Unclear, paths
from pso_teach.course.exercises.tools import Wrong
from pso_teach.swarm import Array

C1 = 0.5
C2 = 1e-4  # so small that the social pull is the same with and without the cognitive one
LEADER = 2
HIGHEST = 1
VALUES = [50, 40, 60, 45, 70, 55, 80, 65]  # of a watched particle, step by step; its best is the second


class Habit(NamedTuple):
    """One way to keep a personal best."""

    best_after: Callable[[int], int]  # the number of the position that it keeps, after so many steps
    mistake: str


def _last(steps: int, is_kept: Callable[[int], bool]) -> int:
    return max(t for t in range(steps + 1) if t == 0 or is_kept(t))


def _lowest(steps: int) -> int:
    return int(np.argmin(VALUES[: steps + 1]))


WRONG_HABITS = [
    Habit(
        lambda steps: 0,
        "The personal best is never updated. A particle went from the value 50 to 40, and was still pulled back to "
        "its start. When a value is lower than the personal best's, store both the position and the value. "
        "The stored value must start as f(x), and not as 0.",
    ),
    Habit(
        lambda steps: int(np.argmax(VALUES[: steps + 1])),
        "It maximises. A particle saw the values 50, 40, 60 and 45, and was then pulled toward the place with 60. "
        "Replace a personal best when the new value is lower: use <.",
    ),
    Habit(
        lambda steps: _last(steps, lambda t: VALUES[t] < VALUES[0]),
        "The personal best's value is never updated. A particle saw the values 50, 40, 60 and 45, and kept the place "
        "with 45, which beats only its start. Store the value together with the position.",
    ),
    Habit(
        lambda steps: _last(steps, lambda t: VALUES[t] < VALUES[t - 1]),
        "The personal best is replaced by a worse point. A particle saw the values 50, 40, 60 and 45, and kept the "
        "place with 45. Compare a new value with the personal best's value, and not with the last one.",
    ),
    Habit(
        lambda steps: min(steps, 2),
        "The personal best is stored one move too late. A particle saw the values 50, 40 and 60, and kept the place "
        "with 60. Update the personal best after calling f, and before the particle moves again.",
    ),
]
NO_PULL = "The personal best is always where the particle is, so c1=0.5 and c1=0 give the same steps."
SECOND_NAME = "pbest is a second name for the position, and moves with it: store a copy, x.copy()"
REPLACED = "pbest is always replaced: replace it only by a lower value, and store that value too"
NO_PULL_BY_HINT = {
    "second name": f"{NO_PULL} Most likely {SECOND_NAME}, at the start and at every update.",
    "replaced": f"{NO_PULL} Most likely {REPLACED}. If your code already does this, {SECOND_NAME}.",
    "": f"There is no cognitive pull: c1=0.5 and c1=0 give the same steps. Either {SECOND_NAME}. Or {REPLACED}. "
    "Or Eq. 1 lacks c1·r1·(pbest − x).",
}


def _script(particle: int, steps: int) -> float:
    if particle in WATCHED:
        return VALUES[min(steps, len(VALUES) - 1)]
    return {LEADER: 1, HIGHEST: 500}.get(particle, 30)


def check(loop: Any, seed: int, hint: str) -> Readings:
    """Make the same run with and without c1. The steps differ by the cognitive pull. `hint` says which cause is likely.

    Gives the random numbers that the two pulls used, if the global best is right.
    """
    plain = paths(loop, _script, w=0, c1=0, c2=C2, seed=seed)
    pulled = paths(loop, _script, w=0, c1=C1, c2=C2, seed=seed)
    # A wrong global best may be one of the watched particles, which then has no social pull.
    moving = [particle for particle in WATCHED if len(plain[particle]) > STEPS] or list(WATCHED)
    social = np.array([steps_of(plain[particle]) for particle in moving])
    cognitive = np.array([steps_of(pulled[particle]) for particle in moving]) - social
    x = np.array([pulled[particle][:STEPS] for particle in moving])  # [particle, step, coordinate]

    def arrows(best_after: Callable[[int], int]) -> Array:
        bests = x[:, [best_after(steps) for steps in range(STEPS)]]
        return C1 * (bests - x)

    def is_pulled_by(arrow: Array) -> bool:
        is_pulled = np.linalg.norm(cognitive, axis=2) > 0.03 * np.linalg.norm(social, axis=2)
        should_be = arrow.any(axis=2)
        if not np.array_equal(is_pulled, should_be):
            return False
        return not should_be.any() or fits(cognitive[should_be], arrow[should_be])

    right = arrows(_lowest)
    if is_pulled_by(right):
        to_the_leader = np.array([plain[LEADER][0] - plain[particle][:STEPS] for particle in moving])
        after_a_rise = slice(2, STEPS)
        with np.errstate(all="ignore"):  # a coordinate with no arrow reads NaN
            r1 = cognitive[:, after_a_rise] / right[:, after_a_rise]
            r2 = social[:, after_a_rise] / (C2 * to_the_leader[:, after_a_rise])
        return Readings(r1, r2)

    if is_pulled_by(arrows(lambda steps: steps)):
        raise Wrong(NO_PULL_BY_HINT[hint])
    if is_pulled_by(-right):
        raise Wrong(
            "The cognitive pull has the wrong sign. A particle that had left its personal best was pushed further "
            "away from it. The arrow from x to the best is pbest − x, and Eq. 1 adds it."
        )
    for habit in WRONG_HABITS:
        if is_pulled_by(arrows(habit.best_after)):
            raise Wrong(habit.mistake)
    raise Unclear("The cognitive pull should be c1·r1·(pbest − x), with r1 from 0 to 1, but it is something else.")
