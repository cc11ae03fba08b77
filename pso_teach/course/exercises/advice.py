"""Replies to an exercise that asks for settings: what the failed runs did, and a change that is known to help."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pso_teach.experiment.runs import Runs

STALL_STEPS = 50  # a swarm has stalled if it would need more steps than this to arrive


class Merit(NamedTuple):
    """How good some runs are. Larger is better: first the success rate counts, and then a low median."""

    success_rate: float
    minus_median: float


def _has_stalled(result: Any, optimum_x: Any) -> bool:
    """Whether a recorded run ends with steps that are far shorter than its way to the optimum."""
    last_step = np.linalg.norm(result.frames.v[-1], axis=1).mean()
    way_left = np.linalg.norm(result.x - optimum_x)
    return bool(last_step < way_left / STALL_STEPS)


def how_it_fails(runs: Any, target: float) -> str:
    """How many recorded runs reach the target, and what most of the others are doing when they end."""
    failed = [result for result in runs if result.fun > target]
    stalled = [result for result in failed if _has_stalled(result, runs.problem.optimum_x)]
    still_moving = len(failed) - len(stalled)
    if len(stalled) >= still_moving:
        count = len(stalled)
        what = "stalls before it arrives"
    else:
        count = still_moving
        what = "is still moving at the end"
    share = "all" if count == len(failed) else f"{count} of"
    target_text = f"{target:g}".replace("e-0", "e-")
    return (
        f"{len(runs) - len(failed)} of {len(runs)} runs reach {target_text}. "
        f"In {share} the {len(failed)} that fail, the swarm {what}."
    )


def merit(runs: Runs, target: float) -> Merit:
    """How good the runs are at reaching the target."""
    median = float(np.median(runs.fun))
    return Merit(success_rate=runs.success(target), minus_median=-median)


def _halfway(a: float, b: float) -> float:
    """The middle of two values, to the nearest 0.05."""
    return round(10 * (a + b)) / 20


def advice(given: dict[str, float], good: dict[str, float], merit_of: Callable[..., Merit]) -> str:
    """Name a change of one setting, toward the `good` ones, that does better.

    Each change is tried with `merit_of(**settings)`, since no rule of thumb holds everywhere.
    """
    halfway = {name: _halfway(given[name], good[name]) for name in given}
    present = merit_of(**given)
    for goal in halfway, good:
        merits = {}
        for name in given:
            changed = given | {name: goal[name]}
            merits[name] = merit_of(**changed)
        best = max(merits, key=lambda name: merits[name])
        if merits[best] > present:
            way = "higher" if goal[best] > given[best] else "lower"
            return f"A {way} {best} does better: try {goal[best]:g}."
    return "More than one setting has to change. The hint says what to look for."
