"""Reading a pull off some steps."""

import numpy as np

from pso_teach.course.diagnosis.trials import STEPS, Unclear
from pso_teach.swarm import Array

WATCHED = (3, 5, 6, 7)  # the particles whose steps are read; no script lets them lead a right swarm
SLACK = 0.1  # how far outside 0 to 1 a reading of r may be


def steps_of(path: Array) -> Array:
    """A particle's first STEPS steps."""
    if len(path) <= STEPS:
        raise Unclear(
            "With w = 0 and c1 = 0, the social pull should still move a particle in every iteration, but it does not. "
            "Does that pull use gbest − x, where gbest is the best of all the particles?"
        )
    return np.diff(path[: STEPS + 1], axis=0)


def fits(pulls: Array, arrows: Array) -> bool:
    """Whether nearly every coordinate of the pulls is r times that of the arrows, with r from 0 to 1."""
    has_arrow = arrows != 0  # a particle and a best may lie on the same wall
    r = pulls[has_arrow] / arrows[has_arrow]
    is_in_range = (r > -SLACK / 10) & (r < 1 + SLACK)
    return bool(is_in_range.mean() > 0.9 and np.median(r) > SLACK)
