"""The judges of 10_fair_contest."""

import warnings
from typing import Any

import numpy as np

from pso_teach import Problem, Rival, run
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, close, expect, one_of, require_fair
from pso_teach.experiment.contest import Contest
from pso_teach.swarm import Array


@exercise("10.1")
def _(iterations: float) -> str:
    """How many iterations of a paper's method cost as much as its rival's run."""
    slips = {
        500.0: "500 iterations is what the paper gave it. Count evaluations instead.",
        250.0: "With 250, you have counted only the 40 particles. The probes are evaluations too.",
        200.0: "With 200, you have counted one probe a coordinate. There are probes on both sides.",
    }
    if abs(iterations - 10_000 / 60) >= 1:
        otherwise = f"{iterations:g} is not right. How many evaluations does each method use in an iteration?"
        raise Wrong(slips.get(iterations, otherwise))
    return "An iteration costs 60 evaluations, against 20. The paper gave its own method three times the budget."


@exercise("10.2")
def _(share: Function) -> str:
    """The share of all (run, target) pairs in which the run reaches the target."""
    cases = [([0.5, 0.002, 30.0], [10.0, 1.0, 0.1, 0.01, 0.001]), ([1.0, 5.0], [100.0, 1.0, 0.01, 0.001])]
    for errors, targets in cases:  # each slip gives a value of its own
        reached = np.less_equal.outer(errors, targets)  # a row for each run, and a column for each target
        passed = np.less.outer(errors, targets)
        got = share(np.array(errors), np.array(targets))
        slips = {
            100 * reached.mean(): "That is a percentage; give a share from 0 to 1",
            1 - reached.mean(): "That is the share of the pairs in which the target is missed",
            reached.sum(): "That is the number of pairs that count; divide by the number of all pairs",
            reached.sum() / len(errors): "That is the number of targets a run reaches; divide by the targets too",
            passed.mean(): "An error equal to a target reaches it",
        }
        call = f"share({errors}, {targets})"
        expect(got, reached.mean(), slips, "Count every (run, target) pair", call=call, tolerance=ROUNDING)
    return "Calculate that after each evaluation, and you get the lesson's curves."


def _points_tried(rival: Function, seed: int, box: tuple[int, int] = (-5, 5), evaluations: int = 1000) -> Array:
    """Every point that a rival evaluates, in one run on a 2-D bowl with its bottom at (1, 1)."""
    asked = []

    def bowl(x: Array) -> float:
        asked.append(x.copy())
        return float(np.sum((x - 1) ** 2))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # scipy's, of a start outside the box
        run(Rival(rival), Problem(bowl, box, dims=2), evaluations=evaluations, seed=seed, compiled=False)
    return np.array(asked)


def _has_bunched_starts(rival: Function) -> bool:
    """Whether a rival's first points fail to spread over a box that is far from the origin."""
    try:
        first_points = [_points_tried(rival, seed, box=(10, 30), evaluations=1)[0] for seed in range(20)]
        starts = np.array(first_points)
    except ValueError:  # a run that never enters the box
        return True
    narrowest_range = np.ptp(starts, axis=0).min()
    return bool(narrowest_range < 5)


@exercise("10.3")
def _(rival: Function) -> str:
    """A local search that starts at random, replays from its seed, and starts again until its budget is spent."""
    first = _points_tried(rival, seed=0)
    other = _points_tried(rival, seed=1)
    again = _points_tried(rival, seed=0)
    if close(first[0], other[0]):
        why = "Every run would be alike." if close(first, other) else "Draw the first start at random too."
        raise Wrong(f"With seeds 0 and 1 it starts at the same point, {first[0].tolist()}. {why}")
    if not close(first, again):
        raise Wrong("Two runs with seed 0 differ. Draw every random number from a generator made from `seed`.")
    if _has_bunched_starts(rival):
        raise Wrong("In a box from 10 to 30, its starts are not spread over the box. Draw them from all of `bounds`.")
    if len(first) < 900:
        raise Wrong(f"On a 2-D bowl it used {len(first)} of its 1,000 evaluations, and then stopped. Search again.")
    if len(np.unique(first, axis=0)) < len(first) / 2:
        raise Wrong("On a 2-D bowl it repeats the same search again and again. Give each search a new start.")
    values = np.sum((first - 1) ** 2, axis=1)
    if values.min() > 1e-4:
        raise Wrong("On a 2-D bowl it does not get within 1e-4 of the bottom. Keep the local search.")
    return "It no longer starts at the origin, and it uses its whole budget. Always make a rival as strong as you can."


@exercise("10.4")
def _(answer: Any) -> str:
    """Whether `homing_pso` is drawn to the origin, or to the centre of the box."""
    origin = "Move the box and the problem together. Does particle 0 then get a different value?"
    neither = "Where is the optimum in a textbook function's box, and what does particle 0 find there?"
    spelt_our_way = str(answer).lower().replace("center", "centre")
    one_of(spelt_our_way, right="centre", wrong={"origin": origin, "both": origin, "neither": neither})
    return "It uses the box, and never the number 0. On a textbook function the two faults would look the same."


def _has_easy_optimum(problem: Problem) -> bool:
    """Whether the optimum is known to be at the origin, or at the centre of the box."""
    if problem.optimum_x is None:
        return False
    centre = (problem.lower + problem.upper) / 2
    is_at_origin = not problem.optimum_x.any()
    return close(problem.optimum_x, centre) or is_at_origin


def _all_ran_alike(contest: Contest, problem_name: str) -> bool:
    """Whether all the entrants made exactly the same runs on a problem."""
    histories = {runs.history.tobytes() for runs in contest.on(problem_name).values()}
    return len(histories) == 1


@exercise("10.5")
def _(contest: Contest) -> str:
    """A fair contest, with no optimum at the origin or at the centre of its box."""
    require_fair(contest, fewest_problems=3, fewest_runs=15, slack=0.01)
    for runs in contest.runs.values():
        if _has_easy_optimum(runs.problem):
            raise Wrong(f"The optimum of {runs.problem.name!r} is at the origin or the centre of its box. Move it.")
    if all(_all_ran_alike(contest, name) for name in contest.problems):
        raise Wrong("Your entrants made exactly the same runs, so there is nothing to compare. Enter two that differ.")
    ranks = contest.ranks()["mean rank"]
    first = " and ".join(ranks.index[ranks == ranks.min()])
    return f"The budgets are equal, and the best mean rank goes to {first}. Name the problems in your claim."
