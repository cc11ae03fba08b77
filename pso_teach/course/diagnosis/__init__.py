"""`diagnose`: name the classic mistake in a student's whole PSO.

The loop is a black box, but it calls our f, so we see every point. `trials` runs it on objectives and settings that
leave one part of Eq. 1 at work. Each test then blames the loop only if its moves fit a known mistake, and passes it
only if they fit plain PSO. Anything else is unclear.
"""

from typing import Any

from pso_teach.course.diagnosis import moves, outcomes
from pso_teach.course.diagnosis.trials import CannotTest, Unclear
from pso_teach.course.exercises import Reply
from pso_teach.course.exercises.tools import Wrong
from pso_teach.engine.tracebacks import students_line
from pso_teach.engine.whole_loop import ARGUMENTS, require_parameters
from pso_teach.machinery.checks import brief

SEEDS = (0, 1, 2)  # a particle that meets a wall can spoil one trial
NO_CLASSIC_MISTAKE = (
    "That fits none of the classic mistakes. If you meant plain PSO, compare your update with Eq. 1, term by term, "
    "and make sure that no two particles share one list."
)


def diagnose(loop: Any) -> Reply:
    """Test a whole PSO of your own, and name the first classic mistake in it, with the evidence.

    `loop` is a function my_pso(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0). It minimises f with n
    particles, between `low` and `high` in each of `dims` coordinates, and returns the best point, alone or first in
    a tuple. It may give f one point, or the whole swarm with a row for each particle.

    The reply is true only if the loop moves as plain PSO does. If it fits no known mistake either, the reply says so.

    >>> import numpy as np
    >>> from pso_teach import diagnose
    >>> def guess(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    ...     return min(np.random.default_rng(seed).uniform(low, high, (n, dims)), key=f)
    >>> diagnose(guess).text.split(". ")[0]
    'No particle ever moves'
    """
    if not callable(loop):
        raise TypeError(f"loop={brief(loop)} is not a function. Give the name of your def my_pso{ARGUMENTS}.")
    require_parameters(loop, "n", "w", "c1", "c2", "seed")
    try:
        return _examine(loop)
    except NotImplementedError:
        return Reply("blank")
    except Wrong as mistake:
        return Reply("wrong", str(mistake))
    except CannotTest as reason:
        return Reply("unsure", str(reason))
    except Exception as error:  # it is the student's own code, so it goes in the reply
        return Reply("wrong", f"Your function raised {type(error).__name__}{students_line(error)}: {error}")


def _examine(loop: Any) -> Reply:
    """Causes come before their effects: a best that moves also spoils what the loop returns."""
    outcomes.check_that_it_moves(loop)
    outcomes.require_a_run_to_compare(loop)
    doubt = _check_moves(loop)
    outcomes.check_start(loop)
    outcomes.check_walls(loop)
    outcomes.check_answer(loop)
    doubt = doubt or outcomes.doubt_about_a_bowl(loop)
    if doubt:
        return Reply("unsure", f"{doubt} {NO_CLASSIC_MISTAKE}")
    passed = "Its inertia, its two pulls, its random numbers, its bests, its walls and its answer are those of PSO."
    return Reply("right", " ".join([passed, *outcomes.remarks(loop)]))


def _check_moves(loop: Any) -> str:
    """Test the three terms of Eq. 1. Gives what was unclear, if no seed made it clear."""
    doubts = []
    for seed in SEEDS:
        try:
            moves.check_all(loop, seed)
        except Unclear as unclear:
            doubts.append(str(unclear))
        else:
            return ""
    return doubts[0]
