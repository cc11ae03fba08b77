"""Running a student's loop on objectives that we script, and noting where each particle goes."""

import contextlib
import random
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pso_teach.display.quiet import quiet
from pso_teach.engine.whole_loop import as_objective
from pso_teach.problems.objective import TURN
from pso_teach.swarm import Array

LOW = -3.0
HIGH = 5.0
PARTICLES = 8
USUAL = {"n": PARTICLES, "w": 0.7, "c1": 1.5, "c2": 1.5, "seed": 0}
MOST_CALLS = 100_000
DIMS = 20  # of a slow trial. Two particles are then never close in every coordinate.
NEAR = 0.2  # a point this near to a particle, in every coordinate, is that particle's next position
STEPS = 8  # that a slow trial follows

Script = Callable[[int, int], float]  # the value for a particle, by its number and the steps that it has made


class Unclear(Exception):
    """What the loop did fits neither plain PSO nor a known mistake."""


class CannotTest(Exception):
    """The loop is too short or too long for the trials, or cannot be run twice in the same way."""


class _Enough(BaseException):
    """Stops the loop. It is no Exception, so that the loop's own error handling cannot swallow it."""


class Trial(NamedTuple):
    """The different points that the loop evaluated, in order, with their values."""

    points: Array
    values: Array
    calls: int
    returned: Any  # None if we stopped it


def trial(
    loop: Any, value_at: Callable[[Array], float], dims: int, *, most_points: int = MOST_CALLS,
    global_seed: int = 0, **settings: Any,
) -> Trial:  # fmt: skip
    """Run the loop until it ends, or has tried `most_points`. A point that it asks for again gets its old value."""
    known: dict[bytes, float] = {}
    points: list[Array] = []
    calls = 0

    def remembered(point: Array) -> float:
        nonlocal calls
        calls += 1
        if calls > MOST_CALLS:
            raise CannotTest(
                f"With n={PARTICLES}, your function called f {MOST_CALLS:,} times and had not ended. "
                "Does its loop stop? About 100 iterations are enough."
            )
        key = point.tobytes()
        if key not in known:
            if len(points) == most_points:
                raise _Enough
            known[key] = value_at(point)
            points.append(point)
        return known[key]

    returned = None
    with _undisturbed(global_seed), contextlib.suppress(_Enough):
        returned = loop(as_objective(remembered, dims), LOW, HIGH, dims, **USUAL | settings)
    return Trial(np.reshape(points, (-1, dims)), np.array(list(known.values())), calls, returned)


@contextlib.contextmanager
def _undisturbed(global_seed: int) -> Iterator[None]:
    """Seed the global generators for the block, and hide what the loop prints. Afterwards all is as it was."""
    with TURN.lock, quiet(), warnings.catch_warnings(action="ignore"):
        pythons_state = random.getstate()
        numpys_state = np.random.get_state()
        random.seed(global_seed)
        np.random.seed(global_seed)
        try:
            yield
        finally:
            random.setstate(pythons_state)
            np.random.set_state(numpys_state)


def paths(loop: Any, script: Script, **settings: float) -> list[Array]:
    """Each particle's positions, under `settings` that make its steps tiny. A particle is then known by where it is.

    So it does not matter in which order the loop calls f, or how often.
    """
    # Some loops first try points that no particle stays near: a random first global best, or a start before a jump.
    # They are counted without c1, which could pull a particle far back to one of them.
    unused = max(0, len(_follow(loop, script, 0, settings | {"c1": 0})) - PARTICLES)
    found = _follow(loop, script, unused, settings)[unused:]
    if len(found) != PARTICLES:
        raise Unclear(f"With n={PARTICLES}, I do not find {PARTICLES} particles.")
    return found


def _follow(loop: Any, script: Script, unused: int, settings: dict[str, Any]) -> list[Array]:
    """The paths in one run. The first `unused` ones get a value that is never a best."""
    found: list[list[Array]] = []

    def value_at(point: Array) -> float:
        gaps = [np.abs(point - path[-1]).max() for path in found]
        if gaps and min(gaps) < NEAR:
            particle = int(np.argmin(gaps))
        else:
            particle = len(found)
            found.append([])
        found[particle].append(point)
        steps = len(found[particle]) - 1
        if steps > STEPS + 2:
            raise _Enough
        if len(found) > 10 * PARTICLES:
            raise Unclear("With w, c1 and c2 near 0, every step should be tiny, but some are large. What else moves x?")
        return 1000.0 if particle < unused else script(particle - unused, steps)

    trial(loop, value_at, DIMS, **settings)
    return [np.array(path) for path in found]


def bowl(x: Array) -> float:
    return 1 + float(np.sum((x - 2) ** 2))


def rough(x: Array) -> float:
    """A landscape on which a particle often lands higher than it has been."""
    return 2 + float(np.sin(1000 * x.sum()))
