"""The tests that look at a whole run: whether the loop moves, stays in the box, and returns its best point."""

import itertools
from typing import Any

import numpy as np

from pso_teach.course.diagnosis.trials import HIGH, LOW, PARTICLES, CannotTest, Trial, bowl, rough, trial
from pso_teach.course.exercises.tools import Wrong
from pso_teach.machinery.checks import brief
from pso_teach.swarm import Array

DIMS = 3
SHORT = 8 * PARTICLES  # points, in a trial that need not end


def check_that_it_moves(loop: Any) -> None:
    points = trial(loop, rough, DIMS, most_points=SHORT).points
    if len(points) == 0:
        raise Wrong("Your function never calls f, so it cannot know which point is best.")
    if len(points) <= PARTICLES:
        raise Wrong(
            f"No particle ever moves. With n={PARTICLES}, f sees only {len(points)} different points in the whole run. "
            "Is the new velocity stored and added to the position (Eq. 2), and is f then called there? "
            "A swarm at rest also needs the social pull, c2·r2·(gbest − x), to start."
        )


def require_a_run_to_compare(loop: Any) -> None:
    """The trials need some iterations, and a seed that gives the same run again."""
    found = trial(loop, rough, DIMS, most_points=10 * PARTICLES)
    if found.calls <= 3 * PARTICLES:
        raise Wrong(
            f"It ends after one or two iterations: with n={PARTICLES}, it calls f only {found.calls} times. "
            "Is the `return` inside the loop?"
        )
    if found.calls < 10 * PARTICLES:
        raise CannotTest("It ends after fewer than ten iterations, which is too few to test. Let it make 100.")
    if changes_the_run(loop, "seed", 0, 0):
        raise CannotTest(
            "The same seed gave two different runs, and I compare runs to test a loop. "
            "Take every random number from rng = np.random.default_rng(seed), and try again."
        )


def changes_the_run(loop: Any, name: str, first: Any, second: Any, **settings: Any) -> bool:
    """Whether two values of one setting give different points."""
    one = trial(loop, rough, DIMS, most_points=SHORT, **settings | {name: first})
    other = trial(loop, rough, DIMS, most_points=SHORT, **settings | {name: second})
    return not np.array_equal(one.points, other.points, equal_nan=True)


def check_start(loop: Any) -> None:
    start = trial(loop, rough, 4 * DIMS, most_points=PARTICLES).points
    if np.abs(start).max() <= 1:
        raise Wrong(
            f"The particles do not start all over the box. With low={LOW:g} and high={HIGH:g}, every coordinate began "
            f"between {start.min():.1f} and {start.max():.1f}. Use rng.uniform(low, high, ...)."
        )


def check_walls(loop: Any) -> None:
    """The lowest point lies outside the box, past the high wall of one coordinate and the low wall of another."""

    def beyond_the_walls(x: Array) -> float:
        return 1 + float(np.sum((x - [HIGH + 1, LOW - 1, 0]) ** 2))

    found = trial(loop, beyond_the_walls, DIMS, w=0.6)
    is_outside = _is_outside(found.points)
    if is_outside.mean() < 0.1:  # a reflection may overshoot now and then
        return
    answer = _point_in(found.returned)
    if not _is_outside(answer) and _was_evaluated(answer, found):
        return  # it lets particles fly out, but takes no best from there
    example = found.points[is_outside][found.values[is_outside].argmin()]
    raise Wrong(
        f"The particles leave the box. With low={LOW:g} and high={HIGH:g}, {is_outside.sum()} of {len(is_outside)} "
        f"points given to f were outside, such as {_shown(example)}. "
        "After Eq. 2, and before calling f, bring the position back: x = np.clip(x, low, high)."
    )


def check_answer(loop: Any) -> None:
    """One early point is lower than any other, and the particles fly on from it."""
    count = itertools.count()

    def low_only_once(x: Array) -> float:
        if _is_outside(x):
            return 10.0
        return 0.5 if next(count) == 2 * PARTICLES + 3 else rough(x)

    # With these settings the swarm never settles, so the last positions are not the best.
    found = trial(loop, low_only_once, DIMS, w=0.9, c1=2, c2=2)
    answer = _point_in(found.returned)
    best = found.points[found.values.argmin()]
    if np.allclose(answer, best, rtol=1e-5):
        return
    value = ""
    if _was_evaluated(answer, found):
        value = f", where f was {found.values[_distances(answer, found).argmin()]:.3g}"
    raise Wrong(
        f"It does not return the best point. The lowest value that it saw was {found.values.min():.3g}, at "
        f"{_shown(best)}, but it returned {_shown(answer)}{value}. "
        "Return the global best, as a copy made when it was found, and not a particle's last position."
    )


def doubt_about_a_bowl(loop: Any) -> str:
    """A sentence if the swarm never gets near the bottom of a bowl. The tests of Eq. 1 see only tiny steps."""
    for seed in range(5):  # a small swarm can be caught at a wall
        values = trial(loop, bowl, DIMS, most_points=100 * PARTICLES, seed=seed).values
        at_first = values[:PARTICLES].min() - 1
        at_last = values.min() - 1
        if at_last < at_first / 4:
            return ""
    return f"On a simple bowl, its error falls only from {at_first:.3g} to {at_last:.3g}."


def remarks(loop: Any) -> list[str]:
    """What is no mistake in PSO, but would spoil a comparison."""
    found = []
    if changes_the_run(loop, "global_seed", 1, 2) or not changes_the_run(loop, "seed", 1, 2):
        found.append("But `seed` does not choose its random numbers. Use rng = np.random.default_rng(seed).")
    if not changes_the_run(loop, "n", PARTICLES, 2 * PARTICLES):
        found.append("But `n` does not set the number of particles.")
    return found


def _point_in(returned: Any) -> Array:
    """The point that the loop returned, alone or first in a tuple."""
    candidates = [returned]
    if isinstance(returned, tuple | list):
        candidates += returned[:1]
    for candidate in candidates:
        try:
            return np.array(candidate, dtype=float).reshape(DIMS)
        except (TypeError, ValueError):
            continue
    if returned is None:
        raise Wrong("It returns None. Is the last line, which returns the best point, missing?")
    raise Wrong(
        f"It does not return the best point. With dims={DIMS}, it returned {brief(returned)}. "
        f"Return the global best's {DIMS} coordinates, alone or first in a tuple."
    )


def _is_outside(points: Array) -> Any:
    return ((points < LOW) | (points > HIGH)).any(axis=-1)


def _distances(point: Array, found: Trial) -> Array:
    return np.abs(found.points - point).max(axis=1)


def _was_evaluated(point: Array, found: Trial) -> bool:
    return bool(_distances(point, found).min() < 1e-6)


def _shown(point: Array) -> str:
    return "(" + ", ".join(f"{x:.3g}" for x in point) + ")"
