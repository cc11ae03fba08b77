"""What a run needs and an algorithm does not. A student need not read this folder, and it may change."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.random import Generator

from pso_teach.machinery.points import Array, Integers

# Places in `Machinery.counts`: the single numbers that change during a run.
ITERATION = 0
PROGRESS = 1
PAUSE = 2  # the iteration after which the search loop returns to its caller
BEST = 3  # the lowest value so far
EVALUATIONS = 4
NANS = 5  # how often the objective gave NaN
MINUS_INFINITIES = 6  # and how often it gave -inf
OVER_BUDGET = 7  # how often the algorithm asked for a value after the budget was spent
NUMBER_OF_COUNTS = 8


class Schedule(NamedTuple):
    """How a run starts, how its settings change, and when it ends."""

    start: Array  # the low and the high corner of the box to start in
    start_speed: float
    guesses: Array  # where the first particles start instead
    iterations: int
    budget: float
    span: float  # the evaluations at which progress reaches 1; 0 if progress counts iterations
    target: float
    patience: int  # 0 if it has no end
    table: Array  # the settings: one row, or a row an iteration
    slope: Array  # what each setting gains from the start of the run to its end


class Machinery(NamedTuple):
    """The last field of a `Swarm`. All that changes is in arrays, since the fields of a tuple cannot be set.

    In a run that is not compiled, the small arrays are lists: see `with_lists` in engine/one_run.py.
    """

    rng: Generator
    schedule: Schedule
    counts: Array

    objective: Callable[[Array, Array], float]
    placement: Array  # how the objective is moved and turned
    probe: Array  # the objective gets this copy, so it cannot spoil a position
    best_x: Array  # the best point ever evaluated, by a particle or not
    last_bad_x: Array  # the last point whose value was not finite
    history: Array  # the best value after each iteration
    spent: Integers  # and the evaluations
    measured: Array  # where `update_best` has evaluated each particle in this iteration; otherwise NaN

    vmax: Array
    walls: int
    floor: Array  # where the walls stand: at the box, or at ±FAR if there are none
    ceiling: Array

    topology: int
    links: Integers  # whom each particle tells about its pbest
    guide: Integers  # whose pbest each particle follows
    leader: Integers  # one number: whose pbest is gbest

    recording: bool
    terms: Array  # what `steer` did, for the player's arrows
    states: Any  # each algorithm's own state, by its class; it stays last, for compiling to replace
