"""The tests of Eq. 1. With tiny steps, each pull can be read off a particle's path: where it points, and its r."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach.course.diagnosis import personal_best, random_numbers
from pso_teach.course.diagnosis.outcomes import changes_the_run
from pso_teach.course.diagnosis.pulls import WATCHED, fits, steps_of
from pso_teach.course.diagnosis.trials import DIMS, NEAR, PARTICLES, STEPS, Unclear, paths, rough, trial
from pso_teach.course.exercises.tools import Wrong
from pso_teach.swarm import Array

W = 1e-4
C2 = 1e-2
SETTLED = 4  # from this step on, no best changes

# The particles' parts in the script of `_race`.
FIRST, WINNER, FIRST_LEADER, LOWEST_NOW, RUNNER_UP, _, HIGHEST, LAST = range(8)

OR_SECOND_NAME = "If your code already does this, gbest is a second name for a position: store a copy."
AIMS_AT = {  # the mistake, by the particle that the swarm follows
    FIRST: "The global best is never updated. Other particles found lower values, but the swarm flew toward the first "
    "particle. Compare each new value with the global best's, which must not start at 0.",
    FIRST_LEADER: "The global best is never updated. A particle found the value 10, but the swarm still flew toward "
    "the best place of the start, where f was 20. Update the global best inside the loop.",
    LOWEST_NOW: "The global best is only this iteration's best. A particle found the value 10, and then the swarm flew "
    "toward a place with the value 70, the lowest of the latest positions. Keep the lowest of all so far. "
    + OR_SECOND_NAME,
    RUNNER_UP: "The global best is replaced by a worse point. After the value 10 was found, the swarm flew toward a "
    "later place with the value 15. Store the global best's value with its position, and compare with that. "
    + OR_SECOND_NAME,
    HIGHEST: "It maximises. The swarm flew toward the particle with the highest value, and not toward the lowest. "
    "For the global best, use <, min or argmin.",
    LAST: "The global best is always replaced. The swarm flew toward the particle that was evaluated last, whatever "
    "its value. Replace the global best only by a lower value, and store that value too.",
}


def _race(particle: int, steps: int) -> float:
    """Values that give each way of getting the global best wrong its own particle to follow."""
    if steps == 0:
        return {FIRST: 30, WINNER: 35, FIRST_LEADER: 20, HIGHEST: 90}.get(particle, 40 + particle)
    if (particle, steps) == (WINNER, 1):
        return 10
    if (particle, steps) == (RUNNER_UP, 2):
        return 15
    return {LOWEST_NOW: 70, HIGHEST: 200 + steps}.get(particle, 100 + particle)


def check_all(loop: Any, seed: int) -> None:
    """Raises `Wrong` for a known mistake, and `Unclear` for moves that fit nothing."""
    _check_c2_acts(loop, seed)
    _check_w_acts(loop, seed)
    race = paths(loop, _race, w=W, c1=0, c2=C2, seed=seed)
    _check_weights_are_not_swapped(loop, race, seed)
    _check_social_sign(race)

    # The global best is often taken from the personal bests, so a mistake in those is the first cause.
    readings = personal_best.check(loop, seed, hint=_hint_about_personal_bests(race))
    _check_global_best(race)
    _check_inertia(race)
    if _global_best_moves(race):
        raise Wrong(
            "The global best moves with the particle that found it. That particle flew on to higher values, and "
            "nothing pulled it back. So gbest is a second name for its position, or is taken from x and not from "
            "pbest. Store a copy: gbest = x[i].copy()."
        )
    random_numbers.check(readings)
    if not _winner_turns_back(race):
        raise Unclear("The particle that found the global best is not pulled back to it.")


def _check_c2_acts(loop: Any, seed: int) -> None:
    if changes_the_run(loop, "c2", 1.5, 0.5, seed=seed):
        return
    evidence = "c2=1.5 and c2=0.5 give exactly the same points"
    without_weights = trial(loop, rough, DIMS, most_points=4 * PARTICLES, w=0, c1=0, c2=0, seed=seed)
    if len(without_weights.points) == 4 * PARTICLES:
        raise Unclear(f"It moves by a rule of its own, and not by the weights that it is given: {evidence}.")
    raise Wrong(
        f"There is no social pull with the weight c2: {evidence}. "
        "Eq. 1 needs c2·r2·(gbest − x), where gbest is the best of all the particles' bests."
    )


def _check_w_acts(loop: Any, seed: int) -> None:
    if _keeps_its_whole_velocity(loop, seed):
        raise Wrong(
            "The inertia is not w·v. With w near 0, a particle with no pull on it kept its whole velocity. "
            "Eq. 1 is v = w·v + …, and not v = v + … or v += …."
        )
    if changes_the_run(loop, "w", 0.7, 0.2, seed=seed):
        return
    evidence = "w=0.7 and w=0.2 give exactly the same points"
    try:
        race = paths(loop, _race, w=W, c1=0, c2=C2, seed=seed)
        stops_on_its_best = len(race[WINNER]) == 2
    except Unclear:
        stops_on_its_best = False
    if not stops_on_its_best:
        raise Unclear(f"It does not use the w that it is given: {evidence}. Does it set an inertia weight of its own?")
    raise Wrong(
        f"There is no inertia: {evidence}, and a particle stopped as soon as it stood on both bests. "
        "Eq. 1 must begin with w·v, and the new v must be stored for the next iteration."
    )


def _keeps_its_whole_velocity(loop: Any, seed: int) -> bool:
    """Whether a particle with no pull on it makes the same step twice, and its velocity is stored."""
    # A swarm that starts moving needs no pull. Some of its coordinates meet no wall in two steps.
    x = trial(loop, rough, DIMS, most_points=3 * PARTICLES, w=W, c1=0, c2=0, seed=seed).points
    if len(x) == 3 * PARTICLES:
        first, second = np.diff(x.reshape(3, PARTICLES, DIMS), axis=0)
        is_same_step = np.isclose(second, first, rtol=10 * W, atol=0) & (np.abs(first) > 100 * W)
        return bool(is_same_step.mean() > 0.1)
    # In one that starts at rest, the winner has no pull after its first step.
    try:
        steps = np.diff(paths(loop, _race, w=W, c1=0, c2=C2 / 100, seed=seed)[WINNER], axis=0)
    except Unclear:
        return False
    return len(steps) >= 2 and _is_multiple(steps[1], steps[0], 1)


def _follows(race: list[Array], aim: Callable[[int], Array]) -> bool:
    """Whether, once the bests have settled, the particles are pulled as by C2·r·aim(particle)."""
    steps = []
    arrows = []
    for particle in WATCHED:
        # The one that the others follow may stand still, and has no arrow.
        if len(race[particle]) > STEPS and np.abs(aim(particle)).max() > NEAR:
            steps.append(steps_of(race[particle])[SETTLED:])
            arrows.append(C2 * aim(particle)[SETTLED:])
    return len(steps) >= 2 and fits(np.array(steps), np.array(arrows))


def _toward(race: list[Array], leader: int, sign: int = 1) -> bool:
    """Whether the swarm follows this particle. With a `sign` of −1: whether it flees from it."""
    place = race[leader][-1]
    return _follows(race, lambda particle: sign * (place - race[particle][:STEPS]))


def _check_weights_are_not_swapped(loop: Any, race: list[Array], seed: int) -> None:
    if _toward(race, WINNER):
        return
    swapped = paths(loop, _race, w=W, c1=C2, c2=0, seed=seed)
    if _toward(swapped, WINNER):
        raise Wrong(
            "c1 and c2 are swapped. With c2=0 the swarm flies toward the global best, and with c1=0 it does not. "
            "c1 goes with pbest − x, and c2 with gbest − x."
        )


def _check_social_sign(race: list[Array]) -> None:
    if _toward(race, WINNER, sign=-1):
        raise Wrong(
            "The social pull has the wrong sign. With c1=0, every step led away from the global best. "
            "The arrow from x to the best is gbest − x. Eq. 1 adds it to v, and Eq. 2 adds v to x."
        )
    if all(len(race[particle]) > STEPS for particle in WATCHED):
        steps = np.array([steps_of(race[particle]) for particle in WATCHED])
        arrows = np.array([C2 * (race[WINNER][-1] - race[particle][:STEPS]) for particle in WATCHED])
        with np.errstate(all="ignore"):  # a coordinate with no arrow reads inf or NaN
            r2 = (steps / arrows)[:, SETTLED:]
            spread = np.std(r2)
        if 0.35 < np.mean(r2 < 0) < 0.65 and np.mean(np.abs(r2) < 3.5) > 0.99 and spread > 0.4:
            raise Wrong(
                f"The random numbers are not from 0 to 1: r2 was negative {np.mean(r2 < 0):.0%} of the time, and the "
                "pull then points away from the best. Use rng.random() or rand, and not randn or uniform(-1, 1)."
            )


def _hint_about_personal_bests(race: list[Array]) -> str:
    """What the global best shows about personal bests that give no pull, since it is often taken from them."""
    if _toward(race, LOWEST_NOW):
        return "replaced"
    if _toward(race, WINNER) and _global_best_moves(race):
        return "second name"
    return ""


def _check_global_best(race: list[Array]) -> None:
    if _toward(race, WINNER):
        return
    for leader, mistake in AIMS_AT.items():
        if _toward(race, leader):
            raise Wrong(mistake)
    if _follows(race, lambda particle: race[particle - 1][-1] - race[particle][:STEPS]):
        raise Wrong(AIMS_AT[LAST])
    raise Unclear("With c1=0, the steps should be c2·r2·(gbest − x), with r2 from 0 to 1, but they are not.")


def _is_multiple(step: Array, earlier_step: Array, factor: float) -> bool:
    expected = factor * earlier_step
    return bool(np.linalg.norm(step - expected) <= 0.05 * np.linalg.norm(expected))


def _check_inertia(race: list[Array]) -> None:
    """The winner stands on both bests after its first step, so its second step is inertia alone."""
    steps = np.diff(race[WINNER], axis=0)
    if len(steps) >= 3:
        first, second, third = steps[:3]
        if _is_multiple(second, first, -W):
            raise Wrong(
                "The inertia has the wrong sign. A particle that stood on both bests went back the way it had come. "
                "Eq. 1 adds w·v."
            )
        if _is_multiple(third, second, 1):
            raise Wrong(
                "The new velocity is not stored. A particle kept adding w times its first velocity, step after step. "
                "Assign the result of Eq. 1 to the particle's own v."
            )
        kept = second @ first / (first @ first)
        if W / 2 < kept < 0.05 and _is_multiple(second, first, kept):  # w may change during the run
            return
    raise Unclear("A particle that stands on both bests should move by w times its last step, but it does not.")


def _global_best_moves(race: list[Array]) -> bool:
    """Whether the winner, which has left its best, still moves by inertia alone."""
    steps = np.diff(race[WINNER], axis=0)
    return len(steps) >= 3 and _is_multiple(steps[2], steps[1], W)


def _winner_turns_back(race: list[Array]) -> bool:
    path = race[WINNER]
    return bool((path[-1] - path[-2]) @ (path[1] - path[-2]) > 0)
