"""`diagnose` and the explorer's frames, on loops that were written without sight of either."""

import numpy as np
import pytest

from pso_teach import diagnose, problems, run
from tests.course import students_loops
from tests.course.students_loops import RIGHT, VARIANTS, WRONG

# Words of a loop's label → words of the reply. The first that fits counts. None: it cannot tell.
REPLIES = {
    "share one velocity": None,
    "no social pull": None,
    "global best is a second name": "global best moves with the particle",
    "second name": "second name",
    "always replaced": "always replaced",
    "value of a personal best": "value is never updated",
    "global best is never updated": "global best is never updated",
    "never updated": "personal best is never updated",
    "start at zero": "not as 0",
    "this iteration's": "only this iteration's",
    "global best is replaced": "global best is replaced by a worse",
    "personal best is replaced": "personal best is replaced by a worse",
    "coordinates": "between coordinates",
    "between particles": "between particles",
    "between iterations": "between iterations",
    "two pulls share": "two pulls share",
    "no random numbers": "not random",
    "normal random": "not from 0 to 1",
    "cognitive pull has": "cognitive pull has the wrong sign",
    "wrong sign": "social pull has the wrong sign",
    "no inertia": "no inertia",
    "multiplied by w": "not w·v",
    "1 + w": "not w·v",
    "maximises": "maximises",
    "argmax": "maximises",
    "leaves the box": "leave the box",
    "after one iteration": "`return` inside the loop",
    "returns the best": "not return the best",
    "starts between": "do not start all over",
}
IGNORES_ITS_SEED = students_loops.halfway_to_the_wall
KEEPS_NO_ORDER = (students_loops.skips_those_outside, students_loops.takes_turns_in_random_order)


def each(loops):
    return pytest.mark.parametrize("loop", loops, ids=lambda loop: loop.__name__)


@each(RIGHT)
def test_a_right_loop_passes(loop):
    reply = diagnose(loop)
    assert reply.status == ("unsure" if loop is IGNORES_ITS_SEED else "right"), reply


@each(WRONG)
def test_a_wrong_loop_is_told_its_own_mistake(loop):
    says = next(words for label, words in REPLIES.items() if label in WRONG[loop])
    reply = diagnose(loop)
    assert reply.status == ("wrong" if says else "unsure"), reply
    assert (says or "") in reply.text


@each(VARIANTS)
def test_a_variant_is_not_blamed(loop):
    assert diagnose(loop).status != "wrong"


@each([loop for loop in RIGHT if loop not in KEEPS_NO_ORDER])
def test_the_frames_follow_each_particle(loop):
    """The steps are tiny, so a particle that was taken for another would jump. Some loops begin with a real jump."""
    settings = {"n": 6, "w": 0.001, "c1": 0, "c2": 0.01, "seed": 0, "stop_after": 8}
    x = run(loop, problems.rastrigin(10), record=True, **settings).frames.x
    steps = np.abs(np.diff(x[1:], axis=0)).max(axis=(1, 2))
    assert len(steps) == 7
    assert 0 < steps.min() <= steps.max() < 0.2
