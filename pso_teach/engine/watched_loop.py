"""One run of a student's whole loop. We see only the points that it evaluates, and keep a swarm that follows them."""

import contextlib
import functools
import math
import sys
from collections import Counter
from collections.abc import Callable
from types import CodeType, FrameType
from typing import Any

import numpy as np

from pso_teach.engine.plan import Plan
from pso_teach.engine.tracebacks import is_installed
from pso_teach.engine.whole_loop import as_objective, parameters_of
from pso_teach.machinery import EVALUATIONS, ITERATION
from pso_teach.machinery.bookkeeping import is_over, note_history
from pso_teach.machinery.checks import is_ours, name_of
from pso_teach.machinery.points import FAR
from pso_teach.problems.objective import TURN
from pso_teach.search import update_bests
from pso_teach.swarm import Array, Swarm, evaluate, iteration

Place = tuple[Any, ...]  # where f is called from: the line and the column in each of the functions that are running


class _StopLoop(BaseException):
    """Stops the loop. It is no Exception, so that the loop's own error handling cannot swallow it."""


class WatchedLoop:
    """Call `search`. `after_iteration` is called when every particle has moved, and says whether to stop.

    A loop may call f in several places: at the start, after a move, and on a best that it has evaluated before.
    A place that has given f a new point is one that evaluates the particles, and it takes them in order.
    """

    def __init__(
        self, plan: Plan, swarm: Swarm, report: Callable[[], None], after_iteration: Callable[[], bool]
    ) -> None:
        self.plan = plan
        self.swarm = swarm
        self.report = report
        self.after_iteration = after_iteration
        self._seen: set[int] = set()  # the hash of each point
        self._calls: Counter[Place] = Counter()
        self._places_with_new_points: set[Place] = set()
        self._is_between_iterations = True
        self._must_stop = False

        # The loop knows one `low` and one `high`. So it flies in a cube, which is stretched onto the problem's box.
        sides = swarm.upper - swarm.lower
        longest = int(sides.argmax())
        self.low = float(swarm.lower[longest])
        self.high = float(swarm.upper[longest])
        self._is_cube = bool(np.all(swarm.lower == self.low) and np.all(swarm.upper == self.high))

    def search(self, seed: int) -> None:
        loop = self.plan.tuning.algorithm
        keywords = self.plan.tuning.values | {"n": self.swarm.particles, "seed": seed}
        if "iterations" in parameters_of(loop):
            keywords["iterations"] = self._iterations_to_ask_for()
        f = as_objective(self._value_at, self.swarm.dims)
        # The loop may draw from a global generator, so it takes turns with an explorer's background work.
        with TURN.lock, contextlib.suppress(_StopLoop):
            loop(f, self.low, self.high, self.swarm.dims, **keywords)
        if not self._seen:
            raise ValueError(f"{name_of(loop)} never called f, so it cannot know which point is best.")
        if not self._is_between_iterations:
            self._end_iteration()

    def _iterations_to_ask_for(self) -> int:
        """One that evaluates before it moves needs a further turn under a budget. We stop any loop in time."""
        given = self.plan.options.iterations
        return self.plan.length + 1 if given is None else given

    def _value_at(self, point: Array) -> float:
        """What the loop's f gives. Every call counts toward the budget, and a point outside the box is worth inf."""
        machinery = self.swarm.machinery
        counts = machinery.counts
        calls = counts[EVALUATIONS]
        if self._must_stop or calls >= machinery.schedule.budget:
            raise _StopLoop
        i = self._particle_at(point, _place_of_call())
        is_first = counts[ITERATION] < 0
        if is_first or (i is not None and self._is_between_iterations):
            counts[ITERATION] += 1
            self._is_between_iterations = False

        x = self._in_the_box(point)
        value = evaluate(self.swarm, x)
        counts[EVALUATIONS] = calls + 1
        note_history(machinery)
        if i is not None:
            self._move(i, x, value)
        if i == self.swarm.particles - 1:
            self._end_iteration()

        TURN.lock.release()  # background work may be told to wait here
        try:
            self.report()
        finally:
            TURN.lock.acquire()
        return value

    def _particle_at(self, point: Array, place: Place) -> int | None:
        """The particle that has moved to this point. None if the loop only asks again about an old one."""
        key = hash(point.tobytes())
        if key not in self._seen:
            self._seen.add(key)
            self._places_with_new_points.add(place)
        earlier_calls = self._calls[place]
        self._calls[place] += 1
        if place not in self._places_with_new_points:
            return None
        return earlier_calls % self.swarm.particles

    def _in_the_box(self, point: Array) -> Array:
        """The problem's own point for a point of the loop's cube."""
        if self._is_cube:
            return point
        lower, upper = self.swarm.lower, self.swarm.upper
        share = (point - self.low) / ((self.high - self.low) or 1)
        x = lower + share * (upper - lower)
        is_inside = (share >= 0) & (share <= 1)
        return np.where(is_inside, np.clip(x, lower, upper), x)  # rounding must not carry it through a wall

    def _move(self, i: int, x: Array, value: float) -> None:
        swarm = self.swarm
        if not np.isfinite(x).all():
            x = np.nan_to_num(x, nan=FAR, posinf=FAR, neginf=-FAR)
        if swarm.pbest_value[i] < math.inf:
            swarm.v[i] = x - swarm.x[i]
        swarm.x[i] = x
        swarm.value[i] = value

    def _end_iteration(self) -> None:
        update_bests(self.swarm)
        if iteration(self.swarm) == 0:
            self._places_with_new_points.clear()  # at the start, the personal bests are new points too
        self._is_between_iterations = True
        self._must_stop = self.after_iteration() or is_over(self.swarm.machinery)


def _place_of_call() -> Place:
    """Where in its source each function stands, from the one that has called f up to the loop."""
    positions = []
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_code is not WatchedLoop.search.__code__:
        if _is_the_students(frame.f_code.co_filename):  # numpy's apply_along_axis calls f from two places
            positions.append(_positions_in(frame.f_code)[frame.f_lasti // 2])
        frame = frame.f_back
    return tuple(positions)


@functools.lru_cache(maxsize=64)
def _is_the_students(file: str) -> bool:
    return not is_installed(file) and not is_ours(file)


@functools.lru_cache(maxsize=64)
def _positions_in(code: CodeType) -> list[Any]:
    """The lines and columns of each instruction. An instruction takes two bytes."""
    return list(code.co_positions())
