"""An outside optimiser in a contest."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pso_teach.engine.whole_loop import is_whole_loop
from pso_teach.machinery import BEST, EVALUATIONS, ITERATION, checks
from pso_teach.machinery.bookkeeping import has_stalled, note_history
from pso_teach.swarm import Swarm, evaluate


class _StopRival(BaseException):
    """Stops a rival. It is no Exception, so that a rival's own error handling cannot swallow it."""


@dataclass(frozen=True)
class Rival:
    """Wraps `fn(objective, bounds, evaluations, seed)`, which should minimise `objective`.

    We count its calls, keep its best point, and stop it at the budget; what it returns is ignored.
    A point outside the box costs an evaluation and is worth inf. Any `x0` is evaluated for it first.

    >>> from pso_teach import Rival, problems, run
    >>> def walk(objective, bounds, evaluations, seed):
    ...     for x in range(10, 0, -1):
    ...         objective([x, 0])
    >>> run(Rival(walk), problems.sphere(), evaluations=4).x.tolist()
    [7.0, 0.0]
    """

    fn: Callable[..., Any]

    def __post_init__(self) -> None:
        if not callable(self.fn):
            raise TypeError(
                f"fn={checks.brief(self.fn)} is not a function. Give fn(objective, bounds, evaluations, seed)."
            )
        if is_whole_loop(self.fn):
            raise TypeError(
                f"fn={checks.name_of(self.fn)} is a whole loop, which needs no Rival around it: enter it as it is. "
                "A Rival takes fn(objective, bounds, evaluations, seed)."
            )

    def search(self, swarm: Swarm, seed: int, report: Callable[[float], None], stops: Callable[[], bool]) -> None:
        """Let the rival run. An "iteration" is as many calls as the swarm has particles, and `stops` hears of each."""
        machinery = swarm.machinery
        counts, schedule = machinery.counts, machinery.schedule
        stopped = False

        def objective(x: Any) -> float:
            nonlocal stopped
            calls = int(counts[EVALUATIONS])
            if calls >= schedule.budget or counts[BEST] <= schedule.target or stopped:
                raise _StopRival
            point = np.array(x, dtype=float, ndmin=1)
            if point.shape != (swarm.dims,):
                raise ValueError(f"The rival asked for x={checks.brief(x)}. Give one point of {swarm.dims} numbers.")
            value = evaluate(swarm, point)
            counts[EVALUATIONS] = calls + 1
            counts[ITERATION] = calls // swarm.particles
            note_history(machinery)
            report((calls + 1) / schedule.budget)
            ends_an_iteration = (calls + 1) % swarm.particles == 0
            if ends_an_iteration:
                stopped = stops() or has_stalled(machinery)
            return value

        bounds = list(zip(swarm.lower.tolist(), swarm.upper.tolist(), strict=True))
        with contextlib.suppress(_StopRival):
            for guess in schedule.guesses:
                objective(guess)
            self.fn(objective, bounds, int(schedule.budget), seed)
        if not counts[EVALUATIONS]:
            raise ValueError(f"fn={checks.brief(self.fn)} never called its objective. Pass that to the optimiser.")
